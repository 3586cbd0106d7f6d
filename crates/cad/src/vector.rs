//! Directions and affine placements, for numbers that a damaged file may have made degenerate.

use recontour_geometry::V3;

pub trait Direction {
    /// Returns the vector scaled to length one, or the zero vector if it has no direction.
    fn unit(self) -> V3;

    /// Returns the vector's component at right angles to the unit vector `axis`.
    fn across(self, axis: V3) -> V3;
}

impl Direction for V3 {
    fn unit(self) -> V3 {
        let length = self.norm();
        if length > 0.0 { self * (1.0 / length) } else { V3::zeros() }
    }

    fn across(self, axis: V3) -> V3 {
        self - axis * self.dot(&axis)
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
    pub axes: [V3; 3],
    pub origin: V3,
}

impl Placement {
    pub const IDENTITY: Self = Self {
        axes: [V3::new(1.0, 0.0, 0.0), V3::new(0.0, 1.0, 0.0), V3::new(0.0, 0.0, 1.0)],
        origin: V3::new(0.0, 0.0, 0.0),
    };

    /// The right-handed frame with this z axis whose x axis is nearest to `x`.
    pub fn frame(origin: V3, z: V3, x: V3) -> Self {
        let z = z.unit();
        let x = [x.unit(), V3::x(), V3::y()].map(|x| x.across(z)).into_iter().find(|x| x.norm() > 1e-9);
        let x = x.unwrap_or(V3::x()).unit();
        Self { axes: [x, z.cross(&x), z], origin }
    }

    pub fn scaling(factor: f64) -> Self {
        Self { axes: Self::IDENTITY.axes.map(|axis| axis * factor), origin: V3::zeros() }
    }

    pub fn direction(&self, direction: V3) -> V3 {
        self.axes[0] * direction.x + self.axes[1] * direction.y + self.axes[2] * direction.z
    }

    pub fn point(&self, point: V3) -> V3 {
        self.origin + self.direction(point)
    }

    /// Composes two maps. The result applies `inner` first, and then `self`.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.direction(axis)), origin: self.point(inner.origin) }
    }

    /// The inverse of a rigid placement.
    pub fn inverse(&self) -> Self {
        let back = |v: V3| V3::from(self.axes.map(|axis| axis.dot(&v)));
        Self { axes: Self::IDENTITY.axes.map(back), origin: back(self.origin) * -1.0 }
    }

    pub fn mirrors(&self) -> bool {
        self.axes[0].cross(&self.axes[1]).dot(&self.axes[2]) < 0.0
    }
}
