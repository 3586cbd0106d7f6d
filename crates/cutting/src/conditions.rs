//! The figures of a patch that has been cut.

use serde::{Deserialize, Serialize};

use crate::mill::{Angles, Process};
use crate::patch::{Dexel, Material, Patch, Window};

/// The resolutions that are tried in turn, as the number of dexels per feed per tooth and per stepover.
const COUNTS: [usize; 4] = [16, 32, 64, 128];
/// Figures have settled once a doubling changes each by less than this share.
const SETTLED: f64 = 0.01;

/// The cutting conditions and surface quality of a cut of uniform depth.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Conditions {
    /// The surface-generating cut volume, in mm³ for each mm²: what the last cuts of all dexels remove.
    pub sgcv: f64,
    /// The share of the surface that was formed by an edge on its way into the material.
    pub negative_share: f64,
    /// The mean height of the cut surface above the target.
    pub mean_mm: f64,
    /// The roughness Sa: the mean absolute deviation of the heights from their mean.
    pub sa_mm: f64,
    /// The roughness Sz: the difference in height between the lowest dexel and the highest.
    pub sz_mm: f64,
    /// The greatest chip thickness of any cut, including cuts before a dexel's last.
    pub thickest_chip_mm: f64,
    /// The spacing of the dexels, along the feed and across it.
    pub dexel_mm: [f64; 2],
    /// The largest change that the last doubling of the resolution caused. It is the relative change of `sgcv` or
    /// `sa_mm`, or the absolute change of `negative_share`.
    pub change: f64,
}

impl Conditions {
    /// Computes the figures of a patch that has been cut, at the patch's own resolution.
    pub fn of(patch: &Patch) -> Self {
        let dexels = &patch.dexels;
        let mean = |value: &dyn Fn(&Dexel) -> f64| dexels.iter().map(value).sum::<f64>() / dexels.len() as f64;
        let most = |value: &dyn Fn(&Dexel) -> f64| dexels.iter().map(value).fold(f64::NEG_INFINITY, f64::max);
        let mean_mm = mean(&|dexel| dexel.height);
        Self {
            sgcv: mean(&|dexel| dexel.last.map_or(0.0, |cut| cut.removed)),
            negative_share: mean(&|dexel| dexel.last.is_some_and(|cut| cut.direction[2] < 0.0).into()),
            mean_mm,
            sa_mm: mean(&|dexel| (dexel.height - mean_mm).abs()),
            sz_mm: most(&|dexel| dexel.height) + most(&|dexel| -dexel.height),
            thickest_chip_mm: most(&|dexel| dexel.thickest_chip),
            dexel_mm: patch.window.spacing(),
            change: 1.0,
        }
    }

    /// Simulates a cut of uniform `depth`. The resolution is doubled until the figures settle, or until the finest
    /// resolution is reached.
    pub fn settled(process: Process, angles: Angles, depth: f64) -> Self {
        Self::of_rounded_edges(process, angles, depth, 0.0)
    }

    /// Does what [`Self::settled`] does, for edges that take no chip that is thinner than `least_chip_mm`.
    pub(crate) fn of_rounded_edges(process: Process, angles: Angles, depth: f64, least_chip_mm: f64) -> Self {
        Self::settled_by(|count| Patch::even(process, depth, count).with_least_chip(least_chip_mm).cut(angles))
    }

    /// Refines the resolution as [`Self::settled`] does, but with `cut` supplying the cut patch for each resolution.
    pub fn settled_by(cut: impl Fn(usize) -> Patch) -> Self {
        let mut last = Self::of(&cut(COUNTS[0]));
        for count in &COUNTS[1..] {
            let next = Self::of(&cut(*count));
            let changes = [next.sgcv / last.sgcv - 1.0, next.sa_mm / last.sa_mm - 1.0];
            let change =
                changes.map(f64::abs).into_iter().fold((next.negative_share - last.negative_share).abs(), f64::max);
            last = Self { change, ..next };
            if last.has_settled() {
                break;
            }
        }
        last
    }

    /// Whether the resolution was fine enough for the figures to settle.
    pub fn has_settled(&self) -> bool {
        self.change < SETTLED
    }

    /// Finds, to within 2 %, the depth of cut below which no flute takes a chip as thick as `chip`. Returns `None` if
    /// that depth exceeds `deepest`.
    pub fn least_depth(process: Process, angles: Angles, chip: f64, deepest: f64) -> Option<f64> {
        let period = Window::period(&process, 8);
        let takes = |depth: f64| {
            Self::of(&Patch::new(process, period, |_| (depth, Material::Base)).cut(angles)).thickest_chip_mm >= chip
        };
        let doubled = std::iter::successors(Some(2.0 * chip), |depth| Some(2.0 * depth).filter(|_| *depth < deepest));
        let mut high = doubled.take(20).find(|&depth| takes(depth))?;
        let mut low = 0.5 * high;
        for _ in 0..6 {
            let middle = 0.5 * (low + high);
            *(if takes(middle) { &mut high } else { &mut low }) = middle;
        }
        Some(high).filter(|&depth| depth <= deepest)
    }
}
