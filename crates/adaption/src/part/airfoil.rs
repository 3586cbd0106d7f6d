//! The whole nominal airfoil as one faired surface.
//!
//! `s` is the distance along the span, stretched so that the end face has one `s` even where it is oblique.
//! `t` goes once round from 0 to 1: from the leading edge, past the trailing edge at 0.5, and densely at both.
//! The surface goes on a little past the tip, and past 0 and 1, where it repeats itself.

use rayon::prelude::*;
use recontour_formats::ParseError;
use recontour_geometry::chart::{Chart, Foot};
use recontour_geometry::curve::{Curve, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::polyline::{Polyline, arc_lengths};
use recontour_geometry::slice::Slicer;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V3, bisect};

use super::face::Face;
use super::file::ModelFile;
use super::pocket::Pocket;
use super::tip::Tip;

/// How far the surface extends past the blade's tip.
pub const OVERRUN_MM: f64 = 5.0;
/// How far the surface extends past each end of `t`, as a share of one turn.
const OVERLAP_SHARE: f64 = 0.1;
const SLICES: usize = 60;
/// The spacing of the surface's columns on a flank. `EDGE_SCALE` and `EDGE_STEP` set how they crowd at an edge.
const COLUMN_PITCH_MM: f64 = 0.45;
const EDGE_SCALE: f64 = 0.08;
const EDGE_STEP: f64 = 0.2;
/// A fillet begins where the section's perimeter grows faster than on the airfoil by this much, in millimetres per
/// millimetre of span.
const FLARE: f64 = 1.0;
/// An edge's face extends to either side of the edge by this share of the perimeter.
const EDGE_SHARE: f64 = 0.025;

pub struct Airfoil {
    pub chart: Chart,
    /// The unit vector along the span, from root to tip.
    pub span: V3,
    /// The `s` of the lowest whole section, and of the end face.
    pub levels: Interval,
    pub tip: Tip,
    pub pocket: Option<Pocket>,
    /// The number of equal steps of `t` that resolve the surface.
    pub columns: usize,
    /// The arc length from the leading edge to the start of each column, followed by the whole perimeter. It is
    /// measured on a section in the outer half of the span.
    arcs: Vec<f64>,
    /// Whether the side with `t` below 0.5 is the convex (suction) side.
    is_suction_first: bool,
    /// The greatest distance of the model's own sections from the faired surface.
    pub fairing_mm: f64,
}

impl Airfoil {
    pub fn new(mesh: &Mesh, model: &ModelFile) -> Result<Self, ParseError> {
        Self::facing(mesh, model.span_axis.vector(), model.leading_edge.vector())
    }

    /// Fairs a mesh whose span runs along `span`, and whose leading edge faces towards `facing`.
    pub(super) fn facing(mesh: &Mesh, span: V3, facing: V3) -> Result<Self, ParseError> {
        let no_airfoil = || {
            let cause = "it has no closed airfoil from mid-span to its tip, which a weld repair needs";
            ParseError::new(cause, "give the whole blade, and `span_axis` with the sign that points from root to tip")
        };
        let tip = Tip::find(mesh, span, facing);
        let root = root(mesh, span).ok_or_else(no_airfoil)?;
        let levels = Interval::new(root, tip.place(tip.chord().at(0.5), 0.0).dot(&span));
        let stretch = |point: V3| (tip.level(point) - root).max(0.3 * levels.length()) / levels.length();
        let moved = |point: V3, by: f64| point + span * (point.dot(&span) - root) * (by - 1.0);
        let squared = mesh.mapped(|vertex| moved(vertex, stretch(vertex).recip()));
        let slicer = Slicer::new(&squared, span);
        let stations = Interval::new(root, levels.high - 0.1 - tip.misfit_mm.min(2.0)).divided(SLICES);
        let loops: Vec<(f64, Polyline)> =
            stations.par_iter().filter_map(|&s| Some((s, section(&slicer, span, s)?))).collect();
        let is_whole = loops.len() > SLICES / 2 && loops.last().is_some_and(|(s, _)| *s > levels.high - 3.0);
        let girth = loops.get(loops.len() * 3 / 4).filter(|_| is_whole).ok_or_else(no_airfoil)?.1.length();

        let pitch = COLUMN_PITCH_MM.max(girth / 400.0);
        let columns = 8 * (graded(0.25 * girth, pitch) / 2.0).ceil() as usize;
        let sites = sites(2 * columns);
        let rings: Vec<Vec<V3>> =
            loops.par_iter().map(|(_, outline)| ring(outline, span, facing, pitch, &sites)).collect();
        let rings: Vec<Vec<V3>> = rings
            .into_iter()
            .map(|ring| ring.into_iter().map(|point| moved(point, stretch(point))).collect())
            .collect();
        let along = Knots::new([levels.divided(16), vec![levels.high + OVERRUN_MM]].concat());
        let rail = |j: usize| {
            let points = loops.iter().zip(&rings).map(|((s, _), ring)| (*s, ring[j]));
            Curve::fit(along.clone(), points, Smoothing::fairing(0.012 * levels.length()))
        };
        let rails: Vec<Curve<V3>> = (0..sites.len()).into_par_iter().map(rail).collect();
        let across = Knots::new(sites.iter().copied().step_by(4).collect());
        let surface = Surface::join(&rails, |row| {
            Curve::fit(across.clone(), sites.iter().copied().zip(row.iter().copied()), Smoothing::bending(0.0))
        });
        let off = |s: f64, (&t, &point): (&f64, &V3)| {
            let on = surface.tangents(s, t);
            (point - on.point).dot(&on.normal()).abs()
        };
        let outer = loops.iter().zip(&rings).skip(loops.len() / 4);
        let fairing_mm =
            outer.flat_map(|((s, _), ring)| sites.iter().zip(ring).map(|at| off(*s, at))).fold(0.0, f64::max);

        let round: Vec<V3> =
            Interval::new(0.0, 1.0).divided(columns).iter().map(|&t| surface.at(levels.at(0.75), t)).collect();
        let front = round[0];
        let back = round[columns / 2];
        let bulge = round[columns / 4] + round[3 * columns / 4] - front - back;
        let is_suction_first = bulge
            .dot(&(round[columns / 4] - round[3 * columns / 4]).cross(&(back - front)).cross(&(front - back)))
            > 0.0;
        let chart = closed_chart(surface, columns);
        let arcs = arc_lengths(&round);
        let airfoil = Self { chart, span, levels, tip, pocket: None, columns, arcs, is_suction_first, fairing_mm };
        Ok(Self { pocket: Pocket::of(mesh, &airfoil), ..airfoil })
    }

