//! The kinematic chain from the spindle to the table: a tilting axis A, which carries a turning axis C.

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, TableFrame, Transform};
use serde::{Deserialize, Serialize};

/// Where the rotary axes lie, in machine coordinates.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Chain {
    /// The point where the C axis meets the table top, with the table at A = 0.
    pub table_centre_mm: [f64; 3],
    /// Any point of the A axis.
    pub a_pivot_mm: [f64; 3],
    /// Whether the control counts the A axis in the opposite sense to ISO 841. `c_reversed` says the same of C.
    #[serde(default)]
    pub a_reversed: bool,
    #[serde(default)]
    pub c_reversed: bool,
}

impl Chain {
    /// Converts angles between the control's signs and the ISO 841 signs that this program uses. The conversion is the
    /// same in both directions.
    pub fn signed(&self, Rotary { a, c }: Rotary) -> Rotary {
        Rotary { a: if self.a_reversed { -a } else { a }, c: if self.c_reversed { -c } else { c } }
    }

    pub fn machine_to_table(&self, rotary: Rotary) -> Transform<MachineFrame, TableFrame> {
        let pivot = V3::from(self.a_pivot_mm);
        let turn = rotary.turn();
        let rotation = turn * rotary.tilt();
        Transform::new(rotation, turn * (pivot - V3::from(self.table_centre_mm)) - rotation * pivot)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_geometry::frames::Point;
    use recontour_testing::seeded;

    use super::*;

    const MACHINE: Chain = Chain {
        table_centre_mm: [1.0, 2.0, -500.0],
        a_pivot_mm: [0.0, 2.0, -450.0],
        a_reversed: false,
        c_reversed: false,
    };

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn tool_axis_follows_iso_841(a in -120.0..120.0f64, c in -400.0..400.0f64) {
            let axis = Rotary { a, c }.tool_axis();
            let (sa, ca) = a.to_radians().sin_cos();
            let (sc, cc) = c.to_radians().sin_cos();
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
