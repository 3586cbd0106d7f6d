//! The plane through a point's neighbours.

use std::f64::consts::TAU;

use recontour_geometry::plane::Plane;

use crate::neighbours::Near;
use crate::tree::{Place, Tree};
use crate::{Cloud, Progress, V3};

pub fn widened(place: Place) -> V3 {
    V3::from(place.map(f64::from))
}

pub fn plane_of(near: &[Near]) -> Plane {
    Plane::through(near.iter().map(|one| widened(one.offset)))
}

/// The widest angle, in radians, in which none of these directions lies.
pub fn widest_gap(directions: impl Iterator<Item = [f64; 2]>) -> f64 {
    let mut angles: Vec<f64> = directions.filter(|&way| way != [0.0; 2]).map(|[x, y]| y.atan2(x)).collect();
    angles.sort_unstable_by(f64::total_cmp);
    let round = angles.first().zip(angles.last()).map_or(TAU, |(first, last)| TAU + first - last);
    angles.array_windows().map(|[a, b]| b - a).fold(round, f64::max)
}

impl Cloud {
    /// Gives each point the normal of the plane through its `count` nearest neighbours, itself among them.
    pub fn estimate_normals(&mut self, count: usize, progress: Progress) {
        self.normals = Vec::new();
        self.normals = Tree::new(&self.points).each(count, progress, |near| plane_of(near).normal.cast().into());
    }
}
