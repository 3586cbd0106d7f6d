//! Where a part lies on the table.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Rotation3};
use recontour_geometry::V3;
use recontour_machine::Placement;

use super::Part;
use super::edge::Edge;

/// A direction counts as pointing up if the cosine of its angle from Z is above this.
const UP_COS: f64 = 0.95;
/// An upright blade is placed this many times as high above the table, since the sensor passes down to its root.
const UPRIGHT_HEIGHT_RATIO: f64 = 1.5;

/// How a part is turned on the table.
struct Attitude {
    turn: Rotation3<f64>,
    is_upright: bool,
}

impl Attitude {
    /// A worn blade is turned only if the tool could not get round its edge as drawn. Then its span goes along X, and
    /// its edge faces up.
    fn of_edge(edge: &Edge) -> Self {
        let frames: Vec<_> = edge.domain().divided(10).into_iter().map(|s| edge.frame(s)).collect();
        let along = frames.iter().map(|frame| frame.along).sum::<V3>().normalize();
        let across = along.cross(&frames.iter().map(|frame| frame.depth).sum()).normalize();
        let facing = along.cross(&across);
        let is_upright = along.z > UP_COS;
        let turn = if is_upright || facing.z > UP_COS {
            Rotation3::identity()
        } else {
            Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[along, across, facing]).transpose())
        };
        Self { turn, is_upright }
    }

    /// A welded blade always stands upright, since sensor and tool go all round it.
    fn upright(span: V3) -> Self {
        let turn = Rotation3::rotation_between(&span, &V3::z()).unwrap_or(Rotation3::new(V3::x() * PI));
        Self { turn, is_upright: true }
    }
}

impl Part {
    /// The placement that centres the blade `height_mm` above the table.
    pub fn centred(&self, height_mm: f64) -> Placement {
        let attitude = match self {
            Self::Edge(part) => Attitude::of_edge(&part.nominal.edge),
            Self::Weld(part) => Attitude::upright(part.airfoil.span),
        };
        let height_mm = if attitude.is_upright { UPRIGHT_HEIGHT_RATIO * height_mm } else { height_mm };
        let (x, y, z) = attitude.turn.euler_angles();
        // Adding zero turns a negative zero into a positive one.
        let rotate_deg = [x, y, z].map(|angle| angle.to_degrees().round() + 0.0);
        let back = Placement { rotate_deg, shift_mm: [0.0; 3] }.transform().inverse();
        let [x, y, z] = [V3::x(), V3::y(), V3::z()].map(|axis| self.solid().mesh.extent(back.direction(axis)));
        Placement { rotate_deg, shift_mm: [-x.at(0.5), -y.at(0.5), height_mm - z.low].map(f64::round) }
    }
}
