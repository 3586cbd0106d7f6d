//! A five-axis machine whose table tilts about X (axis A) and turns about its own Z (axis C).
//!
//! Signs follow ISO 841: a positive angle turns the tool, as seen from the table, counter-clockwise.
//! So the tool axis in the table frame is `Rz(C) Rx(A) ẑ = (sin A sin C, −sin A cos C, cos A)`.

use nalgebra::UnitQuaternion;
use serde::{Deserialize, Serialize};

use super::V3;
use super::frames::{Machine, Table, Transform};

/// The two rotary axes, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rotary {
    pub a: f64,
    pub c: f64,
}

impl Rotary {
    /// Takes machine directions to table directions.
    pub fn rotation(self) -> UnitQuaternion<f64> {
        self.turn() * self.tilt()
    }

    fn tilt(self) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&V3::x_axis(), self.a.to_radians())
    }

    fn turn(self) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&V3::z_axis(), self.c.to_radians())
    }

    /// From the tool's tip to its holder, in the table frame.
    pub fn tool_axis(self) -> V3 {
        self.rotation() * V3::z()
    }

    /// With C given, the A that brings the tool nearest to `axis`.
    pub fn tilted_towards(axis: V3, c: f64) -> Self {
        let (sin, cos) = c.to_radians().sin_cos();
        Self { a: (axis.x * sin - axis.y * cos).atan2(axis.z).to_degrees(), c }
    }

    pub fn lerp(self, to: Self, share: f64) -> Self {
        Self { a: self.a + share * (to.a - self.a), c: self.c + share * (to.c - self.c) }
    }

    /// The larger of the two axes' moves.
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

/// Where the rotary axes lie, in machine coordinates.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Kinematics {
    /// The C axis on the table top, at A = 0.
    pub table_centre_mm: [f64; 3],
    /// Any point of the A axis.
    pub a_pivot_mm: [f64; 3],
    /// The control counts this axis against ISO 841.
    #[serde(default)]
    pub a_reversed: bool,
    #[serde(default)]
    pub c_reversed: bool,
}

impl Kinematics {
    /// Turns the control's angles into ours, and ours into the control's.
    pub fn signed(&self, Rotary { a, c }: Rotary) -> Rotary {
        Rotary { a: if self.a_reversed { -a } else { a }, c: if self.c_reversed { -c } else { c } }
    }

    pub fn machine_to_table(&self, rotary: Rotary) -> Transform<Machine, Table> {
        let (pivot, turn) = (V3::from(self.a_pivot_mm), rotary.turn());
        let rotation = turn * rotary.tilt();
        Transform::new(rotation, turn * (pivot - V3::from(self.table_centre_mm)) - rotation * pivot)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::frames::Point;
    use crate::testing::seeded;

    const MACHINE: Kinematics = Kinematics {
        table_centre_mm: [1.0, 2.0, -500.0],
        a_pivot_mm: [0.0, 2.0, -450.0],
        a_reversed: false,
        c_reversed: false,
    };

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn tool_axis_follows_iso_841(a in -120.0..120.0f64, c in -400.0..400.0f64) {
            let (axis, (sa, ca), (sc, cc)) =
                (Rotary { a, c }.tool_axis(), a.to_radians().sin_cos(), c.to_radians().sin_cos());
            prop_assert!((axis - V3::new(sa * sc, -sa * cc, ca)).norm() < 1e-12);
            prop_assert!((Rotary::tilted_towards(axis, c).a - a).abs() < 1e-9);
        }

        #[test]
        fn the_crossing_of_both_axes_stays_put(a in -120.0..120.0f64, c in -400.0..400.0f64) {
            let crossing = MACHINE.machine_to_table(Rotary { a, c }).point(Point::new(V3::new(1.0, 2.0, -450.0)));
            prop_assert!((crossing.coordinates() - V3::new(0.0, 0.0, 50.0)).norm() < 1e-9);
        }
    }
}
