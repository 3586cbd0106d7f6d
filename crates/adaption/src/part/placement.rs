//! Where a part lies on the table.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Rotation3};
use recontour_geometry::{Interval, V3};
use recontour_machine::Placement;

use super::Part;
use super::airfoils::Airfoils;
use super::edge::Edge;
use super::operations::Listed;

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

    /// A blisk lies flat on the table, with the edge that is cut facing away from it.
    fn lying(axis: V3, facing: V3, table_normal: V3) -> Self {
        let up = if axis.dot(&facing) < 0.0 { -axis } else { axis };
        Self { is_upright: false, ..Self::upright(up, table_normal) }
    }

    /// A welded blade always stands square to the table, since sensor and tool go all round it.
    fn upright(span: V3, table_normal: V3) -> Self {
        let half_turn = Rotation3::new(V3::ith(table_normal.iamin(), PI));
        let turn = Rotation3::rotation_between(&span, &table_normal).unwrap_or(half_turn);
        Self { turn, is_upright: true }
    }
}

impl Part {
    /// The placement that centres the blade `height_mm` from the table, whose face looks along `table_normal`.
    pub fn centred(&self, height_mm: f64, table_normal: V3) -> Placement {
        let airfoils = self.file().airfoils.as_ref();
        let attitude = match (self, airfoils.and_then(Airfoils::axis)) {
            (_, Some((_, axis))) => Attitude::lying(axis, self.file().nominal.facing(), table_normal),
            (_, None) if self.file().listed.as_ref().is_some_and(Listed::goes_all_round) => {
                Attitude::upright(self.file().nominal.span_axis.vector(), table_normal)
            }
            (Self::Edge(part), None) => Attitude::of_edge(&part.nominal.edge),
            (Self::Weld(part), None) => Attitude::upright(part.airfoil.span, table_normal),
        };
        let height_mm = if attitude.is_upright { UPRIGHT_HEIGHT_RATIO * height_mm } else { height_mm };
        let (x, y, z) = attitude.turn.euler_angles();
        // Adding zero turns a negative zero into a positive one.
        let rotate_deg = [x, y, z].map(|angle| angle.to_degrees().round() + 0.0);
        let back = Placement { rotate_deg, shift_mm: [0.0; 3] }.transform().inverse();
        let mesh = &self.solid().mesh;
        let whole = airfoils.map(|airfoils| airfoils.vertices(mesh));
        let vertices = whole.as_deref().unwrap_or(&mesh.vertices);
        let extent = |axis: V3| Interval::around(vertices.iter().map(|vertex| vertex.dot(&back.direction(axis))));
        let middle = V3::from_fn(|axis, _| extent(V3::ith(axis, 1.0)).at(0.5));
        let raised = height_mm - extent(table_normal).low + middle.dot(&table_normal);
        Placement { rotate_deg, shift_mm: (table_normal * raised - middle).map(f64::round).into() }
    }
}
