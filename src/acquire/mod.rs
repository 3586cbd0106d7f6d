//! From the two devices' raw streams to a raster of profiles with their poses.
//!
//! [`live`] and [`recording`] both feed [`Event`]s to an [`assembler::Assembler`], which is pure:
//! the same events give the same scan. Times are seconds on the host's monotonic clock.

pub mod assembler;
mod clock;
pub mod live;
mod raster;
pub mod recording;
mod ring;
pub mod setup;
mod track;
mod trigger;

use serde::{Deserialize, Serialize};

use self::setup::ScanSetup;
use crate::geometry::kinematics::Axes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<'a> {
    /// Heights are in the sensor's units, with its invalid codes.
    Profile {
        arrived: f64,
        trigger: u32,
        encoder: u32,
        heights: &'a [i32],
    },
    Position {
        sent: f64,
        arrived: f64,
        axes: Axes,
    },
}

/// One profile on the raster.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// The view, from 0.
    pub view: u32,
    /// The motion axis's position, in raster steps.
    pub index: i64,
    pub axes: Axes,
    pub heights: Vec<i32>,
}

/// A finished scan, not yet filtered.
pub struct RawScan {
    pub setup: ScanSetup,
    pub lines: Vec<Line>,
    pub counts: Counts,
}

/// What became of the profiles while the scan was running.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Counts {
    /// Given a pose, and on the raster.
    pub placed: u64,
    /// Taken while standing, or on the way to or from a pass.
    pub in_transit: u64,
    /// Dropped because the feed was not steady enough to give a pose, as at each end of a pass.
    pub unsteady: u64,
    /// Measured but never delivered, or pushed out of a full buffer.
    pub lost: u64,
    /// Raster lines that were pushed out of the full ring.
    pub lost_lines: u64,
}

#[cfg(test)]
pub mod rig;
#[cfg(test)]
mod tests;
