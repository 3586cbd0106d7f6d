//! Catches scans that are smooth and plausible, but not of this part as it is: doubled, scaled, mirrored or too thick.

use std::collections::BTreeSet;

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::stats::{median, running_median};
use recontour_refusal::mismatch::Mismatch;

use super::datum::{ChordDatum, Source};
use super::fit::Fit;
use super::sample::{Charted, Sample};
use crate::damage::layers;
use crate::part::EdgePart;

/// The width, in τ, of the strips in which a doubled surface is looked for.
const STRIP_TAU: f64 = 0.12;
/// How far round the section from the tip two views can overlap, in nose radii.
const OVERLAP_RADII: f64 = 2.5;
const PIECE_MM: f64 = 8.0;
/// The fewest whole strips that must show two layers. A single strip may do so by chance.
const FEWEST_STRIPS: usize = 2;
/// The fewest pieces along the span that must show two layers. Two pieces may be a curl.
const FEWEST_PIECES: usize = 3;
/// A scanned edge may be longer than the model by this much, plus `LONGER_SHARE` of the model's length.
const LONGER_MM: f64 = 0.1;
const LONGER_SHARE: f64 = 0.003;
/// A point counts as lying on the nose if it is within this distance of the fitted nose.
const ON_NOSE_MM: f64 = 0.04;
/// The three depths at which the bow of the camber line is measured, as shares of the model's reach.
const BOW_DEPTH_SHARES: [f64; 3] = [0.3, 0.55, 0.8];
/// The model's bow must exceed this for a scan to be judged mirrored.
const LEAST_BOW_MM: f64 = 0.01;
/// A new blade's chord may exceed the model's by this much, unless its tolerance allows more.
const LONGER_CHORD_MM: f64 = 0.3;
/// Flanks that exceed their thickness tolerance by more than this belong to a different part.
const OTHER_PART_MM: f64 = 0.06;

pub fn check_layers(fit: &Fit, charted: &[Charted]) -> Result<(), Mismatch> {
    let stoutest = Interval::around(fit.atlas.radius_mm.poles.iter().copied()).high;
    let last = (OVERLAP_RADII * stoutest / fit.atlas.scale_mm).asinh();
    let on_nose = charted.iter().filter(|point| point.tau.abs() < last);
    let strips = binned(on_nose.map(|point| (bin(point.tau, STRIP_TAU), point)));
    let separation = |points: &[&Charted]| {
        layers::separation_mm(&mut points.iter().map(|point| point.residual_mm).collect::<Vec<f64>>())
    };
    // Whole strips are tried first, because they resolve the closest layers. On a worn nose the distance between the
    // layers varies along the span, so only short pieces of a strip show them.
    let mut found: Vec<f64> = strips.par_iter().filter_map(|(_, points)| separation(points)).collect();
    if found.len() < FEWEST_STRIPS {
        let of_strip = |(_, points): &(i32, Vec<&Charted>)| {
            let pieces = slabs(points, PIECE_MM, |point| point.s).into_iter();
            pieces.filter_map(|(number, piece)| Some((number, separation(piece)?))).collect::<Vec<_>>()
        };
        let (pieces, apart): (BTreeSet<i32>, Vec<f64>) = strips.par_iter().flat_map_iter(of_strip).unzip();
        found = if pieces.len() >= FEWEST_PIECES { apart } else { Vec::new() };
    }
    median(&mut found).map_or(Ok(()), |apart_mm| Err(Mismatch::Doubled { place: "round the nose".into(), apart_mm }))
}

