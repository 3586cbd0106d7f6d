//! A trailing edge that is cut square: a flat base between two corners.
//!
//! Its apex is the middle of the base. The repair breaks both corners, as a shop would by hand, since a sharp corner is
//! a burr and a start for cracks. The outline is averaged along its arc for that, with a bell curve. This leaves base
//! and flanks where they are, and makes no hollow that a ball could not cut.

use recontour_geometry::polyline::Polyline;
use recontour_geometry::{Interval, V3};

use super::nose;
use super::nose::Nose;

/// The flanks are first looked at between these shares of the perimeter from the edge, which is behind any base.
const FLANK_SHARES: [f64; 2] = [0.08, 0.12];
/// A base is flat if it bends by less than `FLAT_DEG` within this share of its scale from the apex. A circle bends by
/// 28° there.
const FLAT_SHARE: f64 = 0.4;
const FLAT_DEG: f64 = 8.0;
/// The standard deviation of the bell curve, as a share of the edge's scale.
const BELL_SHARE: f64 = 0.12;
/// The least radius that it leaves on a right angle, in standard deviations.
const RADIUS_SIGMAS: f64 = 0.89;

/// Finds the base that faces roughly towards `facing`, as [`nose::find`] finds a round nose.
pub fn find(outline: &Polyline, facing: V3, girth_mm: f64) -> Option<Nose> {
    let mut arc_mm = nose::foremost(outline, facing)?;
    let mut runs_mm = FLANK_SHARES.map(|share| share * girth_mm.min(outline.length()));
    let mut found = None;
    for _ in 0..4 {
        let flank = |side: f64| {
            let [near, far] = runs_mm.map(|run| outline.at(arc_mm + side * run));
            (far? - near?).try_normalize(1e-9)
        };
        let axis = (flank(1.0)? + flank(-1.0)?).try_normalize(1e-6)?;
        // Flanks that open wider belong to a block.
        let is_wedge = flank(1.0)?.angle(&flank(-1.0)?) < std::f64::consts::FRAC_PI_4;
        arc_mm = nose::centred(outline, arc_mm, -axis, 0.5 * runs_mm[0])?;
        let scale_mm = nose::scale_at(outline, arc_mm)?;
        runs_mm = [1.5 * scale_mm, 3.0 * scale_mm];
        found = is_wedge.then_some((axis, scale_mm));
    }
    let (axis, scale_mm) = found?;
    let apex = outline.at(arc_mm)?;
    let [before, after] = [-1.0, 1.0].map(|side| outline.at(arc_mm + side * FLAT_SHARE * scale_mm));
    let is_flat = (apex - before?).angle(&(after? - apex)) < FLAT_DEG.to_radians();
    let depth_mm = Interval::around(outline.corners().map(|(_, point)| (point - apex).dot(&axis))).high;
    (is_flat && axis.dot(&facing) < 0.0).then_some(Nose { arc_mm, apex, axis, scale_mm, depth_mm, is_round: false })
}

/// Returns the point that lies `arc_mm` from the apex of `base`, on the outline with its corners broken.
pub fn broken(outline: &Polyline, base: &Nose, arc_mm: f64) -> Option<V3> {
    if arc_mm.abs() > 2.0 * base.scale_mm {
        return outline.at(base.arc_mm + arc_mm);
    }
    let mut sum = V3::zeros();
    let mut total = 0.0;
    for sigmas in Interval::new(-3.5, 3.5).divided(84) {
        let weight = (-0.5 * sigmas * sigmas).exp();
        sum += outline.at(base.arc_mm + arc_mm + sigmas * BELL_SHARE * base.scale_mm)? * weight;
        total += weight;
    }
    Some(sum / total)
}

/// Returns the radius of the broken corners of a base that has this scale.
pub fn corner_radius_mm(scale_mm: f64) -> f64 {
    RADIUS_SIGMAS * BELL_SHARE * scale_mm
}
