//! The surface to cut: the seated nose, flanks that blend into the blade, and run-outs along the span.
//!
//! A flank is the seated nominal flank, displaced by a B-spline that starts with no value and no slope,
//! so it leaves the nose tangentially. The displacement is fitted to a share of the distance to the
//! measured flank, rising smoothly from none to all over the transition; so it meets that flank
//! tangentially too. An apron then lifts clear, so that a small error of measurement leaves no ledge.

use rayon::prelude::*;

use super::fit::STATION_STEP;
use super::seat::Seat;
use super::worn::Worn;
use crate::geometry::curve::{Curve, CurveFit, Smoothing};
use crate::geometry::knots::Knots;
use crate::geometry::mesh::Mesh;
use crate::geometry::surface::Surface;
use crate::geometry::{Interval, V2, V3, smoothstep};
use crate::part::Part;
use crate::part::nominal::SIDES;

/// The apron's width, and its height above the measured flank at its far side.
pub const APRON: f64 = 0.8;
const APRON_LIFT: f64 = 0.02;
/// How far the surface goes on past a square end of the blade.
const OVERRUN: f64 = 1.0;
/// A run-out ends this far above the blade.
const RUN_OUT_LIFT: f64 = 0.03;
const SECTION_POINTS: usize = 160;
const FLANK_SPANS: usize = 6;

#[derive(Clone)]
pub struct Target {
    /// By `s`, and by `t` from 0 at the `−y` apron to 1 at the `+y` one. Normals point out of the material.
    pub surface: Surface<V3>,
    /// The most material that stands on it.
    pub deepest_cut: f64,
}

impl Target {
    pub fn loft(part: &Part, worn: &Worn, seat: &Seat) -> Self {
        let sections = Sections { part, worn, seat, sites: Interval::new(0.0, 1.0).divided(SECTION_POINTS) };
        let [low, high] = SIDES.map(|outwards| sections.end(outwards));
        let stations = Interval::new(low, high).stepped(STATION_STEP);
        let placed = |&s: &f64| {
            let (frame, points) = (part.nominal.edge.frame(s), sections.at(s));
            (points.iter().map(|&point| frame.place(point)).collect::<Vec<V3>>(), sections.deepest_cut(s, &points))
        };
        let (grid, cuts): (Vec<Vec<V3>>, Vec<f64>) = stations.par_iter().map(placed).unzip();
        Self { surface: Surface::through(&stations, &sections.sites, &grid), deepest_cut: Interval::around(cuts).high }
    }

    /// The outline of one section, in the workpiece frame.
    pub fn outline(&self, s: f64) -> Vec<V3> {
        let section = self.surface.section(s);
        section
            .domain()
            .divided(SECTION_POINTS.max(section.poles.len() - 1))
            .into_iter()
            .map(|t| section.at(t))
            .collect()
    }

    pub fn mesh(&self) -> Mesh {
        let stations = self.surface.along.domain().stepped(STATION_STEP);
        Mesh::sheet(&stations.into_iter().map(|s| self.outline(s)).collect::<Vec<_>>())
    }
}

struct Sections<'a> {
    part: &'a Part,
    worn: &'a Worn<'a>,
    seat: &'a Seat,
    sites: Vec<f64>,
}

impl Sections<'_> {
    fn at(&self, s: f64) -> Vec<V2> {
        let (outline, worn) = (self.part.nominal.outline(s), self.worn.section(s));
        let (nose, transition) = (self.part.nominal.nose_depth(s), self.part.file.repair.transition_mm);
        let pose = self.seat.pose(self.part, &worn, s);
        let displacements = SIDES.map(|side| {
            let mut breaks = Interval::new(0.0, transition).divided(FLANK_SPANS);
            breaks.extend([transition + 0.5 * APRON, transition + APRON]);
            let mut fit = CurveFit::new(Knots::new(breaks));
            fit.hold(0.0, 0, 0.0);
            fit.hold(0.0, 1, 0.0);
            for run in Interval::new(0.0, transition + APRON).stepped(0.1_f64.min(transition / 30.0)) {
                let seated = pose.apply(outline.at(outline.at_depth(side, nose + run)));
                let lift = APRON_LIFT * ((run - transition).max(0.0) / APRON).powi(2);
                fit.add(run, smoothstep(run / transition) * (worn.flank(side, seated.x) - seated.y) + side * lift, 1.0);
            }
            fit.solve(Smoothing::fairing(0.0))
        });
        let taus = outline.front(nose + transition + APRON);
        let point = |&t: &f64| {
            let (tau, nominal) = (taus.at(t), outline.at(taus.at(t)));
            pose.apply(nominal) + V2::y() * displacements[usize::from(tau > 0.0)].at((nominal.x - nose).max(0.0))
        };
        self.lifted(self.sites.iter().map(point).collect(), self.lift(s))
    }

    fn lifted(&self, points: Vec<V2>, lift: f64) -> Vec<V2> {
        if lift == 0.0 {
            return points;
        }
        let curve = Curve::through(&self.sites, &points);
        let normal = |t: f64| V2::new(-curve.derivative(t, 1).y, curve.derivative(t, 1).x).normalize();
        self.sites.iter().zip(points).map(|(&t, point)| point + normal(t) * lift).collect()
    }

    /// Beyond the repaired stretch the whole section rises at the blend ratio, eased in for the tool's radius.
    /// Where the stretch reaches the blade's end, there is nothing to run out into.
    fn lift(&self, s: f64) -> f64 {
        let (repaired, ratio) = (self.seat.repaired, self.part.file.repair.blend_ratio);
        let end = repaired.clamp(s);
        let (beyond, ease) = ((s - end).abs(), (3.0 * self.part.file.tool.radius() / ratio).max(2.0));
        if !self.part.nominal.edge.domain().grown(-0.1).contains(end) {
            0.0
        } else if beyond < ease {
            0.5 * beyond * beyond / (ease * ratio)
        } else {
            (beyond - 0.5 * ease) / ratio
        }
    }

    fn deepest_cut(&self, s: f64, points: &[V2]) -> f64 {
        let worn = self.worn.section(self.part.nominal.edge.domain().clamp(s));
        Interval::around(points.iter().map(|&point| worn.cover(point))).high
    }

    /// Where the surface ends: clear above the blade, or past its end.
    fn end(&self, outwards: f64) -> f64 {
        let (nominal, repaired) = (&self.part.nominal, self.seat.repaired);
        let share = 0.5 + 0.5 * outwards;
        // A swept edge meets the blade's end at an angle, and one corner lies beyond its last section.
        let frame = nominal.edge.frame(nominal.edge.domain().at(share));
        let corner = nominal.reach * frame.depth.dot(&nominal.span_axis).abs();
        let last = nominal.edge.domain().grown(OVERRUN + corner).at(share);
        let steps = Interval::new(0.0, (last - repaired.at(share)).abs()).stepped(STATION_STEP);
        let mut stations = steps.into_iter().map(|beyond| repaired.at(share) + outwards * beyond);
        stations.find(|&s| self.deepest_cut(s, &self.at(s)) < -RUN_OUT_LIFT).unwrap_or(last)
    }
}
