//! One section of the nominal edge.

use recontour_geometry::curve::Curve;
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::{Interval, V2, bisect};

/// The nose ends where curvature times half the thickness falls below this; a circle has about 1.
const FLANK_CURVATURE: f64 = 0.1;
/// A thick nose curves on into its flanks. It is taken to end at this depth, unless 0.8 of its scale is more.
const LONG_NOSE_MM: f64 = 2.0;
/// The two flanks, as the sign of `y` and of τ.
pub const SIDES: [f64; 2] = [-1.0, 1.0];

/// One section's outline, by τ.
pub struct Outline(pub(super) Curve<V2>);

impl Outline {
    pub(crate) fn new(curve: Curve<V2>) -> Self {
        Self(curve)
    }

    /// Returns the curvature at τ, per millimetre. It is negative in a hollow.
    pub(crate) fn convexity(&self, tau: f64) -> f64 {
        let first = self.0.derivative(tau, 1);
        let second = self.0.derivative(tau, 2);
        -first.perp(&second) / first.norm().powi(3)
    }

    pub fn at(&self, tau: f64) -> V2 {
        self.0.at(tau)
    }

    /// The unit normal, pointing out of the material.
    pub fn normal(&self, tau: f64) -> V2 {
        let tangent = self.0.derivative(tau, 1).normalize();
        V2::new(-tangent.y, tangent.x)
    }

    pub fn domain(&self) -> Interval {
        self.0.domain()
    }

    /// The τ at which one side reaches a depth.
    pub fn at_depth(&self, side: f64, depth: f64) -> f64 {
        bisect(0.0, side * (self.domain().high + 1.0), 1e-8, |tau| self.at(tau).x >= depth)
    }

    /// The τ range of everything in front of a depth.
    pub fn front(&self, depth: f64) -> Interval {
        Interval::new(self.at_depth(-1.0, depth), self.at_depth(1.0, depth))
    }

    /// Returns the depth behind the tip within which the nose's radius is measured. At that depth the outline has
    /// turned by 60° each way.
    pub fn radius_depth(&self) -> f64 {
        // A cambered flank faces forwards again farther back, and is no part of the nose.
        let nose = SIDES.into_iter().flat_map(|side| {
            let taus = Interval::new(0.0, side * self.domain().high).divided(400).into_iter();
            taus.take_while(|&tau| self.normal(tau).x < -0.5)
        });
        Interval::around(nose.map(|tau| self.at(tau).x)).length()
    }

    pub(super) fn radius(&self) -> Option<f64> {
        circle_radius(
            &self.front(self.radius_depth()).divided(80).into_iter().map(|tau| self.at(tau)).collect::<Vec<V2>>(),
        )
    }

    /// The depth at which the nose has turned into flanks.
    pub(super) fn nose_depth(&self, scale: f64) -> f64 {
        let ends = SIDES.map(|side| {
            let is_flank = |&tau: &f64| {
                let half = 0.5 * (self.at(tau).y - self.at(-tau).y).abs();
                let turned = self.normal(tau).x > -0.7;
                (turned && self.convexity(tau) * half < FLANK_CURVATURE)
                    || self.normal(tau).x > 0.1
                    || self.at(tau).x > 3.0 * half.max(scale)
            };
            let taus = Interval::new(0.0, self.domain().high).stepped(0.01).into_iter().map(|tau| side * tau);
            self.at({ taus }.find(is_flank).unwrap_or(0.0)).x
        });
        (0.5 * (ends[0] + ends[1])).min(2.5 * ends[0].min(ends[1])).min(LONG_NOSE_MM.max(0.8 * scale))
    }
}

/// Returns the radius of the circle fitted to a polyline by Kåsa's method, with each segment weighted by its length.
pub fn circle_radius(corners: &[V2]) -> Option<f64> {
    let origin = corners.first()?;
    let mut equations = NormalEquations::new(0.0);
    for [a, b] in corners.array_windows() {
        let point = a.lerp(b, 0.5) - origin;
        let length = (b - a).norm();
        let row = (2.0 * point).push(1.0);
        equations.observe(row, point.norm_squared(), length);
    }
    let circle = equations.solve()?;
    Some((circle.z + circle.xy().norm_squared()).sqrt())
}
