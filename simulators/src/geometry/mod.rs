//! Meshes, their plane sections, and the way back from sections to a mesh.

mod loft;
mod mesh;
mod outline;
mod solid;
mod sphere;

pub(crate) use loft::{Spacing, loft};
pub use mesh::Mesh;
pub(crate) use outline::{End, Outline};
pub(crate) use solid::Solid;
pub(crate) use sphere::Sphere;

pub(crate) type Vec2 = nalgebra::Vector2<f64>;
pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// A right-handed frame, with its origin and unit axes given in the table frame. Used as a plane, it stands for its xy
/// plane.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    pub origin: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    pub z: Vec3,
}

impl Frame {
    pub const TABLE: Self = Self {
        origin: Vec3::new(0.0, 0.0, 0.0),
        x: Vec3::new(1.0, 0.0, 0.0),
        y: Vec3::new(0.0, 1.0, 0.0),
        z: Vec3::new(0.0, 0.0, 1.0),
    };

    /// Makes a frame whose z runs along `normal`, and whose y is as near to `up` as that allows.
    pub fn new(origin: Vec3, normal: Vec3, up: Vec3) -> Self {
        let z = normal.normalize();
        let x = up.cross(&z).normalize();
        Self { origin, x, y: z.cross(&x), z }
    }

    /// Returns the same axes, with the origin moved `by` millimetres along z.
    pub fn raised(&self, by: f64) -> Self {
        Self { origin: self.origin + self.z * by, ..*self }
    }

    pub fn local(&self, point: Vec3) -> Vec3 {
        let offset = point - self.origin;
        Vec3::new(self.x.dot(&offset), self.y.dot(&offset), self.z.dot(&offset))
    }

    pub fn table(&self, local: Vec3) -> Vec3 {
        self.origin + self.x * local.x + self.y * local.y + self.z * local.z
    }
}

/// The lowest and highest corner of the box around `points`; inverted if there are none.
pub(crate) fn bounds(points: impl IntoIterator<Item = Vec3>) -> (Vec3, Vec3) {
    let empty = (Vec3::repeat(f64::INFINITY), Vec3::repeat(f64::NEG_INFINITY));
    points.into_iter().fold(empty, |(low, high), point| (low.inf(&point), high.sup(&point)))
}

/// Evaluates at `at` the piecewise linear function through the points (`from`, `to`). It is constant beyond its ends.
/// `from` must not fall, and must have two entries or more.
pub(crate) fn interpolate(from: &[f64], to: &[f64], at: f64) -> f64 {
    let (index, share) = locate(from, at);
    to[index] + (to[index + 1] - to[index]) * share
}

/// Returns the index of the interval of `knots` that holds `at`, and how far along it that is, from 0 to 1.
fn locate(knots: &[f64], at: f64) -> (usize, f64) {
    let index = knots.partition_point(|&knot| knot <= at).clamp(1, knots.len() - 1) - 1;
    let width = knots[index + 1] - knots[index];
    (index, if width > 0.0 { ((at - knots[index]) / width).clamp(0.0, 1.0) } else { 0.0 })
}
