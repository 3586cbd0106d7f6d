//! The plane through a point's neighbours.

use std::f64::consts::TAU;

use nalgebra::Matrix3;

use crate::neighbours::Near;
use crate::tree::{Place, Tree};
use crate::{Cloud, Progress, V3};

pub struct Plane {
    pub normal: V3,
    /// The mean square of the distances from it.
    pub scatter: f64,
}

pub fn widened(place: Place) -> V3 {
    V3::from(place.map(f64::from))
}

impl Plane {
    pub fn of(near: &[Near]) -> Self {
        Self::through(near.iter().map(|one| widened(one.offset)))
    }

    /// The points should lie near the origin, or their spread is lost to rounding.
    pub fn through(points: impl Iterator<Item = V3>) -> Self {
        let mut sum = V3::zeros();
        let mut squares = V3::zeros();
        let mut mixed = V3::zeros();
        let mut count = 0.0;
        for point in points {
            (sum, count) = (sum + point, count + 1.0);
            squares += point.component_mul(&point);
            mixed += point.component_mul(&point.yzx());
        }
        let centre = sum / count;
        let [xx, yy, zz] = (squares / count - centre.component_mul(&centre)).into();
        let [xy, yz, zx] = (mixed / count - centre.component_mul(&centre.yzx())).into();
        let spread = Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz);
        let scatter = least_eigenvalue(&spread);
        let [a, b, c] = [0, 1, 2].map(|i| spread.column(i) - V3::ith(i, scatter));
        let longer = |one: V3, other: V3| if one.norm_squared() > other.norm_squared() { one } else { other };
        let normal = longer(longer(a.cross(&b), b.cross(&c)), c.cross(&a)).try_normalize(0.0).unwrap_or(V3::z());
        Self { normal, scatter: scatter.max(0.0) }
    }

    /// Two directions in it.
    pub fn axes(&self) -> [V3; 2] {
        let first = self.normal.cross(&V3::ith(self.normal.iamin(), 1.0)).normalize();
        [first, self.normal.cross(&first)]
    }
}

/// Of a symmetric matrix with none below zero, by Newton's method from zero, which can only rise to it.
fn least_eigenvalue(matrix: &Matrix3<f64>) -> f64 {
    let trace = matrix.trace();
    let product = matrix.determinant();
    let pairs = 0.5 * (trace * trace - matrix.norm_squared());
    let mut value = 0.0;
    for _ in 0..40 {
        let step =
            (product - value * (pairs - value * (trace - value))) / (pairs - value * (2.0 * trace - 3.0 * value));
        if !(step > 1e-7 * trace && step.is_finite()) {
            break;
        }
        value += step;
    }
    value
}

/// The widest angle, in radians, in which none of these directions lies.
pub fn widest_gap(directions: impl Iterator<Item = [f64; 2]>) -> f64 {
    let mut angles: Vec<f64> = directions.filter(|&way| way != [0.0; 2]).map(|[x, y]| y.atan2(x)).collect();
    angles.sort_unstable_by(f64::total_cmp);
    let round = angles.first().zip(angles.last()).map_or(TAU, |(first, last)| TAU + first - last);
    angles.array_windows().map(|[a, b]| b - a).fold(round, f64::max)
}

impl Cloud {
    /// Gives each point the normal of the plane through its `count` nearest, itself among them.
    pub fn estimate_normals(&mut self, count: usize, progress: Progress) {
        self.normals = Vec::new();
        self.normals = Tree::new(&self.points).each(count, progress, |near| Plane::of(near).normal.cast().into());
    }
}
