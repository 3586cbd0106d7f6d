//! Frames, B-splines, meshes and spatial queries. Lengths are millimetres.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

pub mod axes;
mod banded;
pub mod bins;
pub mod box_tree;
pub mod chart;
mod cox_de_boor;
pub mod curve;
pub mod frames;
pub mod knots;
pub mod least_squares;
pub mod mesh;
pub mod nurbs;
pub mod plane;
pub mod polyline;
pub mod rigid;
pub mod scatter;
pub mod slice;
pub mod spatial;
pub mod sphere_tree;
pub mod stats;
pub mod stock;
pub mod surface;
pub mod surface_fit;
pub mod table;
pub mod voxels;

use nalgebra::Isometry3;
use rayon::prelude::*;

/// A point or direction in a section: `x` is the depth behind the apex of the nominal nose, and `y` runs across the
/// blade.
pub type V2 = nalgebra::Vector2<f64>;
/// A place or direction in the workpiece frame. Other frames use [`frames::Point`].
pub type V3 = nalgebra::Vector3<f64>;

/// A closed range of one coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The smallest interval that holds all values; inverted if there are none.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let none = Self::new(f64::INFINITY, f64::NEG_INFINITY);
        values.into_iter().fold(none, |all, value| Self::new(all.low.min(value), all.high.max(value)))
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// Returns how far a value lies outside, or 0 if it lies inside.
    pub fn distance(self, value: f64) -> f64 {
        (value - self.clamp(value)).abs()
    }

    pub fn grown(self, by: f64) -> Self {
        Self::new(self.low - by, self.high + by)
    }

    pub fn within(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The value a `share` of the way from low to high.
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.length()
    }

    /// Divides the interval into `pieces` equal pieces, and returns their boundaries from `low` to `high` inclusive.
    pub fn divided(self, pieces: usize) -> Vec<f64> {
        let pieces = pieces.max(1);
        (0..=pieces).map(|i| self.at(i as f64 / pieces as f64)).collect()
    }

    /// Evenly spaced values from end to end, at most `step` apart.
    pub fn stepped(self, step: f64) -> Vec<f64> {
        self.divided((self.length() / step).ceil() as usize)
    }
}

/// Rises from 0 to 1 over `0..1`, level at both ends.
pub fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The inverse of `sinh`, with an absolute error of 1e-16. The standard library's keeps its relative accuracy near 0
/// too, but takes four times as long.
#[inline]
pub fn asinh(x: f64) -> f64 {
    (x.abs() + (x * x + 1.0).sqrt()).ln().copysign(x)
}

pub fn moved(pose: &Isometry3<f64>, point: V3) -> V3 {
    pose.transform_point(&point.into()).coords
}

pub fn move_all(pose: &Isometry3<f64>, points: &mut [V3]) {
    points.par_iter_mut().for_each(|point| *point = moved(pose, *point));
}

/// Finds by bisection where `passed` turns true, between `before`, where it is false, and `after`, where it is true.
/// The result is on the true side, within `tolerance` of the change.
pub fn bisect(mut before: f64, mut after: f64, tolerance: f64, mut passed: impl FnMut(f64) -> bool) -> f64 {
    while (after - before).abs() > tolerance {
        let middle = 0.5 * (before + after);
        if passed(middle) { after = middle } else { before = middle }
    }
    after
}
