//! Finds the place along the whole repair at which each figure with a tolerance is worst. The report's few sections
//! alone would miss that place.

use rayon::prelude::*;
use recontour_adaption::part::EdgePart;
use recontour_adaption::part::limits::Tolerances;
use recontour_adaption::part::outline::SIDES;
use recontour_geometry::Interval;
use recontour_geometry::slice::Slicer;
use recontour_geometry::stats::subsample;

use crate::conformance::Conformance;
use crate::figure::{Figure, Mark};
use crate::measure;
use crate::scanned::Scanned;

/// The number of sections at which maximum thickness and twist are measured. Few are used, because both change slowly
/// along the span and each section searches the whole cloud.
const WHOLE_SECTIONS: usize = 10;

/// Returns each figure that has a tolerance, at its worst place. `stations` are closely spaced values of `s` at which
/// to measure. `sections` are the figures of the report's own sections, which count too.
pub fn figures(
    part: &EdgePart,
    slicer: &Slicer,
    blade: Scanned,
    stations: &[f64],
    sections: &[Vec<Figure>],
) -> Vec<Figure> {
    let nominal = &part.nominal;
    let tolerance = part.file.inspection.tolerance;
    if tolerance == Tolerances::default() {
        return Vec::new();
    }
    // Near the ends of a swept edge, a section leaves through the blade's end before it has all its figures.
    let of_edge = |&s: &f64| {
        let is_whole = || {
            [-0.5, 0.5]
                .iter()
                .all(|by| SIDES.iter().all(|&side| nominal.has_material(s + by, side, 0.9 * nominal.reach_mm)))
        };
        let mut figures = measure::of_edge(part, blade, s);
        figures.retain(|figure| figure.tolerance.is_some() && figure.nominal.is_some());
        if figures.iter().any(|figure| figure.actual.is_none()) && !is_whole() {
            figures.retain(|figure| figure.actual.is_some());
        }
        figures
    };
    let mut all: Vec<Figure> = stations.par_iter().flat_map_iter(of_edge).collect();
    if tolerance.max_thickness_mm.or(tolerance.twist_deg).is_some() {
        let whole = subsample(stations, WHOLE_SECTIONS).into_par_iter().filter(|&s| nominal.chords().at(s).is_some());
        all.par_extend(whole.flat_map_iter(|s| measure::of_airfoil(part, slicer, blade, s)));
    }
    all.extend(sections.iter().flatten().cloned());
    all.retain(|figure| figure.tolerance.is_some());

    let mut names: Vec<&str> = Vec::new();
    for figure in &all {
        if !names.contains(&figure.name.as_str()) {
            names.push(&figure.name);
        }
    }
    names
        .into_iter()
        .filter_map(|name| worst(&all.iter().filter(|figure| figure.name == name).collect::<Vec<_>>()))
        .collect()
}

fn worst(figures: &[&Figure]) -> Option<Figure> {
    let (measured, unmeasured): (Vec<&Figure>, Vec<&Figure>) =
        figures.iter().partition(|figure| figure.actual.is_some());
    let room = |figure: &Figure| figure.margin().unwrap_or(0.0) - figure.uncertainty.unwrap_or(0.0);
    let worse = |a: &&Figure, b: &&Figure| a.conformance.cmp(&b.conformance).then(room(b).total_cmp(&room(a)));
    let worst = measured.into_iter().max_by(worse).or(unmeasured.first().copied())?.clone();
    if unmeasured.is_empty() || worst.actual.is_none() || worst.conformance == Conformance::Out {
        return Some(worst);
    }
    let Interval { low, high } = Interval::around(unmeasured.iter().filter_map(|figure| figure.span_mm));
    let figure = Figure { result: Mark::NotMeasured, conformance: Conformance::Undecided, ..worst };
    Some(figure.noted(format!("gaps from span {low:.1} to {high:.1} mm")))
}
