//! Turns a contact path into the moves of one machine. This is the last step in planning every finishing path.

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::polyline::thin;
use recontour_machine::Speed;

use super::Move;
use super::contact::{Contact, ContactPath, Leg, Thinning};
use crate::Setup;

/// A path starts and ends this far out along the tool's axis.
const APPROACH_MM: f64 = 30.0;
/// The most that a rotary axis turns in one block.
const LONGEST_TURN_DEG: f64 = 90.0;
/// A cut may use this share of a rotary axis's top speed. Where it would need more, the feed is lowered by a whole
/// power of `FEED_RATIO`.
const ROTARY_SPEED_SHARE: f64 = 0.9;
const FEED_RATIO: f64 = 0.8;
/// A program's four decimals can shorten a move by this much. That counts where the tool swings round a sharp edge.
const ROUNDING_MM: f64 = 0.000_175;
/// A roughing layer's thickness, and the scallop of its passes, as shares of the tool's greatest depth of cut.
const LAYER_SHARE: f64 = 0.88;
pub const LAYER_SCALLOP_SHARE: f64 = 0.04;
/// Rapids keep this far from the uncut blade.
pub const LINK_HEIGHT_MM: f64 = 2.0;

/// Returns the heights above the target, in millimetres, of the equal layers in which material is roughed off. The top
/// layer comes first, and the finishing cut is not included.
pub fn layers(deepest: f64, max_depth: f64) -> impl Iterator<Item = f64> {
    let count = (deepest / (LAYER_SHARE * max_depth)).ceil();
    (1..count as u32).rev().map(move |layer| deepest * f64::from(layer) / count)
}

/// Adds a rapid approach before the first move and a rapid retraction after the last, both along the tool axis.
pub fn approach(setup: &Setup, moves: &mut Vec<Move>) {
    let withdrawn = |at: &Move| Move {
        centre: at.centre + setup.sheet().tool_axis(at.rotary) * APPROACH_MM,
        speed: Speed::Rapid,
        ..*at
    };
    let first = moves.first().map(withdrawn);
    let last = moves.last().map(withdrawn);
    moves.splice(..0, first);
    moves.extend(last);
}

/// Divides each move that turns a rotary axis so far that a control might take the other way round.
pub fn divide_long_turns(moves: &[Move]) -> Vec<Move> {
    divide(moves, |from, to| from.rotary.distance(to.rotary) / LONGEST_TURN_DEG)
}

/// Divides each move into equal pieces: at least as many as `least_pieces` gives for its start and its end.
pub fn divide(moves: &[Move], least_pieces: impl Fn(&Move, &Move) -> f64) -> Vec<Move> {
    let pieces = |&[from, to]: &[Move; 2]| {
        let count = least_pieces(&from, &to).ceil();
        let shares = (1..count as u32).map(move |piece| f64::from(piece) / count);
        let at = move |share: f64| Move {
            centre: from.centre.lerp(&to.centre, share),
            rotary: from.rotary.lerp(to.rotary, share),
            ..to
        };
        shares.map(at).chain([to])
    };
    moves.first().copied().into_iter().chain(moves.array_windows().flat_map(pieces)).collect()
}

/// Lowers the feed where a rotary axis could not keep up.
pub fn limit_feeds(setup: &Setup, moves: &mut [Move]) {
    let feed_mm_min = setup.feed_mm_min();
    let radius = setup.part.file().tool.radius();
    let to_workpiece = setup.placement.transform().inverse();
    let axis = |at: &Move| to_workpiece.direction(setup.machine.kinematics.tool_axis(at.rotary));
    // Depending on the dialect, the feed applies to the tool tip or to the ball's centre. The shorter of their two
    // paths takes less time, so it decides.
    for i in 1..moves.len() {
        let from = &moves[i - 1];
        let to = &moves[i];
        let way = to.centre - from.centre;
        let shorter_mm = way.norm().min((way - (axis(to) - axis(from)) * radius).norm());
        let seconds = 60.0 * (shorter_mm - ROUNDING_MM).max(0.1 * shorter_mm) / feed_mm_min;
        let needed = setup.machine.seconds_to_turn(from.rotary, to.rotary) / ROTARY_SPEED_SHARE;
        if to.speed == Speed::Feed && needed > seconds {
            let share = FEED_RATIO.powf((seconds / needed).log(FEED_RATIO).ceil());
            moves[i].feed_share = share.max(1.0 / feed_mm_min);
        }
    }
}

/// Converts a contact path into thinned moves. `solve` is called with each tool axis in turn, in the table frame, and
/// returns the rotary axes for it.
pub fn from_path(setup: &Setup, path: &ContactPath, mut solve: impl FnMut(V3) -> Rotary) -> Vec<Move> {
    let placement = setup.placement.transform();
    let radius_mm = setup.part.file().tool.radius();
    let mut to_move = |contact: &Contact| Move {
        centre: contact.ball_centre(radius_mm),
        rotary: solve(placement.direction(contact.axis)),
        speed: contact.speed,
        feed_share: 1.0,
    };
    let dense: Vec<Vec<Move>> = path.legs.iter().map(|leg| leg.contacts.iter().map(&mut to_move).collect()).collect();
    let kept = |(moves, leg): (Vec<Move>, &Leg)| match leg.thinning {
        Some(thinning) => thinned(&moves, thinning),
        None => moves,
    };
    dense.into_par_iter().zip(&path.legs).flat_map_iter(kept).collect()
}

fn thinned(moves: &[Move], Thinning { tolerance_mm, most_turn_deg }: Thinning) -> Vec<Move> {
    let (centres, rotary): (Vec<V3>, Vec<Rotary>) = moves.iter().map(|at| (at.centre, at.rotary)).unzip();
    let is_steady = |i: usize, j: usize| (i..=j).all(|k| rotary[i].distance(rotary[k]) <= most_turn_deg);
    thin(&centres, tolerance_mm, is_steady).into_iter().map(|i| moves[i]).collect()
}
