//! Fits the worn surface to a cloud, so that neither noise nor outliers count as wear.
//!
//! The surface has three parts, each as fine as the data can carry:
//! - the depth of the *tip*, resolved to half a millimetre of span, which takes up ripple and nicks;
//! - the *relief* round it, smoothed over millimetres of span, which brings noise below a micrometre;
//! - *dents*: local medians of what is left, kept only where noise cannot explain them.
//!
//! Medians give the start, and Tukey's biweight with a shrinking cutoff refines tip and relief in turn.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::curve::{Curve, CurveFit, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::stats::{biweight, median, spread};
use recontour_geometry::surface::Surface;
use recontour_geometry::surface_fit::{SurfaceFit, Weighted};
use recontour_geometry::{Interval, V2, V3};

use super::chart::Atlas;
use super::damage::Stage;
use super::dents::Dents;
use super::noise::{Noise, SIGMAS};
use super::sample::{Charted, QUORUM, STATION_STEP_MM, Sample};
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

/// The blade is searched for within this distance of the nominal model.
pub const SEARCH_DISTANCE_MM: f64 = 3.0;
/// The spacing of the relief's knots: in millimetres along the span, and in τ across it.
const KNOT_STEPS: (f64, f64) = (3.0, 0.15);
/// A stout nose may have corners that are much tighter than its chart's scale. Once it is cut, its knots across are
/// therefore no further apart than at this scale, down to this share of their step in τ. A worn nose keeps the wider
/// step, with which a nick in the tip disturbs the flanks less.
const STOUT_SCALE_MM: f64 = 0.8;
const FINEST_SHARE: f64 = 0.4;
const ALONG: Smoothing = Smoothing::bending(1.2);
/// For each round of refinement, the smallest residual that may count as an outlier.
const CUTOFFS_MM: [f64; 3] = [0.1, 0.03, 0.015];

pub struct Fit<'a> {
    pub atlas: Atlas<'a>,
    pub relief: Surface<f64>,
    pub dents: Dents,
    /// For each side, how far the measured flank lies from the nominal one in `y`, as a function of `s` and depth.
    pub flanks: [Surface<f64>; 2],
    /// The standard deviation of the points about the surface.
    pub noise_mm: f64,
    /// The number of points on the nose, per millimetre of span and unit of τ.
    pub density: f64,
    /// The `s` and τ of the points that lie on the surface, by rising `s`.
    pub support: Vec<[f64; 2]>,
}

/// Returns the cloud's points near the edge, in edge coordinates and sorted by `s`.
pub fn gather(nominal: &Nominal, cloud: &[V3]) -> Vec<Sample> {
    let stretch = nominal.edge.domain().grown(SEARCH_DISTANCE_MM);
    let near = |(order, &point): (usize, &V3)| {
        let (s, point) = nominal.edge.locate(point);
        let (middle, half) =
            nominal.camber(s, point.x.clamp(nominal.nose_depth(s).min(nominal.reach_mm), nominal.reach_mm));
        let inside = (-SEARCH_DISTANCE_MM..nominal.reach_mm).contains(&point.x)
            && (point.y - middle).abs() < half + SEARCH_DISTANCE_MM;
        let is_airfoil = !nominal.snubbers.iter().any(|snubber| snubber.covers(s, point));
        (inside && is_airfoil && stretch.contains(s)).then_some(Sample { s, point, order: order as u32 })
    };
    let mut samples: Vec<Sample> = cloud.par_iter().enumerate().filter_map(near).collect();
    samples.par_sort_by(|a, b| a.s.total_cmp(&b.s));
    samples
}

