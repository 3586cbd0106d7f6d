//! The true parameters of the simulated sensor.

use crate::Error;

/// An LJ-V7080 head held in the spindle like a tool.
#[derive(Debug, Clone, PartialEq)]
pub struct SensorConfig {
    /// Its number in the tool magazine.
    pub tool_number: u32,
    /// The offset from the spindle's gauge point to the profile's x = 0, z = 0, in millimetres, at spindle angle 0.
    pub origin: [f64; 3],
    /// The rotations about X, then Y, then Z that take the profile's axes into the spindle's, at spindle angle 0. The
    /// profile's x runs along the laser line, and its z towards the head. By default the line runs along +Y.
    pub rotate_deg: [f64; 3],
    /// Seconds from a trigger until its profile is available.
    pub latency: f64,
    /// A streamed profile leaves up to this many seconds later than `latency`. The delay is uniformly distributed.
    pub jitter: f64,
    /// The standard deviation of a height at normal incidence, in millimetres.
    pub noise: f64,
    /// The share of heights that are off by up to 2 mm, most of them by little. Stray reflections come on top.
    pub outliers: f64,
    /// Where the surface sends no light back.
    pub dull_spot: Option<DullSpot>,
    /// The controller starts in advanced mode, in which it delivers no profiles.
    pub advanced_mode: bool,
    /// What is wired to the encoder input.
    pub encoder: Option<Encoder>,
    /// The controller ends a stream after this many seconds without a profile.
    pub stream_stop_after: f64,
}

/// A ball in the table frame, within which nothing is seen.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub struct DullSpot {
    pub centre: [f64; 3],
    pub diameter: f64,
}

/// A two-phase encoder on a linear axis. Its count at the axis's zero is drawn from the seed, anew whenever the
/// controller restarts its counters. It is chosen so that the count wraps within 10 mm of the axis's zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Encoder {
    /// The axis that it follows.
    pub axis: EncoderAxis,
    /// Travel per count when every edge is counted; negative if the count falls as the axis advances.
    pub mm_per_count: f64,
}

/// A machine axis that can carry the encoder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EncoderAxis {
    /// Machine X.
    X,
    /// Machine Y.
    Y,
}

impl Default for SensorConfig {
    fn default() -> Self {
        Self {
            tool_number: 99,
            origin: [0.4, -0.3, -250.0],
            rotate_deg: [0.0, 0.0, 90.0],
            latency: 0.0015,
            jitter: 0.001,
            noise: 0.005,
            outliers: 0.0,
            dull_spot: None,
            advanced_mode: false,
            encoder: None,
            stream_stop_after: 30.0,
        }
    }
}

impl SensorConfig {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rules = [
            ((0.0..=1.0).contains(&self.outliers), "the share of outliers must be from 0 to 1"),
            ((0.0..=1.0).contains(&self.noise), "the sensor's noise must be from 0 to 1 mm"),
            (
                self.rotate_deg.iter().all(|angle| angle.abs() <= 360.0),
                "the sensor's mounting angles must lie within ±360°",
            ),
            (
                [self.latency, self.jitter].iter().all(|time| (0.0..=0.1).contains(time)),
                "the sensor's latency and jitter must be from 0 to 0.1 s",
            ),
            (
                self.encoder.is_none_or(|encoder| (1e-5..=1.0).contains(&encoder.mm_per_count.abs())),
                "an encoder count must be from 0.00001 to 1 mm",
            ),
            (self.stream_stop_after > 0.0, "the time until a silent stream stops must be positive"),
        ];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(Error::Setting(rule)) })
    }
}
