//! Iterative closest points, from point to plane.

use nalgebra::{Isometry3, Matrix6, Point3, Translation3, UnitQuaternion, Vector6};
use rayon::prelude::*;

use crate::V3;
use crate::plane::{Plane, widened};
use crate::tree::Tree;

const ROUNDS: usize = 40;
/// A step that moves the points by less has arrived.
const ARRIVED: f64 = 1e-4;
const NEIGHBOURS: usize = 20;
/// A marker weighs as much as this many points.
const MARKER: f64 = 10.0;

/// A place on the target and its normal, if one is in reach.
type Partner = Option<(V3, V3)>;

/// A cloud that others are fitted to.
pub struct Target<'a> {
    points: &'a [V3],
    tree: Tree,
}

impl<'a> Target<'a> {
    /// It needs no normals: those few that are asked for are worked out then.
    pub fn new(points: &'a [V3]) -> Self {
        Self { points, tree: Tree::new(points) }
    }

    /// The nearest point within a distance, and the normal there.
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

/// Where points fit.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// What brings them there.
    pub pose: Isometry3<f64>,
    /// How many have a partner.
    pub paired: usize,
    /// Of their distances from its plane.
    pub rms: f64,
}

/// Refines a pose. `partner` gives a point's nearest.
/// `markers` are points with the places where they belong. A direction that nothing shows stays as it starts.
pub fn icp(
    points: &[V3],
    start: Isometry3<f64>,
    markers: &[(V3, V3)],
    partner: &(dyn Fn(V3) -> Partner + Sync),
) -> Fit {
    let mut fit = Fit { pose: start, paired: 0, rms: 0.0 };
    // Where each point was when it was last paired, and its partner.
    let mut pairs: Vec<Option<(V3, Partner)>> = vec![None; points.len()];
    for _ in 0..ROUNDS {
        let moved = |point: &V3| (fit.pose * Point3::from(*point)).coords;
        pairs.par_iter_mut().zip(points).for_each(|(pair, point)| {
            let now = moved(point);
            // A move that is small against the distance from the partner will hardly find another.
            let stays =
                |&(then, old): &(V3, Partner)| old.is_some_and(|(on, _)| (now - then).norm() < 0.2 * (now - on).norm());
            *pair = pair.filter(stays).or_else(|| Some((now, partner(now))));
        });
        let paired = points.iter().zip(&pairs).filter_map(|(point, pair)| Some((moved(point), pair.as_ref()?.1?)));
        let mut terms: Vec<(V3, V3, f64)> =
            paired.map(|(at, (on, normal))| (at, normal, (at - on).dot(&normal))).collect();
        let mut sizes: Vec<f64> = terms.iter().map(|term| term.2.abs()).collect();
        (fit.paired, fit.rms) =
            (terms.len(), (sizes.iter().map(|it| it * it).sum::<f64>() / terms.len().max(1) as f64).sqrt());
        if terms.len() < 6 {
            break;
        }
        let width = 5.0 * *sizes.select_nth_unstable_by(fit.paired / 2, f64::total_cmp).1 + 1e-3;
        let on_markers = markers.iter().map(|(point, place)| (moved(point), place));
        terms.extend(on_markers.flat_map(|(at, place)| [0, 1, 2].map(|i| (at, V3::ith(i, 1.0), at[i] - place[i]))));

        let centre = terms.iter().map(|term| term.0).sum::<V3>() / terms.len() as f64;
        let lever =
            (terms.iter().map(|term| (term.0 - centre).norm_squared()).sum::<f64>() / terms.len() as f64).sqrt();
        let mut normal = Matrix6::identity() * (1e-6 * terms.len() as f64);
        let mut right = Vector6::zeros();
        for (i, (at, way, off)) in terms.into_iter().enumerate() {
            let moment = (at - centre).cross(&way) / lever.max(1e-9);
            let gradient = Vector6::new(way.x, way.y, way.z, moment.x, moment.y, moment.z);
            let weight = if i < fit.paired { (1.0 + (off / width).powi(2)).recip() } else { MARKER };
            normal += gradient * gradient.transpose() * weight;
            right -= gradient * (off * weight);
        }
        let step = normal.cholesky().map_or(Vector6::zeros(), |normal| normal.solve(&right));
        let turn = UnitQuaternion::new(step.fixed_rows::<3>(3) / lever.max(1e-9));
        fit.pose = Translation3::from(step.xyz()) * Isometry3::rotation_wrt_point(turn, centre.into()) * fit.pose;
        if step.norm() < ARRIVED {
            break;
        }
    }
    fit
}
