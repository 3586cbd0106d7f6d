//! Ties a scan to a probe's touches.
//!
//! The probe sits in the spindle as the tool does, and the sensor hangs beside it. So a scan that is shifted onto a few
//! touches lies in the tool's frame. The probe can also reach a trailing edge that no view shows.

use nalgebra::{Matrix2, Vector6};
use rayon::prelude::*;
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::plane::Plane;
use recontour_geometry::stats::{biweight, quantile};
use recontour_geometry::{V2, V3};
use recontour_refusal::Refusal;
use recontour_refusal::probe::ProbeRefusal;

use super::tip_rounds::Reach;
use super::{Aim, Round, Touches, edge_rounds, tip_rounds};
use crate::Measurement;
use crate::part::chords::Chord;
use crate::part::{EdgePart, Part};

/// The scan is searched this far beyond the ball.
const SEARCH_MM: f64 = 0.5;
/// The points that are fitted lie no more than this further from the ball's centre than the nearest do.
const SHELL_MM: f64 = 0.08;
const LEAST_POINTS: usize = 15;
const LEAST_TOUCHES: usize = 6;
/// A point this far off the fit is a reflection.
const OUTLIER_MM: f64 = 0.05;
/// No touch may lie further than this from the shifted scan.
const MOST_MISFIT_MM: f64 = 0.025;
/// In every direction across the span, the touches must tell as much as this many that face that way.
const LEAST_FACING: f64 = 1.5;
const REAR_SECTIONS: usize = 5;
/// A touch is of the far edge if it lies this near to where the model has that edge's touch.
const REAR_SEARCH_MM: f64 = 3.0;
/// The far edge is probed over this share of the span, in its middle.
const REAR_SHARE: f64 = 0.8;

#[derive(Clone)]
pub struct Tie {
    pub shift_mm: V3,
    /// The greatest distance of a touch from the shifted scan.
    pub misfit_mm: f64,
    /// For each touch on the far edge: its `s`, and how far it shows the blade to sit forward.
    pub forward_mm: Vec<(f64, f64)>,
}

impl Tie {
    pub fn warning(&self) -> String {
        let [x, y, z] = self.shift_mm.into();
        let misfit_mm = self.misfit_mm;
        format!(
            "the scan was moved by {x:.4}, {y:.4}, {z:.4} mm onto the probe's touches, and meets them within {misfit_mm:.4} mm"
        )
    }
}

/// Returns the places of a round that ties a scan. For an edge, the second round is that of the far edge.
pub fn round(part: &Part, index: usize, so_far: Touches) -> Result<Option<Round>, Refusal> {
    match (part, index) {
        (Part::Weld(part), _) => tip_rounds::round(part, index, so_far, Reach::CleanBlade),
        (Part::Edge(part), 0) => Ok(Some(edge_rounds::for_tie(part, so_far.radius_mm)?)),
        (Part::Edge(part), 1) => Ok(rear_round(part, so_far.radius_mm)),
        _ => Ok(None),
    }
}

fn rear_round(part: &EdgePart, radius_mm: f64) -> Option<Round> {
    let edge = &part.nominal.edge;
    let span = edge.domain().grown(-0.5 * (1.0 - REAR_SHARE) * edge.domain().length());
    let aim = |chord: Chord| Aim { centre: rear_touch(&chord, radius_mm), normal: chord.direction(), recess_mm: 0.0 };
    let aims: Vec<Aim> =
        span.divided(REAR_SECTIONS - 1).into_iter().filter_map(|s| part.nominal.chords().at(s)).map(aim).collect();
    let across = aims.first()?.normal;
    Some(Round { aims, stylus: part.file.nominal.span_axis.vector(), across })
}

fn rear_touch(chord: &Chord, radius_mm: f64) -> V3 {
    chord.rear + chord.direction() * radius_mm
}

/// Returns a touch's `s` and how far it shows the blade to sit forward, if it is of the far edge. A ball that has met
/// that edge a little aside shows too short a chord, which errs on the safe side.
fn forward_mm(part: &EdgePart, centre: V3, radius_mm: f64) -> Option<(f64, f64)> {
    let edge = &part.nominal.edge;
    let chords = edge.domain().stepped(0.1).into_iter().filter_map(|s| part.nominal.chords().at(s));
    let off_level_mm = |chord: &Chord| (centre - rear_touch(chord, radius_mm)).dot(&edge.span_axis).abs();
    let chord = chords.min_by(|a, b| off_level_mm(a).total_cmp(&off_level_mm(b)))?;
    let short = rear_touch(&chord, radius_mm) - centre;
    let is_behind = short.cross(&chord.direction()).norm() < 0.1 * radius_mm && short.norm() < REAR_SEARCH_MM;
    is_behind.then(|| (chord.s, short.dot(&chord.direction()) / chord.per_depth(edge)))
}

