//! Heidenhain conversational programs: finishing, scanning, the resident master, and a stub.
//!
//! Finishing runs under M128 with A and C as axis positions, so the choice of rotary solution stays
//! here, where travel is checked. The preset is the table's centre and the program shifts its own datum.
//! Its coordinates are the workpiece's, turned as the placement turns them.

use std::fmt::Display;

use super::{comment, rounded};
use crate::geometry::V3;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::Rotary;
use crate::machine::{Setup, ToolPoint};
use crate::toolpath::scan::ScanPath;
use crate::toolpath::{Move, Speed};

/// Program names, which are also the files' names on the control.
pub const FINISH: &str = "PROGRAM";
pub const SCAN: &str = "SCAN";
pub const MASTER: &str = "MASTER";

/// Numbers the blocks.
struct Writer {
    name: &'static str,
    text: String,
    blocks: usize,
}

impl Writer {
    fn begin(name: &'static str) -> Self {
        let mut writer = Self { name, text: String::new(), blocks: 0 };
        writer.block(format_args!("BEGIN PGM {name} MM"));
        writer
    }

    fn block(&mut self, content: impl Display) {
        self.text += &format!("{} {content}\r\n", self.blocks);
        self.blocks += 1;
    }

    fn end(mut self) -> String {
        self.block(format!("END PGM {} MM", self.name));
        self.text
    }

    /// A rapid in machine coordinates.
    fn position(&mut self, axes: &[(char, f64)]) {
        self.block(format_args!("L {} R0 FMAX M91", words(axes)));
    }

    fn index(&mut self, Rotary { a, c }: Rotary) {
        self.block(format_args!("L {} R0 FMAX", words(&[('A', a), ('C', c)])));
    }

    fn shift_datum(&mut self, shift: V3) {
        self.block("CYCL DEF 7.0 DATUM SHIFT");
        for (i, axis) in ['X', 'Y', 'Z'].into_iter().enumerate() {
            self.block(format_args!("CYCL DEF 7.{} {}", i + 1, words(&[(axis, shift[i])])));
        }
    }

    /// Undoes whatever the last program left on, and withdraws the spindle.
    fn reset(&mut self, setup: &Setup) {
        self.block("M129");
        self.block("M127");
        self.block("PLANE RESET STAY");
        self.block(format_args!(
            "CYCL DEF 247 DATUM SETTING ~\r\n    Q339=+{} ;DATUM NUMBER",
            setup.machine.programs.preset
        ));
        self.retract(setup);
    }

    fn retract(&mut self, setup: &Setup) {
        self.position(&[('Z', setup.machine.travel.retract_z_mm)]);
    }
}

fn words(axes: &[(char, f64)]) -> String {
    axes.iter().map(|&(axis, value)| format!("{axis}{:+.4}", rounded(value))).collect::<Vec<_>>().join(" ")
}

