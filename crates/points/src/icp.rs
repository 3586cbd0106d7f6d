//! Registration by the iterative closest point (ICP) method, with point-to-plane distances.

use nalgebra::{Isometry3, Matrix6, Point3};
use rayon::prelude::*;
use recontour_geometry::plane::Plane;
use recontour_geometry::rigid::{Pivot, PlaneTerm};

use crate::V3;
use crate::plane::widened;
use crate::tree::Tree;

const ROUNDS: usize = 40;
/// The iteration has converged once a step moves the points by less than this.
const ARRIVED_MM: f64 = 1e-4;
const NEIGHBOURS: usize = 20;
/// A marker weighs as much as this many points.
const MARKER_WEIGHT: f64 = 10.0;

/// The target's nearest point and its normal there, or `None` if no point is in reach.
type Partner = Option<(V3, V3)>;

/// A cloud that others are fitted to.
pub struct Target<'a> {
    points: &'a [V3],
    tree: Tree,
}

impl<'a> Target<'a> {
    /// Indexes the points for searching. They need no normals, since the few that are used are computed on demand.
    pub fn new(points: &'a [V3]) -> Self {
        Self { points, tree: Tree::new(points) }
    }

    /// Returns the point nearest to `to` and the normal there, or `None` if no point lies within `reach`.
    pub fn nearest(&self, to: V3, reach: f64) -> Option<(V3, V3)> {
        let mut found = Vec::with_capacity(NEIGHBOURS);
        let at = self.tree.place(to);
        self.tree.nearest(at, 1, reach.powi(2) as f32, &mut found);
        let nearest = found.first()?.1;
        self.tree.nearest(nearest.at, NEIGHBOURS, f32::INFINITY, &mut found);
        let plane = Plane::through(found.iter().map(|(_, other)| widened(other.at) - widened(nearest.at)));
        Some((self.points[nearest.number as usize], plane.normal))
    }
}

/// The result of registering points to a target.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// The rigid motion that brings the points onto the target.
    pub pose: Isometry3<f64>,
    /// The number of points that have a partner on the target.
    pub paired: usize,
    /// The RMS distance of the paired points from their partners' tangent planes, in millimetres.
    pub rms: f64,
}

/// Refines the pose `start` so that `points` fit a target. `partner` returns the target's nearest point and normal for
/// a position. Each of `markers` pairs a point with the position where it belongs. A degree of freedom that the data do
/// not constrain keeps its starting value.
pub fn icp(
    points: &[V3],
    start: Isometry3<f64>,
    markers: &[(V3, V3)],
    partner: &(dyn Fn(V3) -> Partner + Sync),
) -> Fit {
    let mut fit = Fit { pose: start, paired: 0, rms: 0.0 };
    // For each point, this holds where it was when it was last paired, and the partner that it got.
    let mut pairs: Vec<Option<(V3, Partner)>> = vec![None; points.len()];
    for _ in 0..ROUNDS {
        let moved = |point: &V3| (fit.pose * Point3::from(*point)).coords;
        pairs.par_iter_mut().zip(points).for_each(|(pair, point)| {
            let now = moved(point);
            // A point keeps its partner if it has moved little compared with its distance from that partner, since a
            // new search would hardly find another.
            let stays =
                |&(then, old): &(V3, Partner)| old.is_some_and(|(on, _)| (now - then).norm() < 0.2 * (now - on).norm());
            *pair = pair.filter(stays).or_else(|| Some((now, partner(now))));
        });
        let term = |(point, pair): (&V3, &Option<(V3, Partner)>)| {
            let (on, normal) = pair.as_ref()?.1?;
            let point = moved(point);
            Some(PlaneTerm { point, normal, distance_mm: (point - on).dot(&normal), weight: 1.0 })
        };
        let mut terms: Vec<PlaneTerm> = points.iter().zip(&pairs).filter_map(term).collect();
        let mut distances: Vec<f64> = terms.iter().map(|term| term.distance_mm.abs()).collect();
        let on_markers = markers.iter().flat_map(|(marker, place)| {
            let point = moved(marker);
            let along = |i| PlaneTerm {
                point,
                normal: V3::ith(i, 1.0),
                distance_mm: point[i] - place[i],
                weight: MARKER_WEIGHT,
            };
            [0, 1, 2].map(along)
        });
        let on_markers: Vec<PlaneTerm> = on_markers.collect();
        fit.paired = terms.len();
        fit.rms = (distances.iter().map(|it| it * it).sum::<f64>() / terms.len().max(1) as f64).sqrt();
        if terms.len() < 6 {
            break;
        }

        // Cauchy weights reduce the influence of outliers. A weight halves at five times the median distance.
        let width_mm = 5.0 * *distances.select_nth_unstable_by(fit.paired / 2, f64::total_cmp).1 + 1e-3;
        for term in &mut terms {
            term.weight = (1.0 + (term.distance_mm / width_mm).powi(2)).recip();
        }
        terms.extend(on_markers);
        let count = terms.len() as f64;
        let centre = terms.iter().map(|term| term.point).sum::<V3>() / count;
        let lever_mm = (terms.iter().map(|term| (term.point - centre).norm_squared()).sum::<f64>() / count).sqrt();
        let pivot = Pivot::new(centre, lever_mm.max(1e-9));
        let mut equations = pivot.equations(terms);
        equations.matrix += Matrix6::identity() * (1e-6 * count);
        let step = equations.solve().unwrap_or_default();
        fit.pose = pivot.motion(step) * fit.pose;
        if step.norm() < ARRIVED_MM {
            break;
        }
    }
    fit
}
