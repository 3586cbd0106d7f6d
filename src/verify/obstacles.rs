//! What a program must stay out of: the target, the sound blade around it, and all that stands on the table.

use rayon::prelude::*;

use super::Pose;
use super::clearance::Obstacle;
use super::solids::{Rod, Solid, SphereTree};
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::geometry::frames::{Point, Table, Transform, Workpiece};
use crate::geometry::spatial::PointIndex;
use crate::geometry::{Interval, V2, V3};
use crate::machine::Setup;

/// The scan, not the nominal model, describes the blade this far past the target, beyond the tool's radius.
const SURROUNDINGS: f64 = 3.0;
const TABLE_THICKNESS: f64 = 100.0;

/// From a point to the target; negative from inside it.
type Distance<'a> = Box<dyn Fn(V3) -> f64 + Send + Sync + 'a>;

pub struct Obstacles<'a> {
    /// The ball's.
    pub(super) radius: f64,
    pub(super) span_axis: V3,
    target: Distance<'a>,
    /// The blade that is not to be cut: as measured next to the target, and nominal further off.
    parent: PointIndex<3>,
    /// The whole blade before the cut.
    uncut: SphereTree,
    placement: Transform<Workpiece, Table>,
    fixture: Vec<Solid>,
    table: Solid,
}

impl<'a> Obstacles<'a> {
    pub fn new(setup: &Setup, worn: &Worn, target: &'a Target) -> Self {
        let part = &setup.part;
        let (nominal, surface) = (&part.nominal, &target.surface);
        let (stretch, shares) = (surface.along.domain(), Interval::new(0.0, 1.0).divided(80));
        let seed_places: Vec<V2> =
            stretch.stepped(0.5).into_iter().flat_map(|s| shares.iter().map(move |&t| V2::new(s, t))).collect();
        let seeds: Vec<[f64; 3]> = seed_places.iter().map(|at| surface.at(at.x, at.y).into()).collect();

        let measured = stretch.grown(part.file.tool.radius() + SURROUNDINGS);
        let body_point = |point: V3| {
            let (s, flat) = nominal.edge.locate(point);
            let (middle, half) = nominal.camber(s, flat.x.max(nominal.nose_depth(s)).min(nominal.reach));
            let is_measured = measured.contains(s) && flat.x < nominal.reach && (flat.y - middle).abs() < half + 0.5;
            let s = nominal.edge.domain().clamp(s);
            let displacement = nominal.edge.frame(s).across * worn.displacement(s, flat.x.clamp(0.0, nominal.reach));
            (!is_measured).then(|| point + displacement)
        };
        let body: Vec<V3> = nominal.body().par_iter().copied().filter_map(body_point).collect();

        let outlines = |s: f64| {
            let (frame, section) = (nominal.edge.frame(s), worn.section(s));
            let (cut_to, front) = ([0.0, 1.0].map(|t| frame.flatten(surface.at(s, t)).x), section.front(nominal.reach));
            let stays = |tau: f64| {
                let sound = section.sound_at(tau);
                let is_cut = stretch.contains(s) && sound.x < cut_to[usize::from(tau > 0.0)];
                (!is_cut && section.is_scanned(tau)).then(|| frame.place(sound))
            };
            let uncut = front.stepped(0.1).into_iter().map(|tau| frame.place(section.at(tau)));
            (uncut.collect(), front.stepped(0.04).into_iter().filter_map(stays).collect())
        };
        let stations = measured.within(nominal.edge.domain()).stepped(0.5);
        let (uncut, parent): (Vec<Vec<V3>>, Vec<Vec<V3>>) = stations.into_par_iter().map(outlines).unzip();
        let [uncut, parent] = [uncut, parent].map(|rows| [&body[..], &rows.concat()].concat());
        let seeds = PointIndex::new(&seeds);
        let distance = move |point: V3| {
            let Some((seed, _)) = seeds.nearest(point.into()) else { return f64::INFINITY };
            let foot = surface.foot(point, seed_places[seed]);
            let on = surface.tangents(foot.x, foot.y);
            let away = point - on.point;
            if away.dot(&on.normal()) < -0.9 * away.norm() { -away.norm() } else { away.norm() }
        };
        Self::of(setup, Box::new(distance), parent, uncut)
    }

    pub fn of(setup: &Setup, target: Distance<'a>, parent: Vec<V3>, mut uncut: Vec<V3>) -> Self {
        let part = &setup.part;
        Self {
            radius: part.file.tool.radius(),
            span_axis: part.nominal.span_axis,
            target,
            parent: PointIndex::new(&parent.into_iter().map(Into::into).collect::<Vec<_>>()),
            uncut: SphereTree::new(&mut uncut),
            placement: setup.placement.transform(),
            fixture: part
                .file
                .fixture
                .iter()
                .map(|block| Solid::block(block.min_mm.into(), block.max_mm.into()))
                .collect(),
            table: Solid::disc(0.5 * setup.machine.table.diameter_mm, TABLE_THICKNESS),
        }
    }

    pub(super) fn target_distance(&self, point: V3) -> f64 {
        (self.target)(point)
    }

    pub(super) fn parent_distance(&self, point: V3) -> f64 {
        self.parent.nearest(point.into()).map_or(f64::INFINITY, |(_, distance)| distance)
    }

    /// From a part of the tool to an obstacle, or `most` if that is less.
    pub(super) fn gap(&self, rod: &Rod, obstacle: Obstacle, pose: Pose, most: f64) -> f64 {
        let solids = match obstacle {
            Obstacle::Blade => return self.uncut.least(&|point| rod.distance(pose, point), most),
            Obstacle::Fixture => &self.fixture[..],
            Obstacle::Table => std::slice::from_ref(&self.table),
        };
        let centre = self.placement.point(Point::new(pose.centre)).coordinates();
        let on_table = Pose { centre, axis: self.placement.direction(pose.axis) };
        solids.iter().map(|solid| solid.distance(rod, on_table)).fold(most, f64::min)
    }
}