/// Fits the worn surface. Also returns each sample's place on the chart, in the order of `samples`.
pub fn fit<'a>(
    nominal: &'a Nominal,
    samples: &[Sample],
    bend: Curve<V2>,
    stage: Stage,
) -> Option<(Fit<'a>, Vec<Charted>)> {
    let mut atlas = first_atlas(nominal, samples, bend)?;
    let mut charted = Vec::new();
    chart(&atlas, samples, None, &mut charted);
    let at_nose = charted.iter().filter(|point| point.tau.abs() < 1.0).count().max(1);
    let density = at_nose as f64 / (2.0 * (samples.last()?.s - samples.first()?.s).max(1.0));
    let fineness = match stage {
        _ if nominal.edge.is_square => FINEST_SHARE,
        Stage::Cut => (STOUT_SCALE_MM / atlas.scale_mm).clamp(FINEST_SHARE, 1.0),
        Stage::Worn | Stage::Tried => 1.0,
    };
    let mut relief = fit_relief(&atlas, density, fineness, &cell_medians(&charted), |&median| median);
    compare(&mut charted, &relief);
    for cutoff in CUTOFFS_MM {
        refine_tip(&mut atlas, &charted, cutoff);
        chart(&atlas, samples, Some(&relief), &mut charted);
        let noise = Noise::of(&charted);
        let weighted =
            |p: &Charted| (p.s, p.tau, p.relief, biweight(p.residual_mm, cutoff.max(SIGMAS * noise.at(p.tau))));
        relief = fit_relief(&atlas, density, fineness, &charted, weighted);
        compare(&mut charted, &relief);
    }
    let noise = Noise::of(&charted);
    let dents = Dents::find(&atlas, &charted, &noise);
    let cutoff = |point: &Charted| CUTOFFS_MM[2].max(SIGMAS * noise.at(point.tau));
    let smooth = samples.par_iter().zip(&charted).filter(|(_, point)| point.residual_mm.abs() < cutoff(point));
    let (flanks, noise) = rayon::join(
        || fit_flanks(&atlas, smooth.map(|(&sample, _)| sample)),
        || spread(charted.iter().map(|point| point.residual_mm)),
    );
    // Across a dent the depth changes faster than the grid resolves, so the cutoff is widened by the dent's depth.
    let is_on_surface = |point: &&Charted| {
        let dent = dents.at(point.s, point.tau);
        (point.residual_mm - dent).abs() < cutoff(point) + dent.abs()
    };
    let support = charted.par_iter().filter(is_on_surface).map(|point| [point.s, point.tau]).collect();
    Some((Fit { atlas, relief, dents, flanks, noise_mm: noise?, density, support }, charted))
}

/// Takes the worn tip from the points in a narrow strip along the camber line.
fn first_atlas<'a>(nominal: &'a Nominal, samples: &[Sample], bend: Curve<V2>) -> Option<Atlas<'a>> {
    let in_strip = |&&Sample { s, point, .. }: &&Sample| {
        let (middle, half) = nominal.camber(s, point.x.max(nominal.edge.scales.low));
        let bend = bend.at(s);
        (point.y - middle - bend.x - bend.y * point.x).abs() < 0.35 * half
    };
    let strip: Vec<Sample> = samples.par_iter().filter(in_strip).copied().collect();
    let last_start = strip.len().checked_sub(QUORUM)?;
    let domain = nominal.edge.domain();
    let tip_at = |s: f64| {
        let index = |s: f64| strip.partition_point(|sample| sample.s < s);
        let start = index(s).saturating_sub(QUORUM / 2).min(last_start);
        let near =
            &strip[index(s - 0.6 * STATION_STEP_MM).min(start)..index(s + 0.6 * STATION_STEP_MM).max(start + QUORUM)];
        Some((s, median(&mut near.iter().map(|sample| sample.point.x).collect::<Vec<f64>>())?))
    };
    let tips: Vec<(f64, f64)> = domain.stepped(0.5 * STATION_STEP_MM).into_iter().filter_map(tip_at).collect();
    // The chart's radius is that of the circle which touches both flanks and the tip, found by iteration.
    let inscribed = |&(s, apex_mm): &(f64, f64)| {
        (
            s,
            (0..8).fold(nominal.edge.scales.high, |radius_mm, _| {
                nominal.camber(s, apex_mm.max(0.0) + radius_mm).1.max(0.02)
            }),
        )
    };
    let radius_mm = Curve::fit(Knots::uniform(domain, 10.0), tips.iter().map(inscribed), Smoothing::bending(8.0));
    let scale_mm = Interval::around(domain.divided(50).into_iter().map(|s| radius_mm.at(s))).low.max(0.02);
    let apex_mm = Curve::fit(Knots::uniform(domain, STATION_STEP_MM), tips, Smoothing::bending(0.2));
    Some(Atlas { nominal, bend, apex_mm, radius_mm, scale_mm })
}

fn chart(atlas: &Atlas, samples: &[Sample], surface: Option<&Surface<f64>>, charted: &mut Vec<Charted>) {
    let place = |&Sample { s, point, .. }: &Sample| {
        let (tau, relief) = atlas.chart(s).locate(point);
        Charted { s, tau, relief, residual_mm: relief }
    };
    samples.par_iter().map(place).collect_into_vec(charted);
    if let Some(surface) = surface {
        compare(charted, surface);
    }
}

fn compare(charted: &mut [Charted], surface: &Surface<f64>) {
    charted.par_iter_mut().for_each(|point| point.residual_mm = point.relief - surface.at(point.s, point.tau));
}

