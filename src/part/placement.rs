//! Where a part lies on the table.

use nalgebra::{Matrix3, Rotation3};

use super::file::Placement;
use super::nominal::Nominal;
use crate::geometry::V3;
use crate::geometry::frames::{Table, Transform, Workpiece};

impl Placement {
    pub fn transform(&self) -> Transform<Workpiece, Table> {
        Transform::from_degrees(self.rotate_deg, self.shift_mm)
    }

    /// Centres the blade `height` above the table. It is turned only if the tool could not get round
    /// its edge as drawn; then the span goes along X and the edge faces up. One that stands upright
    /// is put half as high again, since the sensor passes down to its root.
    pub fn centred(nominal: &Nominal, height: f64) -> Self {
        let frames: Vec<_> = nominal.edge.domain().divided(10).into_iter().map(|s| nominal.edge.frame(s)).collect();
        let along = frames.iter().map(|frame| frame.along).sum::<V3>().normalize();
        let across = along.cross(&frames.iter().map(|frame| frame.depth).sum()).normalize();
        let facing = along.cross(&across);
        let height = if along.z > 0.95 { 1.5 * height } else { height };
        let rotate_deg = if facing.z > 0.95 || along.z > 0.95 {
            [0.0; 3]
        } else {
            let rows = Matrix3::from_columns(&[along, across, facing]).transpose();
            let (x, y, z) = Rotation3::from_matrix_unchecked(rows).euler_angles();
            [x, y, z].map(|angle| angle.to_degrees().round())
        };
        let back = Self { rotate_deg, shift_mm: [0.0; 3] }.transform().inverse();
        let [x, y, z] = [V3::x(), V3::y(), V3::z()].map(|axis| nominal.mesh.extent(back.direction(axis)));
        Self { rotate_deg, shift_mm: [-x.at(0.5), -y.at(0.5), height - z.low].map(f64::round) }
    }
}
