//! The machine's pose at any recent instant.
//!
//! A position's *place* is exact, since all axes are read together; its *time* is not. So the two are
//! treated apart. The path is the polyline through the places, and timing only says how far along it
//! the machine was: what error is left moves a profile along the path, never off it. Polled positions
//! are timed by [`stretch`](super::stretch). A stream's are evenly spaced on its own clock, and are
//! interpolated, so they also follow a changing feed.

use std::cell::Cell;
use std::collections::VecDeque;

use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, wrapped};
use recontour_machine::sensor::MotionAxis;

use crate::clock::DeviceClock;
use crate::stretch::{Progress, Stretches, Timed};

/// How many samples are kept. That is eight seconds' worth at the fastest polling.
const CAPACITY: usize = 8192;
/// The standard deviation of a polled position's time that neither the query's duration nor the refresh period
/// explains.
const TIME_JITTER_S: f64 = 0.4e-3;
/// The most that the path may bow away from the straight line between two samples. A smaller bow is corrected for, and
/// a larger one gives no pose.
const MAX_SAG_MM: f64 = 0.02;
/// A rotary axis that moves by no more than this counts as standing still.
const STILL_DEG: f64 = 0.002;
/// How many samples on each side are used to estimate the path's direction and the approximate speed.
const AROUND: usize = 4;

#[derive(Clone, Copy)]
struct TrackSample {
    /// The sample's time in seconds. It is on the stream's clock if the positions are streamed, and else on the host's.
    time: f64,
    travelled: f64,
    axes: Axes,
}

pub struct Track {
    samples: VecDeque<TrackSample>,
    refresh_period: f64,
    stretches: Stretches,
    stream: Option<DeviceClock>,
    /// The index of the sample that follows the last pose looked up. It is cached because the same sample usually
    /// follows the next pose too.
    recent: Cell<usize>,
}

#[derive(Clone, Copy)]
pub struct TimedPose {
    pub axes: Axes,
    pub velocity: V3,
    /// The standard error along the path.
    pub sigma_mm: f64,
}

/// Times that are passed in are the host's, with no allowance for the control's delay.
impl Track {
    pub fn new(refresh_period: f64, feed_mm_min: f64) -> Self {
        let samples = VecDeque::with_capacity(CAPACITY);
        let stretches = Stretches::new(feed_mm_min);
        Self { samples, refresh_period, stretches, stream: None, recent: Cell::new(0) }
    }

    /// Adds a position, and returns its estimated time on the host's clock.
    pub fn push(&mut self, sent: f64, arrived: f64, axes: Axes, tick: Option<u32>) -> f64 {
        if let Some(tick) = tick {
            let period = self.refresh_period.max(1e-6);
            let clock = self.stream.get_or_insert_with(|| DeviceClock::new(period));
            let tick = clock.observe(tick, arrived);
            let instant = clock.instant(tick.count);
            if tick.restarted {
                self.samples.clear();
            }
            self.append(tick.count as f64 * period, axes);
            return instant;
        }
        let time = 0.5 * (sent + arrived);
        let last = self.samples.back().map(|last| last.axes);
        // A repeated position is either stale or means that the machine stands still. In neither case does it say when
        // the machine got there, so it is left out.
        if last != Some(axes) {
            if last.is_some_and(|last| has_turned(last, axes)) {
                self.stretches.close();
            }
            let variance = ((arrived - sent).powi(2) + self.refresh_period.powi(2)) / 12.0 + TIME_JITTER_S.powi(2);
            let travelled = self.append(time, axes);
            self.stretches.push(Timed { time, weight: variance.recip(), travelled });
        }
        time
    }

    /// Marks a break in the track. The link was down, so the path between the last sample and the next is not known.
    pub fn break_off(&mut self) {
        self.stretches.close();
        self.stream.iter_mut().for_each(DeviceClock::break_off);
    }

    fn append(&mut self, time: f64, axes: Axes) -> f64 {
        let last = self.samples.back();
        let travelled = last.map_or(0.0, |last| last.travelled + (axes.linear - last.axes.linear).norm());
        if self.samples.len() == CAPACITY {
            self.samples.pop_front();
        }
        self.samples.push_back(TrackSample { time, travelled, axes });
        travelled
    }

    /// Converts a host time to the samples' clock. Returns that time, and the index of the first sample after it.
    fn find(&self, time: f64) -> (f64, usize) {
        let time = self.stream.as_ref().map_or(time, |clock| clock.own_time(time));
        (time, self.samples.partition_point(|sample| sample.time < time))
    }

