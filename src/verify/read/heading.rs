//! Checks what a program says about its blade and its tool against the part file.

use super::words::number;
use crate::machine::{Setup, ToolPoint};
use crate::post::{BALL, CENTRES, Dialect, SERIAL, TIPS};

pub fn check_comment(dialect: Dialect, setup: &Setup, comment: &str) -> Result<(), String> {
    let comment = comment.trim().to_ascii_uppercase();
    if let (Some(said), Some(serial)) = (comment.strip_prefix(SERIAL), &setup.part.file.serial)
        && !said.trim().eq_ignore_ascii_case(dialect.comment(serial).trim())
    {
        let (said, serial) = (dialect.comment(said), dialect.comment(serial));
        return Err(format!("it is for blade {said}, and the part file is for {serial}; use that blade's program"));
    }
    let Some(rest) = comment.strip_prefix(BALL) else { return Ok(()) };
    if let Ok(diameter) = number(rest.split(' ').next().unwrap_or_default().trim_end_matches(',')) {
        check_ball(setup, diameter, 0.5 * diameter)?;
    }
    let is_tip = dialect == Dialect::Clsf || setup.machine.programs.tool_point == ToolPoint::Tip;
    match rest.contains(if is_tip { CENTRES } else { TIPS }) {
        true => Err("it gives another point of the tool than tool_point in the machine file; post it again".into()),
        false => Ok(()),
    }
}

pub fn check_ball(setup: &Setup, diameter: f64, corner: f64) -> Result<(), String> {
    let wanted = setup.part.file.tool.diameter_mm;
    if (diameter - wanted).abs().max((2.0 * corner - wanted).abs()) < 1e-3 {
        return Ok(());
    }
    Err(format!(
        "its tool has a diameter of {diameter} mm and a corner radius of {corner} mm, and the part file's ball-end \
         mill a diameter of {wanted} mm; correct diameter_mm in [tool], or post the program again"
    ))
}