/// Reduces each cell of the chart to one sample: the medians of its points, weighted by their number.
fn cell_medians(charted: &[Charted]) -> Vec<Weighted> {
    let of_slab = |slab: &[Charted]| {
        let cells = binned(slab.iter().map(|point| (bin(point.tau, KNOT_STEPS.1), point))).into_iter();
        let medians = cells.filter(|(_, cell)| cell.len() >= 3).filter_map(|(_, cell)| {
            let of = |field: fn(&Charted) -> f64| median(&mut cell.iter().map(|it| field(it)).collect::<Vec<f64>>());
            Some((of(|point| point.s)?, of(|point| point.tau)?, of(|point| point.relief)?, cell.len() as f64))
        });
        medians.collect::<Vec<_>>()
    };
    slabs(charted, 0.5 * KNOT_STEPS.0, |point| point.s).into_par_iter().flat_map_iter(|(_, it)| of_slab(it)).collect()
}

fn fit_relief<T: Sync>(
    atlas: &Atlas,
    density: f64,
    fineness: f64,
    items: &[T],
    sample: impl Fn(&T) -> Weighted + Sync,
) -> Surface<f64> {
    let along = Knots::uniform(atlas.nominal.edge.domain(), KNOT_STEPS.0);
    let mut fit = SurfaceFit::new(along, Knots::uniform(atlas.taus(), fineness * KNOT_STEPS.1));
    fit.add(items, |item| Some(sample(item)).filter(|sample| sample.3 > 0.0));
    // A small nose is only a few of the sensor's points wide; the fit must not swing between them.
    fit.solve(density, ALONG, Smoothing::fairing((0.012 / atlas.scale_mm).max(0.04 * fineness)))
}

/// Corrects the depth of the tip from the residuals. A tip that is too shallow by Δ leaves the residual −Δ cos(polar
/// angle) all round the front.
fn refine_tip(atlas: &mut Atlas, charted: &[Charted], least_cutoff: f64) {
    let domain = atlas.apex_mm.domain();
    let mut fit = CurveFit::new(atlas.apex_mm.knots.clone());
    // Beyond this τ the polar angle is too large for a point to be used, even on the thickest section.
    let stoutest = Interval::around(atlas.radius_mm.poles.iter().copied()).high.max(atlas.scale_mm);
    let last = (1.3 * stoutest / atlas.scale_mm).asinh().min(3.0);
    let near: Vec<Charted> = charted.par_iter().filter(|point| point.tau.abs() < last + Noise::BAND).copied().collect();
    let noise = Noise::of(&near);
    let sample = |point: &Charted| {
        let cos = atlas.chart(point.s).polar_angle(point.tau).cos();
        let weight = biweight(point.residual_mm, (2.0 * least_cutoff).max(SIGMAS * noise.at(point.tau)));
        (cos > 0.3).then_some((point.s, -point.residual_mm / cos, weight * cos * cos))
    };
    let in_front = near.par_iter().filter(|point| point.tau.abs() < last && domain.contains(point.s));
    let samples: Vec<(f64, f64, f64)> = in_front.filter_map(sample).collect();
    for (s, change, weight) in samples {
        fit.add(s, change, weight);
    }
    // Where there are no points, the tip stays as it is.
    for s in domain.stepped(STATION_STEP_MM) {
        fit.add(s, 0.0, 0.1);
    }
    let change = fit.solve(Smoothing::bending(0.15));
    atlas.apex_mm.poles.iter_mut().zip(change.poles).for_each(|(pole, change)| *pole += change);
}

fn fit_flanks(atlas: &Atlas, samples: impl ParallelIterator<Item = Sample>) -> [Surface<f64>; 2] {
    let along = atlas.nominal.edge.domain();
    let across = Interval::new(0.0, atlas.nominal.reach_mm);
    let on_flank = |Sample { s, point, .. }| {
        let chart = atlas.chart(s);
        (point.x > chart.apex_mm + 1.5 * chart.radius_mm).then(|| {
            let side = SIDES[usize::from(point.y > chart.middle(point.x))];
            (side, (s, point.x, point.y - chart.nominal_flank(side, point.x), 1.0))
        })
    };
    let samples: Vec<(f64, Weighted)> = samples.filter_map(on_flank).collect();
    let density = (samples.len() + 1) as f64 / (2.0 * along.length() * across.length());
    SIDES.map(|wanted| {
        let mut fit = SurfaceFit::new(Knots::uniform(along, KNOT_STEPS.0), Knots::uniform(across, 1.0));
        fit.add(&samples, |&(side, sample)| (side == wanted).then_some(sample));
        fit.solve(density, ALONG, Smoothing::bending(0.4))
    })
}
