//! The shape of the surface at each point of a scan, on which a sensor's errors depend.

use rayon::prelude::*;
use recontour_geometry::{V2, V3};

use super::damage::Stage;
use super::sample::{Charted, Sample};
use super::{bend, fit};
use crate::part::nominal::Nominal;

/// The step in τ, to either side, over which slope and curvature are taken.
const STEP_TAU: f64 = 0.12;

/// A small piece of the smooth surface that is fitted to a scan, under one of its points.
#[derive(Clone, Copy)]
pub struct Facet {
    pub s: f64,
    pub tau: f64,
    /// The way to the facet from the nominal edge, in its own section.
    pub from_edge: V3,
    pub normal: V3,
    /// The curvature round the section, in 1/mm. It is positive where the surface is convex.
    pub curvature: f64,
    /// How far the point lies outside the facet.
    pub height_mm: f64,
    pub is_on_nose: bool,
}

/// Returns the facet under each point of `cloud`, or `None` for a point that is far from the edge.
pub fn under(nominal: &Nominal, cloud: &[V3]) -> Vec<Option<Facet>> {
    let mut facets = vec![None; cloud.len()];
    let samples = fit::gather(nominal, cloud);
    let Some((fit, charted)) =
        bend::measure(nominal, &samples).and_then(|bend| fit::fit(nominal, &samples, bend, Stage::Worn))
    else {
        return facets;
    };
    let facet = |(sample, &Charted { s, tau, .. }): (&Sample, &Charted)| {
        let chart = fit.atlas.chart(s);
        let frame = nominal.edge.frame(s);
        let [before, at, after] = [tau - STEP_TAU, tau, tau + STEP_TAU].map(|it| chart.point(it, fit.relief.at(s, it)));
        let arriving = at - before;
        let leaving = after - at;
        let run = (arriving.normalize() + leaving.normalize()).normalize();
        let normal = V2::new(-run.y, run.x);
        let turn_rad = leaving.perp(&arriving).atan2(leaving.dot(&arriving));
        let facet = Facet {
            s,
            tau,
            from_edge: frame.place(at) - frame.origin,
            normal: frame.place(normal) - frame.origin,
            curvature: 2.0 * turn_rad / (arriving.norm() + leaving.norm()),
            height_mm: (sample.point - at).dot(&normal),
            is_on_nose: at.x <= chart.apex_mm + nominal.nose_depth(s),
        };
        (sample.order as usize, facet)
    };
    let found: Vec<(usize, Facet)> = samples.par_iter().zip(&charted).map(facet).collect();
    for (index, facet) in found {
        facets[index] = Some(facet).filter(|facet| (facet.curvature + facet.height_mm).is_finite());
    }
    facets
}
