//! Figures of the whole airfoil, in a plane normal to the span axis: maximum thickness and twist.
//!
//! The edge that is repaired is taken from the fitted surface, which ends a few millimetres behind the edge.
//! The rest of the section is measured on a [`Slab`] of the cloud, if the cloud covers it.

use recontour_adaption::edge::profile::Profile;
use recontour_adaption::part::EdgePart;
use recontour_adaption::part::chords::slice;
use recontour_geometry::Interval;
use recontour_geometry::slice::Slicer;

use crate::scanned::Scanned;
use crate::slab::{Plane, Slab, SlabOutline};

/// Both flanks must be scanned over more than this depth for the twist to be taken from the leading edge alone.
const LEAST_FLANK_MM: f64 = 3.0;

/// The maximum thickness, in millimetres, and the twist of one section. Each pair is the actual value and the nominal
/// one.
#[derive(Clone, Copy, Default)]
pub struct AirfoilFigures {
    pub thickest: [Option<f64>; 2],
    pub twist_deg: [Option<f64>; 2],
    /// Whether the scan shows the rear of the section too.
    pub is_whole: bool,
}

impl AirfoilFigures {
    /// Measures the section at `s`. Returns `None` where the model has no whole section.
    pub fn measure(part: &EdgePart, slicer: &Slicer, blade: Scanned, s: f64) -> Option<Self> {
        let nominal = &part.nominal;
        let surface = blade.surface;
        let axis = nominal.edge.span_axis;
        let frame = nominal.edge.frame(s);
        let rise = frame.along.dot(&axis);
        let plane = Plane::along_chord(&nominal.chords().at(s)?, axis);
        let outline_at =
            |height: f64| slice(&nominal.edge, slicer, s, height).map(|line| SlabOutline::new(&line, &plane));
        let middle = outline_at(0.0)?;
        // Once a swept edge is worn back, it meets the plane at a different `s`. The profile is taken there.
        let scanned = Profile::of(surface, None, s - surface.tip_depth(s) * frame.depth.dot(&axis) / rise);

        let offset = surface.displacement(s, 0.0);
        let turn = (surface.displacement(s, 1.0) - offset).atan() / rise;
        let sideways = plane.flatten(frame.origin + frame.across * offset) - plane.flatten(frame.origin);
        let slab = Slab::fit(outline_at, &plane, blade.points, sideways, turn);
        let whole = slab.as_ref().filter(|slab| slab.has_rear());

        let (low, high) = scanned.0.split_at(scanned.front());
        let has_flanks = [low, high].iter().all(|half| {
            Interval::around(half.iter().filter(|corner| corner.known).map(|corner| corner.at.x)).length()
                > LEAST_FLANK_MM
        });
        let turn = whole.map(|slab| slab.turn).or(has_flanks.then_some(turn));
        let rearwards = -part.file.nominal.facing();
        let stagger = rearwards.cross(&plane.x).dot(&axis).atan2(rearwards.dot(&plane.x));

        let circles = middle.thickest_circles();
        let thickest = circles.iter().map(|&(_, radius)| 2.0 * radius).reduce(f64::max);
        Some(Self {
            thickest: [slab.as_ref().and_then(|slab| slab.thickest(&circles)), thickest],
            twist_deg: [turn.map(|turn| (stagger + turn).to_degrees()), Some(stagger.to_degrees())],
            is_whole: whole.is_some(),
        })
    }
}
