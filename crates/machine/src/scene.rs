//! The obstacles that nothing may collide with: the table, the fixture, and the workpiece clamped in it.

use recontour_geometry::frames::{Point, TableFrame, Transform, WorkpieceFrame};
use recontour_geometry::sphere_tree::SphereTree;
use recontour_geometry::{Interval, V3};

use crate::solids::{Rod, Solid, ToolPose};
use crate::{FixtureBlock, Machine, Placement, SetupSheet};

/// Every place on the table or the fixture is within this distance of one of [`Scene::points`].
pub const POINT_SPACING_MM: f64 = 2.5;
/// The thickness with which the table is modelled. It is so great that no tool can reach round underneath.
const TABLE_THICKNESS_MM: f64 = 100.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Obstacle {
    /// The workpiece as it is before the cut.
    Workpiece,
    Fixture,
    Table,
}

pub struct Scene {
    table_radius_mm: f64,
    table: Solid,
    fixture: Vec<(FixtureBlock, Solid)>,
    placement: Transform<WorkpieceFrame, TableFrame>,
    /// What messages call the workpiece.
    workpiece_name: &'static str,
    /// Points on the workpiece's surface, in the workpiece frame.
    workpiece: Vec<V3>,
    workpiece_tree: SphereTree,
}

impl Scene {
    /// Builds the scene of a clamped blade. `blade` holds points on its surface, in the workpiece frame.
    pub fn of_blade(sheet: SetupSheet, blade: Vec<V3>) -> Self {
        Self::new(sheet.machine, sheet.fixture, sheet.placement, "the blade", blade)
    }

    /// Builds the scene of one object on the bare table. `surface` holds points on it, in the table frame.
    pub fn of_object(machine: &Machine, name: &'static str, surface: Vec<V3>) -> Self {
        Self::new(machine, &[], Placement::default(), name, surface)
    }

    fn new(
        machine: &Machine,
        fixture: &[FixtureBlock],
        placement: Placement,
        workpiece_name: &'static str,
        workpiece: Vec<V3>,
    ) -> Self {
        let table_radius_mm = 0.5 * machine.table.diameter_mm;
        let with_solid = |&block: &FixtureBlock| (block, Solid::block(block.min_mm.into(), block.max_mm.into()));
        Self {
            table_radius_mm,
            table: Solid::disc(table_radius_mm, TABLE_THICKNESS_MM),
            fixture: fixture.iter().map(with_solid).collect(),
            placement: placement.transform(),
            workpiece_name,
            workpiece_tree: SphereTree::new(&mut workpiece.clone()),
            workpiece,
        }
    }

    /// Returns the distance in millimetres from a part of the tool to an obstacle, capped at `most_mm`. The pose is in
    /// the workpiece frame.
    pub fn distance(&self, rod: &Rod, obstacle: Obstacle, pose: ToolPose, most_mm: f64) -> f64 {
        let on_table = || ToolPose {
            centre: self.placement.point(Point::new(pose.centre)).coordinates(),
            axis: self.placement.direction(pose.axis),
        };
        match obstacle {
            Obstacle::Workpiece => self.workpiece_tree.least(&|point| rod.distance(pose, point), most_mm),
            Obstacle::Fixture => {
                let pose = on_table();
                self.fixture.iter().map(|(_, solid)| solid.distance(rod, pose)).fold(most_mm, f64::min)
            }
            Obstacle::Table => most_mm.min(self.table.distance(rod, on_table())),
        }
    }

    /// Samples every surface of the scene in the table frame, and names the obstacle of each point. The points are used
    /// to check bodies that are not round, such as the sensor's.
    pub fn points(&self) -> Vec<(&'static str, V3)> {
        let radius_mm = self.table_radius_mm;
        let steps = Interval::new(-radius_mm, radius_mm).stepped(POINT_SPACING_MM);
        let square = steps.iter().flat_map(|&x| steps.iter().map(move |&y| V3::new(x, y, 0.0)));
        let table = square.filter(|point| point.norm() <= radius_mm + POINT_SPACING_MM);
        let workpiece = self.workpiece.iter().map(|&point| self.placement.point(Point::new(point)).coordinates());
        let fixture = self.fixture.iter().flat_map(|(block, _)| faces(block.min_mm.into(), block.max_mm.into()));

        let mut points: Vec<_> = table.map(|point| ("the table", point)).collect();
        points.extend(workpiece.map(|point| (self.workpiece_name, point)));
        points.extend(fixture.map(|point| ("the fixture", point)));
        points
    }

    /// The height of the scene's highest point above the table top, in millimetres.
    pub fn top(&self) -> f64 {
        Interval::around(self.points().into_iter().map(|(_, point)| point.z)).high
    }
}

fn faces(low: V3, high: V3) -> impl Iterator<Item = V3> {
    let face = move |(axis, level): (usize, f64)| {
        let [u, v] = [1, 2].map(|next| (axis + next) % 3);
        let steps = move |axis: usize| Interval::new(low[axis], high[axis]).stepped(POINT_SPACING_MM).into_iter();
        steps(u).flat_map(move |a| steps(v).map(move |b| V3::ith(axis, level) + V3::ith(u, a) + V3::ith(v, b)))
    };
    (0..3).flat_map(move |axis| [(axis, low[axis]), (axis, high[axis])]).flat_map(face)
}
