//! Joins the stream of profiles with the stream of axis positions.
//!
//! Each profile waits in a queue before it is given its pose, so that the pose can be estimated from the positions
//! after the profile as well as those before it.

use std::collections::VecDeque;
use std::ops::Range;

use recontour_geometry::{Interval, V3};
use recontour_hal::Simd;
use recontour_machine::sensor::Counts;

use crate::clock::DeviceClock;
use crate::encoder::Pairing;
use crate::raster::Raster;
use crate::ring::Ring;
use crate::setup::ScanSetup;
use crate::track::{TimedPose, Track};
pub use crate::trigger::State;
use crate::trigger::Trigger;
use crate::{Event, FinishedView, Link, RawScan};

/// How long a profile waits for later positions. It waits less if the queue's memory, `WAITING_BYTES`, fills first.
const PATIENCE_S: f64 = 3.0;
const WAITING_BYTES: usize = 64 << 20;
/// The range of speeds that count as a scanning pass, as multiples of the programmed feed. It allows for the feed
/// override knob.
const PASS_FEED_RATIOS: Interval = Interval::new(0.005, 1.6);
/// How many changes of the scan's state are remembered. That is more than can happen while one profile waits.
const STATES: usize = 64;
/// How many profiles pass between two checks of the encoder's count against the poses that are found from time.
const COMPARE_EVERY: usize = 128;
/// The unit of a sensor's own time.
const DEVICE_TICK_S: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Waiting {
    arrived_s: f64,
    encoder: u32,
    when: When,
}

/// The earliest time at which a profile could have arrived.
#[derive(Clone, Copy)]
enum When {
    /// The time is given by this count of the sensor's clock, which has not restarted since.
    Count(u64),
    Known(f64),
    Unknown,
}

pub struct Assembler {
    setup: ScanSetup,
    clock: DeviceClock,
    pairing: Option<Pairing>,
    /// The number of profiles left until the encoder is checked against time again.
    until_comparison: usize,
    last_trigger: Option<u32>,
    /// The next profile's time on the sensor's own clock.
    device_time_us: Option<u32>,
    track: Track,
    trigger: Trigger,
    /// The scan's recent states, each with the host time in seconds at which it began.
    states: VecDeque<(f64, State)>,
    waiting: Ring<Waiting>,
    raster: Raster,
    /// The fine raster, if there is one, and the range of the sensor's columns that it takes.
    fine: Option<(Raster, Range<usize>)>,
    counts: Counts,
    last_profile_s: f64,
}

impl Assembler {
    /// Creates an assembler. `setup` must have passed [`ScanSetup::check`]. `step` is the raster's spacing in
    /// millimetres.
    pub fn new(setup: ScanSetup, step: f64) -> Self {
        Self::with(Simd::detect(), setup, step)
    }

    pub fn with(simd: Simd, setup: ScanSetup, step: f64) -> Self {
        let ScanSetup { station, devices } = &setup;
        let rows = ((PATIENCE_S + 1.0) / devices.trigger_period_s) as usize;
        // The fine raster's step is never smaller than the distance between two profiles.
        let spacing = devices.trigger_period_s * station.feed_mm_min / 60.0;
        let fine_step = station.fine.map(|fine| fine.step_mm.max(spacing));
        let columns = setup.fine_columns();
        let fine_step = fine_step.filter(|&fine_step| fine_step < step && !columns.is_empty());
        Self {
            fine: fine_step.map(|fine_step| (Raster::fine(fine_step, columns.len(), simd), columns)),
            clock: DeviceClock::new(if devices.has_clock { DEVICE_TICK_S } else { devices.trigger_period_s }),
            pairing: station.encoder.map(Pairing::new),
            until_comparison: 0,
            last_trigger: None,
            device_time_us: None,
            track: Track::new(devices.position_period_s, station.feed_mm_min),
            trigger: Trigger::new(&station.references, station.retract_z_mm),
            states: VecDeque::with_capacity(STATES),
            waiting: Ring::new(rows.min(WAITING_BYTES / (size_of::<Waiting>() + 4 * devices.columns)), devices.columns),
            raster: Raster::new(step, devices.columns, simd),
            counts: Counts::default(),
            last_profile_s: 0.0,
            setup,
        }
    }

