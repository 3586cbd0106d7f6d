//! Writes scan programs for LinuxCNC. Every move is in machine coordinates, so no work offset or tool length affects
//! it.

use recontour_machine::scan_path::{Action, ScanPath};
use recontour_machine::{DialectId, Machine};

use super::words;

/// Stands in for the finishing program whenever none belongs to the clamped blade.
pub const STUB: &str = "(NO BLADE IS PLANNED. THIS PROGRAM MAKES NO MOVE)\nM2\n";

pub fn scan(machine: &Machine, title: &str, path: &ScanPath) -> String {
    // A comment that starts with a word such as MSG is a command, so the title comes second.
    let mut lines = vec![format!("(SCAN OF {})", DialectId::LinuxCnc.comment(title))];
    // An aborted finishing program leaves tool-centre-point control (M428) on. M429 switches it off.
    lines.extend(machine.programs.dialects().contains(&DialectId::LinuxCnc).then(|| "M429".into()));
    lines.extend(["G21 G40 G90 G94 G64 P0.002", "M5"].map(String::from));
    let retract = format!("G53 G0 {}", words([('Z', machine.travel.retract_z_mm)]));
    lines.push(retract.clone());
    if !machine.mounting.by_hand {
        lines.extend([format!("T{} M6", machine.mounting.tool_number), retract]);
    }
    lines.extend(path.actions(machine).into_iter().map(|action| match action {
        Action::Orient { spindle_deg } => format!("M19 R{spindle_deg} Q10"),
        Action::Index(rotary) => {
            let rotary = machine.kinematics.signed(rotary);
            format!("G53 G0 {}", words([('A', rotary.a), ('C', rotary.c)]))
        }
        Action::Over([x, y]) => format!("G53 G0 {}", words([('X', x), ('Y', y)])),
        Action::Height(z) => format!("G53 G0 {}", words([('Z', z)])),
        Action::Pass(to) => {
            format!("G53 G1 {} F{:.0}", words([('X', to.x), ('Y', to.y), ('Z', to.z)]), path.feed_mm_min)
        }
        Action::Dwell { seconds } => format!("G4 P{seconds:.2}"),
    }));
    lines.extend(["M2", ""].map(String::from));
    lines.join("\n")
}
