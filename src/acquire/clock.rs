//! The sensor's clock, seen from the host.
//!
//! A profile carries only its trigger count. It arrives at `offset + count · period · (1 + drift)`
//! plus a delay that is never negative, so the earliest arrivals trace the sensor's clock and the late
//! ones, however late, say nothing. The model is the line under the earliest arrivals of recent windows.

use std::collections::VecDeque;

const WINDOW_S: f64 = 0.125;
const WINDOWS: usize = 128;
/// No crystal is further off than this.
const MAX_DRIFT: f64 = 300e-6;

/// One arrival: the sensor's own time of the trigger, and the host's time less that.
#[derive(Clone, Copy)]
struct Arrival {
    own: f64,
    lag: f64,
}

pub struct SensorClock {
    period: f64,
    /// The last trigger count as sent, and as counted without wrapping.
    last: Option<(u32, u64)>,
    earliest: VecDeque<Arrival>,
    offset: f64,
    drift: f64,
}

#[derive(Debug, PartialEq)]
pub struct Tick {
    pub count: u64,
    /// Triggers between the last profile and this one.
    pub missed: u64,
    /// The sensor began to count anew, so earlier counts have lost their meaning.
    pub restarted: bool,
}

impl SensorClock {
    pub fn new(period: f64) -> Self {
        Self { period, last: None, earliest: VecDeque::with_capacity(WINDOWS), offset: 0.0, drift: 0.0 }
    }

    pub fn observe(&mut self, trigger: u32, arrived: f64) -> Tick {
        let ahead = self.last.map(|(last, count)| (trigger.wrapping_sub(last).cast_signed(), count));
        let tick = match ahead {
            Some((steps @ 1.., count)) => {
                Tick { count: count + steps as u64, missed: steps as u64 - 1, restarted: false }
            }
            _ => Tick { count: 0, missed: 0, restarted: ahead.is_some() },
        };
        if tick.restarted {
            self.earliest.clear();
        }
        self.last = Some((trigger, tick.count));

        let own = tick.count as f64 * self.period;
        let (arrival, window) = (Arrival { own, lag: arrived - own }, |own: f64| (own / WINDOW_S) as u64);
        match self.earliest.back_mut().filter(|open| window(open.own) == window(own)) {
            Some(open) if arrival.lag >= open.lag => return tick,
            Some(open) => *open = arrival,
            None => {
                if self.earliest.len() == WINDOWS {
                    self.earliest.pop_front();
                }
                self.earliest.push_back(arrival);
            }
        }
        self.refit();
        tick
    }

    fn refit(&mut self) {
        let lowest = |range: std::ops::Range<usize>| {
            let level = |arrival: &Arrival| arrival.lag - self.drift * arrival.own;
            self.earliest.range(range).copied().min_by(|a, b| level(a).total_cmp(&level(b)))
        };
        let (all, third) = (self.earliest.len(), self.earliest.len() / 3);
        if let Some((early, late)) = lowest(0..third).zip(lowest(all - third..all)) {
            self.drift = ((late.lag - early.lag) / (late.own - early.own)).clamp(-MAX_DRIFT, MAX_DRIFT);
        }
        self.offset = self.earliest.iter().map(|at| at.lag - self.drift * at.own).fold(f64::INFINITY, f64::min);
    }

    /// The earliest host time at which the profile of this count could have arrived.
    pub fn instant(&self, count: u64) -> f64 {
        self.offset + count as f64 * self.period * (1.0 + self.drift)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn jitter_stalls_drift_and_a_wrapping_counter_leave_little_error() {
        let (mut clock, mut rng) = (SensorClock::new(1e-3), rand_pcg::Pcg64::seed_from_u64(1));
        for k in 0..40_000u32 {
            let truth = 7.0 + f64::from(k) * 1e-3 * (1.0 + 100e-6);
            let stall = f64::from(50_u32.saturating_sub((k + 1500) % 3000)) * 1e-3;
            let tick = clock.observe((u32::MAX - 5000).wrapping_add(k), truth + stall + rng.random_range(0.0..2e-3));
            assert_eq!(tick, Tick { count: k.into(), missed: 0, restarted: false });
            assert!(k < 1000 || (clock.instant(tick.count) - truth).abs() < 80e-6, "at {k}");
        }
    }

    #[test]
    fn gaps_and_restarts_are_told_apart() {
        let mut clock = SensorClock::new(1e-3);
        clock.observe(100, 1.0);
        assert_eq!(clock.observe(104, 1.004), Tick { count: 4, missed: 3, restarted: false });
        assert_eq!(clock.observe(1, 5.0), Tick { count: 0, missed: 0, restarted: true });
        assert_eq!(clock.instant(0), 5.0);
    }
}
