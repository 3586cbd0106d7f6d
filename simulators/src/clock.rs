//! Device clocks, and the seeded randomness behind everything else.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// What random numbers are drawn for. Each use has its own sequences.
#[derive(Clone, Copy)]
pub(crate) enum Draw {
    SensorClock,
    ControlClock,
    ProfileJitter,
    ReplyJitter,
    Noise,
    Reflection,
    Wear,
    EncoderZero,
    Cable,
    Weld,
    Errors,
    Speckle,
    Chips,
}

/// The generator for the `index`th event of a kind. It does not depend on what was drawn before,
/// so an event comes out the same whichever thread asks, and when.
pub(crate) fn random(seed: u64, draw: Draw, index: u64) -> Pcg64Mcg {
    let key: u64 = Pcg64Mcg::seed_from_u64(seed).random();
    Pcg64Mcg::seed_from_u64(key ^ (draw as u64) << 56 ^ index)
}

/// A device's clock. Its rate is 20 to 60 ppm off, and it was switched on at some earlier time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    rate: f64,
    offset: f64,
}

impl Clock {
    pub fn new(seed: u64, device: Draw) -> Self {
        let mut random = random(seed, device, 0);
        let drift = random.random_range(20e-6..60e-6) * if random.random() { 1.0 } else { -1.0 };
        Self { rate: 1.0 + drift, offset: random.random_range(0.0..1000.0) }
    }

    /// Converts `period`, as this clock measures it, to true time.
    pub fn true_period(&self, period: f64) -> f64 {
        period / self.rate
    }

    /// The true time of the last tick up to `now`, for ticks every `period` on this clock.
    pub fn last_tick(&self, now: f64, period: f64) -> f64 {
        now - (now * self.rate + self.offset).rem_euclid(period) / self.rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_drift_by_tens_of_ppm_and_differ_between_devices() {
        let [sensor, control] = [Draw::SensorClock, Draw::ControlClock].map(|device| Clock::new(7, device));
        let period = control.true_period(0.003);
        assert!((19e-6..61e-6).contains(&(period / 0.003 - 1.0).abs()));
        assert_ne!(period, sensor.true_period(0.003));

        let tick = control.last_tick(5.0, 0.003);
        assert!(tick <= 5.0 && 5.0 < tick + period);
        let later = control.last_tick(tick + 1000.5 * period, 0.003);
        assert!((later - tick - 1000.0 * period).abs() < 1e-9);
    }
}