    pub fn state(&self) -> State {
        self.trigger.state()
    }

    /// Returns a copy of a view that the scan has moved on from. The copy is provisional: only [`Self::finish`] says
    /// which lines belong to the scan.
    pub fn finished_view(&mut self) -> Option<FinishedView> {
        Some(FinishedView { lines: self.raster.finished_view()?, pitch_mm: self.setup.pitch_mm() })
    }

    pub fn feed(&mut self, event: Event) {
        match event {
            Event::Profile { arrived, trigger, encoder, heights } => {
                let (when, missed) = self.time(trigger, arrived);
                self.last_profile_s = arrived;
                let fits = heights.len() == self.setup.devices.columns;
                if matches!(self.state(), State::Scanning { .. }) {
                    self.counts.lost = self.counts.lost.saturating_add(missed).saturating_add((!fits).into());
                }
                if self.waiting.is_full() {
                    self.place_oldest();
                }
                if fits {
                    self.waiting.push(Waiting { arrived_s: arrived, encoder, when }, heights);
                }
            }
            Event::DeviceTime { microseconds } => self.device_time_us = Some(microseconds),
            Event::Position { sent, arrived, axes, tick } => {
                let axes = self.setup.station.interpreted(axes);
                let time = self.track.push(sent, arrived, axes, tick);
                self.follow_references(time, axes.linear);
                if matches!(self.state(), State::Scanning { .. }) && self.pairing.is_none() {
                    self.counts.silent_ms = self.counts.silent_ms.max((1e3 * (arrived - self.last_profile_s)) as u64);
                }
                while self.waiting.get(0).is_some_and(|(oldest, _)| oldest.arrived_s < arrived - PATIENCE_S) {
                    self.place_oldest();
                }
            }
            Event::Reconnected(link) => {
                self.counts.reconnections += 1;
                // The profiles that are waiting are placed first, with the timing that was known before the link was
                // lost.
                if link == Link::Axes || self.pairing.is_some() {
                    self.place_all();
                }
                match link {
                    Link::Axes => self.track.break_off(),
                    Link::Sensor => {
                        self.clock.break_off();
                        self.pairing.iter_mut().for_each(Pairing::forget);
                        self.until_comparison = 0;
                        self.last_trigger = None;
                    }
                }
            }
        }
    }

    /// Returns when a profile was taken, and how many profiles were missed before it.
    fn time(&mut self, trigger: u32, arrived: f64) -> (When, u64) {
        let steps = self.last_trigger.replace(trigger).map_or(0, |last| trigger.wrapping_sub(last).cast_signed());
        let skipped = u64::try_from(steps.saturating_sub(1)).unwrap_or(0);
        if self.pairing.is_some() {
            return (When::Known(arrived), skipped);
        }
        if !self.setup.devices.has_clock {
            return self.count(trigger, arrived);
        }
        (self.device_time_us.take().map_or(When::Unknown, |ticks| self.count(ticks, arrived).0), skipped)
    }

    /// Enters a count of the sensor's clock. Returns it as a time, and how many counts were left out before it.
    fn count(&mut self, ticks: u32, arrived: f64) -> (When, u64) {
        if self.clock.interpret(ticks, arrived).restarted {
            // The restart makes the waiting profiles' counts meaningless, so they are turned into host times first.
            // Profiles from before the previous restart have been converted already.
            for Waiting { when, .. } in self.waiting.tags_mut().rev() {
                let When::Count(count) = *when else { break };
                *when = self.clock.confirmed(count).map_or(When::Unknown, When::Known);
            }
        }
        let tick = self.clock.observe(ticks, arrived);
        (When::Count(tick.count), tick.missed)
    }

    fn follow_references(&mut self, time: f64, place: V3) {
        let before = self.state();
        self.trigger.observe(time, place);
        if self.state() == before {
            return;
        }
        if self.state() == (State::Scanning { view: 0 }) {
            self.raster.clear();
            if let Some((fine, _)) = &mut self.fine {
                fine.clear();
            }
            self.states.clear();
            self.counts = Counts::default();
        }
        if self.states.len() == STATES {
            self.states.pop_front();
        }
        self.states.push_back((time, self.state()));
    }

