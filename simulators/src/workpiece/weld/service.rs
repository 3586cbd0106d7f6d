//! How service and clamping have moved the whole blade. All points are in the stock's frame.

use std::f64::consts::TAU;

use nalgebra::Rotation2;
use rand::Rng;

use crate::geometry::{Vec2, Vec3, bounds};
use crate::workpiece::skin::{RAYS_PER_SIDE, Ring};

#[derive(Debug, Clone, Copy)]
pub(super) struct Service {
    /// The position along the span at which the airfoil begins. `length` is the airfoil's length.
    root: f64,
    length: f64,
    axis: Vec2,
    /// The sideways deflection at the tip, in millimetres. `twist` is the rotation there, in radians.
    bend: Vec2,
    twist: f64,
    shift: Vec2,
    /// The most that each flank has gained in thickness, in millimetres. `phase` is that of its variation along the
    /// span.
    swell: f64,
    phase: f64,
}

impl Service {
    /// Draws a random distortion. `airfoil` runs from root to tip, and must not be empty.
    pub fn new(airfoil: &[Ring], random: &mut impl Rng) -> Self {
        let (low, high) = bounds(airfoil.iter().flat_map(|ring| &ring.rays).map(|ray| ray.tip));
        let [nose, tail] = [0, RAYS_PER_SIDE].map(|k| airfoil[airfoil.len() / 2].rays[k].tip.xy());
        let sideways = Vec2::new(nose.y - tail.y, tail.x - nose.x).normalize();
        let mut either_way =
            |least: f64, most: f64| random.random_range(least..most) * if random.random() { 1.0 } else { -1.0 };
        Self {
            root: low.z,
            length: high.z - low.z,
            axis: (nose + tail) / 2.0,
            bend: sideways * either_way(0.15, 0.4),
            twist: either_way(0.1, 0.4).to_radians(),
            shift: Rotation2::new(either_way(0.0, TAU)) * Vec2::x() * either_way(0.0, 0.03),
            swell: either_way(0.003, 0.0075),
            phase: either_way(0.0, TAU),
        }
    }

    /// Twists, bends and shifts `point`. The bend is that of a cantilever under an even load.
    pub fn moved(&self, point: Vec3) -> Vec3 {
        let s = ((point.z - self.root) / self.length).max(0.0);
        let turned = self.axis + Rotation2::new(self.twist * s * s * (3.0 - s) / 2.0) * (point.xy() - self.axis);
        (turned + self.bend * s * s * (6.0 - 4.0 * s + s * s) / 3.0 + self.shift).push(point.z)
    }

    /// How far the surface at `point` lies outside the nominal one: half the error in thickness.
    pub fn swelling(&self, point: Vec3) -> f64 {
        self.swell * (0.75 + 0.25 * (3.0 * (point.z - self.root) / self.length + self.phase).sin())
    }
}
