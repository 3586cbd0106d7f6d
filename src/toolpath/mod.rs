//! Paths for the sensor and for the ball-end mill.

pub mod finish;
mod orient;
pub mod scan;

use crate::geometry::V3;
use crate::geometry::kinematics::Rotary;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    Rapid,
    Feed,
}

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
