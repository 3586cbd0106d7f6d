//! Places the rigid nominal nose inside the worn sections of one stretch and under all its damage, for the least loss of
//! chord.
//!
//! The nose slides back along the measured camber line and turns with it. It leaves that line sideways
//! only where one-sided wear would otherwise cost chord. Both motions are smooth along the span.

use rayon::prelude::*;
use recontour_geometry::Interval;
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::stats::{running_median, subsample};
use recontour_geometry::table::Table;
use recontour_refusal::Refusal;

use super::envelope::{Limits, envelope};
use super::nose::Seating;
use super::sample::STATION_STEP_MM;
use super::seat::Behind;
use super::site::{Root, Site};
use super::trial::{NoseTrial, TrialNose};
use super::worn::Worn;
use crate::part::EdgePart;

/// The nose is not tried within this distance of the blade's ends, where the smooth surface is poorly determined.
/// Damage there still counts.
const END_MARGIN_MM: f64 = 0.3;
/// A repair that ends nearer than this to the blade's end has nothing to run out into.
const AT_END_MM: f64 = 0.1;
/// The chord that the stock costs is worked out in the section that needs most recession, and in this many others.
const STOCK_SECTIONS: usize = 60;
/// The worn surface must be cut by all of `min_stock_mm`, which the first seat sees to. What a trial cut has left is
/// clean metal, and needs only this share of it. On a thin wedge each micrometre more would cost ten of chord.
const MACHINED_STOCK_SHARE: f64 = 0.2;
/// The nose's sideways place is found at every so many stations.
const SIDEWAYS_STRIDE: usize = 6;

pub struct Stretch {
    /// The range of `s` in which the whole nose is cut.
    pub repaired: Interval,
    /// The range in which the target has the nose's shape. Beside a blend the nose slides forward at the blend ratio,
    /// until its tip meets the old one. Beyond this range the whole section rises out of the blade.
    pub seated: Interval,
    recession: Curve<f64>,
    sideways: Curve<f64>,
    /// Whether the cut runs out into the blade, at the low and at the high end.
    pub runs_out: [bool; 2],
    /// The length over which a run-out reaches its slope, so that the tool can follow.
    ease_mm: f64,
    scale: f64,
    /// For each station and each root of damage: its `s`, and the least recession that its own section needs.
    pub needs: Vec<(f64, f64)>,
    /// The `s` and the depth of each place round which the edge may bend freely. A trial cut hides them.
    nicks: Vec<(f64, f64)>,
    /// How much smaller the largest needed recession would be if no stock were required.
    pub(super) stock_cost_mm: f64,
}

/// All that the stretches of one seat have in common.
#[derive(Clone, Copy)]
pub struct Seater<'a> {
    pub part: &'a EdgePart,
    pub worn: &'a Worn<'a>,
    pub scale: f64,
    pub behind: Option<Behind<'a>>,
}

/// Returns the part of a stretch in which the nose is tried.
pub fn tried(part: &EdgePart, stretch: Interval) -> Interval {
    stretch.within(part.nominal.edge.domain().grown(-END_MARGIN_MM))
}

fn runs_out(part: &EdgePart, stretch: Interval) -> [bool; 2] {
    [stretch.low, stretch.high].map(|end| part.nominal.edge.domain().grown(-AT_END_MM).contains(end))
}

impl Seater<'_> {
    /// Finds the shallowest seat of the `repaired` stretch, or the shallowest that lies behind that of the blade's
    /// first scan. A blend may slide out as far as its `room`.
    pub fn seat(&self, repaired: Interval, room: Option<Interval>) -> Result<Stretch, Refusal> {
        let Self { part, worn, scale, behind } = *self;
        let repair = &part.file.repair;
        let stock_mm = repair.min_stock_mm * if behind.is_some() { MACHINED_STOCK_SHARE } else { 1.0 };
        let nose = TrialNose { scale, stock_mm };
        // The stations lie at half the tip's resolution, so that the floor of a nick is not stepped over.
        let stations = tried(part, repaired).stepped(0.5 * STATION_STEP_MM);
        let trials: Vec<NoseTrial> = stations.par_iter().map(|&s| NoseTrial::new(part, worn, s, nose)).collect();
        let sideways = sideways(&trials, tried(part, room.unwrap_or(repaired)));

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
        if room.is_some() {
            needs.extend(blend_floor(&sites, &needs, repaired, runs_out(part, repaired)));
        }
        let first = behind.and_then(|behind| Some((behind.first.nearest(repaired.at(0.5))?, behind.by_mm)));
        if let Some((first, by_mm)) = first {
            needs.extend(first.needs.iter().map(|&(s, need)| (s, need + by_mm)));
        }

        let solved = room.map_or(repaired, |room| self.slide_room(repaired, room, &needs));
        let least_radius_mm = part.file.least_blend_radius_mm();
        let limits = Limits { blend_ratio: repair.blend_ratio, least_radius_mm, runs_out: runs_out(part, solved) };
        let nicks: Vec<(f64, f64)> = match (room, first) {
            (Some(_), _) => vec![(solved.at(0.5), 0.5 * solved.length() / repair.blend_ratio)],
            (None, Some((first, _))) => first.nicks.clone(),
            (None, None) => sites.iter().map(|site| (site.s, site.depth_mm + repair.clean_up_mm)).collect(),
        };
        // A deeper seat usually has more room, but not where it reaches a dent in a flank. So the envelope is checked,
        // and solved again with larger needs wherever the nose does not fit.
        let mut rounds = 0;
        let recession = loop {
            let recession = envelope(tried(part, solved), &needs, &nicks, &limits)?;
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
            first.map_or((needs, stock_cost_mm), |(first, _)| (first.needs.clone(), first.stock_cost_mm));

        let slid = |from: f64, to: f64| {
            let beyond_mm = Interval::new(0.0, (to - from).abs()).stepped(0.1);
            let mut places = beyond_mm.into_iter().map(|beyond_mm| from + beyond_mm.copysign(to - from));
            places.find(|&s| recession.at(s) - repair.polish_stock_mm <= worn.tip_depth(s)).unwrap_or(to)
        };
        let seated = Interval::new(slid(repaired.low, solved.low), slid(repaired.high, solved.high));
        let ease_mm = (least_radius_mm / repair.blend_ratio).max(2.0);
        let runs_out = runs_out(part, seated);
        Ok(Stretch { repaired, seated, recession, sideways, runs_out, ease_mm, scale, needs, nicks, stock_cost_mm })
    }

    /// Returns as much of `room` as a blend with these needs can take to slide out.
    fn slide_room(&self, repaired: Interval, room: Interval, needs: &[(f64, f64)]) -> Interval {
        let ratio = self.part.file.repair.blend_ratio;
        let deepest_mm = Interval::around(needs.iter().map(|&(_, need)| need)).high;
        let foremost_mm = Interval::around(room.stepped(1.0).into_iter().map(|s| self.worn.tip_depth(s))).low;
        let rounding_mm = self.part.file.least_blend_radius_mm() / ratio + 3.0;
        repaired.grown((deepest_mm - foremost_mm).max(0.0) * ratio + rounding_mm).within(room)
    }
}

