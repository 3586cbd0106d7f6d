//! Refines rough poses, and decides whether the best can be trusted.

use rayon::prelude::*;
use recontour_geometry::stats::{biweight, subsample};
use recontour_geometry::{V2, V3, moved};
use recontour_refusal::mismatch::Mismatch;

use super::fit::{Correspondence, Equations, PoseFit};
use super::model::SampledModel;
use super::patch::{OrientedPoint, Thinned};
use super::registration::{Pose, Registration};
use super::search::apart;

/// A scan is subsampled to this many points for refining and judging a pose.
const PROBES: usize = 5000;
/// The outlier cutoffs of a fit's first steps. The cutoffs of its last steps are derived from its scatter.
const CUTOFFS_MM: [f64; 6] = [1.0, 0.6, 0.4, 0.3, 0.2, 0.2];
/// The furthest that a flank of the right blade may lie from the nominal flank.
const TOLERANCE_MM: f64 = 0.2;
/// The share of the points near the flanks that must lie within [`TOLERANCE_MM`] of them.
const POINT_SHARE: f64 = 0.8;
/// The share of the edge along which both flanks must match, counted in slabs.
const EDGE_SHARE: f64 = 0.3;
const SLABS: usize = 20;
/// Wear leaves no material this far ahead of the nominal nose's apex. A thinner blade does, once the fit has pushed it
/// forward until its flanks match.
const MAX_AHEAD_MM: f64 = 1.5;
/// The greatest bend, in millimetres, and twist, in radians, that service explains. A blade with more is taken to be of
/// another design.
const MAX_SERVICE: (f64, f64) = (3.0, 0.06);
/// A pose with at least this share of the best pose's support counts as equally good.
const AS_GOOD_SHARE: f64 = 0.93;
/// Two poses count as different if they put the blade at least this far apart.
const DISTINCT_MM: f64 = 3.0;
/// The furthest that a clamped blade may seem to lie from its nominal place. Clamping may be 3 mm off in each
/// direction, and the fit adds a little.
const CLAMPING_ERROR_MM: f64 = 4.0;
/// The greatest uncertainty that is accepted for the position along the span and, in the next constant, along the
/// chord.
const MAX_SPAN_UNCERTAINTY_MM: f64 = 1.0;
const MAX_CHORD_UNCERTAINTY_MM: f64 = 0.5;

pub struct Trial {
    fit: PoseFit,
    equations: Equations,
    pairs: Vec<Correspondence>,
    /// The share of the edge along which both flanks match the model.
    edge_share: f64,
    /// The share of the points near the flanks that match the model.
    point_share: f64,
}

impl Trial {
    pub fn all(model: &SampledModel, scan: &Thinned, fits: Vec<PoseFit>) -> Vec<Self> {
        let probes = scan.subsample(PROBES);
        fits.into_par_iter().map(|fit| Self::new(model, scan, &probes, fit)).collect()
    }

