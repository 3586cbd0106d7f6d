//! Fairs the model's slices into one surface.
//!
//! A smooth model is followed to about a micrometre. One with facets, kinks or pits is smoothed, step by
//! step, until its surface is *fair*: no longer wavy along the span, and nowhere hollow across it. A lumpy
//! nose would be a fault of the file cut into the blade, and a ball cannot reach into its hollows.

use rayon::prelude::*;
use recontour_geometry::curve::{Curve, CurveFit, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::slice::Slicer;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2};

use super::edge::{Edge, find_nose};
use super::outline::Outline;
use super::square;
use super::surroundings::Snubber;

/// The spacing of knots across, in τ. Three samples fall between two knots.
const KNOT_STEP_TAU: f64 = 0.12;
/// Each step smooths this many times as far as the one before.
const GROWTH_RATIO: f64 = 1.4;
const STEPS: i32 = 9;
/// A surface counts as wavy if a wave along the span has a smaller radius than this.
const LEAST_WAVE_RADIUS_MM: f64 = 150.0;
/// A slice this far from the course of its neighbours has a pit, or is rounding off.
const ASTRAY_MM: f64 = 0.04;
/// If a step of smoothing enlarges a hollow's radius by less than this factor, the hollow belongs to the design.
const OPENED_RATIO: f64 = 1.1;
/// A surface within this distance of its slices is taken as the design, whatever its bends, and is smoothed no further.
pub const EXACT_MM: f64 = 0.001;

pub struct Faired {
    pub outlines: Surface<V2>,
    /// The greatest distance from the slices.
    pub moved_mm: f64,
    /// The stretch of `s` that remains without the end slices that depart from the trend of the rest.
    pub sound: Interval,
}

/// The model's slices. The points are indexed by station and then by τ, and are `None` where the blade has ended.
struct Slices<'a> {
    stations: &'a [f64],
    taus: Vec<f64>,
    points: Vec<Vec<Option<V2>>>,
}

/// Fairs the slices at `stations`, back to the depth `reach`. Hollows are opened up to a radius of `least_hollow`. If
/// that is `None`, the slices are followed as they are. Returns `None` if the flanks turn back before that depth.
pub fn fair(
    slicer: &Slicer,
    edge: &Edge,
    stations: &[f64],
    snubbers: &[Snubber],
    reach: f64,
    least_hollow: Option<f64>,
) -> Option<Faired> {
    // Find the arc length from the tip to the depth `reach`. On a thick nose it is much more than that depth.
    let scale = edge.scales.low;
    let mut longest = 1.05 * reach + edge.scales.high;
    let probes = Interval::new(-2.0 * longest, 2.0 * longest).divided(80);
    for slice in edge
        .domain()
        .grown(-0.1 * edge.domain().length())
        .divided(4)
        .into_iter()
        .map(|s| sample(slicer, edge, s, &probes))
    {
        let within = probes.iter().zip(slice).filter(|(_, point)| point.is_some_and(|point| point.x < reach));
        longest = within.fold(longest, |longest, (arc, _)| longest.max(1.03 * arc.abs()));
    }
    let taus = Interval::new(-(longest / scale).asinh(), (longest / scale).asinh()).stepped(KNOT_STEP_TAU / 3.0);
    let arcs: Vec<f64> = taus.iter().map(|tau| scale * tau.sinh()).collect();
    let before_snubbers = |&s: &f64| {
        let points = sample(slicer, edge, s, &arcs).into_iter();
        points.map(|point| point.filter(|&point| !snubbers.iter().any(|it| it.covers(s, point)))).collect()
    };
    let points = stations.par_iter().map(before_snubbers).collect();
    let slices = Slices { stations, taus, points };
    if (0..slices.taus.len()).any(|j| 2 * slices.rail(j).count() < stations.len()) {
        return None;
    }

    let mut along = 0;
    let mut across = 0;
    let mut opened = 0.0;
    loop {
        let outlines = slices.surface(GROWTH_RATIO.powi(along), GROWTH_RATIO.powi(across));
        let moved_mm = slices.distance(&outlines);
        let (wave, hollow) = slices.bends(&outlines);
        tracing::debug!(
            "faired by {moved_mm:.4} mm in steps {along} and {across}: wave {wave:.0} mm, hollow {hollow:.1} mm"
        );
        let is_wavy = wave < LEAST_WAVE_RADIUS_MM && along < STEPS;
        let is_hollow =
            least_hollow.is_some_and(|least| hollow < least && hollow > OPENED_RATIO * opened) && across < STEPS;
        if moved_mm < EXACT_MM || least_hollow.is_none() || !(is_wavy || is_hollow) {
            return Some(Faired { sound: slices.sound(&outlines), outlines, moved_mm });
        }
        // Smoothing along the span also evens out facets across it, and costs less of the nose's shape.
        if is_wavy { along += 1 } else { (across, opened) = (across + 1, hollow) }
    }
}

