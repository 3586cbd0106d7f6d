//! Refines a path where its ball would cut into the target.
//!
//! A straight move may cut the corner of a curved pass, and a ball cannot follow a hollow that is tighter than itself.
//! Such a move is divided, and each of its points is lifted until the ball only touches.

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_machine::Speed;

use super::{Move, moves};

/// The spacing at which a move is tried and divided.
const STEP_MM: f64 = 0.2;
/// A move that goes no deeper than this stays as it is.
const ALLOWED_MM: f64 = 0.001;
/// The step by which the direction away from the target is found.
const PROBE_MM: f64 = 0.01;

/// Returns the refined moves. `gap_mm` gives the distance between the target and a ball with this centre.
pub fn lifted_off(moves: &[Move], gap_mm: &(dyn Fn(V3) -> f64 + Sync)) -> Vec<Move> {
    let lifted = |at: Move| {
        let here_mm = gap_mm(at.centre);
        if here_mm >= 0.0 {
            return at;
        }
        let rise =
            |axis: usize| gap_mm(at.centre + V3::ith(axis, PROBE_MM)) - gap_mm(at.centre - V3::ith(axis, PROBE_MM));
        let away = V3::from_fn(|axis, _| rise(axis)).try_normalize(0.0).unwrap_or_default();
        Move { centre: at.centre - away * here_mm, ..at }
    };
    let refined = |pair: &[Move]| {
        let pieces = moves::divide(pair, |from, to| (to.centre - from.centre).norm() / STEP_MM);
        let is_too_deep = pair[1].speed == Speed::Feed && pieces.iter().any(|at| gap_mm(at.centre) < -ALLOWED_MM);
        if is_too_deep { pieces[1..].iter().copied().map(lifted).collect() } else { vec![pair[1]] }
    };
    let rest: Vec<Move> = moves.par_windows(2).flat_map_iter(refined).collect();
    moves.first().copied().into_iter().chain(rest).collect()
}
