//! Paths for the sensor and for the ball-end mill.

pub mod around;
pub mod finish;
mod moves;
mod orient;
pub mod rear;
pub mod scan;
mod tilt;
pub mod weld;

use crate::geometry::kinematics::Rotary;
use crate::geometry::{Interval, V3};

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

/// All that the tool must stay away from.
pub trait Room: Sync {
    /// Whether shank and holder are well clear, and at rapid the ball too. In the workpiece frame.
    fn has_room(&self, centre: V3, axis: V3, speed: Speed) -> bool;
}

/// And the material on a leading edge's target.
pub trait Surroundings: Room {
    /// The most material that stands on the target.
    fn deepest(&self) -> f64;
    /// The rising `s` at which material stands more than `height` above the target, in a range of `t`.
    fn standing(&self, across: Interval, height: f64) -> Vec<f64>;
}