    /// Returns the foot of a point on the surface, with `t` wrapped into the range from 0 to 1.
    pub fn foot(&self, point: V3) -> Foot {
        let foot = self.chart.foot(point);
        Foot { t: foot.t.rem_euclid(1.0), ..foot }
    }

    pub fn girth(&self) -> f64 {
        self.arcs[self.columns]
    }

    /// Returns the arc length round the section from the leading edge, in millimetres. It keeps rising past `t` = 1.
    pub fn arc(&self, t: f64) -> f64 {
        let at = t.rem_euclid(1.0) * self.columns as f64;
        let j = (at as usize).min(self.columns - 1);
        t.floor() * self.girth() + Interval::new(self.arcs[j], self.arcs[j + 1]).at(at - j as f64)
    }

    /// Maps `s` and `t` to a point on a cylinder, where distances are about the same as on the surface.
    pub fn unrolled(&self, s: f64, t: f64) -> [f64; 3] {
        self.wrapped(s, self.arc(t))
    }

    /// Maps `s` and an arc length from the leading edge to a point on the cylinder of [`Self::unrolled`].
    pub fn wrapped(&self, s: f64, arc: f64) -> [f64; 3] {
        let radius = self.girth() / std::f64::consts::TAU;
        let (sin, cos) = (arc / radius).sin_cos();
        [s, radius * cos, radius * sin]
    }

    pub fn face(&self, t: f64) -> Face {
        let share = self.arc(t.rem_euclid(1.0)) / self.girth();
        let rear = self.arc(0.5) / self.girth();
        match (share < rear) == self.is_suction_first {
            _ if share.min(1.0 - share) < EDGE_SHARE => Face::LeadingEdge,
            _ if (share - rear).abs() < EDGE_SHARE => Face::TrailingEdge,
            true => Face::Suction,
            false => Face::Pressure,
        }
    }

    /// Returns a place as people state it: its coordinate on the span axis and its distance behind the leading edge,
    /// both in millimetres.
    pub fn place(&self, s: f64, t: f64) -> [f64; 2] {
        let [point, front, back] = [t, 0.0, 0.5].map(|t| self.chart.surface.at(s, t));
        [point.dot(&self.span.abs()), (point - front).dot(&(back - front).normalize()).max(0.0)]
    }

    /// Describes a place on the airfoil in words, for messages.
    pub fn name(&self, s: f64, t: f64) -> String {
        let [span, depth] = self.place(s, t);
        format!("on the {} at span {span:.1} mm, {depth:.1} mm behind the leading edge", self.face(t).name())
    }
}

/// Returns equally spaced values of `t`, including the overlap at both ends. Each overlap is a multiple of four steps,
/// so the number of steps divides by four if `columns` does.
pub fn sites(columns: usize) -> Vec<f64> {
    let extra = 4 * (OVERLAP_SHARE * columns as f64 / 4.0).ceil() as i32;
    (-extra..=columns as i32 + extra).map(|j| f64::from(j) / columns as f64).collect()
}