/// Returns the scan's distance from a ball's centre, and the direction from the scan to that centre.
fn reach(points: &[V3], centre: V3, radius_mm: f64) -> Option<(f64, V3)> {
    let near: Vec<V3> =
        points.iter().map(|point| point - centre).filter(|away| away.norm() < radius_mm + SEARCH_MM).collect();
    let least_mm = quantile(&mut near.iter().map(V3::norm).collect::<Vec<f64>>(), 0.05)?;
    let shell: Vec<V3> = near.into_iter().filter(|away| away.norm() < least_mm + SHELL_MM).collect();
    let towards = shell.iter().sum::<V3>().try_normalize(0.0).filter(|_| shell.len() >= LEAST_POINTS)?;
    let [u, v] = Plane { normal: towards, scatter: 0.0 }.axes();

    // The distance is a bowl over the surface, and the bowl's floor is where the ball touches.
    let terms = |at: V2| Vector6::new(1.0, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y);
    let mut bowl: Option<Vector6<f64>> = None;
    for _ in 0..4 {
        let mut equations = NormalEquations::<6>::new(1e-9);
        for away in &shell {
            let row = terms(V2::new(away.dot(&u), away.dot(&v)));
            let off_mm = away.norm() - bowl.map_or(least_mm, |bowl| row.dot(&bowl));
            equations.observe(
                row,
                away.norm(),
                biweight(off_mm, if bowl.is_some() { OUTLIER_MM } else { 2.0 * SHELL_MM }),
            );
        }
        bowl = Some(equations.solve()?);
    }
    let bowl = bowl?;
    let floor =
        -Matrix2::new(2.0 * bowl[3], bowl[4], bowl[4], 2.0 * bowl[5]).cholesky()?.solve(&V2::new(bowl[1], bowl[2]));
    let distance_mm = terms(floor).dot(&bowl);
    let to_floor = towards * distance_mm + u * floor.x + v * floor.y;
    (floor.norm() < SEARCH_MM).then(|| (distance_mm, -to_floor.normalize()))
}

/// Shifts a scan onto the touches. A shift of over `limit_mm` is refused, as a fault of calibration or of clamping.
pub fn tie(
    part: &Part,
    scan: &mut Measurement,
    Touches { centres, radius_mm }: Touches,
    limit_mm: f64,
) -> Result<(), ProbeRefusal> {
    let at_rear = |centre: V3| if let Part::Edge(part) = part { forward_mm(part, centre, radius_mm) } else { None };
    let on_scan = centres.par_iter().filter(|&&centre| at_rear(centre).is_none());
    let reaches: Vec<(f64, V3)> = on_scan.filter_map(|&centre| reach(&scan.points, centre, radius_mm)).collect();
    // An airfoil's touches hardly tell a shift along its span, so none is made.
    let [u, v] = Plane { normal: part.file().nominal.span_axis.vector(), scatter: 0.0 }.axes();
    let across = |normal: &V3| V2::new(normal.dot(&u), normal.dot(&v));
    let facing: Matrix2<f64> = reaches.iter().map(|(_, normal)| across(normal) * across(normal).transpose()).sum();
    let is_determined = reaches.len() >= LEAST_TOUCHES && facing.symmetric_eigenvalues().min() >= LEAST_FACING;
    let too_few = || ProbeRefusal::NotProbed { what: "enough of the flanks and edges that the scan shows too".into() };
    let gaps_mm: V2 = reaches.iter().map(|(distance_mm, normal)| across(normal) * (distance_mm - radius_mm)).sum();
    let shift = facing.try_inverse().filter(|_| is_determined).ok_or_else(too_few)? * gaps_mm;
    let shift_mm = u * shift.x + v * shift.y;
    let misfits_mm =
        reaches.iter().map(|(distance_mm, normal)| (distance_mm - radius_mm - normal.dot(&shift_mm)).abs());
    let misfit_mm = misfits_mm.fold(0.0, f64::max);
    if shift_mm.norm() > limit_mm || misfit_mm > MOST_MISFIT_MM {
        return Err(ProbeRefusal::Untied { shift_mm: shift_mm.norm(), misfit_mm });
    }
    let mut forward_mm: Vec<(f64, f64)> = centres.iter().copied().filter_map(at_rear).collect();
    forward_mm.sort_by(|a, b| a.0.total_cmp(&b.0));
    scan.points.iter_mut().for_each(|point| *point += shift_mm);
    scan.tie = Some(Tie { shift_mm, misfit_mm, forward_mm });
    Ok(())
}