impl Slices<'_> {
    fn rail(&self, j: usize) -> impl Iterator<Item = (f64, V2)> {
        self.stations.iter().zip(&self.points).filter_map(move |(&s, slice)| Some((s, slice[j]?)))
    }

    fn surface(&self, along: f64, across: f64) -> Surface<V2> {
        let domain = Interval::around(self.stations.iter().copied());
        let step = self.stations[1] - self.stations[0];
        let rail = |j: usize| {
            let fit = |weight: &dyn Fn(f64, V2) -> f64| {
                let mut fit = CurveFit::new(Knots::uniform(domain, 3.0 * step));
                self.rail(j).for_each(|(s, point)| fit.add(s, point, weight(s, point)));
                fit.solve(Smoothing::bending(0.7 * step * along))
            };
            let refit =
                |rail: Curve<V2>, _| fit(&|s, point| (ASTRAY_MM / (point - rail.at(s)).norm()).min(1.0).powi(2));
            (0..if along > 1.0 { 2 } else { 0 }).fold(fit(&|_, _| 1.0), refit)
        };
        let rails: Vec<Curve<V2>> = (0..self.taus.len()).into_par_iter().map(rail).collect();
        let knots = Knots::uniform(Interval::around(self.taus.iter().copied()), KNOT_STEP_TAU);
        let smoothing = Smoothing::fairing(0.25 * KNOT_STEP_TAU * across);
        Surface::join(&rails, |row| {
            Curve::fit(knots.clone(), self.taus.iter().copied().zip(row.iter().copied()), smoothing)
        })
    }

    /// Returns the largest value of `visit` over all points of the slices. `visit` is given the station, the faired
    /// outline there, τ and the slice's point.
    fn largest(&self, surface: &Surface<V2>, visit: impl Fn(f64, &Outline, f64, V2) -> f64 + Sync) -> f64 {
        let of_station = |(&s, slice): (&f64, &Vec<Option<V2>>)| {
            let outline = Outline::new(surface.section(s));
            self.taus
                .iter()
                .zip(slice)
                .filter_map(|(&tau, point)| Some(visit(s, &outline, tau, (*point)?)))
                .fold(0.0, f64::max)
        };
        self.stations.par_iter().zip(&self.points).map(of_station).reduce(|| 0.0, f64::max)
    }

    fn distance(&self, surface: &Surface<V2>) -> f64 {
        self.largest(surface, |_, outline, tau, point| (point - outline.at(tau)).dot(&outline.normal(tau)).abs())
    }

    fn sound(&self, surface: &Surface<V2>) -> Interval {
        let end = |inwards: f64| {
            let is_on_course = |&(&s, slice): &(&f64, &Vec<Option<V2>>)| {
                let [near, far] = [3.0, 6.0].map(|by| Outline::new(surface.section(s + inwards * by)));
                let off = |(&tau, point): (&f64, &Option<V2>)| {
                    Some(((*point)? - 2.0 * near.at(tau) + far.at(tau)).dot(&near.normal(tau)))
                };
                self.taus
                    .iter()
                    .zip(slice)
                    .filter(|(tau, _)| tau.abs() < 2.0)
                    .filter_map(off)
                    .all(|off| off.abs() < ASTRAY_MM)
            };
            let mut slices: Vec<_> = self.stations.iter().zip(&self.points).collect();
            if inwards < 0.0 {
                slices.reverse();
            }
            *slices.iter().take(5).find(|slice| is_on_course(slice)).unwrap_or(&slices[0]).0
        };
        Interval::new(end(1.0), end(-1.0))
    }

    /// Returns the least radius of a wave along the span, and of a hollow across it, in millimetres. A wave is a bend
    /// that does not persist over a longer base.
    fn bends(&self, surface: &Surface<V2>) -> (f64, f64) {
        let domain = surface.along.domain();
        let wave = |s: f64, outline: &Outline, tau: f64, _| {
            let bend = |by: f64| {
                let s = domain.grown(-by).clamp(s);
                (surface.at(s - by, tau) + surface.at(s + by, tau) - 2.0 * surface.at(s, tau)) / (by * by)
            };
            (bend(0.5) - bend(4.0)).dot(&outline.normal(tau)).abs()
        };
        (
            self.largest(surface, wave).recip(),
            self.largest(surface, |_, outline, tau, _| -outline.convexity(tau)).recip(),
        )
    }
}

/// Samples the slice at `s` at signed arc lengths from its tip. A sample is `None` where the slice has ended or turns
/// back.
fn sample(slicer: &Slicer, edge: &Edge, s: f64, arcs: &[f64]) -> Vec<Option<V2>> {
    let frame = edge.frame(s);
    let longest = arcs[arcs.len() - 1];
    let outlines = slicer.slice(frame.origin, frame.along, longest + 1.0);
    let noses = outlines
        .iter()
        .filter_map(|outline| Some((outline, find_nose(outline, -frame.depth, edge.girth_mm, edge.is_square)?)));
    let nearest = noses.min_by(|a, b| (a.1.apex - frame.origin).norm().total_cmp(&(b.1.apex - frame.origin).norm()));
    let Some((outline, nose)) = nearest.filter(|(_, nose)| (nose.apex - frame.origin).norm() < 1.0 + nose.scale_mm)
    else {
        return vec![None; arcs.len()];
    };
    let at = |arc: f64| {
        let point = if edge.is_square { square::broken(outline, &nose, arc) } else { outline.at(nose.arc_mm + arc) };
        point.map(|point| frame.flatten(point))
    };
    let sense = at(nose.scale_mm).zip(at(-nose.scale_mm)).map_or(1.0, |(ahead, behind)| (ahead.y - behind.y).signum());
    let on_flank = |arc: f64, point: &V2| {
        arc.abs() < 3.0 * nose.scale_mm
            || at(sense * arc * 0.98).is_some_and(|before| point.x - before.x > 0.004 * arc.abs())
    };
    arcs.iter().map(|&arc| at(sense * arc).filter(|point| on_flank(arc, point))).collect()
}
