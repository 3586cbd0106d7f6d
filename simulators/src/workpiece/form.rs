//! Measures how well the true nose matches the nominal shape. It is only for judging results.
//!
//! Each section is normal to the nominal edge. The rounded part of the nominal nose is laid onto
//! the true outline by the least-squares rigid motion in that plane, with its rotation held to 3°,
//! so a nose that has only moved back into the blade scores zero. The deviation is the largest
//! distance that remains. A point counts as uncut if it is still on the worn surface.

use std::ops::RangeInclusive;

use nalgebra::{Matrix3, Rotation2};

use crate::Error;
use crate::geometry::{Frame, Outline, Solid, Vec2, Vec3};

const SECTIONS: u32 = 31;
const POINTS: u32 = 81;
const MAX_ROTATION: f64 = 3.0_f64.to_radians();
/// The edge's direction is taken between the apexes this many millimetres to either side along the span.
const TANGENT_BASE: f64 = 0.5;
/// A point within this many millimetres of the worn surface counts as uncut. That is twice the error of the stock's
/// sections.
const UNCUT_WITHIN: f64 = 0.002;
const LEDGE_RUN: f64 = 0.25;
/// The pitch along the span at which notches are looked for, in millimetres. A point is in a notch if it lies at least
/// `NOTCH_DEPTH` behind the mean of the edge `NOTCH_STEPS` pitches to either side.
const NOTCH_PITCH: f64 = 0.04;
const NOTCH_DEPTH: f64 = 0.03;
const NOTCH_STEPS: usize = 10;

/// The form of the nose along a range of the span.
#[derive(Debug, Clone, PartialEq)]
pub struct NoseForm {
    /// The largest deviation of any section, in millimetres.
    pub deviation: f64,
    /// The share of the nose that no cut has touched, over all sections, from 0 to 1.
    pub uncut_share: f64,
    /// The sections, along the span.
    pub sections: Vec<SectionForm>,
}

/// The form of the nose in one section.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SectionForm {
    /// Where the section meets the nominal edge, along the span direction.
    pub span: f64,
    /// The largest distance from the fitted nominal nose, in millimetres.
    pub deviation: f64,
    /// The share of this nose that no cut has touched.
    pub uncut_share: f64,
    /// How far the true apex lies behind the nominal one, in millimetres, clamping error included.
    pub recession: f64,
    /// The depth of the cut 0.25 mm from where it ends, in millimetres. It is taken on the worse flank, in a plane
    /// normal to the span.
    pub ledge: f64,
}

/// Measures the nose of `actual` over `span`. Sections lie in the middles of equal parts of `span`, so none is at its
/// very end. One more goes through the root of each notch that the worn blade has between them. Notches are not looked
/// for further out, where an oblique end face moves the apex as a notch would.
pub(crate) fn nose_form(
    frame: &Frame,
    nominal: &Solid,
    worn: &Solid,
    actual: &Solid,
    span: RangeInclusive<f64>,
) -> Result<NoseForm, Error> {
    let measure = |(span, through): (f64, &Solid)| {
        section_form(frame, [nominal, worn, actual], span, through).ok_or(Error::NoNose { span })
    };
    let middle = |k: u32| span.start() + (span.end() - span.start()) * (f64::from(k) + 0.5) / f64::from(SECTIONS);
    let even = (0..SECTIONS).map(|k| (middle(k), nominal));
    let at_roots = notch_roots(frame, worn, &(middle(0)..=middle(SECTIONS - 1))).into_iter().map(|z| (z, worn));
    let mut sections = even.chain(at_roots).map(measure).collect::<Result<Vec<_>, _>>()?;
    sections.sort_by(|a, b| a.span.total_cmp(&b.span));
    Ok(NoseForm {
        deviation: sections.iter().map(|section| section.deviation).fold(0.0, f64::max),
        uncut_share: sections.iter().map(|section| section.uncut_share).sum::<f64>() / sections.len() as f64,
        sections,
    })
}

fn apex(frame: &Frame, solid: &Solid, z: f64) -> Option<Vec3> {
    Some(frame.table(solid.outline(&frame.raised(z))?.nose().apex.push(z)))
}

/// The places along the span at which the edge lies deepest in a notch.
fn notch_roots(frame: &Frame, worn: &Solid, span: &RangeInclusive<f64>) -> Vec<f64> {
    let count = ((span.end() - span.start()) / NOTCH_PITCH) as u32;
    let levels = (0..=count).map(|k| span.start() + NOTCH_PITCH * f64::from(k));
    let edge: Vec<Vec3> = levels.filter_map(|z| Some(frame.local(apex(frame, worn, z)?))).collect();
    let depth = |near: &[Vec3]| (near[0].y + near[2 * NOTCH_STEPS].y) / 2.0 - near[NOTCH_STEPS].y;
    let depths: Vec<(f64, f64)> =
        edge.windows(2 * NOTCH_STEPS + 1).map(|near| (near[NOTCH_STEPS].z, depth(near))).collect();
    let notches = depths.split(|&(_, depth)| depth < NOTCH_DEPTH);
    notches.filter_map(|notch| notch.iter().max_by(|a, b| a.1.total_cmp(&b.1))).map(|&(z, _)| z).collect()
}