impl Stretch {
    /// Returns the eased distance of `s` into a run-out. It equals the run-out's rise divided by its full slope.
    pub(super) fn run_out_mm(&self, s: f64) -> f64 {
        let beyond = self.seated.distance(s);
        match beyond {
            _ if !self.runs_out[usize::from(s > self.seated.high)] => 0.0,
            _ if beyond < self.ease_mm => 0.5 * beyond * beyond / self.ease_mm,
            _ => beyond - 0.5 * self.ease_mm,
        }
    }

    /// Returns how far the new tip lies behind the model's, in millimetres. In a run-out, the recession's slope fades
    /// as the run-out's slope sets in, so that the two together keep to the blend ratio.
    pub fn recession(&self, s: f64) -> f64 {
        self.recession.at(s - self.run_out_mm(s).copysign(s - self.seated.clamp(s)))
    }

    pub(super) fn seating(&self, s: f64) -> Seating {
        Seating { s, recession_mm: self.recession(s), sideways_mm: self.sideways.at(s), scale: self.scale }
    }
}

/// Returns the nose's sideways offset from the camber line, over `domain`. Beyond the trials it stays as it is.
fn sideways(trials: &[NoseTrial], domain: Interval) -> Curve<f64> {
    let offsets: Vec<f64> =
        trials.par_iter().step_by(SIDEWAYS_STRIDE).map(|trial| trial.sideways().unwrap_or(0.0)).collect();
    let stations = trials.iter().map(|trial| trial.s);
    let tried = Interval::around(stations.clone()).grown(STATION_STEP_MM);
    let mut offsets: Vec<(f64, f64)> = stations.step_by(SIDEWAYS_STRIDE).zip(running_median(&offsets, 2)).collect();
    let table = Table::new(offsets.iter().copied());
    offsets.extend(domain.stepped(1.5).into_iter().filter(|&s| !tried.contains(s)).map(|s| (s, table.at(s))));
    Curve::fit(Knots::uniform(domain, 4.0), offsets, Smoothing::bending(3.0))
}

/// Returns needs that make one hollow of a blend: straight from each site's root to the next, and level from the last
/// to an end of the blade. No crest then stands between two sites, and no horn at a corner.
fn blend_floor(sites: &[&Site], needs: &[(f64, f64)], repaired: Interval, runs_out: [bool; 2]) -> Vec<(f64, f64)> {
    let deepest = |site: &&Site| {
        let near = needs.iter().filter(|&&(s, _)| site.stretch.contains(s));
        near.max_by(|a, b| a.1.total_cmp(&b.1)).copied()
    };
    let roots: Vec<(f64, f64)> = sites.iter().filter_map(deepest).collect();
    if roots.is_empty() {
        return roots;
    }
    let between = Interval::around(roots.iter().map(|&(s, _)| s));
    let low = if runs_out[0] { between.low } else { repaired.low };
    let high = if runs_out[1] { between.high } else { repaired.high };
    let floor = Table::new(roots);
    Interval::new(low, high).stepped(STATION_STEP_MM).into_iter().map(|s| (s, floor.at(s))).collect()
}

/// Collects all the needs, or returns the first refusal along the span.
fn all(needs: impl ParallelIterator<Item = Result<(f64, f64), Refusal>>) -> Result<Vec<(f64, f64)>, Refusal> {
    needs.collect::<Vec<_>>().into_iter().collect()
}

fn stock_cost_mm(part: &EdgePart, worn: &Worn, nose: TrialNose, needs: &[(f64, f64)], sideways: &Curve<f64>) -> f64 {
    let Some(&neediest) = needs.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return 0.0 };
    let bare = |(s, need): (f64, f64)| {
        NoseTrial::new(part, worn, s, TrialNose { stock_mm: 0.0, ..nose }).need(None, sideways.at(s)).unwrap_or(need)
    };
    let tried = subsample(needs, STOCK_SECTIONS).into_par_iter().chain([neediest]);
    (neediest.1 - tried.map(bare).reduce(|| f64::NEG_INFINITY, f64::max)).max(0.0)
}
