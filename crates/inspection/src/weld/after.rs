//! What a rescan shows of a weld's repair.

use std::num::NonZero;

use rayon::prelude::*;
use recontour_adaption::weld::cap::Top;
use recontour_adaption::weld::location::{ALONG_SPAN, END_BAND_MM};
use recontour_adaption::weld::relief::{Relief, ReliefSample};
use recontour_adaption::weld::{Restored, distortion};
use recontour_formats::number::rounded as round;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::{median, quantile, subsample};

use super::{bounded, drawing, greatest};
use crate::conformance::Conformance;
use crate::figure::{Figure, Sheet, State};
use crate::report::{After, Report};
use crate::uncertainty;

/// A height is the median of up to this many samples within this distance in millimetres. The median leaves little of
/// the sensor's noise.
const PATCH: (NonZero<usize>, f64) = (NonZero::<usize>::MIN.saturating_add(59), 1.0);
/// A median of fewer samples than this is not used.
const FEWEST_SAMPLES: usize = 6;

/// Enters the rescan's figures in the report. `relief` has heights above the target. `noise_mm` is the rescan's noise,
/// and `sensor_mm` is the sensor's own uncertainty.
pub fn describe_cut(
    restored: &Restored,
    relief: &Relief,
    top: &Top,
    [noise_mm, sensor_mm]: [f64; 2],
    report: &mut Report,
) {
    let uncertainty_mm = uncertainty::of_median_mm(noise_mm, FEWEST_SAMPLES as f64, sensor_mm);
    let blade = restored.blade;
    let grid = restored.blade.grid();
    let airfoil = &restored.blade.airfoil;
    let near = restored.extent().grown(2.0 * PATCH.1);
    let is_near = |it: &&ReliefSample| near.contains(it.s) && it.s < airfoil.levels.high - END_BAND_MM;
    let samples: Vec<&ReliefSample> =
        relief.samples.iter().filter(is_near).filter(|it| !restored.was_worn(it.s, it.t)).collect();
    let index = PointIndex::new(&samples.iter().map(|it| airfoil.unrolled(it.s, it.t)).collect::<Vec<_>>());
    let is_cut = |it: &ReliefSample| grid.cell(it.s, it.t).is_some_and(|cell| restored.repaired[cell]);
    // Round each sample, one median is taken on the cut side of the seam and one on the uncut side.
    let sides = |at: &&ReliefSample| {
        let around = index.several(airfoil.unrolled(at.s, at.t), PATCH.0).into_iter().filter(|&(_, gap)| gap < PATCH.1);
        let (cut, left): (Vec<&ReliefSample>, Vec<&ReliefSample>) =
            around.map(|(i, _)| samples[i]).partition(|it| is_cut(it));
        let [cut, left] = [cut, left].map(|side| {
            median(&mut side.iter().map(|it| it.height_mm).collect::<Vec<_>>()).filter(|_| side.len() >= FEWEST_SAMPLES)
        });
        Some((at.s, at.t, cut?, left))
    };
    let found: Vec<(f64, f64, f64, Option<f64>)> =
        samples.par_iter().filter(|it| is_cut(it)).filter_map(sides).collect();
    let signed = |sign: f64| greatest(blade, found.iter().map(|&(s, t, height, _)| (s, t, (sign * height).max(0.0))));
    let left = signed(1.0);
    let cut_in = signed(-1.0);
    let step = greatest(blade, found.iter().filter_map(|&(s, t, cut, left)| Some((s, t, (cut - left?).abs()))));
    let mut lengths: Vec<f64> = restored.cap.measured(top).into_iter().map(|(_, height)| height.abs()).collect();
    let length = quantile(&mut lengths, 0.9).map(|off| (airfoil.place(airfoil.levels.high, 0.0)[0], off));

    let form = "Form: the rescan's height above the target, as a median within 1 mm.";
    let limit = Some(blade.tolerance_mm);
    let is_roughing = blade.file.repair.rough_stock_mm.is_some();
    let mut limits = vec![
        bounded("weld left standing", form, left, limit.filter(|_| !is_roughing)).within(uncertainty_mm),
        bounded("cut into the target", form, cut_in, limit).within(uncertainty_mm),
        bounded(
            "step at the seam",
            "Step: the difference of such medians on the two sides of the cut's border.",
            step,
            None,
        ),
    ];
    let method = "Length: the distance from the model's end face that nine tenths of the rescanned one keep within.";
    let is_as_clamped = report.weld.as_ref().is_some_and(|weld| weld.held.iter().any(|held| held == ALONG_SPAN));
    limits.extend(restored.cap.highest_mm.filter(|_| !is_roughing).map(|_| {
        let figure = bounded("error of length", method, length, limit);
        let clamping = &blade.file.clamping;
        if is_as_clamped {
            figure.noted("by the clamping").within(uncertainty_mm + clamping.repeatability_mm)
        } else {
            figure.within(uncertainty_mm)
        }
    }));
    if airfoil.pocket.is_some() && !restored.cap.sites.is_empty() && !is_roughing {
        let method = "Pocket: the tool does not go into it, and the sensor does not see all of its wall.";
        let figure = bounded("weld in the pocket", method, None, None).noted("look at its wall, and dress it");
        limits.push(Figure { conformance: Conformance::Undecided, ..figure });
    }
    report.inspection.retain(|sheet| sheet.state != State::Cut);
    report.inspection.push(Sheet {
        state: State::Cut,
        sections: Vec::new(),
        limits,
        worst: Vec::new(),
        map: Some(drawing::map(restored, relief)),
    });
    for (section, s) in report.sections.iter_mut().zip(drawing::levels(restored)) {
        section.as_cut = drawing::outline(restored, relief, s);
    }
    report.weld.get_or_insert_default().step_mm = step.map(|(_, step)| round(step));
    let worst = left.into_iter().chain(cut_in).max_by(|a, b| a.1.total_cmp(&b.1));
    report.after = worst.map(|(span, form)| After {
        nose_form_mm: round(form),
        nose_form_uncertainty_mm: Some(round(uncertainty_mm)),
        worst_at_span_mm: round(span),
        nose_form: Vec::new(),
        left_mm: left.map(|(_, left)| round(left)),
    });
}

pub fn describe_distortion(restored: &Restored, after: &Relief, report: &mut Report) {
    report.weld.get_or_insert_default().distortion_mm = distortion::peak_to_valley(restored, after).map(round);
}

/// Returns the 90th percentile of the distance between a scan's clean blade and the target, in millimetres.
pub fn apart(restored: &Restored, relief: &Relief) -> f64 {
    let grid = restored.blade.grid();
    let is_clean = |it: &ReliefSample| {
        grid.cell(it.s, it.t).is_some_and(|cell| grid.is_on_blade(cell) && !restored.repaired[cell])
    };
    let mut heights: Vec<f64> =
        subsample(&relief.samples, 20_000).into_iter().filter(is_clean).map(|it| it.height_mm.abs()).collect();
    quantile(&mut heights, 0.9).unwrap_or(f64::INFINITY)
}
