//! What any source of axis positions delivers. Signs and origin are the control's own.

use std::time::{Duration, Instant};

use tokio::time::{Interval, MissedTickBehavior};

use crate::Error;

/// Delivers positions at a pace of its own.
pub trait AxisSource: Send {
    /// Waits for the next position. Dropping the future leaves the source usable.
    fn next_sample(&mut self) -> impl Future<Output = Result<AxisSample, Error>> + Send;

    /// How often the positions are refreshed at their source, if that is known.
    fn refresh_period(&self) -> Option<Duration>;
}

/// The five axes of a machine with an A/C table.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Axes {
    /// Millimetres.
    pub x: f64,
    /// Millimetres.
    pub y: f64,
    /// Millimetres.
    pub z: f64,
    /// Degrees.
    pub a: f64,
    /// Degrees, wrapped or not as the control has it.
    pub c: f64,
}

/// Positions carry no time. They were the control's latest at some moment between two instants.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisSample {
    /// The positions.
    pub axes: Axes,
    /// Just before the request was written.
    pub sent: Instant,
    /// Just after the reply was read.
    pub arrived: Instant,
    /// A stream's own count of its samples, one per [`AxisSource::refresh_period`]. It wraps. Such a
    /// sample may be older than its request.
    pub tick: Option<u32>,
}

/// The pace of a source that has to be asked. Turns that are missed are not made up for.
pub(crate) fn pace(rate_hz: u16) -> Interval {
    let mut turns = tokio::time::interval(Duration::from_secs(1) / u32::from(rate_hz.max(1)));
    turns.set_missed_tick_behavior(MissedTickBehavior::Skip);
    turns
}