pub fn check_length(fit: &Fit, samples: &[Sample], charted: &[Charted]) -> Result<(), Mismatch> {
    let nominal = fit.atlas.nominal;
    let on_nose =
        samples.iter().zip(charted).filter(|(_, point)| point.tau.abs() < 1.0 && point.residual_mm.abs() < ON_NOSE_MM);
    let on_nose: Vec<&Sample> = on_nose.map(|(sample, _)| sample).collect();
    let span = |sample: &&Sample| nominal.edge.frame(sample.s).place(sample.point).dot(&nominal.edge.span_axis);
    // The outermost two points at each end are skipped, because they may be outliers.
    let Some(ends) = on_nose.get(2).zip(on_nose.iter().nth_back(2)) else { return Ok(()) };
    let scan_mm = (span(ends.1) - span(ends.0)).abs();
    let model_mm = nominal.solid.mesh.extent(nominal.edge.span_axis).length();
    // If the blade runs on past the whole searched stretch, the model shows only a part of it, and that is no mismatch.
    let looked_at = nominal.edge.domain().grown(super::fit::SEARCH_DISTANCE_MM - 1.0);
    let has_ends = looked_at.contains(ends.0.s) && looked_at.contains(ends.1.s) || scan_mm < 1.02 * model_mm;
    if has_ends && scan_mm > model_mm * (1.0 + LONGER_SHARE) + LONGER_MM {
        return Err(Mismatch::Longer { scan_mm, model_mm });
    }
    Ok(())
}

/// Refuses a mirrored blade, whose camber line bows the opposite way to the model's. `is_scanned` tells whether the
/// blade was scanned at a given `s` and depth.
pub fn check_camber(fit: &Fit, is_scanned: impl Fn(f64, f64) -> bool) -> Result<(), Mismatch> {
    let nominal = fit.atlas.nominal;
    let depths = BOW_DEPTH_SHARES.map(|share| share * nominal.reach_mm);
    let bow = |middle: &dyn Fn(f64) -> f64| middle(depths[1]) - 0.5 * (middle(depths[0]) + middle(depths[2]));
    let stations = nominal.edge.domain().divided(20).into_iter().filter(|&s| is_scanned(s, depths[2]));
    let bows = stations.map(|s| {
        let designed = bow(&|depth| nominal.camber(s, depth).0);
        let added = bow(&|depth| 0.5 * (fit.flanks[0].at(s, depth) + fit.flanks[1].at(s, depth)));
        (designed.abs(), (designed + added) * designed.signum())
    });
    let (mut designed, mut measured): (Vec<f64>, Vec<f64>) = bows.unzip();
    match median(&mut designed).zip(median(&mut measured)) {
        Some((model_mm, scan_mm)) if scan_mm < -0.5 * model_mm && model_mm > LEAST_BOW_MM => {
            Err(Mismatch::Mirrored { model_mm, scan_mm: -scan_mm })
        }
        _ => Ok(()),
    }
}

/// Checks for material that the model does not have, since wear adds no metal. A tip ahead of the model corrects a
/// datum that rests on assumptions. A tip too far ahead, or flanks that are too thick, refuse the scan.
pub fn check_excess(part: &EdgePart, datum: &mut ChordDatum, tips: &[(f64, f64)]) -> Result<(), Mismatch> {
    let nominal = &part.nominal;
    let clamping = &part.file.clamping;
    if let Some(by_mm) = datum.thicker_mm(nominal).filter(|&by_mm| by_mm > clamping.flank_tolerance_mm + OTHER_PART_MM)
    {
        return Err(Mismatch::Thicker { by_mm, tolerance_mm: clamping.flank_tolerance_mm });
    }
    // The running median keeps burrs from counting as a tip ahead of the model.
    let losses = running_median(&tips.iter().map(|&(s, depth)| depth + datum.offset_mm(s)).collect::<Vec<f64>>(), 3);
    let Some((&(s, _), loss_mm)) = tips.iter().zip(losses).min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
    let allowed_mm = part.file.inspection.tolerance.chord_mm.map_or(0.0, |band| band.bounds()[1]).max(LONGER_CHORD_MM);
    if -loss_mm > allowed_mm.max(datum.more.at(s)) {
        return Err(Mismatch::Ahead { span_mm: nominal.span_at(s), by_mm: -loss_mm, datum: datum.source.name() });
    }
    if loss_mm < 0.0 && matches!(datum.source, Source::Clamping | Source::Flanks) {
        datum.add_forward(nominal, -loss_mm);
    }
    Ok(())
}
