//! Fits the worn surface to a cloud, so that neither noise nor outliers count as wear.
//!
//! The surface has three parts, each as fine as the data can carry:
//! - the depth of the *tip*, resolved to half a millimetre of span, which takes up ripple and nicks;
//! - the *relief* round it, smoothed over millimetres of span, which brings noise below a micrometre;
//! - *dents*: local medians of what is left, kept only where noise cannot explain them.
//!
//! Medians give the start, and Tukey's biweight with a shrinking cutoff refines tip and relief in turn.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::chart::Atlas;
use crate::geometry::curve::{Curve, CurveFit, Smoothing};
use crate::geometry::knots::Knots;
use crate::geometry::stats::{biweight, median, spread};
use crate::geometry::surface::{Surface, SurfaceFit};
use crate::geometry::{Interval, V2, V3};
use crate::part::nominal::{Nominal, SIDES};

/// How far from the nominal a blade is looked for.
const SEARCH: f64 = 3.0;
/// The resolution of the tip and of dents along the span.
pub const STATION_STEP: f64 = 0.5;
/// The fewest points whose median is trusted: a run of reflections on one line stays a minority.
const QUORUM: usize = 11;
/// The spacing of the relief's knots, along the span and in τ.
const KNOT_STEPS: (f64, f64) = (3.0, 0.15);
const ALONG: Smoothing = Smoothing::bending(1.2);
/// Per round, the smallest residual that may count as an outlier.
const CUTOFFS: [f64; 3] = [0.1, 0.03, 0.015];
/// Residuals past this many standard deviations are not noise.
const SIGMAS: f64 = 5.0;

/// A scanned point in edge coordinates.
#[derive(Clone, Copy)]
pub struct Sample {
    pub s: f64,
    pub point: V2,
}

/// A sample on its section's chart.
#[derive(Clone, Copy)]
pub struct Charted {
    pub s: f64,
    pub tau: f64,
    relief: f64,
    residual: f64,
}

pub struct Fit<'a> {
    pub atlas: Atlas<'a>,
    pub relief: Surface<f64>,
    pub dents: Dents,
    /// For each side, by `s` and depth: how far the flank lies from the nominal one, in `y`.
    pub flanks: [Surface<f64>; 2],
    /// The standard deviation of the points about the surface.
    pub noise: f64,
    /// The points that lie on the surface.
    pub support: Vec<Charted>,
}

/// The points near the edge, in order along it.
pub fn gather(nominal: &Nominal, cloud: &[V3]) -> Vec<Sample> {
    let stretch = nominal.edge.domain().grown(SEARCH);
    let near = |&point: &V3| {
        let (s, point) = nominal.edge.locate(point);
        let (middle, half) = nominal.camber(s, point.x.clamp(nominal.nose_depth(s).min(nominal.reach), nominal.reach));
        let inside = (-SEARCH..nominal.reach).contains(&point.x) && (point.y - middle).abs() < half + SEARCH;
        (inside && stretch.contains(s)).then_some(Sample { s, point })
    };
    let mut samples: Vec<Sample> = cloud.par_iter().filter_map(near).collect();
    samples.par_sort_by(|a, b| a.s.total_cmp(&b.s));
    samples
}

pub fn fit<'a>(nominal: &'a Nominal, samples: &[Sample], bend: Curve<V2>) -> Option<Fit<'a>> {
    let mut atlas = first_atlas(nominal, samples, bend)?;
    let mut charted = chart(&atlas, samples, None);
    let at_nose = charted.iter().filter(|point| point.tau.abs() < 1.0).count().max(1);
    let density = at_nose as f64 / (2.0 * (samples.last()?.s - samples.first()?.s).max(1.0));
    let mut relief = fit_relief(&atlas, density, cell_medians(&charted));
    for cutoff in CUTOFFS {
        charted = chart(&atlas, samples, Some(&relief));
        refine_tip(&mut atlas, &charted, cutoff);
        charted = chart(&atlas, samples, Some(&relief));
        let noise = Noise::of(&charted);
        let weighted = |p: &Charted| (p.s, p.tau, p.relief, biweight(p.residual, cutoff.max(SIGMAS * noise.at(p.tau))));
        relief = fit_relief(&atlas, density, charted.iter().map(weighted));
    }
    charted = chart(&atlas, samples, Some(&relief));
    let noise = Noise::of(&charted);
    let dents = Dents::find(&atlas, &charted, &noise);
    let cutoff = |point: &Charted| CUTOFFS[2].max(SIGMAS * noise.at(point.tau));
    let smooth = samples.iter().zip(&charted).filter(|(_, point)| point.residual.abs() < cutoff(point));
    let flanks = fit_flanks(&atlas, smooth.map(|(&sample, _)| sample));
    let noise = spread(charted.iter().map(|point| point.residual))?;
    // Across a dent its depth changes faster than it is resolved.
    charted.retain(|p| (p.residual - dents.at(p.s, p.tau)).abs() < cutoff(p) + dents.at(p.s, p.tau).abs());
    Some(Fit { atlas, relief, dents, flanks, noise, support: charted })
}

