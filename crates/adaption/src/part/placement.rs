//! Where a part lies on the table.

use nalgebra::{Matrix3, Rotation3};
use recontour_geometry::V3;
use recontour_machine::Placement;

use super::Part;

impl Part {
    /// Centres the blade `height` above the table. It is turned only if the tool could not get round
    /// its edge as drawn; then the span goes along X and the edge faces up. One that stands upright
    /// is put half as high again, since the sensor passes down to its root. A welded blade always stands upright,
    /// since sensor and tool go all round it.
    pub fn centred(&self, height: f64) -> Placement {
        let nominal = &self.nominal;
        let frames: Vec<_> = nominal.edge.domain().divided(10).into_iter().map(|s| nominal.edge.frame(s)).collect();
        let along = frames.iter().map(|frame| frame.along).sum::<V3>().normalize();
        let across = along.cross(&frames.iter().map(|frame| frame.depth).sum()).normalize();
        let facing = along.cross(&across);
        let span = self.weld.as_ref().map(|weld| weld.airfoil.span);
        let height = if along.z > 0.95 || span.is_some() { 1.5 * height } else { height };
        let turn = match span {
            Some(span) => {
                Rotation3::rotation_between(&span, &V3::z()).unwrap_or(Rotation3::new(V3::x() * std::f64::consts::PI))
            }
            None if facing.z > 0.95 || along.z > 0.95 => Rotation3::identity(),
            None => Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[along, across, facing]).transpose()),
        };
        let (x, y, z) = turn.euler_angles();
        let rotate_deg = [x, y, z].map(|angle| angle.to_degrees().round() + 0.0);
        let back = Placement { rotate_deg, shift_mm: [0.0; 3] }.transform().inverse();
        let [x, y, z] = [V3::x(), V3::y(), V3::z()].map(|axis| nominal.mesh.extent(back.direction(axis)));
        Placement { rotate_deg, shift_mm: [-x.at(0.5), -y.at(0.5), height - z.low].map(f64::round) }
    }
}
