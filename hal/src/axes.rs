//! What any source of axis positions delivers. Signs and origin are the control's own.

use std::time::{Duration, Instant};

use tokio::time::{Interval, MissedTickBehavior};

use crate::Error;

/// A source of axis positions, which delivers them at its own rate.
pub trait AxisSource: Send {
    /// Waits for the next position. Dropping the future leaves the source usable.
    fn next_sample(&mut self) -> impl Future<Output = Result<AxisSample, Error>> + Send;

    /// How often the positions are refreshed at their source, if that is known.
    fn refresh_period(&self) -> Option<Duration>;
}

/// The five axes of a machine. The rotary axes are named as on an A/C table, whatever their letters.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Axes {
    /// The position of X, in millimetres.
    pub x: f64,
    /// The position of Y, in millimetres.
    pub y: f64,
    /// The position of Z, in millimetres.
    pub z: f64,
    /// The angle of the rotary axis that is nearer to the tool, in degrees.
    pub a: f64,
    /// The angle of the one that is nearer to the work, in degrees. It wraps at a full turn only if the control reports it so.
    pub c: f64,
}

/// One reading of the axes. A control sends no timestamp with its positions. They were its latest values at some moment
/// between `sent` and `arrived`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisSample {
    /// The positions.
    pub axes: Axes,
    /// The instant just before the request was written.
    pub sent: Instant,
    /// The instant just after the reply was read.
    pub arrived: Instant,
    /// The sample's number, if the source is a stream that counts its samples. It rises by one per
    /// [`AxisSource::refresh_period`], and wraps. A sample with a tick may be older than its request.
    pub tick: Option<u32>,
}

/// Returns the timer that paces a polled source. A missed poll is skipped, not made up for.
pub(crate) fn pace(rate_hz: u16) -> Interval {
    let mut turns = tokio::time::interval(Duration::from_secs(1) / u32::from(rate_hz.max(1)));
    turns.set_missed_tick_behavior(MissedTickBehavior::Skip);
    turns
}