    pub fn at(&self, time: f64) -> Option<TimedPose> {
        self.pose(match &self.stream {
            Some(clock) => self.interpolated(time).filter(|_| clock.is_proven()),
            None => self.stretches.at(time),
        }?)
    }

    fn interpolated(&self, time: f64) -> Option<Progress> {
        let (time, next) = self.find(time);
        let first = self.samples.get(next.checked_sub(2)?)?;
        let last = self.samples.get(next + 1)?;
        let from = &self.samples[next - 1];
        let to = &self.samples[next];
        let speed = |a: &TrackSample, b: &TrackSample| (b.travelled - a.travelled) / (b.time - a.time);
        let (speed, change) = (speed(from, to), (speed(to, last) - speed(first, from)).abs());
        let doubt = change * (to.time - from.time) / 8.0;
        (speed > 0.0).then_some(Progress { travelled: from.travelled + speed * (time - from.time), speed, doubt })
    }

    /// The pose at which an axis last passed `value`, in the `lookback` seconds before `time`.
    pub fn crossing(&self, axis: MotionAxis, value: f64, time: f64, lookback: f64) -> Option<TimedPose> {
        let (time, next) = self.find(time);
        let recent = (1..(next + AROUND).min(self.samples.len())).rev();
        let ends = |i: usize| [i - 1, i].map(|i| axis.of(self.samples[i].axes.linear) - value);
        let mut recent = recent.take_while(|&i| self.samples[i].time > time - lookback);
        let next = recent.find(|&i| (ends(i)[0] < 0.0) != (ends(i)[1] < 0.0))?;
        let [before, after] = ends(next);
        let from = &self.samples[next - 1];
        let to = &self.samples[next];
        let travelled = from.travelled + (to.travelled - from.travelled) * before / (before - after);
        self.pose(Progress { travelled, speed: self.speed_at(next)?, doubt: 0.0 })
    }

    /// Returns the machine's approximate position at `time`, and its speed in millimetres per second.
    pub fn roughly(&self, time: f64) -> Option<(V3, f64)> {
        let next = self.find(time).1;
        Some((self.samples.get(next)?.axes.linear, self.speed_at(next)?))
    }

    fn speed_at(&self, next: usize) -> Option<f64> {
        let from = self.samples.get(next.checked_sub(AROUND)?)?;
        let to = self.samples.get(next + AROUND - 1)?;
        Some((to.travelled - from.travelled) / (to.time - from.time))
    }

    /// Returns the pose at this distance along the path. Returns `None` where the table turns, or where the path may
    /// bend too much between the two samples round that position.
    fn pose(&self, Progress { travelled, speed, doubt }: Progress) -> Option<TimedPose> {
        let is_before = |sample: &TrackSample| sample.travelled < travelled;
        let side = |index: usize| self.samples.get(index).map(is_before);
        if (side(self.recent.get().wrapping_sub(1)), side(self.recent.get())) != (Some(true), Some(false)) {
            self.recent.set(self.samples.partition_point(is_before));
        }
        let next = self.recent.get();
        let at = |index: usize| self.samples.get(index).map(|sample| sample.axes);
        let before = at(next.checked_sub(AROUND + 1)?)?;
        let from = at(next - 1)?;
        let to = at(next)?;
        let after = at(next + AROUND)?;
        let chord = to.linear - from.linear;
        let length = chord.norm();
        let direction = chord.normalize();
        let bend = |way: V3| way.try_normalize(0.0).map_or(V3::zeros(), |way| way - direction);
        let early = bend(from.linear - before.linear);
        let late = bend(after.linear - to.linear);
        // The smaller of the two bends is used, because a corner just outside this segment bends only one side.
        let bend = early.norm().min(late.norm());
        let run = travelled - self.samples[next - 1].travelled;
        let curvature = 4.0 * bend / ((after.linear - before.linear).norm() + length);
        let bow = (early - late).try_normalize(0.0).unwrap_or_default() * (0.5 * curvature * run * (length - run));
        let linear = from.linear + direction * run + bow;
        let pose =
            TimedPose { axes: Axes { linear, rotary: from.rotary }, velocity: direction * speed, sigma_mm: doubt };
        (0.5 * length * bend <= MAX_SAG_MM && !has_turned(before, from) && !has_turned(from, after)).then_some(pose)
    }
}

fn has_turned(from: Axes, to: Axes) -> bool {
    // A modulo axis that stands at zero may read just under a whole turn.
    let has_moved = |by: f64| by.abs() > STILL_DEG && wrapped(by, 360.0).abs() > STILL_DEG;
    has_moved(to.rotary.tilt - from.rotary.tilt) || has_moved(to.rotary.turn - from.rotary.turn)
}
