//! Models a device's clock in the host's time.
//!
//! A profile, or a sample of a position stream, carries only a count. It arrives at
//! `offset + count · period · (1 + drift)` plus a delay that is never negative. So the earliest arrivals trace the
//! device's clock, and late arrivals, however late, say nothing about it. The model is the straight line under the
//! earliest arrivals of recent windows.
//!
//! An instant is *confirmed* once a later arrival has come close to that line again. That happens when a stall of the
//! link ends, but not after the device's counter has paused.
//!
//! The line itself must be *proven* by arrivals that keep coming back to it. On a link that has fallen behind, the
//! arrivals wander, and the earliest of them shows only the backlog at its shortest.

use std::collections::VecDeque;

/// The length of a window on the device's clock. Only the earliest arrival of each window is kept.
const WINDOW_S: f64 = 0.125;
/// How many recent windows the line is fitted to.
const WINDOWS: usize = 128;
/// The limit on the fitted drift. No crystal oscillator is further off than this.
const MAX_DRIFT_RATIO: f64 = 300e-6;
/// An arrival that is less than this late, compared with the line, is on time and confirms the line.
const ON_TIME_S: f64 = 3e-3;
/// The line is given up when no arrival has been on time for this long.
const LONGEST_STALL_S: f64 = 2.0;
/// What proves a line: the number of windows that must have an arrival on time, and the least number of seconds between
/// the first and the last of them.
const PROOF: (usize, f64) = (4, 1.0);

/// One arrival, in seconds. `own` is the time of its count on the device's clock, and `lag` is the host's time of
/// arrival minus `own`.
#[derive(Clone, Copy)]
struct Arrival {
    own: f64,
    lag: f64,
}

pub struct DeviceClock {
    period: f64,
    /// The last trigger count, both as the device sent it and as a count that does not wrap.
    last: Option<(u32, u64)>,
    earliest: VecDeque<Arrival>,
    offset: f64,
    drift: f64,
    /// The host's time of the last arrival, in seconds.
    arrived: f64,
    /// The count and the host's time of the last arrival that was on time.
    on_time: (u64, f64),
    is_broken: bool,
    is_proven: bool,
}

#[derive(Debug, PartialEq)]
pub struct Tick {
    pub count: u64,
    /// How many counts were skipped between the last arrival and this one. After a restart, it is estimated from the
    /// time that has passed.
    pub missed: u64,
    /// The device began to count anew, so earlier counts have lost their meaning.
    pub restarted: bool,
}

impl DeviceClock {
    pub fn new(period: f64) -> Self {
        Self {
            period,
            last: None,
            earliest: VecDeque::with_capacity(WINDOWS),
            offset: 0.0,
            drift: 0.0,
            arrived: 0.0,
            on_time: (0, 0.0),
            is_broken: false,
            is_proven: false,
        }
    }

    /// Returns how this count would be interpreted, without changing the model. The device is taken to have restarted
    /// if its count goes back, runs ahead of time, or stays late.
    pub fn interpret(&self, sent: u32, arrived: f64) -> Tick {
        let Some((last, count)) = self.last else { return Tick { count: 0, missed: 0, restarted: false } };
        let steps = u64::try_from(sent.wrapping_sub(last).cast_signed()).unwrap_or(0);
        let lateness = arrived - self.instant(count + steps);
        let is_adrift = lateness > ON_TIME_S && self.arrived - self.on_time.1 > LONGEST_STALL_S;
        if self.is_broken || steps == 0 || (steps > 1 && lateness < -ON_TIME_S) || is_adrift {
            let missed = ((arrived - self.arrived) / self.period).round() as u64;
            return Tick { count: 0, missed: missed.saturating_sub(1), restarted: true };
        }
        Tick { count: count + steps, missed: steps - 1, restarted: false }
    }

    /// Makes the next count start a new line, whatever its value.
    pub fn break_off(&mut self) {
        self.is_broken = true;
    }

    pub fn observe(&mut self, sent: u32, arrived: f64) -> Tick {
        let tick = self.interpret(sent, arrived);
        if tick.restarted {
            self.earliest.clear();
        }
        (self.last, self.arrived, self.is_broken) = (Some((sent, tick.count)), arrived, false);
        if self.earliest.is_empty() || arrived - self.instant(tick.count) < ON_TIME_S {
            self.on_time = (tick.count, arrived);
        }

        let own = tick.count as f64 * self.period;
        let arrival = Arrival { own, lag: arrived - own };
        let window = |own: f64| (own / WINDOW_S) as u64;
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
        let all = self.earliest.len();
        let third = self.earliest.len() / 3;
        if let Some((early, late)) = lowest(0..third).zip(lowest(all - third..all)) {
            self.drift = ((late.lag - early.lag) / (late.own - early.own)).clamp(-MAX_DRIFT_RATIO, MAX_DRIFT_RATIO);
        }
        let level = |arrival: &Arrival| arrival.lag - self.drift * arrival.own;
        self.offset = self.earliest.iter().map(level).fold(f64::INFINITY, f64::min);
        let mut on_time = self.earliest.iter().filter(|arrival| level(arrival) - self.offset < ON_TIME_S);
        let first = on_time.next().map_or(f64::INFINITY, |arrival| arrival.own);
        self.is_proven = on_time.skip(PROOF.0 - 2).any(|arrival| arrival.own - first >= PROOF.1);
    }

    pub fn is_proven(&self) -> bool {
        self.is_proven
    }

    /// The earliest host time at which the profile of this count could have arrived.
    pub fn instant(&self, count: u64) -> f64 {
        self.offset + count as f64 * self.period * (1.0 + self.drift)
    }

    /// Returns [`Self::instant`] for this count, but only if the line is proven and a later arrival has confirmed it.
    pub fn confirmed(&self, count: u64) -> Option<f64> {
        (self.is_proven && count <= self.on_time.0).then(|| self.instant(count))
    }

    /// Converts a host time to the device's own time, in seconds from count 0.
    pub fn own_time(&self, instant: f64) -> f64 {
        (instant - self.offset) / (1.0 + self.drift)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn jitter_stalls_drift_and_a_wrapping_counter_leave_little_error() {
        let mut clock = DeviceClock::new(1e-3);
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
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
        let mut clock = DeviceClock::new(1e-3);
        clock.observe(100, 1.0);
        assert_eq!(clock.observe(104, 1.004), Tick { count: 4, missed: 3, restarted: false });
        assert_eq!(clock.observe(1, 1.104), Tick { count: 0, missed: 99, restarted: true });
        assert_eq!(clock.instant(0), 1.104);
        assert!(clock.observe(500, 1.105).restarted);
    }

    #[test]
    fn after_a_counter_has_paused_only_a_proven_new_line_counts() {
        let mut clock = DeviceClock::new(1e-3);
        let arrival = |k: u32| f64::from(k) * 1e-3 + if k < 2000 { 0.0 } else { 0.02 };
        assert!((0..3500).all(|k| !clock.observe(k, arrival(k)).restarted));
        assert!(clock.confirmed(1999).is_some() && clock.confirmed(2000).is_none());
        assert_eq!((3500..4500).filter(|&k| clock.observe(k, arrival(k)).restarted).count(), 1);
        assert!(clock.confirmed(0).is_none());
        assert!((4500..5500).all(|k| !clock.observe(k, arrival(k)).restarted) && clock.confirmed(0).is_some());
    }
}