pub fn finishing(setup: &Setup, moves: &[Move]) -> String {
    let Some(first) = moves.first() else { return stub() };
    let (file, placement) = (&setup.part.file, setup.placement.transform());
    let (tool, cutting) = (&file.tool, &file.cutting);
    let mut out = Writer::begin(FINISH);
    out.block(format_args!("; PART {}", comment(&file.name)));
    out.block("; FOR ONE SCAN OF ONE CLAMPING. DO NOT RUN IT ON ANOTHER BLADE");
    let point = if setup.machine.programs.tool_point == ToolPoint::Tip { "TOOL TIPS" } else { "BALL CENTRES" };
    out.block(format_args!("; BALL D{}, {} FLUTES, POINTS ARE {point}", tool.diameter_mm, tool.flutes));
    if setup.placement.rotate_deg != [0.0; 3] {
        let [x, y, z] = setup.placement.rotate_deg;
        out.block(format_args!("; MODEL TURNED BY {x} {y} {z} DEG ABOUT X Y Z"));
    }
    out.reset(setup);
    out.block(format_args!("TOOL CALL {} Z S{:.0}", tool.number, cutting.spindle_rpm));
    out.shift_datum(placement.shift());
    out.block("CYCL DEF 32.0 TOLERANCE");
    out.block(format_args!("CYCL DEF 32.1 T{:.4}", 2.0 * cutting.chord_tolerance_mm));
    out.block("CYCL DEF 32.2 HSC-MODE:0 TA0.05");
    out.retract(setup);
    out.index(first.rotary);
    // From right above the first point, the way down is along the tool's axis.
    let above = setup.machine_to_workpiece(first.rotary).inverse().point(Point::new(first.centre)).coordinates();
    out.position(&[('X', above.x), ('Y', above.y)]);
    out.block(if cutting.coolant { "M3 M8" } else { "M3" });
    out.block("M128");
    let mut feed = format!(" F{:.0}", cutting.feed_mm_min);
    for &Move { centre, rotary, speed } in moves {
        let point = placement.direction(centre) + rotary.tool_axis() * (setup.programmed_point() - tool.radius());
        let axes = words(&[('X', point.x), ('Y', point.y), ('Z', point.z), ('A', rotary.a), ('C', rotary.c)]);
        let speed = if speed == Speed::Rapid { " FMAX".to_owned() } else { std::mem::take(&mut feed) };
        out.block(format_args!("L {axes} R0{speed}"));
    }
    out.block("M129");
    out.retract(setup);
    out.block("M5 M9");
    out.block("CYCL DEF 32.0 TOLERANCE");
    out.block("CYCL DEF 32.1");
    out.shift_datum(V3::zeros());
    out.index(Rotary::default());
    out.end()
}

/// Each view starts at the start reference and ends at the pause reference; the last stops and saves.
pub fn scan(setup: &Setup, path: &ScanPath) -> String {
    let (machine, references) = (&setup.machine, &setup.machine.references);
    let mut out = Writer::begin(SCAN);
    let signal = |out: &mut Writer, [x, y]: [f64; 2]| {
        out.position(&[('X', x), ('Y', y)]);
        out.block("CYCL DEF 9.0 DWELL TIME");
        out.block(format_args!("CYCL DEF 9.1 DWELL {:.2}", 3.0 * references.hold_s));
    };
    out.block(format_args!("; PART {}", comment(&setup.part.file.name)));
    out.reset(setup);
    out.block("M5");
    out.block(format_args!("TOOL CALL {} Z", machine.mounting.tool_number));
    out.block("CYCL DEF 13.0 ORIENTATION");
    out.block(format_args!("CYCL DEF 13.1 ANGLE {}", machine.mounting.spindle_deg(path.motion)));
    out.block("M19");
    out.retract(setup);
    for (i, view) in path.views.iter().enumerate() {
        out.index(view.rotary);
        signal(&mut out, references.start_mm);
        for (j, point) in view.points.iter().enumerate() {
            if j == 0 {
                out.position(&[('X', point.x), ('Y', point.y)]);
                out.position(&[('Z', point.z)]);
            } else {
                let axes = words(&[('X', point.x), ('Y', point.y), ('Z', point.z)]);
                out.block(format_args!("L {axes} R0 F{:.0} M91", machine.scan.feed_mm_min));
            }
        }
        out.retract(setup);
        signal(&mut out, if i + 1 < path.views.len() { references.pause_mm } else { references.stop_mm });
    }
    signal(&mut out, references.save_mm);
    out.index(Rotary::default());
    out.end()
}

/// Scans, waits for NC start, cuts, and scans again. The control reads ahead through calls unless held.
pub fn master(setup: &Setup) -> String {
    let mut out = Writer::begin(MASTER);
    let call = |name: &str| format!("CALL PGM {}", setup.machine.programs.path(name));
    out.block(call(SCAN));
    out.block("; PRESS NC START ONCE THE FINISHING PROGRAM IS REPORTED AS DELIVERED");
    out.block("STOP");
    out.block("FN 20: WAIT FOR SYNC");
    out.block(call(FINISH));
    out.block(call(SCAN));
    out.block("M30");
    out.end()
}

/// Stands in for the finishing program whenever none belongs to the clamped blade.
pub fn stub() -> String {
    let mut out = Writer::begin(FINISH);
    out.block("; NO BLADE IS PLANNED. THIS PROGRAM MAKES NO MOVE");
    out.end()
}
