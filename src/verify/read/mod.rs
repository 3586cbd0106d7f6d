//! Reads NC text as a control would run it. What is not understood is refused, never skipped.

mod apt;
pub mod clsf;
pub mod gcode;
pub mod klartext;

use crate::geometry::kinematics::Axes;
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// Where the machine stands after a move.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The block's number, or else its line's.
    pub block: usize,
    /// The gauge point in machine coordinates, and the angles with ISO 841's signs.
    pub axes: Axes,
    pub speed: Speed,
    /// Tool-centre-point control is on: the tool point moves straight on the table. Otherwise the slides do.
    /// A and C move evenly either way.
    pub follows_table: bool,
    pub spindle_on: bool,
    pub spindle_deg: f64,
    /// The programmed time of a feed move from a known position.
    pub seconds: Option<f64>,
    /// From the gauge point to the tool point.
    pub tool_point: f64,
}

/// The moves of a finishing program, from the first at which all five axes are known. `place` names a block.
pub fn steps(
    dialect: Dialect,
    setup: &Setup,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    match dialect {
        Dialect::Klartext => {
            let tool_point = setup.tool_length() - setup.programmed_point();
            klartext::read(text, &setup.machine, Some(setup.part.file.tool.number), tool_point, place)
        }
        Dialect::Clsf => apt::read(setup, text, place),
    }
}
