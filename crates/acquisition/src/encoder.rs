//! Pairs encoder-triggered profiles with poses, by their encoder count.
//!
//! The count gives the position of the motion axis exactly, except for a constant offset. The offset is found once,
//! from time. A profile arrives no sooner than its delay after it was taken, so the earliest arrivals of a batch show
//! where the axis was at their counts. Later batches must agree with that offset. A wrong scale or lost counts make
//! them disagree.

use recontour_machine::sensor::Encoder;

use crate::track::{TimedPose, Track};

/// How many profiles are used in one comparison of count and time.
const BATCH: usize = 512;
/// The fewest profiles with which a comparison is made.
const QUORUM: usize = 32;
/// The tolerance between the position by count and the position by time. It is the distance travelled in the first
/// value, in seconds, plus the second value, in millimetres.
const AGREEMENT: (f64, f64) = (3e-3, 0.02);
/// How far back from a profile's arrival its pose is searched for. A profile may arrive this much late.
const LOOKBACK_S: f64 = 1.0;

pub struct Pairing {
    encoder: Encoder,
    /// An encoder count, and the axis's position at that count in millimetres.
    anchor: Option<(u32, f64)>,
    agrees: bool,
}

impl Pairing {
    pub fn new(encoder: Encoder) -> Self {
        Self { encoder, anchor: None, agrees: false }
    }

    /// Forgets the offset, because the encoder's counter may have been reset.
    pub fn forget(&mut self) {
        self.anchor = None;
    }

    /// Returns how many profiles to compare. While the offset is not yet known, all the waiting profiles are used.
    pub fn batch(&self) -> usize {
        if self.anchor.is_some() { BATCH } else { usize::MAX }
    }

    fn position(&self, (count, position): (u32, f64), at: u32) -> f64 {
        position + f64::from(at.wrapping_sub(count).cast_signed()) * self.encoder.mm_per_count
    }

    /// Compares profiles' counts with the poses at their earliest possible times. A batch with fewer than `QUORUM`
    /// profiles changes nothing.
    pub fn compare(&mut self, batch: impl Iterator<Item = (u32, TimedPose)>) {
        let axis = self.encoder.axis;
        let mut earliest = None::<((u32, f64), f64, f64)>;
        let mut compared = 0;
        for (count, pose) in batch {
            let seen = (count, axis.of(pose.axes.linear));
            let speed = axis.of(pose.velocity);
            // A less certain pose counts as the earliest only if it is earlier by twice its extra uncertainty.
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
