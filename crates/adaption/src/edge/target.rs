//! The surface to cut: the seated sections of [`super::nose`], lofted, with run-outs along the span.
//!
//! Each stretch of the repair gives one piece of the surface. Bridges join the pieces into one surface, along which the
//! tool goes from piece to piece. They are not cut.

use rayon::prelude::*;
use recontour_geometry::chart::Chart;
use recontour_geometry::curve::Curve;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, V3};

use super::nose;
use super::nose::PIECES;
use super::sample::STATION_STEP_MM;
use super::site::Kind;
use super::stretch::Stretch;
use super::worn::Worn;
use crate::part::EdgePart;
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

/// How far the surface goes on past a square end of the blade.
const OVERRUN_MM: f64 = 1.0;
/// A run-out ends this far above the blade.
const RUN_OUT_LIFT_MM: f64 = 0.03;
/// A piece's own sections go on this far into a bridge, so that the bend there does not disturb the piece.
const INTO_BRIDGE_MM: f64 = 2.0;
/// The least distance between two pieces.
pub(super) const LEAST_GAP_MM: f64 = 2.0 * INTO_BRIDGE_MM + STATION_STEP_MM;

#[derive(Clone)]
pub struct Target {
    /// The surface in the workpiece frame. Its parameters are `s`, and `t` from 0 at the `−y` apron to 1 at the `+y`
    /// apron. Normals point out of the material.
    pub surface: Surface<V3>,
    /// The ranges of `s` that are cut, in rising order.
    pub pieces: Vec<Interval>,
    /// The greatest thickness of material that stands above the surface.
    pub deepest_cut_mm: f64,
    /// The stretches of `s` that have a burr. The smooth surface of a scan passes under it, so no stock shows it.
    pub burrs: Vec<Interval>,
}

impl Target {
    /// Lofts the stretches, of which there must be at least one.
    pub(super) fn loft(part: &EdgePart, worn: &Worn, stretches: &[Stretch]) -> Self {
        let mut pieces = Vec::new();
        let mut rows: Vec<(f64, Vec<V2>)> = Vec::new();
        for (index, stretch) in stretches.iter().enumerate() {
            let sections = Sections::new(part, worn, stretch);
            let piece = extent(part, worn, stretch);
            let [before_mm, after_mm] =
                [index > 0, index + 1 < stretches.len()].map(|is_bridged| f64::from(is_bridged) * INTO_BRIDGE_MM);
            let stations = Interval::new(piece.low - before_mm, piece.high + after_mm).stepped(STATION_STEP_MM);
            let own: Vec<(f64, Vec<V2>)> = stations.into_par_iter().map(|s| (s, sections.at(s))).collect();
            if let Some((from, to)) = rows.last().zip(own.first()) {
                rows.extend(bridge(from, to));
            }
            // Pieces overlap only in a target that is about to be refused.
            let reached = rows.last().map_or(f64::NEG_INFINITY, |&(s, _)| s);
            rows.extend(own.into_iter().filter(|&(s, _)| s > reached));
            pieces.push(piece);
        }
        let placed = |(s, points): &(f64, Vec<V2>)| {
            let frame = part.nominal.edge.frame(*s);
            (points.iter().map(|&point| frame.place(point)).collect::<Vec<V3>>(), deepest_cut(worn, *s, points))
        };
        let (grid, cuts): (Vec<Vec<V3>>, Vec<f64>) = rows.par_iter().map(placed).unzip();
        let stations: Vec<f64> = rows.iter().map(|&(s, _)| s).collect();
        Self {
            surface: Surface::through(&stations, &Interval::new(0.0, 1.0).divided(PIECES), &grid),
            pieces,
            deepest_cut_mm: Interval::around(cuts).high,
            burrs: worn.damage.sites.iter().filter(|site| site.kind == Kind::Burr).map(|site| site.stretch).collect(),
        }
    }

    /// Tells whether the section at `s` is cut.
    pub fn covers(&self, s: f64) -> bool {
        self.pieces.iter().any(|piece| piece.contains(s))
    }

    /// The outline of one section, in the workpiece frame.
    pub fn outline(&self, s: f64) -> Vec<V3> {
        let section = self.surface.section(s);
        section.domain().divided(PIECES.max(section.poles.len() - 1)).into_iter().map(|t| section.at(t)).collect()
    }

