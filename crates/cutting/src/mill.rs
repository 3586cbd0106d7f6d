//! The tool's cutting edges, and where they are at each step of a pass.

use std::f64::consts::TAU;

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

type V3 = Vector3<f64>;

/// The number of spindle phases at which a pass can start. Over this many passes, the change of phase from one pass to
/// the next takes every value once.
pub(crate) const PHASES: usize = 8;

/// The tool, and how it is fed.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Process {
    /// The diameter of the ball.
    pub diameter_mm: f64,
    /// The number of flutes. They are evenly spaced, and each runs all the way to the tool tip.
    pub flutes: u8,
    /// The helix angle at the full diameter. The helix keeps a constant lead down to the tool tip.
    pub helix_deg: f64,
    /// The feed per tooth, along X.
    pub feed_per_tooth_mm: f64,
    /// The distance between passes, along Y.
    pub stepover_mm: f64,
    /// True for climb milling, and false for conventional milling.
    pub climb: bool,
    /// The angle through which the spindle turns in one step of the simulation.
    pub step_deg: f64,
}

impl Process {
    /// The process of Böß et al. (2019). They state neither the helix angle nor the direction of milling.
    pub const PUBLISHED: Self = Self {
        diameter_mm: 10.0,
        flutes: 2,
        helix_deg: 30.0,
        feed_per_tooth_mm: 0.2,
        stepover_mm: 0.2,
        climb: true,
        step_deg: 0.5,
    };

    /// Returns the greatest depth of cut that is simulated. Any further stock is gone before the cuts that form the
    /// surface.
    pub fn max_depth(&self) -> f64 {
        0.25 * self.diameter_mm
    }
}

/// The inclination of the tool's axis to the surface's normal, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Angles {
    /// The lead angle, by which the spindle leans ahead in the direction of the feed.
    pub lead: f64,
    /// The tilt angle, by which the leaning tool is then turned about the feed direction, towards the finished passes.
    pub tilt: f64,
}

impl Angles {
    /// Returns the unit vector from the tool tip towards the spindle, in the patch's frame.
    pub fn axis(self) -> [f64; 3] {
        let (ahead, upright) = self.lead.to_radians().sin_cos();
        let (aside, up) = self.tilt.to_radians().sin_cos();
        [ahead, -upright * aside, upright * up]
    }

    pub(crate) fn distance(self, to: Self) -> f64 {
        (self.lead - to.lead).hypot(self.tilt - to.tilt)
    }
}

/// The geometry and motion of the rotating tool. Its methods take a position as offsets from the ball's centre: `ahead`
/// along X, and `aside` along Y.
pub(crate) struct Mill {
    pub radius: f64,
    pub flutes: f64,
    /// The distance that the tool advances along X in one step.
    pub feed: f64,
    /// The thinnest chip that an edge takes. It pushes a thinner one aside, and the surface springs back.
    pub least_chip: f64,
    /// The angle through which the spindle turns in one step, in radians.
    turn: f64,
    process: Process,
    axis: V3,
    /// Two unit vectors at right angles to the tool axis. The flutes turn from the first towards the second.
    plane: [V3; 2],
    /// By how many radians an edge lags for each millimetre along the axis.
    lag: f64,
}

/// The position of the flutes relative to one point on the ball's underside.
#[derive(Clone, Copy)]
pub(crate) struct State {
    /// The spindle's angle relative to the point, in flute pitches. An edge is at the point when this is a whole
    /// number.
    pub phase: f64,
    off_axis: f64,
}

impl Mill {
    pub fn new(process: Process, angles: Angles, least_chip: f64) -> Self {
        let radius = 0.5 * process.diameter_mm;
        let flutes = f64::from(process.flutes);
        let axis = V3::from(angles.axis());
        let first = V3::y().cross(&axis).normalize();
        Self {
            radius,
            flutes,
            least_chip,
            feed: process.feed_per_tooth_mm * flutes * process.step_deg / 360.0,
            turn: process.step_deg.to_radians(),
            process,
            axis,
            plane: [first, axis.cross(&first) * if process.climb { 1.0 } else { -1.0 }],
            lag: process.helix_deg.to_radians().tan() / radius,
        }
    }

    /// Returns the X and Y of the ball's centre at step 0 of a pass. X varies from pass to pass, because no control
    /// keeps the spindle's phase from one pass to the next.
    pub fn start(&self, pass: i64) -> [f64; 2] {
        let phase = (pass * (pass + 1) / 2).rem_euclid(PHASES as i64) as f64 / PHASES as f64;
        [phase * self.process.feed_per_tooth_mm, (pass as f64 + 0.5) * self.process.stepover_mm]
    }

    /// Returns the squared radius, in the XY plane, within which the ball's underside is lower than `height`.
    pub fn reach_squared(&self, height: f64) -> f64 {
        height * (2.0 * self.radius - height)
    }

    /// Returns the vector from the ball's centre to the point of its underside at these offsets.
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

    /// Returns the fraction of the step between two states at which an edge passes the point, if one does.
    pub fn passing(&self, from: State, to: State) -> Option<f64> {
        let change = to.phase - from.phase;
        let change = change - (change / self.flutes).round() * self.flutes;
        let whole = from.phase.floor();
        ((from.phase + change).floor() != whole).then(|| (whole + f64::from(change > 0.0) - from.phase) / change)
    }

    /// Returns a number of steps that can be skipped because no edge passes the point during them. The point must lie
    /// at most `height` above the bottom of the ball.
    pub fn idle_steps(&self, state: State, height: f64) -> i64 {
        // The point slides over the ball by at most `slide` in a step. The bound on its drift in angle holds until it
        // has come a fifth nearer to the tool axis.
        let slide = 1.05 * self.feed * self.radius / (self.radius - height);
        let drift = slide * (1.25 / state.off_axis + self.lag);
        let to_next = (state.phase.floor() + 1.0 - state.phase) * TAU / self.flutes / (self.turn + drift);
        // Close to the tool tip the feed can outrun the edge, so no step is skipped there.
        if drift < self.turn { to_next.min(0.2 * state.off_axis / slide) as i64 } else { 0 }
    }

    /// Returns the unit direction in which the edge's point `on` moves, from half a step before it cuts to half a step
    /// after.
    pub fn direction(&self, on: V3) -> [f64; 3] {
        let [first, second] = self.plane;
        let round = second * on.dot(&first) - first * on.dot(&second);
        (round * (2.0 * (0.5 * self.turn).sin()) + V3::x() * self.feed).normalize().into()
    }
}
