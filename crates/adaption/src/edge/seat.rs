//! Places the rigid nominal nose inside the worn sections and under all damage, for the least loss of chord.
//!
//! The nose slides back along the measured camber line and turns with it. It leaves that line sideways
//! only where one-sided wear would otherwise cost chord. Both motions are smooth along the span.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::stats::{running_median, subsample};
use recontour_refusal::Refusal;

use super::envelope::{Limits, envelope};
use super::nose::Seating;
use super::sample::STATION_STEP_MM;
use super::site::{Root, Site};
use super::trial::{NEXT_TO_NO_CHORD_MM, NoseTrial, TrialNose};
use super::worn::Worn;
use crate::part::EdgePart;

/// The nose is not tried within this distance of the blade's ends, where the smooth surface is poorly determined.
/// Damage there still counts.
const END_MARGIN_MM: f64 = 0.3;
/// A repair that ends nearer than this to the blade's end has nothing to run out into.
const AT_END_MM: f64 = 0.1;
/// An allowed range of nose radii is tried in this many steps.
const SCALE_STEPS: usize = 8;
/// Each nose radius is tried in this many sections.
const SCALE_SECTIONS: usize = 24;
/// The chord that the stock costs is worked out in the section that needs most recession, and in this many others.
const STOCK_SECTIONS: usize = 60;
/// The worn surface must be cut by all of `min_stock_mm`, which the first seat sees to. What a trial cut has left is
/// clean metal, and needs only this share of it.
const MACHINED_STOCK_SHARE: f64 = 0.5;

/// The seat that a blade's first scan needs, and how much further back the nose is to lie.
#[derive(Clone, Copy)]
pub struct Behind<'a> {
    pub first: &'a Seat,
    pub by_mm: f64,
}

pub struct Seat {
    /// The stretch of `s` that is repaired fully. It is the part's stretch, shortened to keep clear of no-cut zones.
    pub repaired: Interval,
    recession: Curve<f64>,
    sideways: Curve<f64>,
    /// Whether the cut runs out into the blade, at the low and at the high end.
    runs_out: [bool; 2],
    /// The length over which a run-out reaches its slope, so that the tool can follow.
    ease_mm: f64,
    /// The ratio of the nose's size to the nominal nose's.
    pub scale: f64,
    /// For each station and each root of damage: its `s`, and the least recession that its own section needs.
    pub needs: Vec<(f64, f64)>,
    /// The `s` and the depth of each place round which the edge may bend freely. A trial cut hides them.
    nicks: Vec<(f64, f64)>,
    /// How much smaller the largest needed recession would be if no stock were required.
    pub stock_cost_mm: f64,
}

impl Seat {
    /// Finds the shallowest seat, or the shallowest that lies `behind` that of the blade's first scan.
    pub fn find(part: &EdgePart, worn: &Worn, repaired: Interval, behind: Option<Behind>) -> Result<Self, Refusal> {
        let domain = part.nominal.edge.domain();
        let repair = &part.file.repair;
        let stretch = repaired.within(domain.grown(-END_MARGIN_MM));
        let scale = behind.map_or_else(|| cheapest_scale(part, worn, stretch), |behind| behind.first.scale);
        let stock_mm = repair.min_stock_mm * if behind.is_some() { MACHINED_STOCK_SHARE } else { 1.0 };
        let nose = TrialNose { scale, stock_mm };
        // The stations lie at half the tip's resolution, so that the floor of a nick is not stepped over.
        let stations = stretch.stepped(0.5 * STATION_STEP_MM);
        let trials: Vec<NoseTrial> = stations.par_iter().map(|&s| NoseTrial::new(part, worn, s, nose)).collect();

        let offsets: Vec<f64> = trials.par_iter().step_by(6).map(|trial| trial.sideways().unwrap_or(0.0)).collect();
        let offsets = stations.iter().copied().step_by(6).zip(running_median(&offsets, 2));
        let sideways = Curve::fit(Knots::uniform(stretch, 4.0), offsets, Smoothing::bending(3.0));

        let mut needs = all(trials.par_iter().map(|trial| Ok((trial.s, trial.need(None, sideways.at(trial.s))?))))?;
        let stock_cost_mm = stock_cost_mm(part, worn, nose, &needs, &sideways);
        let sites: Vec<&Site> = worn.damage.to_cut_out(repaired).collect();
        let under_root = |root: &Root| {
            // The run-out rises from the end of the repair, so a root beyond that needs more at the end.
            let s = repaired.clamp(root.s);
            let need = NoseTrial::new(part, worn, s, nose).need_under(root, sideways.at(s))?;
            Ok((s, need + (root.s - s).abs() / repair.blend_ratio))
        };
        needs.extend(all(sites.par_iter().flat_map_iter(|site| &site.roots).map(under_root))?);

        if let Some(Behind { first, by_mm }) = behind {
            needs.extend(first.needs.iter().map(|&(s, need)| (s, need + by_mm)));
        }

        let runs_out = [repaired.low, repaired.high].map(|end| domain.grown(-AT_END_MM).contains(end));
        let least_radius_mm = part.file.tool.least_blend_radius();
        let limits = Limits { blend_ratio: repair.blend_ratio, least_radius_mm, runs_out };
        let own_nicks = || sites.iter().map(|site| (site.s, site.depth_mm + repair.clean_up_mm)).collect();
        let nicks: Vec<(f64, f64)> = behind.map_or_else(own_nicks, |behind| behind.first.nicks.clone());
        // A deeper seat usually has more room, but not where it reaches a dent in a flank. So the envelope is checked,
        // and solved again with larger needs wherever the nose does not fit.
        let mut rounds = 0;
        let recession = loop {
            let recession = envelope(stretch, &needs, &nicks, &limits)?;
            let is_tight = |trial: &NoseTrial| trial.margin(recession.at(trial.s), sideways.at(trial.s)) < -0.002;
            let tight: Vec<usize> = (0..trials.len()).into_par_iter().filter(|&i| is_tight(&trials[i])).collect();
            rounds += 1;
            match tight.first() {
                None => break recession,
                Some(&i) if rounds > 5 => return Err(trials[i].does_not_fit()),
                Some(_) => {}
            }
            for i in tight {
                needs[i].1 = trials[i].need(Some(recession.at(stations[i])), sideways.at(stations[i]))?;
            }
        };
        needs.sort_by(|a, b| a.0.total_cmp(&b.0));
        // What the damage itself has cost stays as the first scan has shown it.
        let (needs, stock_cost_mm) =
            behind.map_or((needs, stock_cost_mm), |behind| (behind.first.needs.clone(), behind.first.stock_cost_mm));
        let ease_mm = (least_radius_mm / repair.blend_ratio).max(2.0);
        Ok(Self { repaired, recession, sideways, runs_out, ease_mm, scale: nose.scale, needs, nicks, stock_cost_mm })
    }

