//! Where a weld lies on the blade, and how far it stands proud.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use rand::Rng;

use super::{WeldKind, Welding};
use crate::geometry::Vec3;

const TOE_WIDTH: f64 = 0.5;
/// Cladding runs this many millimetres onto the parent metal.
const OVERLAP: f64 = 0.5;
pub(super) const PLATE_PROUD: f64 = 0.25;
const SEAM_HEIGHT: f64 = 0.5;
const SEAM_HALF_WIDTH: f64 = 1.0;
const HOLLOW_DEPTH: f64 = 0.12;
const HOLLOW_RADIUS: f64 = 1.5;

/// A place on the airfoil.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    /// The distance below the tip face, in millimetres.
    pub depth: f64,
    /// The arc length from the leading edge's apex, in millimetres. It is positive on the counter-clockwise flank.
    pub arc: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub kind: WeldKind,
    /// The range of depths that was cut away before welding. `arc` is how far the cut reaches to either side of the
    /// apex.
    pub depths: Range<f64>,
    pub arc: f64,
    /// The flank that has the underfilled hollow, if any, as the sign of that flank's arc lengths.
    hollow: Option<f64>,
    bead_pitch: f64,
    phases: [f64; 3],
}

impl Shape {
    /// Draws a random weld for a blade whose span is `length` millimetres.
    pub fn new(welding: Welding, length: f64, random: &mut impl Rng) -> Self {
        let mut around = |middle: Range<f64>, half: f64| {
            let middle = length * random.random_range(middle);
            middle - half..middle + half
        };
        let (depths, arc) = match welding.kind {
            WeldKind::Tip => (f64::NEG_INFINITY..random.random_range(3.0..4.0), f64::INFINITY),
            WeldKind::Edge => (around(0.27..0.32, length / 6.0), 2.0),
            WeldKind::Patch => (around(0.25..0.32, (length / 7.0).min(6.0)), 8.0),
        };
        let flank = if random.random() { 1.0 } else { -1.0 };
        let bead_pitch = random.random_range(1.1..1.5);
        let phases = [(); 3].map(|()| random.random_range(0.0..TAU));
        Self { kind: welding.kind, depths, arc, hollow: welding.underfilled.then_some(flank), bead_pitch, phases }
    }

    /// How far `place` lies within what was cut away; negative outside.
    pub fn within_cut(&self, place: Place) -> f64 {
        (place.depth - self.depths.start).min(self.depths.end - place.depth).min(self.arc - place.arc.abs())
    }

    /// How far `place` lies within the weld's toe; negative outside.
    pub fn within_toe(&self, place: Place) -> f64 {
        self.within_cut(place) + if self.kind == WeldKind::Patch { SEAM_HALF_WIDTH } else { OVERLAP }
    }

    /// Returns 1 where the old surface lies bare, and 0 where the weld has covered it.
    pub fn bare_share(&self, place: Place) -> f64 {
        1.0 - rise(self.within_toe(place) / TOE_WIDTH)
    }

    /// How far the weld stands above the ideal surface at `point`. `side` is the arc from edge to edge there.
    pub fn excess(&self, place: Place, point: Vec3, side: f64) -> f64 {
        let inside = self.within_cut(place);
        let proud = if self.kind == WeldKind::Patch {
            let plate = PLATE_PROUD * rise(inside / SEAM_HALF_WIDTH + 0.5);
            let seam = rise((SEAM_HALF_WIDTH - inside.abs()) / (1.5 * TOE_WIDTH));
            plate + (SEAM_HEIGHT + 0.04 * self.beads(point) - plate) * seam
        } else {
            (0.375 + 0.125 * self.beads(point)) * rise(self.within_toe(place) / TOE_WIDTH)
        };
        let Some(flank) = self.hollow else { return proud };
        let (depth, arc) = match self.kind {
            WeldKind::Tip => (self.depths.end / 2.0, side / 2.0),
            _ => ((self.depths.start + self.depths.end) / 2.0, (self.arc / 2.0).max(1.3)),
        };
        // Beside an edge, the hollow is narrower, so that it stays on its flank and in the weld.
        let across = (place.arc - flank * arc) / HOLLOW_RADIUS.min(arc - 0.1);
        let share = rise(1.15 * (1.0 - across.hypot((place.depth - depth) / HOLLOW_RADIUS)));
        proud - (proud + HOLLOW_DEPTH) * share
    }

    /// How far a clad tip stands beyond the end face at `point`.
    pub fn excess_length(&self, point: Vec3) -> f64 {
        0.7 + 0.1 * (TAU * point.y / 23.0 + self.phases[0]).sin()
            + 0.1 * (TAU * (point.x + point.y) / 4.5 + self.phases[2]).sin()
    }

    /// The pattern of the weld's beads at `point`, from -1 to 1. It sums layers along the span, ripples across them,
    /// and a slow drift.
    fn beads(&self, point: Vec3) -> f64 {
        let waves = [point.z / self.bead_pitch, (0.8 * point.y + 0.6 * point.x) / 3.1, (point.y + point.z) / 19.0];
        (0..3).map(|k| [0.35, 0.25, 0.4][k] * (TAU * waves[k] + self.phases[k]).sin()).sum()
    }
}

/// A smooth step, which is 0 for `x` up to 0 and 1 for `x` from 1 on.
fn rise(x: f64) -> f64 {
    (FRAC_PI_2 * x.clamp(0.0, 1.0)).sin().powi(2)
}
