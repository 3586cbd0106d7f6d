//! Figures of the whole airfoil, in a plane normal to the span axis: chord, maximum thickness and twist.
//!
//! The leading edge is that of the fitted surface, which ends a few millimetres behind it. The rest is measured on a
//! [`Slab`] of the cloud, if the cloud has it.

use super::Scanned;
use super::slab::{Outline, Plane, SEARCH, Slab};
use crate::adapt::profile::Profile;
use crate::geometry::polyline::Polyline;
use crate::geometry::slice::Slicer;
use crate::geometry::{Interval, V2, V3};
use crate::part::Part;
use crate::part::nominal::Nominal;

/// The depth of both flanks from which the edge's turn is known.
const LEAST_FLANK: f64 = 3.0;
/// The most chord that an airfoil gains or loses in a millimetre of span.
const MOST_TAPER: f64 = 1.5;

/// Each pair is the actual value and the nominal one.
#[derive(Clone, Copy, Default)]
pub struct Airfoil {
    pub chord: [Option<f64>; 2],
    pub thickest: [Option<f64>; 2],
    pub twist_deg: [Option<f64>; 2],
    /// The scan goes round the trailing edge.
    pub is_whole: bool,
}

impl Airfoil {
    /// Nothing where the model has no whole section.
    pub fn measure(part: &Part, slicer: &Slicer, blade: Scanned, s: f64) -> Option<Self> {
        let (nominal, surface) = (&part.nominal, blade.surface);
        let (axis, frame) = (nominal.span_axis, nominal.edge.frame(s));
        let rise = frame.along.dot(&axis);
        let line_at = |height: f64| slice(nominal, slicer, s, height);
        let plane = Plane::along_chord(&line_at(0.0).filter(|_| has_section(nominal, slicer, s))?, frame.origin, axis);
        let outline_at = |height: f64| line_at(height).map(|line| Outline::new(&line, &plane));
        let middle = outline_at(0.0)?;

        // A swept edge meets the plane in another section once it is worn.
        let worn_at = s - surface.tip_depth(s) * frame.depth.dot(&axis) / rise;
        let front_of = |profile: &Profile, s: f64| {
            let frame = nominal.edge.frame(s);
            let in_plane = |point: V3| plane.flatten(point - frame.along * plane.height(point) / rise);
            let seen = profile.mapped(|point| in_plane(frame.place(point)));
            seen.0.get(seen.front()).filter(|corner| corner.known).map(|corner| corner.at.x)
        };
        let scanned = Profile::of(surface, None, worn_at);
        let straight = scanned.mapped(|point| point - V2::y() * surface.displacement(worn_at, point.x));
        let retreat = front_of(&straight, worn_at).zip(front_of(&Profile::nominal(nominal, s), s));

        let offset = surface.displacement(s, 0.0);
        let turn = (surface.displacement(s, 1.0) - offset).atan() / rise;
        let sideways = plane.flatten(frame.origin + frame.across * offset) - plane.flatten(frame.origin);
        let slab = Slab::fit(outline_at, &plane, blade.points, sideways, turn);
        let rear = slab.as_ref().and_then(|slab| Some((slab.rear()?, slab)));

        let end = rear.map_or(middle.length.high, |(rear, _)| rear);
        let chord = retreat.map(|(actual, nominal)| end - middle.length.low - (actual - nominal));
        let (low, high) = scanned.0.split_at(scanned.front());
        let has_flanks = [low, high].iter().all(|half| {
            Interval::around(half.iter().filter(|corner| corner.known).map(|corner| corner.at.x)).length() > LEAST_FLANK
        });
        let turn = rear.map(|(_, slab)| slab.turn).or(has_flanks.then_some(turn));
        let rearwards = -part.file.nominal.leading_edge.vector();
        let stagger = rearwards.cross(&plane.x).dot(&axis).atan2(rearwards.dot(&plane.x));

        let circles = middle.thickest_circles();
        let thickest = circles.iter().map(|&(_, radius)| 2.0 * radius).reduce(f64::max);
        Some(Self {
            chord: [chord, Some(middle.length.length())],
            thickest: [slab.as_ref().and_then(|slab| slab.thickest(&circles)), thickest],
            twist_deg: [turn.map(|turn| (stagger + turn).to_degrees()), Some(stagger.to_degrees())],
            is_whole: rear.is_some(),
        })
    }
}

/// The model's outline through the edge, `height` along the span axis from the tip at `s`.
fn slice(nominal: &Nominal, slicer: &Slicer, s: f64, height: f64) -> Option<Polyline> {
    let frame = nominal.edge.frame(s);
    let tip = frame.origin + frame.along * (height / frame.along.dot(&nominal.span_axis));
    let distance = |line: &Polyline| Interval::around(line.corners().map(|(_, at)| (at - tip).norm())).low;
    let lines = slicer.slice(tip, nominal.span_axis, 0.0).into_iter().map(|line| (distance(&line), line));
    lines.filter(|(distance, _)| *distance < SEARCH).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, line)| line)
}

/// Whether the plane stays in the blade up to the trailing edge. One that leaves through a sloping hub or tip has a
/// chord that changes faster than any airfoil's.
pub fn has_section(nominal: &Nominal, slicer: &Slicer, s: f64) -> bool {
    const STEP: f64 = 0.25;
    let lengths = [-STEP, 0.0, STEP].map(|height| slice(nominal, slicer, s, height).map(|line| 0.5 * line.length()));
    let Some(middle) = lengths[1] else { return false };
    lengths.into_iter().flatten().all(|length| (length - middle).abs() < MOST_TAPER * STEP)
}
