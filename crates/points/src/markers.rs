//! Matches the markers of one view to those of another, using the distances between them.

use nalgebra::{Isometry3, Matrix3, Point3, Rotation3, UnitQuaternion};
use rayon::prelude::*;

use crate::V3;

/// Each marker forms triangles with this many of its nearest neighbours.
const NEAREST: usize = 9;

/// The result of matching a view's markers to known markers.
#[derive(Clone, Debug)]
pub struct Matched {
    /// The rigid motion that brings the view's markers onto the known ones.
    pub pose: Isometry3<f64>,
    /// The matched markers, each as its position in the view and its known position.
    pub pairs: Vec<(V3, V3)>,
}

/// The reason why a view's markers could not be matched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unmatched {
    /// The view does not share three markers that span a plane with the known ones.
    TooFew,
    /// A different pose matches equally many markers.
    Ambiguous,
}

/// Returns the least-squares rigid motion from the first point of each pair to the second, by Kabsch's method.
fn pose(pairs: &[(V3, V3)]) -> Option<Isometry3<f64>> {
    let (from, to) = pairs.iter().fold((V3::zeros(), V3::zeros()), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
    let from = from / pairs.len() as f64;
    let to = to / pairs.len() as f64;
    let spread: Matrix3<f64> = pairs.iter().map(|(own, known)| (known - to) * (own - from).transpose()).sum();
    let (left, right) = Some(spread.svd(true, true)).and_then(|svd| svd.u.zip(svd.v_t))?;
    let turn = left * Matrix3::from_diagonal(&V3::new(1.0, 1.0, (left * right).determinant())) * right;
    let turn = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(turn));
    Some(Isometry3::from_parts((to - turn * from).into(), turn))
}

/// Finds the pose that brings the most of a view's `own` markers onto `known` ones. Two markers match if they come
/// within `tolerance` millimetres of each other. The order of neither list matters.
pub fn match_markers(own: &[V3], known: &[V3], tolerance: f64) -> Result<Matched, Unmatched> {
    let moved = |pose: &Isometry3<f64>, point: V3| (pose * Point3::from(point)).coords;
    let grown = |pairs: &[(V3, V3)]| {
        let pose = pose(pairs)?;
        let pair = |&point: &V3| {
            let at = moved(&pose, point);
            known.iter().find(|&other| (other - at).norm() < tolerance).map(|&other| (point, other))
        };
        Some(Matched { pose, pairs: own.iter().filter_map(pair).collect() }).filter(|it| it.pairs.len() >= 3)
    };
    // Each triangle of a marker and two of its neighbours is compared with the triangles of known markers. If the sides
    // agree, the three pairs give a pose, which is then refitted to all the markers that it matches.
    let from_corner = |&a: &V3| {
        let mut nearest = own.to_vec();
        let mut found = Vec::<Matched>::new();
        nearest.sort_by(|p, q| (p - a).norm().total_cmp(&(q - a).norm()));
        nearest.truncate(NEAREST + 1);
        let is_alike = |[p, q]: [V3; 2], [r, s]: [V3; 2]| ((p - q).norm() - (r - s).norm()).abs() < tolerance;
        for (i, &b) in nearest.iter().enumerate().skip(1) {
            let sides = known.iter().flat_map(|&d| known.iter().map(move |&e| [d, e]));
            for [d, e] in sides.filter(|&side| is_alike([a, b], side)) {
                let spans =
                    |&&c: &&V3| (b - a).cross(&(c - a)).norm() > 20.0 * tolerance * (b - a).norm().max((c - a).norm());
                for &c in nearest[i + 1..].iter().filter(spans) {
                    let thirds = known.iter().filter(|&&f| is_alike([a, c], [d, f]) && is_alike([b, c], [e, f]));
                    for pairs in thirds.map(|&f| [(a, d), (b, e), (c, f)]) {
                        if !found.iter().any(|it| pairs.iter().all(|pair| it.pairs.contains(pair))) {
                            found.extend(grown(&pairs).and_then(|it| grown(&it.pairs)).and_then(|it| grown(&it.pairs)));
                        }
                    }
                }
            }
        }
        found
    };
    let found: Vec<Matched> = own.par_iter().flat_map_iter(from_corner).collect();
    let best = found.iter().max_by_key(|it| it.pairs.len()).ok_or(Unmatched::TooFew)?;
    let is_other =
        |it: &Matched| best.pairs.iter().any(|&(own, known)| (moved(&it.pose, own) - known).norm() > 5.0 * tolerance);
    if found.iter().any(|it| it.pairs.len() == best.pairs.len() && is_other(it)) {
        Err(Unmatched::Ambiguous)
    } else {
        Ok(best.clone())
    }
}
