//! Reads G-code that moves in machine coordinates only. A line that is not understood is refused.

use super::klartext::{Step, number};
use crate::geometry::V3;
use crate::geometry::kinematics::{Axes, Rotary};
use crate::machine::MachineFile;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// The steps from the first at which all five axes are known. Until then, Z must stay retracted.
pub fn read(text: &str, machine: &MachineFile, place: &impl Fn(usize) -> String) -> Result<Vec<Step>, Refusal> {
    let (mut steps, mut axes, mut spindle_deg) = (Vec::new(), [None::<f64>; 5], 0.0);
    let (mut has_modes, mut has_tool) = (false, machine.mounting.by_hand);
    for (block, line) in (1..).zip(text.lines()) {
        let refuse = |cause: String| Refusal::Unverifiable { place: place(block), cause };
        let is_comment = line
            .strip_prefix("(SCAN ")
            .and_then(|rest| rest.strip_suffix(')'))
            .is_some_and(|rest| !rest.contains(['(', ')']));
        let is_retracted = |z: Option<f64>| z.is_some_and(|z| z >= machine.travel.retract_z_mm);
        match *line.split_whitespace().collect::<Vec<_>>() {
            _ if is_comment => {}
            ["M2"] => return Ok(steps),
            [] | ["M5"] | ["G4", _] => {}
            ["G21", "G40", "G90", "G94", "G64", _] => has_modes = true,
            [tool, "M6"] if tool == format!("T{}", machine.mounting.tool_number) => {
                (has_tool, axes) = (true, [None; 5])
            }
            ["M19", angle, _] if is_retracted(axes[2]) => {
                spindle_deg = number(angle.trim_start_matches('R')).map_err(refuse)?
            }
            ["G53", motion @ ("G0" | "G1"), ref words @ ..] if has_modes => {
                let (was_free, was_up) = (has_tool && axes.iter().all(Option::is_some), is_retracted(axes[2]));
                for word in words.iter().filter(|word| !word.starts_with('F')) {
                    let (letter, value) = word.split_at_checked(1).unwrap_or_default();
                    let axis = ["X", "Y", "Z", "A", "C"].iter().position(|&axis| axis == letter);
                    axes[axis.ok_or_else(|| refuse(format!("`{word}` is not understood")))?] =
                        Some(number(value).map_err(refuse)?);
                }
                if !(was_free || (is_retracted(axes[2]) && (was_up || words.len() == 1))) {
                    return Err(refuse(
                        "it moves from an unknown position, or with an unknown tool, without being retracted".into(),
                    ));
                }
                if let [Some(x), Some(y), Some(z), Some(a), Some(c)] = axes {
                    let axes = Axes { linear: V3::new(x, y, z), rotary: machine.kinematics.signed(Rotary { a, c }) };
                    let speed = if motion == "G0" { Speed::Rapid } else { Speed::Feed };
                    steps.push(Step {
                        block,
                        axes,
                        speed,
                        follows_table: false,
                        spindle_on: false,
                        spindle_deg,
                        seconds: None,
                        tool_point: 0.0,
                    });
                }
            }
            _ => return Err(refuse(format!("`{line}` is not understood here"))),
        }
    }
    Err(Refusal::Unverifiable { place: place(text.lines().count()), cause: "the program has no M2".into() })
}
