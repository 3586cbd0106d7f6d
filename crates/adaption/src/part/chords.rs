//! The nominal chord along the span, in planes normal to the span axis.

use rayon::prelude::*;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::polyline::Polyline;
use recontour_geometry::slice::Slicer;
use recontour_geometry::{Interval, V3};

use super::edge::Edge;

const STEP_MM: f64 = 2.0;
const MOST_STATIONS: f64 = 60.0;
/// The outermost planes lie this far inside the edge's ends, clear of the end faces.
const END_INSET_MM: f64 = 0.3;
/// An outline that stays at least this far from the edge belongs to something other than the airfoil.
const SEARCH_MM: f64 = 3.0;
/// The most chord that an airfoil gains or loses in a millimetre of span.
const MOST_TAPER: f64 = 1.5;
/// The trailing edge's thickness is taken at these distances before its end.
pub const TAIL_GAUGES_MM: [f64; 2] = [0.6, 4.0];

/// The chord of one section, taken as the section's longest diagonal.
#[derive(Clone, Copy)]
pub struct Chord {
    pub s: f64,
    pub front: V3,
    pub rear: V3,
    /// The trailing edge's thickness at each of [`TAIL_GAUGES_MM`].
    pub tail_thickness_mm: [f64; 2],
    /// The unit direction of the camber line between those two gauges, pointing rearwards.
    pub tail_direction: V3,
}

impl Chord {
    pub fn length(&self) -> f64 {
        (self.rear - self.front).norm()
    }

    pub fn direction(&self) -> V3 {
        (self.rear - self.front).normalize()
    }

    /// Returns the slope of the tail's camber line against the chord, right-handed about `span_axis`.
    pub fn tail_slope(&self, span_axis: V3) -> f64 {
        self.tail_direction.dot(&span_axis.cross(&self.direction())) / self.tail_direction.dot(&self.direction())
    }

    /// How much chord is lost for each millimetre that the tip recedes, normal to the edge.
    pub fn per_depth(&self, edge: &Edge) -> f64 {
        let frame = edge.frame(self.s);
        let axis = edge.span_axis;
        (frame.depth - frame.along * frame.depth.dot(&axis) / frame.along.dot(&axis)).dot(&self.direction())
    }

    fn of(outline: &Polyline, s: f64, tip: V3, axis: V3) -> Self {
        let farthest = |from: V3| {
            let corners = outline.corners().map(|(_, at)| at);
            corners.max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm())).unwrap_or(from)
        };
        let front = (0..3).fold(tip, |front, _| farthest(farthest(front)));
        let rear = farthest(front);
        let corners = outline.corners().map(|(_, at)| at).collect::<Vec<V3>>();
        let direction = (rear - front).normalize();
        let sideways = axis.cross(&direction);
        let across = |gauge: f64| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            let crossing = |(a, b): (&V3, &V3)| {
                let [from, to] = [a, b].map(|end| (rear - end).dot(&direction) - gauge);
                (from * to < 0.0).then(|| a.lerp(b, from / (from - to)).dot(&sideways))
            };
            Some(Interval::around(sides.filter_map(crossing))).filter(|across| across.length() >= 0.0)
        };
        let [near, far] = TAIL_GAUGES_MM.map(across);
        let aside = near.zip(far).map_or(0.0, |(near, far)| near.at(0.5) - far.at(0.5));
        let tail_direction = (direction * (TAIL_GAUGES_MM[1] - TAIL_GAUGES_MM[0]) + sideways * aside).normalize();
        Self {
            s,
            front,
            rear,
            tail_thickness_mm: [near, far].map(|across| across.map_or(0.0, Interval::length)),
            tail_direction,
        }
    }
}

/// The chords at even steps of `s`. A station has no chord where its plane leaves through a sloping hub or tip.
pub struct Chords {
    stretch: Interval,
    chords: Vec<Option<Chord>>,
}

impl Chords {
    pub(super) fn new(mesh: &Mesh, edge: &Edge) -> Self {
        let stretch = edge.domain().grown(-END_INSET_MM);
        let slicer = Slicer::new(mesh, edge.span_axis);
        let chord = |s: f64| {
            let outline = slice(edge, &slicer, s, 0.0).filter(|_| has_section(edge, &slicer, s))?;
            Some(Chord::of(&outline, s, edge.frame(s).origin, edge.span_axis))
        };
        let stations = stretch.stepped(STEP_MM.max(stretch.length() / MOST_STATIONS));
        Self { stretch, chords: stations.into_par_iter().map(chord).collect() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Chord> {
        self.chords.iter().flatten()
    }

    pub fn at(&self, s: f64) -> Option<Chord> {
        let place = (s - self.stretch.low) / self.stretch.length() * (self.chords.len() - 1) as f64;
        let index = (place as usize).min(self.chords.len() - 2);
        let a = self.chords[index]?;
        let b = self.chords[index + 1]?;
        let share = place - index as f64;
        let front = a.front.lerp(&b.front, share);
        let rear = a.rear.lerp(&b.rear, share);
        Some(Chord { s, front, rear, ..a })
    }
}

/// The model's outline through the edge, `height` along the span axis from the tip at `s`.
pub fn slice(edge: &Edge, slicer: &Slicer, s: f64, height: f64) -> Option<Polyline> {
    let frame = edge.frame(s);
    let tip = frame.origin + frame.along * (height / frame.along.dot(&edge.span_axis));
    let distance = |line: &Polyline| Interval::around(line.corners().map(|(_, at)| (at - tip).norm())).low;
    let lines = slicer.slice(tip, edge.span_axis, 0.0).into_iter().map(|line| (distance(&line), line));
    lines.filter(|(distance, _)| *distance < SEARCH_MM).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, line)| line)
}

/// Whether the plane stays in the blade up to the trailing edge. One that leaves through a sloping hub or tip has a
/// chord that changes faster than any airfoil's.
pub fn has_section(edge: &Edge, slicer: &Slicer, s: f64) -> bool {
    const STEP: f64 = 0.25;
    let lengths = [-STEP, 0.0, STEP].map(|height| slice(edge, slicer, s, height).map(|line| 0.5 * line.length()));
    let Some(middle) = lengths[1] else { return false };
    lengths.into_iter().flatten().all(|length| (length - middle).abs() < MOST_TAPER * STEP)
}
