//! The positions of a five-axis machine whose table tilts about X (axis A) and turns about its own Z (axis C).
//!
//! Signs follow ISO 841: a positive angle turns the tool, as seen from the table, counter-clockwise.
//! So the tool axis in the table frame is `Rz(C) Rx(A) ẑ = (sin A sin C, −sin A cos C, cos A)`.

use nalgebra::UnitQuaternion;

use crate::V3;

/// The two rotary axes, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rotary {
    pub a: f64,
    pub c: f64,
}

impl Rotary {
    /// The rotation that takes directions in the machine frame to directions in the table frame.
    pub fn rotation(self) -> UnitQuaternion<f64> {
        self.turn() * self.tilt()
    }

    pub fn tilt(self) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&V3::x_axis(), self.a.to_radians())
    }

    pub fn turn(self) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&V3::z_axis(), self.c.to_radians())
    }

    /// The unit vector from the tool's tip towards its holder, in the table frame.
    pub fn tool_axis(self) -> V3 {
        self.rotation() * V3::z()
    }

    /// Keeps C at `c`, and chooses the A that brings the tool axis nearest to `axis`, which is in the table frame.
    pub fn tilted_towards(axis: V3, c: f64) -> Self {
        let (sin, cos) = c.to_radians().sin_cos();
        Self { a: (axis.x * sin - axis.y * cos).atan2(axis.z).to_degrees(), c }
    }

    pub fn lerp(self, to: Self, share: f64) -> Self {
        Self { a: self.a + share * (to.a - self.a), c: self.c + share * (to.c - self.c) }
    }

    /// The larger of the angles, in degrees, by which A and C turn on the way to `to`.
    pub fn distance(self, to: Self) -> f64 {
        (to.a - self.a).abs().max((to.c - self.c).abs())
    }
}

/// An angle in degrees, brought into ±`period / 2`.
pub fn wrapped(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period).round()
}

/// All five axes. `linear` is the spindle's gauge point in machine coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Axes {
    pub linear: V3,
    pub rotary: Rotary,
}
