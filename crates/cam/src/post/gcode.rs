//! Writes scan programs for LinuxCNC. Every move is in machine coordinates, so no work offset or tool length affects
//! it.

use recontour_machine::scan_path::{Action, ScanPath};
use recontour_machine::{DialectId, Machine, SetupSheet};

use super::angles::AngleWriter;
use super::guard::Guards;
use super::words;

/// Stands in for the finishing program whenever none belongs to the clamped blade.
pub const STUB: &str = "(NO BLADE IS PLANNED. THIS PROGRAM MAKES NO MOVE)\nM2\n";

/// Writes a program that makes no move, and holds the guards that need no tool in the spindle.
pub fn check(sheet: SetupSheet) -> String {
    let machine = sheet.machine;
    let mut lines = vec!["(CHECKS THE DATUM AND THE TOOL. THIS PROGRAM MAKES NO MOVE)".to_owned()];
    lines.extend(machine.programs.dialects().contains(&DialectId::LinuxCnc).then(|| "M429".into()));
    lines.extend(["G21 G49", "G92.1"].map(String::from));
    lines.extend(opening_guards(sheet, &mut Guards::new(machine, machine.scan_dialect)));
    lines.extend(["M2", ""].map(String::from));
    lines.join("\n")
}

/// Returns the lines that check all that LinuxCNC tells before the tool is loaded. None of them moves an axis.
pub(super) fn opening_guards(sheet: SetupSheet, guards: &mut Guards) -> Vec<String> {
    let mut lines = vec![format!("G{}", sheet.machine.programs.work_offset)];
    lines.extend(guards.wrapping());
    lines.extend(guards.datum());
    lines.push(format!("G43 H{}", sheet.cutter.number));
    lines.extend(guards.length(sheet));
    lines.push("G49".into());
    lines
}

pub fn scan(machine: &Machine, title: &str, path: &ScanPath) -> String {
    // A comment that starts with a word such as MSG is a command, so the title comes second.
    let mut lines = vec![format!("(SCAN OF {})", DialectId::LinuxCnc.comment(title))];
    lines.extend(machine.programs.clean_blade.call(DialectId::LinuxCnc, None));
    // An aborted finishing program leaves tool-centre-point control (M428) on. M429 switches it off.
    lines.extend(machine.programs.dialects().contains(&DialectId::LinuxCnc).then(|| "M429".into()));
    lines.extend(["G21 G40 G90 G94 G64 P0.002", "M5"].map(String::from));
    let retract = format!("G53 G0 {}", words([('Z', machine.travel.retract_z_mm)]));
    lines.push(retract.clone());
    if !machine.mounting.by_hand {
        lines.extend([format!("T{} M6", machine.mounting.tool_number), retract]);
    }
    let mut angles = AngleWriter::new(machine, machine.scan_dialect);
    lines.extend(path.actions(machine).into_iter().map(|action| match action {
        Action::Orient { spindle_deg } => format!("M19 R{spindle_deg} Q10"),
        Action::Index(rotary) => format!("G53 G0{}", angles.index(rotary)),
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
