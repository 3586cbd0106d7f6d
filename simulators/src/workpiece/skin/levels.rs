//! Surfaces that pass gradually from the shape of the blade's hub face to that of its tip face.
//!
//! A point's *depth* is its distance below the tip face, scaled so that the hub face has one depth
//! all over. All points are in the stock's frame.

use nalgebra::{Matrix5, Vector5};

use crate::geometry::{Mesh, Vec2, Vec3, bounds};

/// A triangle belongs to an end face only if its unit normal has more than this component along the span.
const FACING: f64 = 0.8;
/// A triangle belongs to an end face only if it lies within this share of the span from that end.
const END_SHARE: f64 = 0.3;
/// Each round of the fit keeps only the points within this many millimetres of the previous round's face.
const GATES: [f64; 3] = [f64::INFINITY, 3.0, 0.7];

/// An end face's height: cubic along its chord, and linear across.
#[derive(Debug, Clone, Copy)]
struct Face {
    centre: Vec2,
    /// The direction of the chord, divided by about half the chord's length.
    along: Vec2,
    weights: Vector5<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Levels {
    hub: Face,
    tip: Face,
    /// The depth of the hub face.
    pub length: f64,
}

impl Levels {
    /// Fits both end faces of `mesh`. An end with no smooth face is taken as a plane normal to the span.
    pub fn new(mesh: &Mesh) -> Self {
        let (low, high) = bounds(mesh.points());
        let [hub, tip] = [(-1.0, low.z), (1.0, high.z)].map(|(sign, end)| {
            let mut points = Vec::new();
            for [a, b, c] in mesh.triangles.iter().map(|&triangle| mesh.corners(triangle)) {
                let area = (b - a).cross(&(c - a));
                if sign * area.z > FACING * area.norm() && (a.z - end).abs() < END_SHARE * (high.z - low.z) {
                    points.extend([a, b, c].map(|corner| (corner, area.norm())));
                }
            }
            let square = Face { centre: Vec2::zeros(), along: Vec2::zeros(), weights: Vector5::x() * end };
            Face::fit(&points).unwrap_or(square)
        });
        Self { hub, tip, length: tip.at(tip.centre) - hub.at(hub.centre) }
    }

    pub fn depth(&self, point: Vec3) -> f64 {
        let hub = self.hub.at(point.xy());
        let tip = self.tip.at(point.xy());
        self.length * (tip - point.z) / (tip - hub)
    }

    pub fn point(&self, place: Vec2, depth: f64) -> Vec3 {
        let hub = self.hub.at(place);
        let tip = self.tip.at(place);
        place.push(tip - (tip - hub) * depth / self.length)
    }
}

impl Face {
    /// Fits a face to `points` by weighted least squares. Returns `None` unless over 70 % of the weight lies on that
    /// face.
    fn fit(points: &[(Vec3, f64)]) -> Option<Self> {
        let total = Some(points.iter().map(|(_, weight)| weight).sum::<f64>()).filter(|total| *total > 0.0)?;
        let centre = points.iter().map(|(point, weight)| point.xy() * *weight).sum::<Vec2>() / total;
        let arms = points.iter().map(|(point, _)| point.xy() - centre);
        let longest = arms.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))?;
        let mut face = Self { centre, along: longest / longest.norm_squared(), weights: Vector5::zeros() };
        let mut kept = 0.0;
        for gate in GATES {
            // A tiny regularisation keeps at zero the terms that the points do not determine.
            let mut matrix = Matrix5::from_diagonal(&Vector5::new(0.0, 1.0, 1.0, 1.0, 1.0)) * 1e-9 * total;
            let mut right = Vector5::zeros();
            kept = 0.0;
            for (point, weight) in points.iter().filter(|(point, _)| (face.at(point.xy()) - point.z).abs() < gate) {
                let terms = face.terms(point.xy());
                matrix += terms * terms.transpose() * *weight;
                right += terms * point.z * *weight;
                kept += weight;
            }
            face.weights = matrix.lu().solve(&right)?;
        }
        (kept > 0.7 * total).then_some(face)
    }

    fn terms(&self, place: Vec2) -> Vector5<f64> {
        let arm = place - self.centre;
        let along = self.along.dot(&arm);
        let held = along.clamp(-1.2, 1.2);
        Vector5::new(1.0, along, self.along.perp(&arm), held * held, held.powi(3))
    }

    fn at(&self, place: Vec2) -> f64 {
        self.weights.dot(&self.terms(place))
    }
}
