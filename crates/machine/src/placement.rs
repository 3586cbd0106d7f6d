//! Where the workpiece and its fixture stand on the table.

use nalgebra::{Isometry3, UnitQuaternion};
use recontour_formats::number::rounded;
use recontour_geometry::frames::{TableFrame, Transform, WorkpieceFrame};
use serde::Deserialize;

/// Where the workpiece frame lies on the table: turned about X, Y and Z in that order, then shifted.
#[derive(Clone, Copy, Debug, Default, Deserialize, serde::Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Placement {
    pub rotate_deg: [f64; 3],
    pub shift_mm: [f64; 3],
}

impl Placement {
    pub fn transform(&self) -> Transform<WorkpieceFrame, TableFrame> {
        Transform::from_degrees(self.rotate_deg, self.shift_mm)
    }

    /// Returns the placement of a frame that `motion` has moved within this one.
    pub fn of_moved(&self, motion: &Isometry3<f64>) -> Self {
        let [x, y, z] = self.rotate_deg.map(f64::to_radians);
        let turn = UnitQuaternion::from_euler_angles(x, y, z);
        let (x, y, z) = (turn * motion.rotation).euler_angles();
        let shift = turn * motion.translation.vector + recontour_geometry::V3::from(self.shift_mm);
        // Adding zero turns a negative zero into a positive one.
        let plain = |value: f64| rounded(value) + 0.0;
        Self { rotate_deg: [x, y, z].map(|angle| plain(angle.to_degrees())), shift_mm: shift.map(plain).into() }
    }
}

/// A box round part of the fixture, in the table's frame.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FixtureBlock {
    pub min_mm: [f64; 3],
    pub max_mm: [f64; 3],
}
