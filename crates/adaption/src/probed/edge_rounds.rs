//! Where a worn edge is probed: on the flanks of its sections, along its apex, and round the nose of each section.

use recontour_geometry::{Interval, V3, bisect};
use recontour_refusal::Refusal;

use super::edge::ProbedEdge;
use super::{Aim, Round, Touches};
use crate::part::EdgePart;
use crate::part::outline::SIDES;

const TIE_SECTIONS: usize = 4;
const APEX_PITCH_MM: f64 = 0.75;
/// The greatest distance between the points of a flank.
const FLANK_PITCH_MM: f64 = 2.5;
/// The flanks are probed this much further back than the deepest repair can reach.
const BEHIND_MM: f64 = 1.0;
/// The touches keep this far from the blade's ends.
const END_MARGIN_MM: f64 = 0.7;
/// The edge is probed this far past each end of the repair, for its run-outs.
const RUN_OUT_MM: f64 = 10.0;
/// A nose is touched on each side where the model's normal has turned by these shares of its turn at the nose's end.
const NOSE_SHARES: [f64; 6] = [0.17, 0.34, 0.51, 0.68, 0.85, 1.0];

pub fn round(part: &EdgePart, index: usize, so_far: Touches) -> Result<Option<Round>, Refusal> {
    if index > 2 {
        return Ok(None);
    }
    let nominal = &part.nominal;
    let fit = ProbedEdge::fit(part, so_far)?;
    let span = part.repaired.grown(RUN_OUT_MM).within(nominal.edge.domain().grown(-END_MARGIN_MM)).within(nominal.free);
    let sections = span.stepped(part.file.probing.section_mm);
    let mut aims = Vec::new();
    if index == 1 {
        aims.extend(span.stepped(APEX_PITCH_MM).into_iter().map(|s| aim(part, &fit, s, 0.0)));
    }
    for side in SIDES.into_iter().filter(|_| index != 1) {
        for (number, &s) in sections.iter().enumerate() {
            let mut taus = if index == 0 { on_flank(part, s, side) } else { on_nose(part, &fit, s, side) };
            if number % 2 == 1 {
                taus.reverse();
            }
            aims.extend(taus.into_iter().map(|tau| aim(part, &fit, s, tau)));
        }
    }
    let frame = nominal.edge.frame(span.at(0.5));
    Ok(Some(Round { aims, stylus: -frame.depth, across: frame.across }))
}

/// Returns the few places that tie a scan: the apex and both flanks of some sections.
pub fn for_tie(part: &EdgePart, radius_mm: f64) -> Result<Round, Refusal> {
    let fit = ProbedEdge::fit(part, Touches { centres: &[], radius_mm })?;
    let span = part.repaired.grown(-0.1 * part.repaired.length());
    let sections = span.divided(TIE_SECTIONS - 1);
    let mut aims: Vec<Aim> = sections.iter().map(|&s| aim(part, &fit, s, 0.0)).collect();
    for side in SIDES {
        for &s in &sections {
            aims.extend(on_flank(part, s, side).into_iter().take(2).map(|tau| aim(part, &fit, s, tau)));
        }
    }
    let frame = part.nominal.edge.frame(span.at(0.5));
    Ok(Round { aims, stylus: -frame.depth, across: frame.across })
}

/// The depth of a flank's first point, which no wear within the limit reaches.
fn unworn_from_mm(part: &EdgePart, s: f64) -> f64 {
    part.nominal.nose_depth(s) + part.max_chord_loss_mm.min(part.nominal.most_recession_mm) + 0.5
}

fn on_flank(part: &EdgePart, s: f64, side: f64) -> Vec<f64> {
    let outline = part.nominal.outline(s);
    let first_mm = unworn_from_mm(part, s);
    let last_mm = (first_mm + part.file.repair.transition_mm + BEHIND_MM).min(part.nominal.reach_mm - 0.5);
    Interval::new(first_mm, last_mm)
        .stepped(FLANK_PITCH_MM)
        .into_iter()
        .map(|depth| outline.at_depth(side, depth))
        .collect()
}

fn on_nose(part: &EdgePart, fit: &ProbedEdge, s: f64, side: f64) -> Vec<f64> {
    let outline = part.nominal.outline(s);
    let nose_mm = part.nominal.nose_depth(s);
    let end = outline.at_depth(side, nose_mm);
    let turn = |tau: f64| outline.normal(tau).angle(&outline.normal(0.0));
    let at_share = |share: f64| side * bisect(0.0, end.abs(), 1e-5, |tau| turn(side * tau) >= share * turn(end));
    let behind_mm = (nose_mm + fit.model.depth_of_wear_mm(s) + 0.5).min(0.5 * (nose_mm + unworn_from_mm(part, s)));
    NOSE_SHARES.into_iter().map(at_share).chain([outline.at_depth(side, behind_mm)]).collect()
}

/// Aims at the offset surface as the touches so far give it, along its own normal in the section.
fn aim(part: &EdgePart, fit: &ProbedEdge, s: f64, tau: f64) -> Aim {
    let near = fit.centres(s, &[tau - 0.01, tau, tau + 0.01]);
    let frame = part.nominal.edge.frame(s);
    let outwards: V3 = frame.place(part.nominal.outline(s).normal(tau)) - frame.origin;
    let tangent = (near[2].0 - near[0].0).try_normalize(0.0).unwrap_or_default();
    let normal = (outwards - tangent * outwards.dot(&tangent)).try_normalize(0.0).unwrap_or(outwards);
    Aim { centre: near[1].0, normal, recess_mm: (-near[1].1).max(0.0) }
}
