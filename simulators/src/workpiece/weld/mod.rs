//! A blade that service has bent and twisted, and a welder has built up again.
//!
//! The nominal blade is sampled on the rings of a [`Skin`]. Every shape here is those points moved,
//! so outside the weld they all agree exactly.

mod form;
mod grid;
mod service;
mod shape;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use form::Station;
pub use form::WeldForm;
use grid::Grid;
use service::Service;
use shape::{Place, Shape};

use super::skin::{CAP_SHARES, Pocket, RAYS, Ray, Ring, Skin, lay_out};
use super::{Fixture, Orientation, Workpiece};
use crate::Error;
use crate::clock::{Draw, random};
use crate::geometry::{Mesh, Outline, Solid, Vec3};

/// The form is not judged within this many millimetres of the end face, or within `ROOT_MARGIN` of the root.
const END_MARGIN: f64 = 0.3;
const ROOT_MARGIN: f64 = 1.0;
/// Round the section, erosion changes no more than this many times its depth, and this margin.
const WORN_REACH: f64 = 2.0;
const WORN_MARGIN_MM: f64 = 0.7;
const MIN_SPAN: f64 = 20.0;
/// A ring belongs to a root if it has more than this many times the area of the ring a third of the span below the tip.
const ROOT: f64 = 3.0;
/// No weld on a tip reaches this far below its face, or above it.
const BELOW_CLADDING_MM: f64 = 5.0;
/// The wall of a pocket is placed to within this.
const POCKET_STEP_MM: f64 = 0.02;
const NO_POCKET: Error = Error::Setting("a pocket needs a welded blade, and a rim and a depth above 0");
const UNUSABLE: Error = Error::Mesh("a blade to weld must be one closed solid, at least 20 mm long");

/// What was welded.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WeldKind {
    /// The last 3 to 4 mm are clad, 0.25 to 0.5 mm too thick all round and 0.5 to 0.9 mm too long.
    Tip,
    /// The first 2 mm of the leading edge are clad 0.25 to 0.5 mm too thick, over a third of the span.
    Edge,
    /// A plate of 12 by 8 mm in the leading edge stands 0.25 mm proud, with a seam 2 mm wide and 0.5 mm high.
    Patch,
}

/// How to weld a nominal blade.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Welding {
    /// The random seed that decides the bend, the clamping, and the weld's place and beads.
    pub seed: u64,
    /// What was welded.
    pub kind: WeldKind,
    /// Whether a hollow 3 mm across, in the middle of the weld on one flank, reaches 0.12 mm below the ideal surface.
    pub underfilled: bool,
}

/// The true shape of a welded blade, which is only for judging results. Its meshes are in the table frame.
#[derive(Debug, Clone)]
pub struct Welded {
    /// The bent blade before welding, with the damage cut away.
    pub prepared: Mesh,
    /// The plate of a [`WeldKind::Patch`], where it sits on the nominal blade.
    pub patch: Option<Mesh>,
    /// The volume that welding added to `prepared`.
    pub deposit_mm3: f64,
    /// The volume by which the welded blade exceeds the bent blade as it should be.
    pub excess_mm3: f64,
    /// Points on the flanks and edges of the bent blade as it should be. `end_face` has those on a clad tip's end face.
    wall: Vec<Station>,
    end_face: Vec<Station>,
}

impl Workpiece {
    /// The blade that service and `welding` make of `nominal`: bent by 0.15 to 0.4 mm, twisted by up to
    /// 0.4°, clamped up to 0.03 mm aside, and up to 15 µm off in thickness. If it stands upright, the
    /// jaws hold its lowest 3 mm.
    pub fn welded(nominal: &Mesh, orientation: Orientation, welding: Welding) -> Result<(Self, Welded), Error> {
        Self::eroded_and_welded(nominal, orientation, 0.0, welding)
    }