/// Builds the chart of a surface that goes once round the airfoil as `t` goes from 0 to 1.
pub fn closed_chart(surface: Surface<V3>, columns: usize) -> Chart {
    let along = surface.along.domain();
    let stations = along.stepped(0.7_f64.max(along.length() / 200.0));
    Chart::new(surface, &stations, &Interval::new(0.0, 1.0).divided(columns)[..columns])
}

/// Returns the longest outline of the slice at a level along the span, if that outline is closed.
fn section(slicer: &Slicer, span: V3, level: f64) -> Option<Polyline> {
    let longest = slicer.slice(span * level, span, 0.0).into_iter().max_by(|a, b| a.length().total_cmp(&b.length()));
    longest.filter(Polyline::is_closed)
}

/// The lowest level down to which plane sections are whole airfoils.
fn root(mesh: &Mesh, span: V3) -> Option<f64> {
    let slicer = Slicer::new(mesh, span);
    let extent = mesh.extent(span);
    let levels = Interval::new(extent.at(0.6), extent.low + 1e-3).divided(80);
    let girths: Vec<Option<f64>> =
        levels.par_iter().map(|&at| section(&slicer, span, at).map(|it| it.length())).collect();
    let girths: Vec<f64> = girths.into_iter().map_while(|girth| girth).collect();
    let step = levels[0] - levels[1];
    let usual = (girths.get(8)? - girths[0]) / 8.0;
    let plain =
        girths.array_windows().take_while(|[upper, lower]| (lower - upper - usual).abs() < FLARE * step).count();
    // A fillet begins before it shows in the perimeter, so the root is put two levels higher.
    Some(if plain + 1 == levels.len() { levels[plain] } else { levels[plain.saturating_sub(2)] })
}

/// The number of columns between an edge and a place this far from it.
fn graded(arc: f64, pitch: f64) -> f64 {
    arc / pitch + (arc / EDGE_SCALE).asinh() / EDGE_STEP
}

/// Finds the middle of the outline's extreme end in a direction, and returns its arc length and its point. It is a
/// weighted mean, so facets hardly move it.
fn end(outline: &Polyline, direction: V3) -> (f64, V3) {
    const SOFTNESS: f64 = 0.05;
    let reach = |point: &V3| point.dot(&direction);
    let (arc, foremost) = outline.corners().max_by(|a, b| reach(&a.1).total_cmp(&reach(&b.1))).unwrap_or_default();
    let weighted = |by: f64| Some((by, ((reach(&outline.at(arc + by)?) - reach(&foremost)) / SOFTNESS).exp()));
    let near = Interval::new(0.0, 0.0).grown(0.08 * outline.length()).stepped(0.01).into_iter().filter_map(weighted);
    let (sum, total) = near.fold((0.0, 0.0), |(sum, total), (by, weight)| (sum + by * weight, total + weight));
    let arc = arc + sum / total;
    (arc, outline.at(arc).unwrap_or(foremost))
}

/// Returns the outline's points at the `t` values in `sites`. They run clockwise about the span, so that normals point
/// outwards.
pub(super) fn ring(outline: &Polyline, span: V3, facing: V3, pitch: f64, sites: &[f64]) -> Vec<V3> {
    let points: Vec<V3> = outline.corners().map(|(_, point)| point).collect();
    let turning: f64 = points.array_windows().map(|[a, b]| (a - points[0]).cross(&(b - points[0])).dot(&span)).sum();
    let mut front = end(outline, facing);
    let farthest = points.iter().max_by(|a, b| (*a - front.1).norm().total_cmp(&(*b - front.1).norm()));
    let mut back = (0.0, farthest.copied().unwrap_or_default());
    for _ in 0..2 {
        let chord = (back.1 - front.1).normalize();
        (front, back) = (end(outline, -chord), end(outline, chord));
    }
    let sense = -turning.signum();
    let girth = outline.length();
    let first = (sense * (back.0 - front.0)).rem_euclid(girth);
    let at = |t: f64| {
        let t = t.rem_euclid(1.0);
        let (start, side, share) = if t < 0.5 { (0.0, first, 2.0 * t) } else { (first, girth - first, 2.0 * t - 1.0) };
        // The spacing is graded from both edges at once, so that it has no kink in the middle.
        let count = |arc: f64| graded(arc, pitch) - graded(side - arc, pitch);
        let run = bisect(0.0, side, 1e-7, |arc| count(arc) >= (2.0 * share - 1.0) * count(side));
        outline.at(front.0 + sense * (start + run)).unwrap_or(front.1)
    };
    sites.iter().map(|&t| at(t)).collect()
}
