//! Finds the rough poses from which the fit starts.
//!
//! A scan may show only the edge, or the clamp as well, so its own principal axes say little. Those of a patch round
//! the nose are the same in scan and model. Each patch of the scan that is shaped like one of the nose is tried at
//! stations all along the edge, both ways round, and the fit is grown outwards from it.

use std::f64::consts::PI;

use rayon::prelude::*;
use recontour_geometry::stats::{biweight, subsample};
use recontour_geometry::{V3, moved};

use super::fit::PoseFit;
use super::model::SampledModel;
use super::patch::{Balls, OrientedPoint, Patch, Thinned};
use super::registration::Pose;

/// The number of places in the scan at which a patch is examined.
const LOOKS: usize = 2000;
/// The number of the most nose-like patches from which fits are started.
const SEEDS: usize = 10;
/// The number of stations along the model's edge at which each seed is tried.
const STATIONS: usize = 14;
/// The number of points that steer each step of a rough fit.
const STEERING: usize = 150;
/// The number of points by which a rough fit is rated.
const RATING: usize = 600;
/// How many poses go on to be refined.
const FINALISTS: usize = 8;

/// Returns rough fits that start from where the scan lies. Some start offset to one side, because both flanks of the
/// scan may otherwise be drawn to the same flank of the model.
pub fn nearby(model: &SampledModel, scan: &Thinned) -> Vec<PoseFit> {
    let spots = scan.subsample(RATING);
    let from = |aside: f64| {
        let mut fit = PoseFit::new(Pose::new(model.across * aside, V3::zeros()));
        for cutoff in [4.0, 4.0, 3.0, 2.0, 2.0, 1.0, 1.0] {
            fit.approach(model, &spots, cutoff);
        }
        fit
    };
    best(model, scan, [0.0, -1.5, 1.5, -3.0, 3.0].into_par_iter().map(from).collect())
}

pub fn anywhere(model: &SampledModel, scan: &Thinned) -> Vec<PoseFit> {
    let nominal = &model.part.nominal;
    let radius = (0.75 * model.part.nominal.reach_mm).max(8.0 * model.spacing_mm);
    let balls = Balls::new(model.samples.iter().map(|sample| sample.spot), radius);
    let stations = nominal.edge.domain().grown(-radius.min(0.3 * model.length())).divided(STATIONS - 1);
    let noses: Vec<Patch> =
        stations.iter().filter_map(|&s| Patch::about(&balls, nominal.edge.frame(s).origin)).collect();

    let mut fits = Vec::new();
    for seed in seeds(scan, &noses, radius) {
        let rings = rings(scan, seed.tip, radius, model.length());
        let grow = |(nose, turn): (&Patch, f64)| {
            let mut fit = PoseFit::new(nose.frame * Pose::rotation(V3::y() * turn) * seed.frame.inverse());
            for spots in &rings {
                for cutoff in [3.0, 1.5, 1.0] {
                    fit.approach(model, spots, cutoff);
                }
            }
            fit
        };
        fits.par_extend(noses.par_iter().flat_map(|nose| [(nose, 0.0), (nose, PI)]).map(grow));
    }
    best(model, scan, fits)
}

/// Returns the patches of the scan that look most like the nose, at least `radius` apart.
fn seeds(scan: &Thinned, noses: &[Patch], radius: f64) -> Vec<Patch> {
    let balls = Balls::new(scan.spots.iter().copied(), radius);
    let ridge = |spot: &OrientedPoint| Patch::about(&balls, spot.at)?.at_ridge(&balls)?.at_ridge(&balls);
    let unlike = |patch: &Patch| noses.iter().map(|nose| (nose.shape - patch.shape).norm()).fold(f64::MAX, f64::min);
    let mut patches: Vec<Patch> = scan.subsample(LOOKS).par_iter().filter_map(ridge).collect();
    patches.sort_by(|a, b| unlike(a).total_cmp(&unlike(b)));
    distinct(patches, SEEDS, |a, b| (a.tip - b.tip).norm() < radius)
}

/// Returns subsamples of the scan within ever larger radii of `centre`. The last two both cover all that may be blade.
fn rings(scan: &Thinned, centre: V3, radius: f64, length: f64) -> Vec<Vec<OrientedPoint>> {
    let radii = std::iter::successors(Some(2.0 * radius), |radius| Some(2.5 * radius)).take_while(|&r| r < length);
    let within = |radius: f64| {
        let near: Vec<OrientedPoint> =
            scan.spots.iter().filter(|spot| (spot.at - centre).norm() < radius).copied().collect();
        subsample(&near, STEERING)
    };
    radii.chain([1.2 * length; 2]).map(within).collect()
}

/// Returns the best fits that differ from each other. A match on both flanks behind the nose counts most, so that a
/// flat clamp does not pass for a flank.
fn best(model: &SampledModel, scan: &Thinned, fits: Vec<PoseFit>) -> Vec<PoseFit> {
    let spots = scan.subsample(RATING);
    let rate = |fit: PoseFit| {
        let mut all = 0.0;
        let mut flanks = [0.0_f64; 2];
        for pair in fit.pairs(model, &spots, 0.4) {
            let weight = biweight(pair.residual_mm, 0.4);
            all += weight;
            if let Some((_, side)) = pair.sample.on_flank {
                flanks[side] += weight;
            }
        }
        (all + 4.0 * flanks[0].min(flanks[1]), fit)
    };
    let mut rated: Vec<(f64, PoseFit)> = fits.into_par_iter().map(rate).filter(|&(rating, _)| rating > 0.0).collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    distinct(rated.into_iter().map(|(_, fit)| fit), FINALISTS, |a, b| apart(model, &a.pose, &b.pose) < 1.0)
}

/// Returns how far apart two poses put the blade, in millimetres. It is the greatest distance at three reference
/// points.
pub fn apart(model: &SampledModel, a: &Pose, b: &Pose) -> f64 {
    let between = a * b.inverse();
    let [root, tip] = model.ends;
    let points = [root, tip, root + model.depth * model.part.nominal.reach_mm];
    points.into_iter().map(|point| (moved(&between, point) - point).norm()).fold(0.0, f64::max)
}

/// The first `count` items of which none is like an earlier one.
fn distinct<T>(items: impl IntoIterator<Item = T>, count: usize, alike: impl Fn(&T, &T) -> bool) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        if kept.len() < count && !kept.iter().any(|earlier| alike(earlier, &item)) {
            kept.push(item);
        }
        kept
    })
}