/// Measures the section at `span` that is normal to the nominal edge and passes through the apex of the blade
/// `through`. `solids` are the nominal, the worn and the actual blade.
fn section_form(frame: &Frame, solids: [&Solid; 3], span: f64, through: &Solid) -> Option<SectionForm> {
    let middle = apex(frame, solids[0], span)?;
    let [before, after] =
        [-TANGENT_BASE, TANGENT_BASE].map(|step| apex(frame, solids[0], span + step).unwrap_or(middle));
    let plane = Frame::new(apex(frame, through, span)?, (after - before).try_normalize(0.0)?, frame.y);
    let [nominal, worn, actual] = solids.map(|solid| solid.bridged_outline(&plane, f64::INFINITY));
    let nominal = nominal?;
    let worn = worn?;
    let actual = actual?;

    let nose = nominal.nose();
    let true_apex = actual.nose().apex;
    let [first, last] = nominal.rounded_part(&nose);
    let along = |k: u32| nominal.at(first + (last - first) * f64::from(k) / f64::from(POINTS - 1));
    let shape: Vec<_> = (0..POINTS).map(|k| along(k) - nose.apex).collect();

    let mut deviation = 0.0_f64;
    let mut uncut = 0;
    for point in fit(&shape, true_apex, &actual) {
        let (foot, _) = actual.nearest(point);
        deviation = deviation.max((point - foot).norm());
        uncut += u32::from((worn.nearest(foot).0 - foot).norm() < UNCUT_WITHIN);
    }
    let recession = (nose.apex - true_apex).dot(&nose.direction);
    // The ledge is measured normal to the span. So far behind the nose, a plane normal to a swept edge may have left
    // the blade through its end.
    let worn = solids[1].outline(&frame.raised(span))?;
    let actual = solids[2].outline(&frame.raised(span))?;
    let ledge = ledge(&worn, &actual, -1.0).max(ledge(&worn, &actual, 1.0));
    Some(SectionForm { span, deviation, uncut_share: f64::from(uncut) / f64::from(POINTS), recession, ledge })
}

/// The depth of the cut near its end on one flank. This walks towards the nose to where the cut begins, and on by up to
/// [`LEDGE_RUN`].
fn ledge(worn: &Outline, actual: &Outline, side: f64) -> f64 {
    let tip = actual.nose().arc;
    let depth = |steps: u32| {
        let point = actual.at(tip + side * LEDGE_RUN * f64::from(steps) / 2.0);
        let (foot, normal) = worn.nearest(point);
        (foot - point).dot(&normal)
    };
    let farthest = (2.0 * (0.3 * actual.perimeter()).min(15.0) / LEDGE_RUN) as u32;
    (1..farthest).rev().find(|&steps| depth(steps) > UNCUT_WITHIN).map_or(0.0, |steps| depth(steps - 1))
}

/// Places `shape` on `target` by Gauss-Newton steps, starting with its origin at `position`.
fn fit(shape: &[Vec2], mut position: Vec2, target: &Outline) -> Vec<Vec2> {
    let size = shape.iter().map(|point| point.norm_squared()).fold(0.0, f64::max);
    let mut angle = 0.0;
    for _ in 0..25 {
        let mut matrix = Matrix3::<f64>::zeros();
        let mut gradient = Vec3::zeros();
        for point in shape {
            let arm = Rotation2::new(angle) * point;
            let (foot, normal) = target.nearest(position + arm);
            let row = normal.push(arm.perp(&normal));
            matrix += row * row.transpose();
            gradient += row * normal.dot(&(position + arm - foot));
        }
        // A circle fits equally well at any rotation: damp that, then solve the shift for the
        // rotation that is allowed.
        matrix[(2, 2)] += 1e-3 * size;
        let Some(step) = matrix.lu().solve(&-gradient) else { break };
        let turn = (angle + step.z).clamp(-MAX_ROTATION, MAX_ROTATION) - angle;
        let pull = -(gradient + matrix.column(2) * turn).xy();
        let Some(shift) = matrix.fixed_view::<2, 2>(0, 0).lu().solve(&pull) else { break };
        angle += turn;
        position += shift;
        if shift.norm() < 1e-6 {
            break;
        }
    }
    shape.iter().map(|point| position + Rotation2::new(angle) * point).collect()
}