    /// Returns the eased distance of `s` into a run-out. It equals the run-out's rise divided by its full slope.
    pub(super) fn run_out_mm(&self, s: f64) -> f64 {
        let beyond = (s - self.repaired.clamp(s)).abs();
        match beyond {
            _ if !self.runs_out[usize::from(s > self.repaired.high)] => 0.0,
            _ if beyond < self.ease_mm => 0.5 * beyond * beyond / self.ease_mm,
            _ => beyond - 0.5 * self.ease_mm,
        }
    }

    /// Returns how far the new tip lies behind the model's, in millimetres. In a run-out, the recession's slope fades
    /// as the run-out's slope sets in, so that the two together keep to the blend ratio.
    pub fn recession(&self, s: f64) -> f64 {
        self.recession.at(s - self.run_out_mm(s).copysign(s - self.repaired.clamp(s)))
    }

    /// The `s` at which the most chord is lost, up to the very ends of the repair, and that loss.
    pub fn worst(&self, worn: &Worn) -> (f64, f64) {
        let all = self.repaired.stepped(0.1).into_iter().map(|s| (s, self.recession(s) + worn.datum.offset_mm(s)));
        all.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    pub(super) fn seating(&self, s: f64) -> Seating {
        Seating { s, recession_mm: self.recession(s), sideways_mm: self.sideways.at(s), scale: self.scale }
    }
}

/// Collects all the needs, or returns the first refusal along the span.
fn all(needs: impl ParallelIterator<Item = Result<(f64, f64), Refusal>>) -> Result<Vec<(f64, f64)>, Refusal> {
    needs.collect::<Vec<_>>().into_iter().collect()
}

/// Chooses the nose's scale within the range that the part file allows. Among the scales that cost hardly more chord
/// than the cheapest, it takes the one nearest to the nominal size.
fn cheapest_scale(part: &EdgePart, worn: &Worn, stretch: Interval) -> f64 {
    let Some(scales) = part.nose_scales else { return 1.0 };
    let cost = |scale: f64| {
        let nose = TrialNose { scale, stock_mm: part.file.repair.min_stock_mm };
        let need = |s: f64| {
            NoseTrial::new(part, worn, s, nose).least_anywhere().unwrap_or(f64::INFINITY) + worn.datum.offset_mm(s)
        };
        (scale, stretch.divided(SCALE_SECTIONS).into_par_iter().map(need).reduce(|| f64::NEG_INFINITY, f64::max))
    };
    let costs: Vec<(f64, f64)> = scales.divided(SCALE_STEPS).into_iter().chain([scales.clamp(1.0)]).map(cost).collect();
    let cheapest_mm = costs.iter().map(|&(_, cost)| cost).fold(f64::INFINITY, f64::min);
    let as_cheap =
        costs.iter().filter(|&&(_, cost)| cost <= cheapest_mm + NEXT_TO_NO_CHORD_MM).map(|&(scale, _)| scale);
    as_cheap.min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs())).unwrap_or(scales.clamp(1.0))
}

fn stock_cost_mm(part: &EdgePart, worn: &Worn, nose: TrialNose, needs: &[(f64, f64)], sideways: &Curve<f64>) -> f64 {
    let Some(&neediest) = needs.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return 0.0 };
    let bare = |(s, need): (f64, f64)| {
        NoseTrial::new(part, worn, s, TrialNose { stock_mm: 0.0, ..nose }).need(None, sideways.at(s)).unwrap_or(need)
    };
    let tried = subsample(needs, STOCK_SECTIONS).into_par_iter().chain([neediest]);
    (neediest.1 - tried.map(bare).reduce(|| f64::NEG_INFINITY, f64::max)).max(0.0)
}
