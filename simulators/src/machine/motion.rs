//! Moves and their speed over time.
//!
//! A move is straight in its own coordinates. Those are the axes', or under M128 the tool tip's on the table together
//! with the angles. A move's *length* is its linear distance, or its rotation if that takes more acceleration. The
//! rotation is scaled so that one acceleration limit holds for both. Speed is a trapezoid along that length. Look-ahead
//! carries speed through the corners between nearly tangent feed moves. At any other corner the machine stops. There is
//! no jerk limit and no following error.

use super::kinematics::{Datum, Pose};
use crate::BuiltMill;
use crate::geometry::Vec3;

/// The cosine of the sharpest corner that is taken at full feed: 15°.
const SMOOTH_CORNER: f64 = 0.966;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Move {
    pub from: Pose,
    pub to: Pose,
    pub datum: Datum,
    /// The feed rate in mm/min, or in °/min if only rotary axes move. `None` is rapid traverse.
    pub feed: Option<f64>,
    /// The tool tip at both ends, in `datum`.
    tips: [Vec3; 2],
}

impl Move {
    pub fn new(machine: &BuiltMill, from: Pose, to: Pose, datum: Datum, feed: Option<f64>) -> Self {
        Self { from, to, datum, feed, tips: [from, to].map(|pose| datum.tip(machine, &pose)) }
    }

    /// The pose after `share` of the way.
    pub fn pose(&self, machine: &BuiltMill, share: f64) -> Pose {
        if share >= 1.0 {
            return self.to;
        }
        let between = |from: f64, to: f64| from + (to - from) * share;
        let tip = self.tips[0].lerp(&self.tips[1], share);
        self.datum.pose(machine, tip, between(self.from.tilt, self.to.tilt), between(self.from.turn, self.to.turn))
    }

    /// The tool tip's displacement in `datum`.
    pub fn way(&self) -> Vec3 {
        self.tips[1] - self.tips[0]
    }

    /// How far the tilt and the turn go, in degrees.
    pub fn turns(&self) -> [f64; 2] {
        [self.to.tilt - self.from.tilt, self.to.turn - self.from.turn].map(f64::abs)
    }

    fn length_and_top_speed(&self, machine: &BuiltMill) -> (f64, f64) {
        let linear = self.way().norm();
        let [a, c] = self.turns();
        let rotary = a.max(c);
        let length = linear.max(rotary * machine.acceleration / machine.rotary_acceleration).max(1e-12);
        let fed = if linear > 1e-6 { linear } else { rotary };
        let minutes = (linear / machine.rapid).max(self.feed.map_or(0.0, |feed| fed / feed));
        (length, length / (60.0 * minutes).max(rotary / machine.rotary_speed).max(1e-15))
    }

    fn flows_into(&self, next: &Self) -> bool {
        let here = self.way();
        let there = next.way();
        self.feed.is_some() && next.feed.is_some() && here.dot(&there) > SMOOTH_CORNER * here.norm() * there.norm()
    }
}

/// The trapezoidal speed profile of one move: it rises from `entry` to `peak`, stays there, and falls to `exit`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Ramp {
    length: f64,
    acceleration: f64,
    entry: f64,
    peak: f64,
    exit: f64,
}

impl Ramp {
    pub fn seconds(&self) -> f64 {
        let Self { length, acceleration, entry, peak, exit } = *self;
        (length + ((peak - entry).powi(2) + (peak - exit).powi(2)) / (2.0 * acceleration)) / peak
    }

    /// The share of the move's length that is covered after `time` seconds.
    pub fn share(&self, time: f64) -> f64 {
        let Self { length, acceleration, entry, peak, exit } = *self;
        let rising = time.min((peak - entry) / acceleration);
        let falling = (time - self.seconds() + (peak - exit) / acceleration).max(0.0);
        let lost = rising * (peak - entry - acceleration * rising / 2.0) + acceleration * falling * falling / 2.0;
        ((peak * time - lost) / length).clamp(0.0, 1.0)
    }
}

/// The ramps for moves that follow each other directly, from rest to rest.
pub(crate) fn plan(machine: &BuiltMill, moves: &[&Move]) -> Vec<Ramp> {
    let acceleration = machine.acceleration;
    let limits: Vec<_> = moves.iter().map(|motion| motion.length_and_top_speed(machine)).collect();
    let reachable = |speed: f64, length: f64| (speed * speed + 2.0 * acceleration * length).sqrt();

    let mut corners = vec![0.0; moves.len() + 1];
    for k in (1..moves.len()).rev().filter(|&k| moves[k - 1].flows_into(moves[k])) {
        corners[k] = limits[k - 1].1.min(limits[k].1).min(reachable(corners[k + 1], limits[k].0));
    }
    let ramps = limits.iter().enumerate().map(|(k, &(length, top))| {
        corners[k + 1] = corners[k + 1].min(reachable(corners[k], length));
        let entry = corners[k];
        let exit = corners[k + 1];
        let peak = ((entry * entry + exit * exit) / 2.0 + acceleration * length).sqrt().min(top);
        Ramp { length, acceleration, entry, peak, exit }
    });
    ramps.collect()
}
