//! NC dialects: paths as text.

pub mod clsf;
pub mod gcode;
mod iso;
pub mod klartext;
mod point;

use crate::formats::number::{append, fixed, words};
pub use crate::machine::Dialect;
use crate::machine::{Setup, ToolPoint};
use crate::toolpath::Move;

/// How the comments start that are checked when a program is read.
pub const SERIAL: &str = "BLADE SERIAL ";
pub const BALL: &str = "BALL D";
pub const TIPS: &str = "POINTS ARE TOOL TIPS";
pub const CENTRES: &str = "POINTS ARE BALL CENTRES";

pub fn finishing(dialect: Dialect, setup: &Setup, moves: &[Move]) -> String {
    match dialect {
        Dialect::Klartext => klartext::finishing(setup, moves),
        Dialect::Clsf => clsf::finishing(setup, moves),
        Dialect::LinuxCnc | Dialect::LinuxCncJoints => iso::linuxcnc(dialect, setup, moves),
        Dialect::Sinumerik => iso::sinumerik(setup, moves),
        Dialect::Fanuc => iso::fanuc(setup, moves),
    }
}

/// The comments that say what a finishing program is for.
fn heading(dialect: Dialect, setup: &Setup) -> Vec<String> {
    let (file, tool) = (&setup.part.file, &setup.part.file.tool);
    let is_tip = dialect == Dialect::Clsf || setup.machine.programs.tool_point == ToolPoint::Tip;
    let mut lines = vec![format!("PART {}", dialect.comment(&file.name))];
    lines.extend(file.serial.as_ref().map(|serial| format!("{SERIAL}{}", dialect.comment(serial))));
    lines.push("FOR ONE SCAN OF ONE CLAMPING. DO NOT RUN IT ON ANOTHER BLADE".into());
    lines.push(format!("{BALL}{}, {} FLUTES, {}", tool.diameter_mm, tool.flutes, if is_tip { TIPS } else { CENTRES }));
    lines
}

/// How far the control may round the path's corners.
fn tolerance(setup: &Setup) -> f64 {
    2.0 * setup.part.file.cutting.chord_tolerance_mm
}

/// A move's feed in whole millimetres a minute, never more than was planned.
fn feed(setup: &Setup, to: &Move) -> f64 {
    (setup.part.file.cutting.feed_mm_min * to.feed_share).floor().max(1.0)
}

/// Keeps a modal value, and gives it only when it changes.
fn changed(modal: &mut Option<f64>, value: f64) -> Option<f64> {
    (modal.replace(value) != Some(value)).then_some(value)
}

#[cfg(test)]
mod tests;
