//! One move of the machine, as a reader has understood it.

use recontour_geometry::axes::Axes;
use recontour_machine::Speed;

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
    pub tcp_active: bool,
    pub spindle_on: bool,
    pub spindle_deg: f64,
    /// The programmed time of a feed move from a known position.
    pub seconds: Option<f64>,
    /// From the gauge point to the tool point.
    pub tool_point_mm: f64,
}
