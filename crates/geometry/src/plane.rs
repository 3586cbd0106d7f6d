//! The least-squares plane through some points.

use nalgebra::Matrix3;

use crate::V3;

pub struct Plane {
    pub normal: V3,
    /// The mean square of the points' distances from the plane, in mm².
    pub scatter: f64,
}

impl Plane {
    /// Fits a plane to the points. They should lie near the origin, or their spread is lost to rounding.
    #[inline]
    pub fn through(points: impl Iterator<Item = V3>) -> Self {
        let mut sum = V3::zeros();
        let mut squares = V3::zeros();
        let mut mixed = V3::zeros();
        let mut count = 0.0;
        for point in points {
            sum += point;
            count += 1.0;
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

    /// Returns two orthonormal directions in the plane.
    pub fn axes(&self) -> [V3; 2] {
        let first = self.normal.cross(&V3::ith(self.normal.iamin(), 1.0)).normalize();
        [first, self.normal.cross(&first)]
    }
}

/// Returns the least eigenvalue of a symmetric matrix that has no negative one. Newton's method on the characteristic
/// polynomial starts at zero, from where it can only rise to that eigenvalue.
#[inline]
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