    /// The blade of [`Self::welded`], whose leading edge is also worn flat beside the weld, by half of `erosion_mm` to
    /// all of it. The truth then leaves that edge out.
    pub fn eroded_and_welded(
        nominal: &Mesh,
        orientation: Orientation,
        erosion_mm: f64,
        welding: Welding,
    ) -> Result<(Self, Welded), Error> {
        Error::first_broken([((0.0..=2.0).contains(&erosion_mm), "the erosion must be from 0 to 2 mm")])?;
        nominal.check()?;
        let frame = orientation.frame()?;
        let local = Arc::new(Solid::new(nominal.mapped(|point| frame.local(point))));
        let rough = lay_out(local.mesh(), 0.0..0.0).ok_or(UNUSABLE)?;
        let airfoil = airfoil(&rough);
        let length = airfoil.first().map(|ring| ring.depth).filter(|length| *length >= MIN_SPAN).ok_or(UNUSABLE)?;
        let mut random = random(welding.seed, Draw::Weld, 0);
        let service = Service::new(airfoil, &mut random);
        let shape = Shape::new(welding, length, &mut random);
        let rings = lay_out(local.mesh(), shape.depths.start - 1.5..shape.depths.end + 1.5).ok_or(UNUSABLE)?;
        let grid = Grid::new(Skin::new(local, rings.clone()));

        let placed = |point: Vec3| frame.table(service.moved(point));
        let ideal = grid.moved(|_, node| node.normal * service.swelling(node.point), |_| 0.0);
        let welded =
            grid.welded(&shape, erosion_mm, |point| service.swelling(point)).mapped(|point| service.moved(point));
        let prepared = grid.prepared(&shape, &ideal).mapped(placed);
        let station = |point: Vec3, normal: Vec3, within_toe: f64| {
            let normal = (placed(point + normal * 1e-3) - placed(point)).try_normalize(0.0).unwrap_or_default();
            Station { point: placed(point), normal, within_toe }
        };
        let judged = grid.wall.iter().zip(ideal.points());
        let is_worn = |arc_mm: f64| erosion_mm > 0.0 && arc_mm.abs() < WORN_REACH * erosion_mm + WORN_MARGIN_MM;
        let is_judged = |place: Place| (END_MARGIN..length - ROOT_MARGIN).contains(&place.depth) && !is_worn(place.arc);
        let wall = judged.filter(|(node, _)| is_judged(node.place));
        let cap = ideal.points().skip(grid.wall.len()).enumerate();
        let cap = cap.filter(|(index, _)| welding.kind == WeldKind::Tip && CAP_SHARES[index / RAYS] < 0.8);
        let truth = Welded {
            patch: (welding.kind == WeldKind::Patch).then(|| grid.plate(&shape).mapped(|point| frame.table(point))),
            deposit_mm3: welded.volume() - prepared.volume(),
            excess_mm3: welded.volume() - ideal.mapped(placed).volume(),
            prepared: prepared.compacted(),
            wall: wall.map(|(node, point)| station(point, node.normal, shape.within_toe(node.place))).collect(),
            end_face: cap.map(|(index, point)| station(point, grid.up(index % RAYS), 0.0)).collect(),
        };

        // The rays aim at the ideal blade, so that they lie closest where the finished edges will be.
        let mut rings = rings;
        for (index, ray) in rings.iter_mut().flat_map(|ring| &mut ring.rays).enumerate() {
            let on_wall = grid.wall[index].place.depth >= END_MARGIN;
            let aim = if on_wall { ideal.vertices[index].into() } else { ray.tip };
            *ray = Ray { origin: service.moved(ray.origin), tip: service.moved(aim) };
        }
        let mut piece = Self::from_mesh(welded.mapped(|point| frame.table(point)).compacted(), orientation)?;
        if let Some(stock) = &mut piece.stock {
            piece.fixture = Arc::new(Fixture::leaving_airfoil_free(stock));
            stock.skin = Some(Skin::new(Arc::new(Solid::new(welded)), rings));
        }
        Ok((piece, truth))
    }
}

impl Workpiece {
    /// Sinks a squealer's pocket into the end face of a blade from [`Self::welded`], leaving a rim this wide. Its floor
    /// lies `depth_mm` below the nominal face. `truth` then judges the length on the rim alone.
    pub fn with_pocket(mut self, truth: &mut Welded, rim_mm: f64, depth_mm: f64) -> Result<Self, Error> {
        let stock = self.stock.as_mut().filter(|_| rim_mm > 0.0 && depth_mm > 0.0).ok_or(NO_POCKET)?;
        let skin = stock.skin.as_mut().ok_or(NO_POCKET)?;
        // The outline is taken below any cladding, so that the rim is measured from the true flanks.
        let ring = &skin.rings[skin.rings.partition_point(|ring| ring.depth > BELOW_CLADDING_MM)];
        let outline = Outline::new(ring.rays.iter().map(|ray| ray.tip.xy()).collect()).ok_or(NO_POCKET)?;
        let reach_mm = |ray: &Ray| {
            let way = (ray.tip - ray.origin).xy();
            let is_inside = |along_mm: &f64| {
                let point = ray.origin.xy() + way.normalize() * *along_mm;
                (outline.nearest(point).0 - point).norm() > rim_mm
            };
            (0..).map(|step| POCKET_STEP_MM * f64::from(step)).take_while(is_inside).last().unwrap_or(0.0)
        };
        skin.pocket = Some(Pocket { reaches_mm: ring.rays.iter().map(reach_mm).collect(), depth_mm });
        let solid = Solid::new(stock.mesh());
        // A station that lies in the open now lies over the pocket.
        let is_on_rim = |at: &Station| {
            solid.exits(at.point - at.normal * 0.5 * depth_mm, at.point + at.normal * BELOW_CLADDING_MM).is_some()
        };
        truth.end_face.retain(is_on_rim);
        self.before.solid = Arc::new(solid);
        Ok(self)
    }
}

impl Welded {
    /// Measures the weld's form on `actual`, which is this blade after cutting.
    pub(crate) fn form(&self, actual: &Solid) -> WeldForm {
        form::measure(&self.wall, &self.end_face, actual)
    }
}

/// The rings from above the root, if there is one, to the tip face.
fn airfoil(rings: &[Ring]) -> &[Ring] {
    let area = |ring: &Ring| (0..RAYS).map(|k| ring.rays[k].tip.xy().perp(&ring.rays[(k + 1) % RAYS].tip.xy())).sum();
    let usual: f64 = area(&rings[rings.partition_point(|ring| ring.depth > rings[0].depth / 3.0)]);
    let first = rings.iter().rposition(|ring| area(ring) > ROOT * usual).map_or(0, |root| root + 1);
    &rings[first..rings.partition_point(|ring| ring.depth > 0.0).max(first)]
}
