//! What any laser line sensor delivers.
//!
//! X runs along the laser line. Z is zero at the head's reference distance and grows towards the
//! head. Both are integers in 0.01 µm.

use std::time::{Duration, Instant};

use crate::Error;

/// Heights and X positions count in 0.01 µm.
pub const HEIGHT_UNITS_PER_MM: f64 = 100_000.0;

/// A laser line sensor.
pub trait ProfileSensor: Send {
    /// Starts delivery with the next profile measured, and tells where its columns lie.
    fn start(&mut self) -> impl Future<Output = Result<Layout, Error>> + Send;

    /// Overwrites `profile` with the next one, reusing its memory.
    ///
    /// Dropping the future loses no profile, so it may be a branch of `select!`. Profiles that
    /// the sensor lost show as a gap in the trigger count. From one `start` on, the count only
    /// rises, wrapping: if the sensor restarts it, that is a transient error.
    ///
    /// Under [`Trigger::Encoder`] this waits for as long as the axis stands still and the link is alive.
    fn next_profile(&mut self, profile: &mut Profile) -> impl Future<Output = Result<(), Error>> + Send;

    /// Ends delivery and discards what is still under way.
    fn stop(&mut self) -> impl Future<Output = Result<(), Error>> + Send;

    /// What makes the sensor measure.
    fn trigger(&self) -> Trigger;

    /// The shortest time between two profiles, if the sensor tells it. It matters under [`Trigger::Encoder`].
    fn least_period(&self) -> Option<Duration> {
        None
    }

    /// When the latest profile was taken, on the sensor's own clock. It is `None` at all times for a sensor that has no
    /// clock, and never for one that has.
    fn device_time(&self) -> Option<Duration> {
        None
    }
}

/// What makes a sensor measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// The sensor's own clock triggers it.
    FreeRunning {
        /// The nominal time between triggers.
        period: Duration,
    },
    /// The travel of an axis, in either direction, triggers the sensor.
    Encoder {
        /// The change of [`Profile::encoder`] between triggers. Where the axis outruns the sampling frequency, the
        /// change is a multiple of this.
        counts: u32,
    },
}

/// Where the columns of a profile lie along the laser line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    /// X of column 0, in 0.01 µm.
    pub first_x: i32,
    /// Distance between columns, in 0.01 µm.
    pub pitch: i32,
    /// Heights per profile.
    pub columns: usize,
}

impl Layout {
    /// X of `column` in millimetres.
    pub fn x_mm(&self, column: usize) -> f64 {
        (f64::from(self.first_x) + column as f64 * f64::from(self.pitch)) / HEIGHT_UNITS_PER_MM
    }
}

/// One measured line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Profile {
    /// The sensor's count of triggers. It wraps, and restarts when a setting changes.
    pub trigger: u32,
    /// The encoder input's count at the trigger, which a free-running sensor reports too. It wraps, and restarts with
    /// `trigger`.
    pub encoder: u32,
    /// One height per column in 0.01 µm, or an [`Invalid::code`].
    pub heights: Vec<i32>,
    /// When the profile's last byte was read from the link.
    pub arrived: Instant,
}

impl Profile {
    /// An empty profile with room for `layout`, so that filling it never allocates.
    pub fn new(layout: &Layout) -> Self {
        Self { trigger: 0, encoder: 0, heights: Vec::with_capacity(layout.columns), arrived: Instant::now() }
    }

    /// Each column's height in millimetres, or why it has none.
    pub fn heights_mm(&self) -> impl Iterator<Item = Result<f64, Invalid>> + '_ {
        self.heights.iter().map(|&height| match Invalid::from_code(height) {
            Some(invalid) => Err(invalid),
            None => Ok(f64::from(height) / HEIGHT_UNITS_PER_MM),
        })
    }
}

/// Why a column has no height.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Invalid {
    /// No light came back.
    NoPeak,
    /// A setting, such as a mask or the peak selection, rejected the point.
    Excluded,
    /// The receiver cannot see the lit point. Only with dead-zone processing on.
    DeadZone,
    /// Too few profiles so far for the averaging that is set.
    JudgementWait,
}

impl Invalid {
    /// All four, in the order of their codes.
    pub const ALL: [Self; 4] = [Self::NoPeak, Self::Excluded, Self::DeadZone, Self::JudgementWait];

    /// The value that stands for this in [`Profile::heights`]: 0x80000000 to 0x80000003.
    pub const fn code(self) -> i32 {
        i32::MIN + self as i32
    }

    /// The meaning of `height`, if it is a code and not a measurement.
    pub fn from_code(height: i32) -> Option<Self> {
        Self::ALL.get(height.abs_diff(i32::MIN) as usize).copied()
    }
}