    /// Returns the seconds to add to a profile's earliest arrival to get the track's time for the same instant.
    fn delay(&self) -> f64 {
        let mounting = &self.setup.station.mounting;
        1e-3 * (mounting.position_delay_ms - mounting.profile_delay_ms)
    }

    /// Tells whether a pose is known accurately enough, and belongs to a scanning pass of `view`.
    fn is_usable(&self, view: u32, pose: &TimedPose) -> bool {
        let station = &self.setup.station;
        let speed = pose.velocity.norm();
        pose.sigma_mm <= station.max_pose_error_mm
            && self.is_pass(pose.axes.linear, speed)
            && station.sweep(view, pose.axes).dot(&pose.velocity).abs() > 0.5 * speed
    }

    fn is_pass(&self, place: V3, speed: f64) -> bool {
        let station = &self.setup.station;
        place.z < station.retract_z_mm - 0.1 && PASS_FEED_RATIOS.contains(speed * 60.0 / station.feed_mm_min)
    }

    fn compare_encoder(&mut self, view: u32) {
        self.until_comparison = self.until_comparison.checked_sub(1).unwrap_or(COMPARE_EVERY);
        if self.until_comparison == COMPARE_EVERY
            && let Some(mut pairing) = self.pairing.take()
        {
            let timed =
                |(waiting, _): (Waiting, _)| Some((waiting.encoder, self.track.at(waiting.arrived_s + self.delay())?));
            let batch = self.waiting.iter().take(pairing.batch()).filter_map(timed);
            pairing.compare(batch.filter(|(_, pose)| self.is_usable(view, pose)));
            self.pairing = Some(pairing);
        }
    }

    fn place_oldest(&mut self) {
        let Some((Waiting { arrived_s, encoder, when }, _)) = self.waiting.get(0) else { return };
        let instant = match when {
            When::Count(count) => self.clock.confirmed(count),
            When::Known(instant) => Some(instant),
            When::Unknown => None,
        };
        let time = instant.unwrap_or(arrived_s) + self.delay();
        if let Some(&(_, State::Scanning { view })) = self.states.iter().rfind(|(since, _)| *since <= time) {
            self.compare_encoder(view);
            let pose = match &self.pairing {
                Some(pairing) => pairing.pose(&self.track, encoder, time),
                None => instant.and_then(|_| self.track.at(time)),
            };
            match (pose.filter(|pose| self.is_usable(view, pose)), self.waiting.get(0)) {
                (Some(pose), Some((_, heights))) => {
                    let station = &self.setup.station;
                    let sweep = station.sweep(view, pose.axes);
                    self.raster.push(view, sweep, pose.axes, pose.velocity, heights);
                    if let Some((fine, columns)) =
                        self.fine.as_mut().filter(|_| station.fine.is_some_and(|fine| fine.has(view)))
                    {
                        fine.push(view, sweep, pose.axes, pose.velocity, &heights[columns.clone()]);
                    }
                    self.counts.placed += 1;
                }
                _ if self.track.roughly(time).is_some_and(|(at, speed)| self.is_pass(at, speed)) => {
                    self.counts.unsteady += 1;
                    self.counts.late += u64::from(instant.is_none());
                }
                _ => self.counts.in_transit += 1,
            }
        }
        self.waiting.pop();
    }

    /// Places the profiles that still wait.
    pub fn place_all(&mut self) {
        (0..self.waiting.len()).for_each(|_| self.place_oldest());
    }

    pub fn finish(mut self) -> RawScan {
        self.place_all();
        let Self { setup, raster, fine, counts, waiting, .. } = self;
        drop(waiting);
        // Where fine lines were lost because the fine raster was full, the coarse lines stand in for them. The report
        // then gives a larger size for the smallest notch that can be detected.
        let fine_lines = fine.map(|(fine, _)| fine.lines()).unwrap_or_default();
        RawScan {
            setup,
            lines: raster.lines(),
            fine_lines,
            counts: Counts { lost_lines: raster.lost_lines(), ..counts },
        }
    }
}
