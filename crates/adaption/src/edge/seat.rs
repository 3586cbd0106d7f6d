//! Where the new nose lies, along all the stretches of an edge that are repaired.

use rayon::prelude::*;
use recontour_geometry::Interval;

use super::stretch::Stretch;
use super::trial::{NEXT_TO_NO_CHORD_MM, NoseTrial, TrialNose};
use super::worn::Worn;
use crate::part::EdgePart;

/// An allowed range of nose radii is tried in this many steps.
const SCALE_STEPS: usize = 8;
/// Each nose radius is tried in this many sections of each stretch.
const SCALE_SECTIONS: usize = 24;

/// The seat that a blade's first scan needs, and how much further back the nose is to lie.
#[derive(Clone, Copy)]
pub struct Behind<'a> {
    pub first: &'a Seat,
    pub by_mm: f64,
}

pub struct Seat {
    /// The stretches in rising order. There is one for each blend, or for each part of the edge between no-cut zones.
    pub stretches: Vec<Stretch>,
    /// The ratio of the nose's size to the nominal nose's.
    pub scale: f64,
}

impl Seat {
    pub fn nearest(&self, s: f64) -> Option<&Stretch> {
        let apart_mm = |stretch: &Stretch| stretch.seated.distance(s);
        self.stretches.iter().min_by(|a, b| apart_mm(a).total_cmp(&apart_mm(b)))
    }

    /// Returns the ranges of `s` that are repaired fully.
    pub fn repaired(&self) -> Vec<Interval> {
        self.stretches.iter().map(|stretch| stretch.repaired).collect()
    }

    /// Returns how far the new tip lies behind the model's, in millimetres.
    pub fn recession(&self, s: f64) -> f64 {
        self.nearest(s).map_or(0.0, |stretch| stretch.recession(s))
    }

    /// The `s` at which the most chord is lost, up to the very ends of the repair, and that loss.
    pub fn worst(&self, worn: &Worn) -> (f64, f64) {
        self.deepest_by(|s| worn.datum.offset_mm(s))
    }

    /// Returns the `s` at which the recession is greatest once `offset_mm` is added to it, and that sum.
    pub(super) fn deepest_by(&self, offset_mm: impl Fn(f64) -> f64) -> (f64, f64) {
        let stations = self.stretches.iter().flat_map(|stretch| stretch.seated.stepped(0.1));
        stations.map(|s| (s, self.recession(s) + offset_mm(s))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// Returns the most chord that the stock costs in any stretch.
    pub fn stock_cost_mm(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.stock_cost_mm).fold(0.0, f64::max)
    }
}

/// Chooses the nose's scale within the range that the part file allows. Among the scales that cost hardly more chord
/// than the cheapest, it takes the one nearest to the nominal size.
pub(super) fn cheapest_scale(part: &EdgePart, worn: &Worn, stretches: &[Interval]) -> f64 {
    let Some(scales) = part.nose_scales else { return 1.0 };
    let tried = stretches.iter().map(|&stretch| super::stretch::tried(part, stretch));
    let stations: Vec<f64> = tried.flat_map(|stretch| stretch.divided(SCALE_SECTIONS)).collect();
    let cost = |scale: f64| {
        let nose = TrialNose { scale, stock_mm: part.file.repair.min_stock_mm };
        let need = |&s: &f64| {
            NoseTrial::new(part, worn, s, nose).least_anywhere().unwrap_or(f64::INFINITY) + worn.datum.offset_mm(s)
        };
        (scale, stations.par_iter().map(need).reduce(|| f64::NEG_INFINITY, f64::max))
    };
    let costs: Vec<(f64, f64)> = scales.divided(SCALE_STEPS).into_iter().chain([scales.clamp(1.0)]).map(cost).collect();
    let cheapest_mm = costs.iter().map(|&(_, cost)| cost).fold(f64::INFINITY, f64::min);
    let as_cheap =
        costs.iter().filter(|&&(_, cost)| cost <= cheapest_mm + NEXT_TO_NO_CHORD_MM).map(|&(scale, _)| scale);
    as_cheap.min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs())).unwrap_or(scales.clamp(1.0))
}
