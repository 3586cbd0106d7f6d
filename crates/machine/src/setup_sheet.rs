//! The setup sheet: the machine, tool and clamping for which one finishing program is made.

use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, Transform, WorkpieceFrame};

use crate::{Cutter, FixtureBlock, Machine, Placement, ToolPoint};

/// The machine, the tool, the clamping and the limits of the cut. It holds nothing of how the program was planned.
#[derive(Clone, Copy)]
pub struct SetupSheet<'a> {
    pub machine: &'a Machine,
    pub cutter: &'a Cutter,
    pub placement: Placement,
    pub fixture: &'a [FixtureBlock],
    /// The serial number of the blade.
    pub serial: Option<&'a str>,
    /// The feed that is assumed for a program that gives none.
    pub feed_mm_min: f64,
    /// The most material that a program may leave on the target.
    pub max_left_mm: f64,
    pub max_scallop_mm: f64,
}

impl SetupSheet<'_> {
    pub fn machine_to_workpiece(&self, rotary: Rotary) -> Transform<MachineFrame, WorkpieceFrame> {
        self.machine.kinematics.machine_to_table(rotary).then(&self.placement.transform().inverse())
    }

    /// The distance in millimetres from the spindle's gauge point to the tool tip.
    pub fn tool_length(&self) -> f64 {
        self.machine.programs.holder_mm + self.cutter.stickout_mm
    }

    /// The distance in millimetres from the tool tip up to the point whose coordinates programs give. That point is the
    /// tip itself or the centre of the ball.
    pub fn programmed_point(&self) -> f64 {
        match self.machine.programs.tool_point {
            ToolPoint::Tip => 0.0,
            ToolPoint::Centre => self.cutter.radius(),
        }
    }
}
