//! Distances from the round parts of a tool to a point, a box or a disc.

use parry3d_f64::math::{Pose as Placed, Rotation, Vector};
use parry3d_f64::query;
use parry3d_f64::shape::{Capsule, Cuboid, Cylinder, Shape};
use recontour_geometry::frames::{Point, Transform};
use recontour_geometry::{Interval, V3};

/// The position and direction of the tool, in the workpiece frame unless another is named.
#[derive(Clone, Copy)]
pub struct ToolPose {
    /// The centre of the tool's ball.
    pub centre: V3,
    /// The unit vector from the tool's tip towards its holder.
    pub axis: V3,
}

impl ToolPose {
    pub fn moved<Src, Dst>(self, by: &Transform<Src, Dst>) -> Self {
        Self { centre: by.point(Point::new(self.centre)).coordinates(), axis: by.direction(self.axis) }
    }
}

/// A cylinder about the tool axis. It models one part of the tool, the holder or the spindle.
#[derive(Clone, Copy)]
pub struct Rod {
    /// The cylinder's extent along the tool axis, in millimetres above the centre of the ball.
    pub heights: Interval,
    pub radius_mm: f64,
    /// Whether the cylinder has a hemisphere on each end, which makes it a capsule.
    pub is_round: bool,
}

impl Rod {
    /// The lever arm in millimetres: no point of the rod is farther than this from the centre of the ball.
    pub fn lever(&self) -> f64 {
        self.heights.high + self.radius_mm
    }

    /// Returns the distance in millimetres from the rod to a point. It is zero or negative for a point inside the rod.
    pub fn distance(&self, pose: ToolPose, point: V3) -> f64 {
        let away = point - pose.centre;
        let height = away.dot(&pose.axis);
        let aside = (away - pose.axis * height).norm_squared();
        let beyond = height - self.heights.clamp(height);
        if self.is_round {
            (aside + beyond * beyond).sqrt() - self.radius_mm
        } else {
            ((aside.sqrt() - self.radius_mm).max(0.0).powi(2) + beyond * beyond).sqrt()
        }
    }
}

/// A convex obstacle.
pub struct Solid(Placed, Box<dyn Shape>);

impl Solid {
    pub fn block(low: V3, high: V3) -> Self {
        Self(Placed::from_translation(vector(low.lerp(&high, 0.5))), Box::new(Cuboid::new(vector(0.5 * (high - low)))))
    }

    /// A disc whose face is centred on the origin, and looks along `normal`.
    pub fn disc(normal: V3, radius: f64, thickness: f64) -> Self {
        Self(upright(normal * (-0.5 * thickness), normal), Box::new(Cylinder::new(0.5 * thickness, radius)))
    }

    /// Returns the distance in millimetres from this solid to a rod, or zero if they overlap. The pose is in the solid's
    /// frame.
    pub fn distance(&self, rod: &Rod, pose: ToolPose) -> f64 {
        let placed = upright(pose.centre + pose.axis * rod.heights.at(0.5), pose.axis);
        let half = 0.5 * rod.heights.length();
        let round = Capsule::new_y(half, rod.radius_mm);
        let flat = Cylinder::new(half, rod.radius_mm);
        let shape: &dyn Shape = if rod.is_round { &round } else { &flat };
        query::distance(&placed, shape, &self.0, self.1.as_ref()).map_or(0.0, |found| found.distance)
    }
}

fn vector(v: V3) -> Vector {
    Vector::new(v.x, v.y, v.z)
}

/// Places a cylinder or capsule with its centre at `middle` and its axis along `axis`. The collision library defines
/// these shapes along Y.
fn upright(middle: V3, axis: V3) -> Placed {
    Placed::from_parts(vector(middle), Rotation::from_rotation_arc(Vector::Y, vector(axis)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_geometry::axes::Rotary;
    use recontour_geometry::sphere_tree::SphereTree;
    use recontour_testing::seeded;

    use super::*;
    use crate::Chain;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn a_box_is_as_far_as_the_points_of_its_top(a in -80.0..80.0f64, c in 0.0..360.0f64, is_round: bool) {
            let steps = Interval::new(-20.0, 20.0).stepped(0.5);
            let mut points: Vec<V3> = steps.iter().flat_map(|&x| steps.iter().map(move |&y| V3::new(x, y, 0.0))).collect();
            let rod = Rod { heights: Interval::new(10.0, 50.0), radius_mm: 8.0, is_round };
            let pose = ToolPose { centre: V3::new(3.0, -2.0, 12.0), axis: Chain::trunnion([0.0; 3], [0.0; 3]).tool_axis(Rotary { tilt: a, turn: c }) };
            let distance = |point: V3| rod.distance(pose, point);
            let each = Interval::around(points.iter().map(|&point| distance(point))).low;
            prop_assert_eq!(SphereTree::new(&mut points).least(&distance, 100.0), each);
            let block = Solid::block(V3::new(-20.0, -20.0, -5.0), V3::new(20.0, 20.0, 0.0));
            prop_assert!((block.distance(&rod, pose) - each).abs() < 0.02);
            prop_assert!((Solid::disc(V3::z(), 250.0, 50.0).distance(&rod, pose) - each).abs() < 0.02);
        }
    }
}
