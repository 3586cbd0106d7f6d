//! Pairs encoder-triggered profiles with poses, by their encoder count.
//!
//! The count gives the motion axis exactly, but for an offset. That is found once, from time: a profile
//! arrives no sooner than its delay after it was taken, so the earliest arrivals of a batch show where
//! the axis was at their counts. Later batches must agree, which a wrong scale or lost counts do not.

use recontour_machine::sensor::Encoder;

use crate::track::{TimedPose, Track};

/// Profiles in a comparison of count and time, and the fewest that make one.
const BATCH: usize = 512;
const QUORUM: usize = 32;
/// The two agree within this many seconds of motion, and this many millimetres.
const AGREEMENT: (f64, f64) = (3e-3, 0.02);
/// A profile may arrive this many seconds late.
const LOOKBACK_S: f64 = 1.0;

pub struct Pairing {
    encoder: Encoder,
    /// A count, and the axis's position at it.
    anchor: Option<(u32, f64)>,
    agrees: bool,
}

impl Pairing {
    pub fn new(encoder: Encoder) -> Self {
        Self { encoder, anchor: None, agrees: false }
    }

    /// The counter may have been reset.
    pub fn forget(&mut self) {
        self.anchor = None;
    }

    /// How many profiles to compare: all that there are, for the offset.
    pub fn batch(&self) -> usize {
        if self.anchor.is_some() { BATCH } else { usize::MAX }
    }

    fn position(&self, (count, position): (u32, f64), at: u32) -> f64 {
        position + f64::from(at.wrapping_sub(count).cast_signed()) * self.encoder.mm_per_count
    }

    /// Compares counts with the poses at their earliest possible times. A batch with too few changes nothing.
    pub fn compare(&mut self, batch: impl Iterator<Item = (u32, TimedPose)>) {
        let axis = self.encoder.axis;
        let mut earliest = None::<((u32, f64), f64, f64)>;
        let mut compared = 0;
        for (count, pose) in batch {
            let seen = (count, axis.of(pose.axes.linear));
            let speed = axis.of(pose.velocity);
            // A pose that may be wrong must be that much earlier to count as the earliest.
            let later = |best: (u32, f64)| (seen.1 - self.position(best, count)) * speed.signum();
            if earliest.is_none_or(|(best, _, doubt)| later(best) + 2.0 * (pose.sigma_mm - doubt) < 0.0) {
                earliest = Some((seen, speed, pose.sigma_mm));
            }
            compared += 1;
        }
        if let Some((seen, speed, _)) = earliest.filter(|_| compared >= QUORUM) {
            let anchor = *self.anchor.get_or_insert(seen);
            self.agrees = (seen.1 - self.position(anchor, seen.0)).abs() < AGREEMENT.0 * speed.abs() + AGREEMENT.1;
        }
    }

    pub fn pose(&self, track: &Track, count: u32, time: f64) -> Option<TimedPose> {
        let anchor = self.anchor.filter(|_| self.agrees)?;
        track.crossing(self.encoder.axis, self.position(anchor, count), time, LOOKBACK_S)
    }
}