/// Takes the worn tip from the points in a narrow strip along the camber line.
fn first_atlas<'a>(nominal: &'a Nominal, samples: &[Sample], bend: Curve<V2>) -> Option<Atlas<'a>> {
    let in_strip = |&&Sample { s, point }: &&Sample| {
        let ((middle, half), bend) = (nominal.camber(s, point.x.max(nominal.edge.scales.low)), bend.at(s));
        (point.y - middle - bend.x - bend.y * point.x).abs() < 0.35 * half
    };
    let strip: Vec<Sample> = samples.par_iter().filter(in_strip).copied().collect();
    let last_start = strip.len().checked_sub(QUORUM)?;
    let domain = nominal.edge.domain();
    let tip_at = |s: f64| {
        let index = |s: f64| strip.partition_point(|sample| sample.s < s);
        let start = index(s).saturating_sub(QUORUM / 2).min(last_start);
        let near = &strip[index(s - 0.6 * STATION_STEP).min(start)..index(s + 0.6 * STATION_STEP).max(start + QUORUM)];
        Some((s, median(&mut near.iter().map(|sample| sample.point.x).collect::<Vec<f64>>())?))
    };
    let tips: Vec<(f64, f64)> = domain.stepped(0.5 * STATION_STEP).into_iter().filter_map(tip_at).collect();
    // The radius of a circle that touches both flanks and the tip.
    let inscribed = |&(s, tip): &(f64, f64)| {
        (s, (0..8).fold(nominal.edge.scales.high, |radius, _| nominal.camber(s, tip.max(0.0) + radius).1.max(0.02)))
    };
    let radius = Curve::fit(Knots::uniform(domain, 10.0), tips.iter().map(inscribed), Smoothing::bending(8.0));
    let scale = Interval::around(domain.divided(50).into_iter().map(|s| radius.at(s))).low.max(0.02);
    let tip = Curve::fit(Knots::uniform(domain, STATION_STEP), tips, Smoothing::bending(0.2));
    Some(Atlas { nominal, bend, tip, radius, scale })
}

fn chart(atlas: &Atlas, samples: &[Sample], surface: Option<&Surface<f64>>) -> Vec<Charted> {
    let place = |&Sample { s, point }: &Sample| {
        let (tau, relief) = atlas.chart(s).locate(point);
        Charted { s, tau, relief, residual: relief - surface.map_or(0.0, |surface| surface.at(s, tau)) }
    };
    samples.par_iter().map(place).collect()
}

/// One weighted sample per cell: its medians.
fn cell_medians(charted: &[Charted]) -> impl Iterator<Item = (f64, f64, f64, f64)> {
    let mut cells: BTreeMap<(i32, i32), Vec<&Charted>> = BTreeMap::new();
    for point in charted {
        let cell = ((2.0 * point.s / KNOT_STEPS.0).floor() as i32, (point.tau / KNOT_STEPS.1).floor() as i32);
        cells.entry(cell).or_default().push(point);
    }
    cells.into_values().filter(|cell| cell.len() >= 3).filter_map(|cell| {
        let of = |field: fn(&Charted) -> f64| median(&mut cell.iter().map(|point| field(point)).collect::<Vec<f64>>());
        Some((of(|point| point.s)?, of(|point| point.tau)?, of(|point| point.relief)?, cell.len() as f64))
    })
}

fn fit_relief(atlas: &Atlas, density: f64, samples: impl Iterator<Item = (f64, f64, f64, f64)>) -> Surface<f64> {
    let along = Knots::uniform(atlas.nominal.edge.domain(), KNOT_STEPS.0);
    let mut fit = SurfaceFit::new(along, Knots::uniform(atlas.taus(), KNOT_STEPS.1));
    samples.filter(|sample| sample.3 > 0.0).for_each(|(s, tau, relief, weight)| fit.add(s, tau, relief, weight));
    // A small nose is only a few of the sensor's points wide; the fit must not swing between them.
    fit.solve(density, ALONG, Smoothing::fairing((0.012 / atlas.scale).max(0.04)))
}

