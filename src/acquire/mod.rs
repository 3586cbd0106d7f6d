//! From the two devices' raw streams to a raster of profiles with their poses.
//!
//! [`live`] and [`recording`] both feed [`Event`]s to an [`assembler::Assembler`], which is pure:
//! the same events give the same scan. Times are seconds on the host's monotonic clock.

pub mod assembler;
mod clock;
mod encoder;
pub mod live;
mod merge;
pub mod outage;
pub mod priority;
mod raster;
pub mod readers;
pub mod recording;
mod ring;
pub mod setup;
mod stretch;
mod track;
pub mod trigger;

use serde::{Deserialize, Serialize};

use self::setup::ScanSetup;
use crate::geometry::V3;
use crate::geometry::kinematics::Axes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<'a> {
    /// Heights are in the sensor's units, with its invalid codes.
    Profile { arrived: f64, trigger: u32, encoder: u32, heights: &'a [i32] },
    Position {
        sent: f64,
        arrived: f64,
        /// With the control's own signs and origin.
        axes: Axes,
        /// A stream's count of its samples.
        tick: Option<u32>,
    },
    /// A link was lost and has been connected anew.
    Reconnected(Link),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Sensor,
    Axes,
}

/// One profile on the raster.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// The view, from 0.
    pub view: u32,
    /// The motion axis's position, in raster steps.
    pub index: i64,
    pub axes: Axes,
    pub velocity: V3,
    pub heights: Vec<i32>,
}

/// A finished scan, not yet filtered.
pub struct RawScan {
    pub setup: ScanSetup,
    pub lines: Vec<Line>,
    /// The middle of some views once more, at a finer step. They are as wide as [`ScanSetup::narrowed`] says.
    pub fine_lines: Vec<Line>,
    pub counts: Counts,
}

/// What became of the profiles while the scan was running.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Counts {
    /// Given a pose, and on the raster.
    pub placed: u64,
    /// Taken while standing, or on the way to or from a pass.
    pub in_transit: u64,
    /// Dropped because the pose was too uncertain, as at each end of a pass or where the feed changes.
    pub unsteady: u64,
    /// Those of them that came too late to be timed, as when the link cannot keep up.
    #[serde(default)]
    pub late: u64,
    /// Measured but never delivered, or pushed out of a full buffer.
    pub lost: u64,
    /// Raster lines that were pushed out of the full ring.
    pub lost_lines: u64,
    /// How often a link was lost and connected anew.
    pub reconnections: u64,
    /// The longest time in which a free-running sensor sent nothing.
    pub silent_ms: u64,
}

#[cfg(test)]
pub mod rig;
#[cfg(test)]
mod tests;
