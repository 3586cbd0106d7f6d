//! Points, directions and affine placements in space.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector(pub [f64; 3]);

impl Vector {
    pub const ZERO: Self = Self([0.0; 3]);
    pub const X: Self = Self([1.0, 0.0, 0.0]);
    pub const Y: Self = Self([0.0, 1.0, 0.0]);
    pub const Z: Self = Self([0.0, 0.0, 1.0]);

    pub fn dot(self, other: Self) -> f64 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    pub fn cross(self, other: Self) -> Self {
        let [a, b, c] = self.0;
        let [x, y, z] = other.0;
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The same direction with length one, or zero if there is no direction.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { Self::ZERO }
    }

    pub fn lerp(self, other: Self, fraction: f64) -> Self {
        self + (other - self) * fraction
    }

    /// The part at right angles to the unit vector `axis`.
    pub fn across(self, axis: Self) -> Self {
        self - axis * self.dot(axis)
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|k| self.0[k] * factor))
    }
}

pub fn lerp([from, to]: [f64; 2], fraction: f64) -> f64 {
    from * (1.0 - fraction) + to * fraction
}

/// Like `f64::clamp`, but bounds that a damaged file has made unordered do not panic.
pub fn confine(value: f64, [low, high]: [f64; 2]) -> f64 {
    value.max(low).min(high)
}

/// An affine map, given by the images of the axes and of the origin.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Placement {
    pub const IDENTITY: Self = Self { axes: [Vector::X, Vector::Y, Vector::Z], origin: Vector::ZERO };

    /// The right-handed frame with this z axis whose x axis is nearest to `x`.
    pub fn frame(origin: Vector, z: Vector, x: Vector) -> Self {
        let z = z.unit();
        let x = [x.unit(), Vector::X, Vector::Y].map(|x| x.across(z)).into_iter().find(|x| x.length() > 1e-9);
        let x = x.unwrap_or(Vector::X).unit();
        Self { axes: [x, z.cross(x), z], origin }
    }

    pub fn scaling(factor: f64) -> Self {
        Self { axes: Self::IDENTITY.axes.map(|axis| axis * factor), origin: Vector::ZERO }
    }

    pub fn direction(&self, Vector([x, y, z]): Vector) -> Vector {
        self.axes[0] * x + self.axes[1] * y + self.axes[2] * z
    }

    pub fn point(&self, point: Vector) -> Vector {
        self.origin + self.direction(point)
    }

    /// The map that applies `inner` first.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.direction(axis)), origin: self.point(inner.origin) }
    }

    /// The inverse of a rigid placement.
    pub fn inverse(&self) -> Self {
        let back = |v: Vector| Vector(self.axes.map(|axis| axis.dot(v)));
        Self { axes: Self::IDENTITY.axes.map(back), origin: back(self.origin) * -1.0 }
    }

    pub fn mirrors(&self) -> bool {
        self.axes[0].cross(self.axes[1]).dot(self.axes[2]) < 0.0
    }
}
