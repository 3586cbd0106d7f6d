//! Tries the nose, with its stock, in one worn section.

use recontour_geometry::{V2, bisect};
use recontour_refusal::Refusal;

use super::nose;
use super::nose::Seating;
use super::site::Root;
use super::worn::{Worn, WornSection};
use crate::part::EdgePart;

/// This much chord may be given up to keep the nose on the camber line, or at its nominal size.
pub const NEXT_TO_NO_CHORD_MM: f64 = 0.01;
const TOLERANCE_MM: f64 = 2e-4;

/// The nose that is tried.
#[derive(Clone, Copy)]
pub struct TrialNose {
    /// The ratio of the nose's size to the nominal nose's.
    pub scale: f64,
    pub stock_mm: f64,
}

pub struct NoseTrial<'a> {
    part: &'a EdgePart,
    pub s: f64,
    worn: WornSection<'a>,
    /// The recession at which the search starts. The nose cannot fit there yet.
    start: f64,
    scale: f64,
    /// Points on the nose with its stock added, in the nominal section and before scaling.
    nose: Vec<V2>,
}

impl<'a> NoseTrial<'a> {
    pub fn new(part: &'a EdgePart, worn: &'a Worn, s: f64, TrialNose { scale, stock_mm }: TrialNose) -> Self {
        let outline = part.nominal.outline(s);
        let with_stock =
            |tau: f64| outline.at(tau) + outline.normal(tau) * (stock_mm + part.file.repair.polish_stock_mm) / scale;
        let nose = outline.front(part.nominal.nose_depth(s)).divided(40).into_iter().map(with_stock).collect();
        Self { part, s, worn: worn.section(s), start: worn.tip_depth(s) - 0.1, scale, nose }
    }

    fn seating(&self, recession_mm: f64, sideways_mm: f64) -> Seating {
        Seating { s: self.s, recession_mm, sideways_mm, scale: self.scale }
    }

    /// Returns the least thickness of material over the nose. It is negative if the nose stands out of the material.
    pub fn margin(&self, recession: f64, sideways: f64) -> f64 {
        let pose = self.seating(recession, sideways).pose(self.part, &self.worn);
        self.nose.iter().map(|&point| self.worn.cover(pose(point))).fold(f64::INFINITY, f64::min)
    }

    /// The least recession at which the nose fits, after `from` if that is given.
    pub fn need(&self, from: Option<f64>, sideways: f64) -> Result<f64, Refusal> {
        let fits = |recession: f64| self.margin(recession, sideways) >= 0.0;
        self.least(from.unwrap_or(self.start), fits).ok_or_else(|| self.does_not_fit())
    }

    /// The least recession at which the cut goes under a root.
    pub fn need_under(&self, root: &Root, sideways: f64) -> Result<f64, Refusal> {
        let is_under = |recession: f64| {
            let outline = self.seating(recession, sideways).outline(self.part, &self.worn);
            nose::clearance(&outline, root.held()) >= root.clearance_mm
        };
        self.least(self.start.min(root.at.x), is_under).ok_or_else(|| self.does_not_fit())
    }

    /// Returns the least recession at which the nose fits, if it is free to take the best sideways position.
    pub fn least_anywhere(&self) -> Option<f64> {
        self.least(self.start, |recession| self.fits_anywhere(recession))
    }

    /// Returns the smallest sideways offset from the camber line that costs hardly more chord than the best offset.
    pub fn sideways(&self) -> Option<f64> {
        let centred = self.need(None, 0.0).ok();
        if centred.is_some_and(|recession| !self.fits_anywhere(recession - NEXT_TO_NO_CHORD_MM)) {
            return Some(0.0);
        }
        let recession = self.least_anywhere()? + NEXT_TO_NO_CHORD_MM;
        Some(bisect(0.0, self.roomiest(recession), TOLERANCE_MM, |y| self.margin(recession, y) >= 0.0))
    }

    pub fn does_not_fit(&self) -> Refusal {
        Refusal::NoseDoesNotFit { span_mm: self.part.nominal.span_at(self.s), searched_mm: self.deepest() }
    }

    fn deepest(&self) -> f64 {
        self.part.nominal.reach_mm - self.part.nominal.nose_depth(self.s)
    }

    /// The first recession after `from` at which the nose fits.
    fn least(&self, mut from: f64, fits: impl Fn(f64) -> bool) -> Option<f64> {
        let mut step = 0.05;
        while from + step < self.deepest() {
            if fits(from + step) {
                return Some(bisect(from, from + step, TOLERANCE_MM, fits));
            }
            (from, step) = (from + step, (1.5 * step).min(0.3));
        }
        None
    }

    fn fits_anywhere(&self, recession: f64) -> bool {
        self.margin(recession, self.roomiest(recession)) >= 0.0
    }

    /// Returns the sideways offset that gives the most cover. The cover has a single peak, so the search bisects on the
    /// sign of its slope.
    fn roomiest(&self, recession: f64) -> f64 {
        let most = self.part.nominal.camber(self.s, recession.max(0.0) + self.part.nominal.nose_depth(self.s)).1;
        bisect(-most, most, TOLERANCE_MM, |y| self.margin(recession, y + TOLERANCE_MM) < self.margin(recession, y))
    }
}
