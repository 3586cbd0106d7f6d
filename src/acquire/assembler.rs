//! Joins the two streams: each profile waits until the positions around its instant have come.

use super::clock::SensorClock;
use super::raster::Raster;
use super::ring::Ring;
use super::setup::ScanSetup;
use super::track::{Motion, Track};
pub use super::trigger::State;
use super::trigger::Trigger;
use super::{Counts, Event, RawScan};
use crate::geometry::Interval;

/// Profiles that may wait for their positions: four seconds at 1 kHz.
const WAITING: usize = 4096;
/// A pass runs at these multiples of the programmed feed, as the override knob allows.
const PASS_FEED: Interval = Interval::new(0.02, 1.6);

pub struct Assembler {
    setup: ScanSetup,
    clock: SensorClock,
    track: Track<State>,
    trigger: Trigger,
    /// Tagged with the trigger count.
    waiting: Ring<u64>,
    raster: Raster,
    counts: Counts,
}

impl Assembler {
    /// `setup` has passed its check. `step` is the raster's spacing.
    pub fn new(setup: ScanSetup, step: f64) -> Self {
        let ScanSetup { station, devices } = &setup;
        Self {
            clock: SensorClock::new(devices.trigger_period_s),
            track: Track::new(devices.position_period_s),
            trigger: Trigger::new(&station.references, station.retract_z_mm),
            waiting: Ring::new(WAITING, devices.columns),
            raster: Raster::new(station.motion, step, devices.columns),
            counts: Counts::default(),
            setup,
        }
    }

    pub fn state(&self) -> State {
        self.trigger.state()
    }

    pub fn feed(&mut self, event: Event) {
        match event {
            Event::Profile { arrived, trigger, heights, .. } => {
                let tick = self.clock.observe(trigger, arrived);
                let mut lost = tick.missed;
                if tick.restarted {
                    lost += self.waiting.len() as u64;
                    self.waiting.clear();
                }
                lost +=
                    u64::from(heights.len() != self.setup.devices.columns || self.waiting.push(tick.count, heights));
                if matches!(self.state(), State::Scanning { .. }) {
                    self.counts.lost += lost;
                }
            }
            Event::Position { sent, arrived, axes } => {
                let time = 0.5 * (sent + arrived) - 1e-3 * self.setup.station.mounting.position_delay_ms;
                let before = self.state();
                self.trigger.observe(time, axes.linear);
                if before != self.state() && self.state() == (State::Scanning { view: 0 }) {
                    self.raster.clear();
                    self.counts = Counts::default();
                }
                self.track.push(time, arrived - sent, axes, self.state());
                self.place_waiting();
            }
        }
    }

    fn place_waiting(&mut self) {
        let station = &self.setup.station;
        let is_feed = |speed: f64| PASS_FEED.contains(speed * 60.0 / station.feed_mm_min);
        while let Some((count, heights)) = self.waiting.get(0) {
            match self.track.at(self.clock.instant(count) - 1e-3 * station.mounting.profile_delay_ms) {
                None => return,
                Some((Motion::Steady { axes, velocity }, State::Scanning { view }))
                    if is_feed(velocity.norm()) && station.motion.of(velocity).abs() > 0.5 * velocity.norm() =>
                {
                    self.raster.push(view, axes, velocity, heights);
                    self.counts.placed += 1;
                }
                Some((Motion::Unsteady { speed }, State::Scanning { .. })) if is_feed(speed) => {
                    self.counts.unsteady += 1
                }
                Some((_, State::Scanning { .. })) => self.counts.in_transit += 1,
                Some(_) => {}
            }
            self.waiting.pop();
        }
    }

    /// The scan so far.
    pub fn scan(&self) -> RawScan {
        let counts = Counts { lost_lines: self.raster.lost_lines(), ..self.counts };
        RawScan { setup: self.setup, lines: self.raster.lines(), counts }
    }
}
