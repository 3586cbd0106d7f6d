//! Cutter locations in the NX style: tool tips and tool axes in the workpiece frame.

use super::{Dialect, changed, feed, heading, rounded};
use crate::machine::Setup;
use crate::toolpath::{Move, Speed};

pub fn finishing(setup: &Setup, moves: &[Move]) -> String {
    let (file, to_workpiece) = (&setup.part.file, setup.placement.transform().inverse());
    let (tool, cutting) = (&file.tool, &file.cutting);
    let mut lines = vec![
        format!(
            "TOOL PATH/{},TOOL,BALL_{}",
            if setup.part.weld.is_some() { "WELD" } else { "LEADING_EDGE" },
            tool.number
        ),
        format!("TLDATA/MILL,{:.4},{:.4},{:.4},0.0000,0.0000", tool.diameter_mm, tool.radius(), tool.stickout_mm),
        "MSYS/0.0000,0.0000,0.0000,1.0000000,0.0000000,0.0000000,0.0000000,1.0000000,0.0000000".to_owned(),
    ];
    lines.extend(heading(Dialect::Clsf, setup).into_iter().map(|line| format!("$$ {line}")));
    lines.extend([
        format!("LOAD/TOOL,{}", tool.number),
        format!("SPINDL/RPM,{:.0},CLW", cutting.spindle_rpm),
        format!("COOLNT/{}", if cutting.coolant { "ON" } else { "OFF" }),
    ]);
    let mut modal = None;
    for to @ &Move { centre, rotary, speed, .. } in moves {
        let axis = to_workpiece.direction(rotary.tool_axis());
        let tip = (centre - axis * tool.radius()).map(rounded);
        lines.extend(match speed {
            Speed::Rapid => Some("RAPID".to_owned()),
            Speed::Feed => changed(&mut modal, feed(setup, to)).map(|feed| format!("FEDRAT/MMPM,{feed:.4}")),
        });
        lines.push(format!("GOTO/{:.4},{:.4},{:.4},{:.7},{:.7},{:.7}", tip.x, tip.y, tip.z, axis.x, axis.y, axis.z));
    }
    lines.extend(["SPINDL/OFF", "END-OF-PATH", ""].map(str::to_owned));
    lines.join("\n")
}
