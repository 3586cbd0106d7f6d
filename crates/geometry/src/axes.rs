//! The positions of a five-axis machine: three slides and two rotary axes.
//!
//! Going from the work to the tool, the first rotary axis is called the turn and the second the tilt. On a trunnion
//! they are C and A. What the angles do to the tool depends on the machine's kinematic chain.

use crate::V3;

/// The two rotary axes in degrees, with the signs of ISO 841: a positive angle turns the tool counter-clockwise, as
/// seen from the work. The angles are not wrapped, so their difference is the way that an axis takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rotary {
    pub tilt: f64,
    pub turn: f64,
}

impl Rotary {
    pub fn lerp(self, to: Self, share: f64) -> Self {
        Self { tilt: self.tilt + share * (to.tilt - self.tilt), turn: self.turn + share * (to.turn - self.turn) }
    }

    /// The larger of the angles, in degrees, by which the two axes turn on the way to `to`.
    pub fn distance(self, to: Self) -> f64 {
        (to.tilt - self.tilt).abs().max((to.turn - self.turn).abs())
    }

    /// The tilt, then the turn.
    pub fn both(self) -> [f64; 2] {
        [self.tilt, self.turn]
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { tilt: change(self.tilt), turn: change(self.turn) }
    }
}

/// The two rotary axes in degrees, with the signs of one control. Only a kinematic chain converts them to [`Rotary`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ControlAngles {
    pub tilt: f64,
    pub turn: f64,
}

impl ControlAngles {
    /// The tilt, then the turn.
    pub fn both(self) -> [f64; 2] {
        [self.tilt, self.turn]
    }
}

/// An angle in degrees, brought into ±`period / 2`.
pub fn wrapped(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period).round()
}

/// All five axes. `linear` holds the slides: it is the spindle's gauge point in machine coordinates, as that would
/// stand with any swivel head at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Axes {
    pub linear: V3,
    pub rotary: Rotary,
}

/// All five axes as a control reports them, with its own signs and origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReportedAxes {
    pub linear: V3,
    pub angles: ControlAngles,
}

impl From<[f64; 5]> for ReportedAxes {
    /// Takes X, Y, Z, the tilt and the turn.
    fn from([x, y, z, tilt, turn]: [f64; 5]) -> Self {
        Self { linear: V3::new(x, y, z), angles: ControlAngles { tilt, turn } }
    }
}

impl From<ReportedAxes> for [f64; 5] {
    fn from(ReportedAxes { linear, angles }: ReportedAxes) -> Self {
        [linear.x, linear.y, linear.z, angles.tilt, angles.turn]
    }
}
