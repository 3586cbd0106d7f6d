//! The volume that a ball sweeps along a straight line.

use crate::geometry::{Frame, Solid, Vec3};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Capsule {
    pub start: Vec3,
    pub end: Vec3,
    pub radius: f64,
    /// Unit vector from `start` to `end`, or zero for a ball at rest.
    axis: Vec3,
    length: f64,
}

impl Capsule {
    pub fn new(start: Vec3, end: Vec3, radius: f64) -> Self {
        let axis = (end - start).try_normalize(1e-12).unwrap_or_default();
        Self { start, end, radius, axis, length: axis.dot(&(end - start)) }
    }

    pub fn in_frame(&self, frame: &Frame) -> Self {
        Self::new(frame.local(self.start), frame.local(self.end), self.radius)
    }

    pub fn axis_distance_squared(&self, point: Vec3) -> f64 {
        let offset = point - self.start;
        (offset - self.axis * offset.dot(&self.axis).max(0.0).min(self.length)).norm_squared()
    }

    /// How far the ball travels from `start` before it touches the surface of `solid`, if it does.
    pub fn first_touch(&self, solid: &Solid) -> Option<f64> {
        let to_line = |from, to, radius| Self::new(from, to, self.radius + radius).entry(self.start, self.axis);
        let mut first = f64::INFINITY;
        if let Some(sphere) = solid.sphere {
            first = to_line(sphere.centre, sphere.centre, sphere.radius);
        } else {
            solid.any_along(self.start, self.end, self.radius, |[a, b, c]| {
                let edges = [(a, b), (b, c), (c, a)];
                first = edges.iter().fold(first, |first, &(from, to)| first.min(to_line(from, to, 0.0)));
                let normal = (b - a).cross(&(c - a)).normalize();
                let height = normal.dot(&(self.start - a));
                let closing = -normal.dot(&self.axis);
                let to_plane = if height.abs() <= self.radius { 0.0 } else { (height - self.radius) / closing };
                let centre = self.start + self.axis * to_plane;
                if to_plane >= 0.0
                    && edges.iter().all(|(from, to)| (to - from).cross(&(centre - from)).dot(&normal) >= 0.0)
                {
                    first = first.min(to_plane);
                }
                false
            });
        }
        (first <= self.length).then_some(first)
    }

    /// How far a ray with unit `direction` travels before it enters the capsule. That is 0 from inside, and infinity
    /// for a miss.
    pub fn entry(&self, origin: Vec3, direction: Vec3) -> f64 {
        let radius_squared = self.radius * self.radius;
        if self.axis_distance_squared(origin) <= radius_squared {
            return 0.0;
        }
        // The smaller t ≥ 0 with |offset + t·heading| = radius.
        let first_root = |offset: Vec3, heading: Vec3| {
            let a = heading.norm_squared();
            let b = offset.dot(&heading);
            let c = offset.norm_squared() - radius_squared;
            let discriminant = b * b - a * c;
            if b < 0.0 && c >= 0.0 && discriminant >= 0.0 { c / (discriminant.sqrt() - b) } else { f64::INFINITY }
        };
        let across = |vector: Vec3| vector - self.axis * vector.dot(&self.axis);
        let offset = origin - self.start;
        let wall = first_root(across(offset), across(direction));
        if (0.0..=self.length).contains(&(offset + direction * wall).dot(&self.axis)) {
            return wall;
        }
        first_root(offset, direction).min(first_root(origin - self.end, direction))
    }
}