/// A tip that is too shallow by Δ leaves the residual −Δ cos(polar angle) all round the front.
fn refine_tip(atlas: &mut Atlas, charted: &[Charted], least_cutoff: f64) {
    let (noise, mut fit) = (Noise::of(charted), CurveFit::new(atlas.tip.knots.clone()));
    let domain = atlas.tip.domain();
    for point in charted.iter().filter(|point| point.tau.abs() < 3.0 && domain.contains(point.s)) {
        let cos = atlas.chart(point.s).polar_angle(point.tau).cos();
        if cos > 0.3 {
            let weight = biweight(point.residual, (2.0 * least_cutoff).max(SIGMAS * noise.at(point.tau)));
            fit.add(point.s, -point.residual / cos, weight * cos * cos);
        }
    }
    // Where there are no points, the tip stays as it is.
    domain.stepped(STATION_STEP).into_iter().for_each(|s| fit.add(s, 0.0, 0.1));
    let change = fit.solve(Smoothing::bending(0.15));
    atlas.tip.poles.iter_mut().zip(change.poles).for_each(|(pole, change)| *pole += change);
}

fn fit_flanks(atlas: &Atlas, samples: impl Iterator<Item = Sample>) -> [Surface<f64>; 2] {
    let (along, across) = (atlas.nominal.edge.domain(), Interval::new(0.0, atlas.nominal.reach));
    let mut fits = SIDES.map(|_| SurfaceFit::new(Knots::uniform(along, KNOT_STEPS.0), Knots::uniform(across, 1.0)));
    let mut count = 1.0;
    for Sample { s, point } in samples {
        let chart = atlas.chart(s);
        if point.x > chart.tip + 1.5 * chart.radius {
            let side = usize::from(point.y > chart.middle(point.x));
            fits[side].add(s, point.x, point.y - chart.nominal_flank(SIDES[side], point.x), 1.0);
            count += 1.0;
        }
    }
    let density = count / (2.0 * along.length() * across.length());
    fits.map(|fit| fit.solve(density, ALONG, Smoothing::bending(0.4)))
}

/// The standard deviation of the residuals in bands of τ: it grows with the laser's incidence.
struct Noise {
    bands: BTreeMap<i32, f64>,
}

impl Noise {
    /// No scan is better than this, however clean its numbers.
    const LEAST: f64 = 0.001;

    fn band(tau: f64) -> i32 {
        (2.0 * tau).round() as i32
    }

    fn of(charted: &[Charted]) -> Self {
        let mut bands: BTreeMap<i32, Vec<f64>> = BTreeMap::new();
        charted.iter().for_each(|point| bands.entry(Self::band(point.tau)).or_default().push(point.residual));
        Self { bands: bands.into_iter().filter_map(|(band, residuals)| Some((band, spread(residuals)?))).collect() }
    }

    fn at(&self, tau: f64) -> f64 {
        self.bands.get(&Self::band(tau)).map_or(Self::LEAST, |sigma| sigma.max(Self::LEAST))
    }
}

/// Local dents and burrs, as relief on a grid.
pub struct Dents {
    stations: Interval,
    taus: Interval,
    rows: Vec<Vec<f64>>,
}

impl Dents {
    /// Half the window of each median, in τ.
    const REACH: f64 = 0.3;

    fn find(atlas: &Atlas, charted: &[Charted], noise: &Noise) -> Self {
        let (stations, taus) = (atlas.nominal.edge.domain(), atlas.taus());
        let columns = taus.stepped(0.5 * Self::REACH);
        let row = |s: f64| {
            let index = |s: f64| charted.partition_point(|point| point.s < s);
            let mut near = charted[index(s - 1.1 * STATION_STEP)..index(s + 1.1 * STATION_STEP)].to_vec();
            near.sort_by(|a, b| a.tau.total_cmp(&b.tau));
            let dent = |&tau: &f64| {
                let index = |tau: f64| near.partition_point(|point| point.tau < tau);
                let window = &near[index(tau - Self::REACH)..index(tau + Self::REACH)];
                let depth = median(&mut window.iter().map(|point| point.residual).collect::<Vec<f64>>());
                // A median's standard error is 1.25 σ/√n. Significant dents keep nearly all their depth.
                let doubt = SIGMAS * 1.25 * noise.at(tau) / (window.len() as f64).sqrt();
                let significant = depth.filter(|depth| window.len() >= QUORUM && depth.abs() > doubt);
                significant.map_or(0.0, |depth| depth - doubt * doubt / depth)
            };
            columns.iter().map(dent).collect()
        };
        Self { stations, taus, rows: stations.stepped(STATION_STEP).into_par_iter().map(row).collect() }
    }

    pub fn at(&self, s: f64, tau: f64) -> f64 {
        let cell = |range: Interval, count: usize, value: f64| {
            let place = (range.clamp(value) - range.low) / range.length() * (count - 1) as f64;
            let index = (place as usize).min(count - 2);
            (index, place - index as f64)
        };
        let ((i, down), (j, right)) =
            (cell(self.stations, self.rows.len(), s), cell(self.taus, self.rows[0].len(), tau));
        let across = |row: &[f64]| row[j] + right * (row[j + 1] - row[j]);
        across(&self.rows[i]) * (1.0 - down) + across(&self.rows[i + 1]) * down
    }
}