    /// Returns how far a point of the section at `s` lies outside the surface, or `None` where the cut does not reach.
    pub fn clearance(&self, nominal: &Nominal, s: f64, point: V2) -> Option<f64> {
        let frame = Some(nominal.edge.frame(s)).filter(|_| self.covers(s))?;
        let outline: Vec<V2> = self.outline(s).into_iter().map(|point| frame.flatten(point)).collect();
        (point.x < outline[0].x).then(|| nose::clearance(&outline, point))
    }

    /// Indexes the surface, so that any point can be projected onto it.
    pub fn chart(&self) -> Chart {
        let stations = self.surface.along.domain().stepped(0.5);
        Chart::new(self.surface.clone(), &stations, &Interval::new(0.0, 1.0).divided(80))
    }

    /// Returns the mesh of the pieces, without the bridges.
    pub fn mesh(&self) -> Mesh {
        let mut mesh = Mesh { vertices: Vec::new(), triangles: Vec::new() };
        for piece in &self.pieces {
            let outlines: Vec<Vec<V3>> = piece.stepped(STATION_STEP_MM).into_iter().map(|s| self.outline(s)).collect();
            mesh.append(&Mesh::sheet(&outlines));
        }
        mesh
    }
}

/// Returns the range of `s` that the piece of a stretch takes up, with its run-outs.
pub(super) fn extent(part: &EdgePart, worn: &Worn, stretch: &Stretch) -> Interval {
    let sections = Sections::new(part, worn, stretch);
    let [low, high] = SIDES.map(|outwards| sections.end(outwards));
    Interval::new(low, high)
}

/// Returns the sections that lead evenly from one to another.
fn bridge((from_s, from): &(f64, Vec<V2>), (to_s, to): &(f64, Vec<V2>)) -> Vec<(f64, Vec<V2>)> {
    let gap = Interval::new(*from_s, *to_s);
    let steps = (gap.length() / STATION_STEP_MM) as u32;
    let between = |share: f64| (gap.at(share), from.iter().zip(to).map(|(a, b)| a.lerp(b, share)).collect());
    (1..steps).map(|step| between(f64::from(step) / f64::from(steps))).collect()
}

fn deepest_cut(worn: &Worn, s: f64, points: &[V2]) -> f64 {
    let section = worn.section(worn.nominal.edge.domain().clamp(s));
    Interval::around(points.iter().map(|&point| section.cover(point))).high
}

struct Sections<'a> {
    part: &'a EdgePart,
    worn: &'a Worn<'a>,
    stretch: &'a Stretch,
    sites: Vec<f64>,
}

impl<'a> Sections<'a> {
    fn new(part: &'a EdgePart, worn: &'a Worn<'a>, stretch: &'a Stretch) -> Self {
        Self { part, worn, stretch, sites: Interval::new(0.0, 1.0).divided(PIECES) }
    }

    fn at(&self, s: f64) -> Vec<V2> {
        // Beyond the seated stretch the whole section rises at the blend ratio.
        let lift = self.stretch.run_out_mm(s) / self.part.file.repair.blend_ratio;
        self.lifted(self.stretch.seating(s).outline(self.part, &self.worn.section(s)), lift)
    }

    fn lifted(&self, points: Vec<V2>, lift: f64) -> Vec<V2> {
        if lift == 0.0 {
            return points;
        }
        let curve = Curve::through(&self.sites, &points);
        let normal = |t: f64| V2::new(-curve.derivative(t, 1).y, curve.derivative(t, 1).x).normalize();
        self.sites.iter().zip(points).map(|(&t, point)| point + normal(t) * lift).collect()
    }

    /// Returns the `s` at which the surface ends, either clear above the blade or past the blade's end. `outwards` is
    /// −1 for the low end and 1 for the high end.
    fn end(&self, outwards: f64) -> f64 {
        let nominal = &self.part.nominal;
        let seated = self.stretch.seated;
        let share = 0.5 + 0.5 * outwards;
        // A swept edge meets the blade's end at an angle, and one corner lies beyond its last section.
        let frame = nominal.edge.frame(nominal.edge.domain().at(share));
        let corner = nominal.reach_mm * frame.depth.dot(&nominal.edge.span_axis).abs();
        let last = nominal.edge.domain().grown(OVERRUN_MM + corner).at(share);
        let steps = Interval::new(0.0, (last - seated.at(share)).abs()).stepped(STATION_STEP_MM);
        let mut stations = steps.into_iter().map(|beyond| seated.at(share) + outwards * beyond);
        stations.find(|&s| deepest_cut(self.worn, s, &self.at(s)) < -RUN_OUT_LIFT_MM).unwrap_or(last)
    }
}
