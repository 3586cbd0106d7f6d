//! Finds a first, rough pose of the blade: from three pairs of points, from the clamping, or from the principal axes of
//! scan and model.

use std::f64::consts::{FRAC_PI_4, PI};

use nalgebra::{Isometry3, Matrix3, Matrix6, Rotation3, UnitQuaternion};
use rayon::prelude::*;
use recontour_geometry::stats::subsample;
use recontour_geometry::{V3, moved};
use recontour_refusal::weld::WeldRefusal;
use serde::{Deserialize, Serialize};

use super::location::Location;
use crate::part::WeldPart;
use crate::part::airfoil::Airfoil;
use crate::part::weld::Pair;
use crate::register::Policy;

/// A point this near to the rigid model counts as a point of the blade, however the blade is bent.
pub const NEAR_MM: f64 = 0.3;
/// A pose is accepted only if at least this share of the points lies within [`NEAR_MM`] of the model.
const QUORUM_SHARE: f64 = 0.4;
/// A pose that moves no part of the blade further than this is put down to the error of clamping.
const CLAMPING_ERROR_MM: f64 = 3.0;
/// Another pose rivals the best one if its scatter is less than this multiple of the best one's. The scan is then
/// refused as ambiguous.
const RIVAL_RATIO: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FirstGuess {
    Pairs,
    Clamping,
    Search,
}

pub struct Rough {
    pub location: Location,
    pub start: FirstGuess,
    /// Whether the scan is in a frame of its own, and not in the machine's.
    pub is_elsewhere: bool,
}

/// Returns the orthonormal frame with its origin at the first point, X towards the second, and the third in its XY
/// plane.
fn frame([first, second, third]: [V3; 3]) -> Isometry3<f64> {
    let x = (second - first).normalize();
    let z = x.cross(&(third - first)).normalize();
    placed(Matrix3::from_columns(&[x, z.cross(&x), z]), first)
}

fn placed(axes: Matrix3<f64>, origin: V3) -> Isometry3<f64> {
    Isometry3::from_parts(origin.into(), UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(axes)))
}

/// Returns the principal-axes frame of the points. Its origin is their mean, and Z is the direction of least extent.
fn principal(points: &[V3]) -> Isometry3<f64> {
    let mean = points.iter().sum::<V3>() / points.len() as f64;
    let moments: Matrix3<f64> = points.iter().map(|point| (point - mean) * (point - mean).transpose()).sum();
    let eigen = moments.symmetric_eigen();
    let least = eigen.eigenvalues.imin();
    let [z, x] = [least, (least + 1) % 3].map(|column| V3::from(eigen.eigenvectors.column(column)));
    placed(Matrix3::from_columns(&[x, z.cross(&x), z]), mean)
}

fn is_clamped(airfoil: &Airfoil, location: &Location) -> bool {
    let corners = [airfoil.levels.low, airfoil.levels.high].map(|s| [0.0, 0.5].map(|t| airfoil.chart.surface.at(s, t)));
    corners.iter().flatten().all(|&corner| (moved(&location.pose, corner) - corner).norm() < CLAMPING_ERROR_MM)
}

pub fn rough(blade: &WeldPart, points: &[V3], pairs: &[Pair], policy: Policy) -> Result<Rough, WeldRefusal> {
    let tried = subsample(points, 3000);
    let airfoil = &blade.airfoil;
    let settled = |pose: Isometry3<f64>| {
        let mut location = Location::new(airfoil, pose);
        // The first fit holds the span fixed. Whether the scan determines the span is known only once the rest fits.
        let mut projection = Matrix6::identity();
        projection[(2, 2)] = 0.0;
        location.settle(blade, &tried, &projection, NEAR_MM);
        let mut touches = location.touches(blade, &tried);
        touches.retain(|touch| touch.height_mm.abs() < if touch.place.is_some() { NEAR_MM } else { 1.0 });
        let freedom = location.freedom(&touches);
        let (share, _) = location.settle(blade, &tried, &freedom.projection, NEAR_MM);
        (location, share, freedom.holds_span)
    };
    let (pose, start) = match (pairs, policy) {
        (&[a, b, c], Policy::IfElsewhere | Policy::Always) => {
            let [scan, model] =
                [[a, b, c].map(|it| it.scan_mm.into()), [a, b, c].map(|it| it.model_mm.into())].map(frame);
            (model * scan.inverse(), FirstGuess::Pairs)
        }
        _ => (Isometry3::identity(), FirstGuess::Clamping),
    };
    let done = |location: Location, start: FirstGuess| {
        Ok(Rough { is_elsewhere: policy == Policy::Always || !is_clamped(airfoil, &location), location, start })
    };
    let (location, share, _) = settled(pose);
    if share >= QUORUM_SHARE && (start == FirstGuess::Pairs || is_clamped(airfoil, &location)) {
        return done(location, start);
    } else if start == FirstGuess::Pairs || policy == Policy::Never {
        return Err(WeldRefusal::NotFound { share: if share < QUORUM_SHARE { share } else { 0.0 } });
    }
    match settled(search(blade, points)?) {
        (_, share, _) if share < QUORUM_SHARE => Err(WeldRefusal::NotFound { share }),
        (.., true) => Err(WeldRefusal::SpanLoose),
        (location, ..) => done(location, FirstGuess::Search),
    }
}

/// Searches for the pose with no first guess. It aligns the scan's principal axes with the model's in each of 16
/// orientations, refines each start, and returns the best.
fn search(blade: &WeldPart, points: &[V3]) -> Result<Isometry3<f64>, WeldRefusal> {
    let tried = subsample(points, 400);
    let model = blade.solid.mesh.sampled(2.0);
    let airfoil = &blade.airfoil;
    // The scan may include the root, or show only the outer part of the airfoil. So three portions of the model are
    // tried.
    let parts = [f64::NEG_INFINITY, airfoil.levels.low, airfoil.levels.at(0.4)].map(|lowest| {
        principal(&model.iter().copied().filter(|point| point.dot(&airfoil.span) >= lowest).collect::<Vec<V3>>())
    });
    let turn = |i: u32| {
        Isometry3::rotation(V3::z() * FRAC_PI_4 * f64::from(i / 2))
            * Isometry3::rotation(V3::x() * PI * f64::from(i % 2))
    };
    let scan = principal(&subsample(points, 20_000)).inverse();
    let starts: Vec<Isometry3<f64>> = (0..16).flat_map(|i| parts.map(|model| model * turn(i) * scan)).collect();
    let refined = |&pose: &Isometry3<f64>| {
        let mut location = Location::new(airfoil, pose);
        let (share, scatter) = location.settle(blade, &tried, &Matrix6::identity(), NEAR_MM);
        (location.pose, share, scatter)
    };
    let mut found: Vec<_> = starts.par_iter().map(refined).collect();
    let share = found.iter().map(|&(_, share, _)| share).fold(0.0, f64::max);
    found.retain(|&(_, own, _)| own >= QUORUM_SHARE.max(0.8 * share));
    found.sort_by(|a, b| a.2.total_cmp(&b.2));
    let &(best, _, least) = found.first().ok_or(WeldRefusal::NotFound { share })?;
    let is_turned = |pose: &Isometry3<f64>| pose.rotation.angle_to(&best.rotation) > 0.5;
    if found.iter().any(|(pose, _, scatter)| is_turned(pose) && *scatter < RIVAL_RATIO * least + 0.005) {
        Err(WeldRefusal::TwoPoses)
    } else {
        Ok(best)
    }
}