    fn new(model: &SampledModel, scan: &Thinned, probes: &[OrientedPoint], mut fit: PoseFit) -> Self {
        let few = subsample(probes, PROBES / 5);
        for _ in 0..2 {
            for cutoff in CUTOFFS_MM {
                fit.refine(model, &few, cutoff);
            }
            fit.hold_by_ends(model, &scan.spots);
        }
        let mut equations = fit.refine(model, probes, CUTOFFS_MM[1]);
        for _ in 0..4 {
            equations = fit.refine(model, probes, cutoff(&equations));
        }
        let pairs = fit.pairs(model, probes, TOLERANCE_MM);
        let edge = &model.part.nominal.edge;
        let reach = model.part.nominal.reach_mm;
        let mut slabs = [[0; 2]; SLABS];
        let mut near = 0_u32;
        let mut on = 0_u32;
        let mut in_front = 0;
        for pair in pairs.iter().filter(|pair| pair.distance_mm < CLAMPING_ERROR_MM) {
            let Some((share, side)) = pair.sample.on_flank else { continue };
            near += 1;
            if pair.residual_mm.abs() < TOLERANCE_MM {
                on += 1;
                in_front += u32::from(edge.locate(pair.at).1.x < 0.6 * reach);
                slabs[((share * SLABS as f64) as usize).min(SLABS - 1)][side] += 1;
            }
        }
        let edge_share =
            slabs.iter().filter(|sides| sides.iter().all(|&count| count >= 2)).count() as f64 / SLABS as f64;
        // A thicker blade fits if it is pushed back, but then almost none of its points lie near the nose.
        let edge_share = if 20 * in_front > on { edge_share } else { 0.0 };
        let is_ahead = |(s, flat): (f64, V2)| {
            edge.domain().contains(s) && (-reach..-MAX_AHEAD_MM).contains(&flat.x) && flat.y.abs() < CLAMPING_ERROR_MM
        };
        // Points ahead of the nose count three times as misfits, so that a few millimetres of them weigh as much as the
        // whole depth of the flanks.
        near += 3 * pairs.iter().filter(|pair| is_ahead(edge.locate(pair.at))).count() as u32;
        let point_share = f64::from(on) / f64::from(near.max(20));
        tracing::debug!(
            "a pose matches {edge_share:.2} of the edge and {point_share:.2} of {near} points, to {:.4} mm, with a bend and twist of {:.3?}",
            equations.scatter_mm,
            fit.service()
        );
        Self { fit, equations, pairs, edge_share, point_share }
    }

    /// Returns whether the scanned flanks match this design, however little of them the scan shows.
    pub fn agrees(&self) -> bool {
        let (bend, twist) = self.fit.service();
        self.point_share >= POINT_SHARE && bend.abs() < MAX_SERVICE.0 && twist.abs() < MAX_SERVICE.1
    }

    /// Whether the scan lies no further from the nominal than clamping explains.
    pub fn is_clamped(&self, model: &SampledModel) -> bool {
        let most = [
            (model.along, CLAMPING_ERROR_MM),
            (model.depth, CLAMPING_ERROR_MM + MAX_AHEAD_MM),
            (model.across, CLAMPING_ERROR_MM),
        ];
        let is_small = |motion: V3| most.iter().all(|(way, most)| motion.dot(way).abs() < *most);
        let [root, tip] = model.ends;
        let points = [root, tip, root + model.depth * 3.0 * CLAMPING_ERROR_MM];
        points.iter().all(|&point| is_small(moved(&self.fit.pose, point) - point))
            || points.iter().all(|&point| is_small(self.fit.straightened(model, point) - point))
    }

    /// Returns how far the scan sits ahead of the model along the chord at station `s`, and the uncertainty of that
    /// distance. Both are in millimetres.
    pub fn along_chord(&self, model: &SampledModel, s: f64) -> (f64, f64) {
        let frame = model.part.nominal.edge.frame(s);
        let motion = moved(&self.fit.pose, frame.origin) - frame.origin;
        (motion.dot(&frame.depth), self.equations.uncertainty(model, frame.origin, frame.depth))
    }

    fn support(&self, cutoff: f64) -> f64 {
        self.pairs.iter().map(|pair| pair.sample.trust * biweight(pair.residual_mm, cutoff)).sum()
    }
}

fn cutoff(equations: &Equations) -> f64 {
    (5.0 * equations.scatter_mm).clamp(0.08, 0.5)
}

/// Returns the best trial, followed by those that are about as good. If no trial matches the model, the scan is refused
/// as one of another part.
pub fn leaders(trials: Vec<Trial>) -> Result<Vec<Trial>, Mismatch> {
    let (mut sound, poor): (Vec<Trial>, Vec<Trial>) =
        trials.into_iter().partition(|trial| trial.agrees() && trial.edge_share >= EDGE_SHARE);
    let cutoff = sound.iter().map(|trial| cutoff(&trial.equations)).fold(f64::INFINITY, f64::min);
    sound.sort_by(|a, b| b.support(cutoff).total_cmp(&a.support(cutoff)));
    let Some(most) = sound.first().map(|best| best.support(cutoff)) else {
        let shares = poor.iter().map(|trial| (trial.edge_share, trial.point_share));
        let (edge_share, point_share) = shares.max_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1))).unwrap_or_default();
        return Err(Mismatch::OtherPart { edge_share, point_share });
    };
    sound.retain(|trial| trial.support(cutoff) >= AS_GOOD_SHARE * most);
    Ok(sound)
}

