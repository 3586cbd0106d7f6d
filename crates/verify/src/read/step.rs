//! One move of the machine, as a reader has understood it.

use recontour_geometry::axes::Axes;
use recontour_machine::Speed;

/// Where the machine stands after a move.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The block's number, or its line number if it has none.
    pub block: usize,
    /// The slides in machine coordinates, and the angles with ISO 841's signs.
    pub axes: Axes,
    pub speed: Speed,
    /// Whether tool-centre-point control is on. If so, the tool point moves straight relative to the table. Otherwise
    /// the slides move straight. The rotary axes move evenly either way.
    pub tcp_active: bool,
    pub spindle_on: bool,
    /// The programmed speed of the spindle, if the program gives one.
    pub spindle_rpm: Option<f64>,
    pub spindle_deg: f64,
    /// The programmed duration of a feed move from a known position. It is `None` for a rapid.
    pub seconds: Option<f64>,
    /// The distance from the spindle's gauge point to the programmed point of the tool.
    pub tool_point_mm: f64,
}
