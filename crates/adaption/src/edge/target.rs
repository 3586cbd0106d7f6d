//! The surface to cut: the seated sections of [`super::nose`], lofted, with run-outs along the span.

use rayon::prelude::*;
use recontour_geometry::chart::Chart;
use recontour_geometry::curve::Curve;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, V3};

use super::nose;
use super::nose::PIECES;
use super::sample::STATION_STEP_MM;
use super::seat::Seat;
use super::site::Kind;
use super::worn::Worn;
use crate::part::EdgePart;
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

/// How far the surface goes on past a square end of the blade.
const OVERRUN_MM: f64 = 1.0;
/// A run-out ends this far above the blade.
const RUN_OUT_LIFT_MM: f64 = 0.03;

#[derive(Clone)]
pub struct Target {
    /// The surface in the workpiece frame. Its parameters are `s`, and `t` from 0 at the `−y` apron to 1 at the `+y`
    /// apron. Normals point out of the material.
    pub surface: Surface<V3>,
    /// The greatest thickness of material that stands above the surface.
    pub deepest_cut_mm: f64,
    /// The stretches of `s` that have a burr. The smooth surface of a scan passes under it, so no stock shows it.
    pub burrs: Vec<Interval>,
}

impl Target {
    pub fn loft(part: &EdgePart, worn: &Worn, seat: &Seat) -> Self {
        let sections = Sections { part, worn, seat, sites: Interval::new(0.0, 1.0).divided(PIECES) };
        let [low, high] = SIDES.map(|outwards| sections.end(outwards));
        let stations = Interval::new(low, high).stepped(STATION_STEP_MM);
        let placed = |&s: &f64| {
            let frame = part.nominal.edge.frame(s);
            let points = sections.at(s);
            (points.iter().map(|&point| frame.place(point)).collect::<Vec<V3>>(), sections.deepest_cut(s, &points))
        };
        let (grid, cuts): (Vec<Vec<V3>>, Vec<f64>) = stations.par_iter().map(placed).unzip();
        Self {
            surface: Surface::through(&stations, &sections.sites, &grid),
            deepest_cut_mm: Interval::around(cuts).high,
            burrs: worn.damage.sites.iter().filter(|site| site.kind == Kind::Burr).map(|site| site.stretch).collect(),
        }
    }

    /// The outline of one section, in the workpiece frame.
    pub fn outline(&self, s: f64) -> Vec<V3> {
        let section = self.surface.section(s);
        section.domain().divided(PIECES.max(section.poles.len() - 1)).into_iter().map(|t| section.at(t)).collect()
    }

    /// Returns how far a point of the section at `s` lies outside the surface, or `None` where the cut does not reach.
    pub fn clearance(&self, nominal: &Nominal, s: f64, point: V2) -> Option<f64> {
        let frame = Some(nominal.edge.frame(s)).filter(|_| self.surface.along.domain().contains(s))?;
        let outline: Vec<V2> = self.outline(s).into_iter().map(|point| frame.flatten(point)).collect();
        (point.x < outline[0].x).then(|| nose::clearance(&outline, point))
    }

    /// Indexes the surface, so that any point can be projected onto it.
    pub fn chart(&self) -> Chart {
        let stations = self.surface.along.domain().stepped(0.5);
        Chart::new(self.surface.clone(), &stations, &Interval::new(0.0, 1.0).divided(80))
    }

    pub fn mesh(&self) -> Mesh {
        let stations = self.surface.along.domain().stepped(STATION_STEP_MM);
        Mesh::sheet(&stations.into_iter().map(|s| self.outline(s)).collect::<Vec<_>>())
    }
}

struct Sections<'a> {
    part: &'a EdgePart,
    worn: &'a Worn<'a>,
    seat: &'a Seat,
    sites: Vec<f64>,
}

impl Sections<'_> {
    fn at(&self, s: f64) -> Vec<V2> {
        // Beyond the repaired stretch the whole section rises at the blend ratio.
        let lift = self.seat.run_out_mm(s) / self.part.file.repair.blend_ratio;
        self.lifted(self.seat.seating(s).outline(self.part, &self.worn.section(s)), lift)
    }

    fn lifted(&self, points: Vec<V2>, lift: f64) -> Vec<V2> {
        if lift == 0.0 {
            return points;
        }
        let curve = Curve::through(&self.sites, &points);
        let normal = |t: f64| V2::new(-curve.derivative(t, 1).y, curve.derivative(t, 1).x).normalize();
        self.sites.iter().zip(points).map(|(&t, point)| point + normal(t) * lift).collect()
    }

    fn deepest_cut(&self, s: f64, points: &[V2]) -> f64 {
        let worn = self.worn.section(self.part.nominal.edge.domain().clamp(s));
        Interval::around(points.iter().map(|&point| worn.cover(point))).high
    }

    /// Returns the `s` at which the surface ends, either clear above the blade or past the blade's end. `outwards` is
    /// −1 for the low end and 1 for the high end.
    fn end(&self, outwards: f64) -> f64 {
        let nominal = &self.part.nominal;
        let repaired = self.seat.repaired;
        let share = 0.5 + 0.5 * outwards;
        // A swept edge meets the blade's end at an angle, and one corner lies beyond its last section.
        let frame = nominal.edge.frame(nominal.edge.domain().at(share));
        let corner = nominal.reach_mm * frame.depth.dot(&nominal.edge.span_axis).abs();
        let last = nominal.edge.domain().grown(OVERRUN_MM + corner).at(share);
        let steps = Interval::new(0.0, (last - repaired.at(share)).abs()).stepped(STATION_STEP_MM);
        let mut stations = steps.into_iter().map(|beyond| repaired.at(share) + outwards * beyond);
        stations.find(|&s| self.deepest_cut(s, &self.at(s)) < -RUN_OUT_LIFT_MM).unwrap_or(last)
    }
}
