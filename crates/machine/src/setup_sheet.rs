//! The setup sheet: the machine, tool and clamping for which one finishing program is made.

use std::sync::Arc;

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, Transform, WorkpieceFrame};
use recontour_refusal::Refusal;

use crate::{Cutter, FixtureBlock, Machine, Neighbours, Placement};

/// The machine, the tool, the clamping and the limits of the cut. It holds nothing of how the program was planned.
#[derive(Clone, Copy)]
pub struct SetupSheet<'a> {
    pub machine: &'a Machine,
    pub cutter: &'a Cutter,
    pub placement: Placement,
    /// Where the frame of the whole part lies. It differs from `placement` for any of its airfoils but the first.
    pub part_placement: Placement,
    pub fixture: &'a [FixtureBlock],
    pub neighbours: Option<&'a Arc<Neighbours>>,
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

    /// The unit vector from the tool's tip towards its holder, in the workpiece frame.
    pub fn tool_axis(&self, rotary: Rotary) -> V3 {
        self.placement.transform().inverse().direction(self.machine.kinematics.tool_axis(rotary))
    }

    /// The distance in millimetres from the spindle's gauge point to the tool tip.
    pub fn tool_length(&self) -> f64 {
        self.machine.tool_length(self.cutter)
    }

    /// The tool's length as the control's tool table must give it: from the gauge point to the programmed point.
    pub fn listed_length(&self) -> f64 {
        self.tool_length() - self.programmed_point()
    }

    /// Refuses a tool whose number is that of the sensor or the probe, which a program would then spin.
    pub fn check_tool_number(&self) -> Result<(), Refusal> {
        let Machine { mounting, programs, .. } = self.machine;
        let taken = (!mounting.by_hand).then_some(("sensor", mounting.tool_number));
        match taken
            .into_iter()
            .chain([("touch probe", programs.probe_tool)])
            .find(|&(_, number)| number == self.cutter.number)
        {
            Some((owner, number)) => Err(Refusal::ToolNumberTaken { number, owner }),
            None => Ok(()),
        }
    }

    /// The distance in millimetres from the tool tip up to the point whose coordinates programs give. That point is the
    /// tip itself or the centre of the ball.
    pub fn programmed_point(&self) -> f64 {
        self.machine.programmed_point(self.cutter)
    }
}
