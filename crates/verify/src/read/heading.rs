//! Checks what a program says about its blade and its tool against the part file.

use recontour_machine::dialect::{BALL, CENTRES, SERIAL, TIPS};
use recontour_machine::{DialectId, SetupSheet, ToolPoint};

use super::words::number;

pub fn check_comment(dialect: DialectId, sheet: SetupSheet, comment: &str) -> Result<(), String> {
    let comment = comment.trim();
    let after = |start: &str| {
        comment.split_at_checked(start.len()).filter(|(head, _)| head.eq_ignore_ascii_case(start)).map(|(_, rest)| rest)
    };
    if let (Some(said), Some(serial)) = (after(SERIAL), sheet.serial)
        && ![serial, dialect.comment(serial).as_str()].iter().any(|form| said.trim().eq_ignore_ascii_case(form.trim()))
    {
        let said = dialect.comment(said);
        let serial = dialect.comment(serial);
        return Err(format!("it is for blade {said}, and the part file is for {serial}; use that blade's program"));
    }
    let Some(rest) = after(BALL).map(str::to_ascii_uppercase) else { return Ok(()) };
    let digits = rest.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').next().unwrap_or_default();
    if let Ok(diameter) = number(digits.trim_end_matches([',', '.'])) {
        check_ball(sheet, diameter, 0.5 * diameter)?;
    }
    let is_tip = dialect == DialectId::Clsf || sheet.machine.programs.tool_point == ToolPoint::Tip;
    match rest.contains(if is_tip { CENTRES } else { TIPS }) {
        true => Err("it gives another point of the tool than tool_point in the machine file; post it again".into()),
        false => Ok(()),
    }
}

pub fn check_ball(sheet: SetupSheet, diameter: f64, corner: f64) -> Result<(), String> {
    let wanted = sheet.cutter.diameter_mm;
    if (diameter - wanted).abs().max((2.0 * corner - wanted).abs()) < 1e-3 {
        return Ok(());
    }
    Err(format!(
        "its tool has a diameter of {diameter} mm and a corner radius of {corner} mm, and the part file's ball-end \
         mill a diameter of {wanted} mm; correct diameter_mm in [tool], or post the program again"
    ))
}
