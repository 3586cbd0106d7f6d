//! From the two devices' raw streams to a raster of profiles with their poses.
//!
//! [`live`] and [`recording`] both feed [`Event`]s to an [`assembler::Assembler`], which is pure:
//! the same events give the same scan. Times are seconds on the host's monotonic clock.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

pub mod assembler;
pub mod backoff;
pub mod calibrate;
mod clock;
pub mod cloud;
mod encoder;
pub mod error;
pub mod gaps;
pub mod live;
mod merge;
pub mod priority;
mod profile_queue;
mod raster;
pub mod readers;
pub mod recording;
mod ring;
pub mod setup;
mod stretch;
mod track;
pub mod trigger;

use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, ReportedAxes};
use recontour_machine::sensor::Counts;

use self::setup::ScanSetup;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<'a> {
    /// One profile from the sensor. Its heights are in the sensor's units, and include the sensor's codes for invalid
    /// points.
    Profile { arrived: f64, trigger: u32, encoder: u32, heights: &'a [i32] },
    /// The time of the next profile on the sensor's own clock. It wraps.
    DeviceTime { microseconds: u32 },
    Position {
        sent: f64,
        arrived: f64,
        axes: ReportedAxes,
        /// The sample's count, if the positions come as a stream and are not polled.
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
    /// The index of the view, counted from 0.
    pub view: u32,
    /// The position along the pass, in raster steps.
    pub index: i64,
    pub axes: Axes,
    pub velocity: V3,
    pub heights: Vec<i32>,
}

/// A copy of a view that the scan has moved on from.
pub struct FinishedView {
    pub lines: Vec<Line>,
    /// The distance between two columns.
    pub pitch_mm: f64,
}

/// A finished scan, not yet filtered.
pub struct RawScan {
    pub setup: ScanSetup,
    pub lines: Vec<Line>,
    /// The middle columns of some views, rastered a second time at a finer step. These lines have the columns that
    /// [`ScanSetup::narrowed`] gives.
    pub fine_lines: Vec<Line>,
    pub counts: Counts,
}

#[cfg(any(test, feature = "testing"))]
pub mod rig;
#[cfg(test)]
mod tests;
