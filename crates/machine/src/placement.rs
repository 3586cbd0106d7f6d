//! Where the workpiece and its fixture stand on the table.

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
}

/// A box round part of the fixture, in the table's frame.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FixtureBlock {
    pub min_mm: [f64; 3],
    pub max_mm: [f64; 3],
}
