//! The point-to-plane step of every rigid fit.
//!
//! A small rigid motion is six numbers in millimetres: three shifts, and three turns about a pivot. A turn counts as
//! the way that it moves a point one lever's length out, so the six can be compared and damped alike. Each fit pairs
//! its points and weighs them in a way of its own, and leaves the rest to this module.

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector6};

use crate::V3;
use crate::least_squares::NormalEquations;

/// A small rigid motion: three shifts along a pivot's axes, then three turns about them, all in millimetres.
pub type RigidStep = Vector6<f64>;

/// A point that lies `distance_mm` above a plane with this normal.
#[derive(Clone, Copy)]
pub struct PlaneTerm {
    pub point: V3,
    pub normal: V3,
    pub distance_mm: f64,
    pub weight: f64,
}

/// The centre, the axes and the lever length to which a [`RigidStep`] refers.
#[derive(Clone, Copy)]
pub struct Pivot {
    pub centre: V3,
    /// The three axes of the shifts and turns. They are orthonormal.
    pub axes: [V3; 3],
    pub lever_mm: f64,
}

impl Pivot {
    /// Creates a pivot whose axes are X, Y and Z.
    pub fn new(centre: V3, lever_mm: f64) -> Self {
        Self { centre, axes: [V3::x(), V3::y(), V3::z()], lever_mm }
    }

    /// Returns how far each of a step's six components moves `point` along `direction`, per unit of that component.
    #[inline]
    pub fn gradient(&self, point: V3, direction: V3) -> RigidStep {
        let moment = (point - self.centre).cross(&direction) / self.lever_mm;
        let [x, y, z] = self.axes.map(|axis| axis.dot(&direction));
        let [about_x, about_y, about_z] = self.axes.map(|axis| axis.dot(&moment));
        RigidStep::new(x, y, z, about_x, about_y, about_z)
    }

    /// The equations of the step that brings the points nearest to their planes.
    pub fn equations(&self, terms: impl IntoIterator<Item = PlaneTerm>) -> NormalEquations<6> {
        let mut equations = NormalEquations::new(0.0);
        for term in terms {
            equations.observe(self.gradient(term.point, term.normal), -term.distance_mm, term.weight);
        }
        equations
    }

    /// The exact motion that a step stands for.
    pub fn motion(&self, step: RigidStep) -> Isometry3<f64> {
        let [shift, turn] = [0, 3].map(|first| (0..3).map(|i| self.axes[i] * step[first + i]).sum::<V3>());
        let turn = Isometry3::rotation_wrt_point(UnitQuaternion::new(turn / self.lever_mm), self.centre.into());
        Translation3::from(shift) * turn
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;
    use crate::moved;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn steps_bring_a_box_back(step in prop::array::uniform6(-1.0..1.0f64)) {
            let pivot = Pivot { axes: [V3::y(), V3::z(), V3::x()], ..Pivot::new(V3::new(1.0, 2.0, 3.0), 10.0) };
            let corners = (0..8).map(|corner: usize| V3::from_fn(|axis, _| [-10.0, 10.0][corner >> axis & 1]));
            let mut pose = pivot.motion(step.into());
            for _ in 0..5 {
                let terms = corners.clone().flat_map(|corner| {
                    let point = moved(&pose, corner);
                    pivot.axes.map(|normal| PlaneTerm { point, normal, distance_mm: (point - corner).dot(&normal), weight: 1.0 })
                });
                pose = pivot.motion(pivot.equations(terms).solve().unwrap()) * pose;
            }
            prop_assert!(pose.translation.vector.norm() < 1e-9 && pose.rotation.angle() < 1e-7);
        }
    }
}
