//! Cutter locations in the NX style: tool tips and tool axes in the frame of the part's model.

use recontour_geometry::frames::Point;
use recontour_machine::dialect::FIRST_TILT;
use recontour_machine::{DialectId, Speed};

use super::{Dialect, append, changed, feed, fixed, heading};
use crate::Setup;
use crate::toolpath::Move;

pub struct Clsf;

impl Dialect for Clsf {
    fn finishing(&self, setup: &Setup, moves: &[Move]) -> String {
        let file = setup.part.file();
        let to_table = setup.placement.transform();
        let to_part = setup.sheet().part_placement.transform().inverse();
        let tool = &setup.cutter;
        let cutting = &file.cutting;
        let mut lines = vec![
            format!("TOOL PATH/{},TOOL,BALL_{}", file.repair.kind.key().to_uppercase().replace('-', "_"), tool.number),
            format!("TLDATA/MILL,{:.4},{:.4},{:.4},0.0000,0.0000", tool.diameter_mm, tool.radius(), tool.stickout_mm),
            "MSYS/0.0000,0.0000,0.0000,1.0000000,0.0000000,0.0000000,0.0000000,1.0000000,0.0000000".to_owned(),
        ];
        lines.extend(heading(DialectId::Clsf, setup).into_iter().map(|line| format!("$$ {line}")));
        // Two pairs of angles give each tool axis. Travel, clearances and compensation hold for the planned one.
        if let Some(first) = moves.first() {
            let [tilt, _] = setup.machine.kinematics.to_control(first.rotary).both();
            lines.push(format!("$$ {FIRST_TILT}{}{tilt:+.1}", setup.machine.kinematics.tilt.letter.char()));
        }
        lines.extend([
            format!("LOAD/TOOL,{}", tool.number),
            format!("SPINDL/RPM,{:.0},CLW", setup.spindle_rpm()),
            format!("COOLNT/{}", if cutting.coolant { "ON" } else { "OFF" }),
        ]);
        let mut text = lines.join("\n") + "\n";
        let mut modal = None;
        for to @ &Move { centre, rotary, speed, .. } in moves {
            if speed == Speed::Rapid {
                text.push_str("RAPID\n");
            } else if let Some(feed) = changed(&mut modal, feed(setup, to)) {
                append(&mut text, format_args!("FEDRAT/MMPM,{}\n", fixed(feed, 4)));
            }
            let axis = to_part.direction(setup.machine.kinematics.tool_axis(rotary));
            let tip = to_table.then(&to_part).point(Point::new(centre)).coordinates() - axis * tool.radius();
            let [x, y, z] = [tip.x, tip.y, tip.z].map(|value| fixed(value, 4));
            let [i, j, k] = [axis.x, axis.y, axis.z].map(|value| fixed(value, 7));
            append(&mut text, format_args!("GOTO/{x},{y},{z},{i},{j},{k}\n"));
        }
        text + "SPINDL/OFF\nCOOLNT/OFF\nEND-OF-PATH\n"
    }
}