pub fn choose(model: &SampledModel, leaders: &[Trial]) -> Result<Registration, Mismatch> {
    let nominal = &model.part.nominal;
    let mut best = &leaders[0];
    let frames: Vec<_> = model.part.repaired.divided(4).into_iter().map(|s| nominal.edge.frame(s)).collect();
    if frames.iter().any(|frame| best.equations.uncertainty(model, frame.origin, frame.along) > MAX_SPAN_UNCERTAINTY_MM)
    {
        return Err(Mismatch::SpanLoose { limit_mm: MAX_SPAN_UNCERTAINTY_MM });
    }
    let mut twin: Option<&Trial> = None;
    for rival in leaders {
        let is_known = |known: &Trial| apart(model, &known.fit.pose, &rival.fit.pose) < DISTINCT_MM;
        if is_known(best) || twin.is_some_and(is_known) {
            continue;
        }
        let between = rival.fit.pose * best.fit.pose.inverse();
        if twin.is_some() || !is_symmetry(model, between) {
            let apart_mm = apart(model, &best.fit.pose, &rival.fit.pose);
            return Err(Mismatch::TwoPoses { apart_mm, apart_deg: between.rotation.angle().to_degrees() });
        }
        twin = Some(rival);
    }
    // If the part is symmetric end for end, either pose will do. The one that turns the scan less is taken.
    best = twin.filter(|twin| twin.fit.pose.rotation.angle() < best.fit.pose.rotation.angle()).unwrap_or(best);

    let doubts = frames.iter().map(|frame| best.equations.uncertainty(model, frame.origin, frame.depth));
    let uncertainty_mm = doubts.fold(0.0, f64::max);
    let limit_mm = MAX_CHORD_UNCERTAINTY_MM.min(0.5 * model.part.max_chord_loss_mm);
    if uncertainty_mm > limit_mm {
        return Err(Mismatch::ChordLoose { uncertainty_mm, limit_mm });
    }
    let pose = best.fit.pose;
    let (x, y, z) = best.fit.pose.rotation.euler_angles();
    Ok(Registration {
        rotate_deg: [x, y, z].map(f64::to_degrees),
        shift_mm: pose.translation.vector.into(),
        residual_mm: best.equations.scatter_mm,
        chord_uncertainty_mm: uncertainty_mm,
        symmetric_from_mm: twin.map(|_| moved(&pose.inverse(), model.ends[0]).into()),
    })
}

/// Returns whether a motion close to `motion` maps the part end for end onto itself. Both the model and the repair that
/// is asked for must be symmetric.
fn is_symmetry(model: &SampledModel, motion: Pose) -> bool {
    let part = model.part;
    let domain = model.part.nominal.edge.domain();
    let is_even = ((part.repaired.low - domain.low) - (domain.high - part.repaired.high)).abs() < 0.1;
    let spots: Vec<OrientedPoint> = subsample(&model.samples, 2000).iter().map(|sample| sample.spot).collect();
    let mut fit = PoseFit::new(motion);
    for cutoff in [2.0, 1.0, 0.5, 0.2, 0.1] {
        fit.approach(model, &spots, cutoff);
    }
    let same = fit.pairs(model, &spots, 0.0).iter().filter(|pair| pair.residual_mm.abs() < 0.02).count();
    is_even
        && part.file.zone.is_empty()
        && (motion * model.along).dot(&model.along) < 0.0
        && 20 * same > 19 * spots.len()
}
