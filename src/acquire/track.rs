//! The machine's pose at any recent instant, from positions that carry no time.
//!
//! A position's *place* is exact, since all axes are read together, but its *time* is known only to a
//! millisecond or so: it was the control's latest at some moment during the query. So the two are
//! treated apart. The path is the polyline through the places. The distance travelled along it is
//! fitted as a straight line in time, over the samples to either side, each weighted by how short its
//! query was. What timing error is left moves a profile along the path, never off it.

use std::collections::VecDeque;

use crate::geometry::V3;
use crate::geometry::kinematics::{Axes, wrapped};
use crate::geometry::stats::LineFit;

const CAPACITY: usize = 1024;
/// Samples used to either side of an instant.
const REACH: usize = 16;
/// Scatter in time that neither the query nor the refresh period explains, in seconds.
const SLACK: f64 = 0.4e-3;
/// The feed is steady if the samples scatter no more than this many times as much as expected.
const STEADY: f64 = 2.0;
/// The most that the path may stray from the chord between two samples.
const MAX_SAG: f64 = 0.005;
/// Rotary axes that stay within this many degrees stand still.
const STILL_DEG: f64 = 0.002;

#[derive(Clone, Copy)]
struct Sample<T> {
    time: f64,
    /// The inverse of the time's variance.
    weight: f64,
    travelled: f64,
    axes: Axes,
    tag: T,
}

/// Each position carries a tag of type `T`, which is handed back with the poses that follow it.
pub struct Track<T> {
    samples: VecDeque<Sample<T>>,
    refresh_period: f64,
}

#[derive(Debug, PartialEq)]
pub enum Motion {
    Steady {
        axes: Axes,
        velocity: V3,
    },
    /// Speeding up, slowing down or turning a corner.
    Unsteady {
        speed: f64,
    },
    /// The table is turning.
    Indexing,
}

impl<T: Copy> Track<T> {
    pub fn new(refresh_period: f64) -> Self {
        Self { samples: VecDeque::with_capacity(CAPACITY), refresh_period }
    }

    /// `time` is the best guess of the position's instant; the query took `duration`.
    pub fn push(&mut self, time: f64, duration: f64, axes: Axes, tag: T) {
        if self.samples.len() == CAPACITY {
            self.samples.pop_front();
        }
        let travelled =
            self.samples.back().map_or(0.0, |last| last.travelled + (axes.linear - last.axes.linear).norm());
        let variance = (duration.powi(2) + self.refresh_period.powi(2)) / 12.0 + SLACK.powi(2);
        self.samples.push_back(Sample { time, weight: variance.recip(), travelled, axes, tag });
    }

    /// Nothing, while too few positions have come since that instant.
    pub fn at(&self, time: f64) -> Option<(Motion, T)> {
        let next = self.samples.partition_point(|sample| sample.time < time);
        self.samples.get(next + REACH - 1)?;
        let motion = if next < REACH { Motion::Unsteady { speed: f64::NAN } } else { self.motion(time, next) };
        Some((motion, self.samples[next.saturating_sub(1)].tag))
    }

    fn motion(&self, time: f64, next: usize) -> Motion {
        let window = next - REACH..next + REACH;
        let (near, Sample { travelled: origin, axes: Axes { rotary, .. }, .. }) =
            (self.samples.range(window.clone()), self.samples[next]);
        let turned = |axes: Axes| (axes.rotary.a - rotary.a).abs().max(wrapped(axes.rotary.c - rotary.c, 360.0).abs());
        if near.clone().any(|sample| turned(sample.axes) > STILL_DEG) {
            return Motion::Indexing;
        }
        let mut fit = LineFit::default();
        near.clone().for_each(|sample| fit.add(sample.time - time, sample.travelled - origin, sample.weight));
        let (ahead, speed) = fit.solve().unwrap_or_default();
        let misfit = |sample: &Sample<T>| (sample.travelled - origin - ahead) / speed - (sample.time - time);
        let scatter = near.map(|sample| sample.weight * misfit(sample).powi(2)).sum::<f64>() / window.len() as f64;
        let steady = (speed > 0.0 && scatter < STEADY * STEADY).then(|| self.place(origin + ahead)).flatten();
        match steady {
            Some((linear, direction)) => Motion::Steady { axes: Axes { linear, rotary }, velocity: direction * speed },
            None => Motion::Unsteady { speed },
        }
    }

    /// The place and direction on the path, unless it may bend between the two samples around it.
    fn place(&self, travelled: f64) -> Option<(V3, V3)> {
        let next = self.samples.partition_point(|sample| sample.travelled < travelled);
        let at = |index: usize| self.samples.get(index).map(|sample| sample.axes.linear);
        let (before, from, to, after) = (at(next.checked_sub(5)?)?, at(next - 1)?, at(next)?, at(next + 4)?);
        let (chord, length) = (to - from, (to - from).norm());
        let turn = (from - before).angle(&chord).min(chord.angle(&(after - to)));
        let share = (travelled - self.samples[next - 1].travelled) / length;
        (0.5 * length * turn <= MAX_SAG).then(|| (from + chord * share, chord / length))
    }
}
