//! Paths for the sensor and for the ball-end mill.

pub mod around;
mod contact;
pub(crate) mod finish;
mod moves;
mod orient;
pub mod rear;
pub mod scan;
mod tilt;
pub mod weld;

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_machine::Speed;

/// A straight move of the tool.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// Where the ball's centre ends, in the workpiece frame.
    pub centre: V3,
    pub rotary: Rotary,
    pub speed: Speed,
    /// At feed, the share of the part file's feed: less than 1 where a rotary axis could not keep up.
    pub feed_share: f64,
}
