//! The tool's cutting edges, and where they are at each step of a pass.

use std::f64::consts::TAU;

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

type V3 = Vector3<f64>;

/// Over this many passes, the spindle's angle from one to the next takes every value once.
pub(crate) const PHASES: usize = 8;

/// The tool, and how it is fed.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Process {
    /// Of the ball.
    pub diameter_mm: f64,
    /// Evenly spaced, and each up to the tip.
    pub flutes: u8,
    /// At the full diameter; the helix keeps its lead down to the tip.
    pub helix_deg: f64,
    /// Along X.
    pub feed_per_tooth_mm: f64,
    /// Along Y.
    pub stepover_mm: f64,
    /// Or conventional milling.
    pub climb: bool,
    /// The spindle's turn between two states of the simulation.
    pub step_deg: f64,
}

impl Process {
    /// That of Böß et al. (2019), who state neither the helix nor the direction of milling.
    pub const PUBLISHED: Self = Self {
        diameter_mm: 10.0,
        flutes: 2,
        helix_deg: 30.0,
        feed_per_tooth_mm: 0.2,
        stepover_mm: 0.2,
        climb: true,
        step_deg: 0.5,
    };

    /// The most that is simulated. Deeper material is gone before any cut that forms the surface.
    pub fn max_depth(&self) -> f64 {
        0.25 * self.diameter_mm
    }
}

/// The tool's axis against the surface's normal.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Angles {
    /// The spindle leans ahead by this.
    pub lead: f64,
    /// And is then turned about the feed, towards the passes that are done.
    pub tilt: f64,
}

impl Angles {
    /// From the tip to the spindle, in the patch's frame.
    pub fn axis(self) -> [f64; 3] {
        let (ahead, upright) = self.lead.to_radians().sin_cos();
        let (aside, up) = self.tilt.to_radians().sin_cos();
        [ahead, -upright * aside, upright * up]
    }

    pub(crate) fn distance(self, to: Self) -> f64 {
        (self.lead - to.lead).hypot(self.tilt - to.tilt)
    }
}

/// A place is given as `ahead` and `aside` of the ball's centre.
pub(crate) struct Mill {
    pub radius: f64,
    pub flutes: f64,
    /// In one step: along X, and in radians.
    pub feed: f64,
    turn: f64,
    process: Process,
    axis: V3,
    /// Normal to the axis; the flutes turn from the first to the second.
    plane: [V3; 2],
    /// By how many radians an edge lags for each millimetre along the axis.
    lag: f64,
}

/// The flutes, as a place on the ball's underside sees them.
#[derive(Clone, Copy)]
pub(crate) struct State {
    /// An edge is there when this is a whole number.
    pub phase: f64,
    off_axis: f64,
}

impl Mill {
    pub fn new(process: Process, angles: Angles) -> Self {
        let radius = 0.5 * process.diameter_mm;
        let flutes = f64::from(process.flutes);
        let axis = V3::from(angles.axis());
        let first = V3::y().cross(&axis).normalize();
        Self {
            radius,
            flutes,
            feed: process.feed_per_tooth_mm * flutes * process.step_deg / 360.0,
            turn: process.step_deg.to_radians(),
            process,
            axis,
            plane: [first, axis.cross(&first) * if process.climb { 1.0 } else { -1.0 }],
            lag: process.helix_deg.to_radians().tan() / radius,
        }
    }

    /// The ball's centre at step 0 of a pass. No control keeps the spindle in step from one pass to the next.
    pub fn start(&self, pass: i64) -> [f64; 2] {
        let phase = (pass * (pass + 1) / 2).rem_euclid(PHASES as i64) as f64 / PHASES as f64;
        [phase * self.process.feed_per_tooth_mm, (pass as f64 + 0.5) * self.process.stepover_mm]
    }

    /// The square of the distance from the ball's centre within which it reaches below a height.
    pub fn reach_squared(&self, height: f64) -> f64 {
        height * (2.0 * self.radius - height)
    }

    /// From the centre to the ball's underside.
    pub fn underside(&self, ahead: f64, aside: f64) -> V3 {
        V3::new(ahead, aside, -(self.radius * self.radius - ahead * ahead - aside * aside).max(0.0).sqrt())
    }

    pub fn state(&self, step: i64, ahead: f64, aside: f64) -> State {
        let on = self.underside(ahead, aside);
        let first = on.dot(&self.plane[0]);
        let second = on.dot(&self.plane[1]);
        let behind = second.atan2(first) + self.lag * (self.radius + on.dot(&self.axis));
        let off_axis = (first * first + second * second).sqrt();
        State { phase: (step as f64 * self.turn - behind) * self.flutes / TAU, off_axis }
    }

    /// The share of a step at which an edge passes, if one does.
    pub fn passing(&self, from: State, to: State) -> Option<f64> {
        let change = to.phase - from.phase;
        let change = change - (change / self.flutes).round() * self.flutes;
        let whole = from.phase.floor();
        ((from.phase + change).floor() != whole).then(|| (whole + f64::from(change > 0.0) - from.phase) / change)
    }

    /// A number of steps in which no edge passes a place that lies at most `height` up the ball.
    pub fn idle_steps(&self, state: State, height: f64) -> i64 {
        // The place slides over the ball by at most this in a step, and is followed until a fifth nearer the axis.
        let slide = 1.05 * self.feed * self.radius / (self.radius - height);
        let drift = slide * (1.25 / state.off_axis + self.lag);
        let to_next = (state.phase.floor() + 1.0 - state.phase) * TAU / self.flutes / (self.turn + drift);
        // Beside the tip, the feed can outrun the edge.
        if drift < self.turn { to_next.min(0.2 * state.off_axis / slide) as i64 } else { 0 }
    }

    /// The way that a point of an edge goes from half a step before it cuts to half a step after, as a unit vector.
    pub fn direction(&self, on: V3) -> [f64; 3] {
        let [first, second] = self.plane;
        let round = second * on.dot(&first) - first * on.dot(&second);
        (round * (2.0 * (0.5 * self.turn).sin()) + V3::x() * self.feed).normalize().into()
    }
}
