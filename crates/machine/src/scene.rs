//! The obstacles that nothing may collide with: the machine, the fixture, the workpiece, and whatever else a scan shows.

use std::sync::Arc;

use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::{Point, TableFrame, Transform, WorkpieceFrame};
use recontour_geometry::plane::Plane;
use recontour_geometry::sphere_tree::SphereTree;
use recontour_geometry::{Interval, V3};
use recontour_refusal::Refusal;

use crate::body::Carrier;
use crate::solids::{Rod, Solid, ToolPose};
use crate::{Chain, FixtureBlock, Machine, MachineBody, Neighbours, Placement, SetupSheet};

/// Every place on the table, the fixture or a body is within this distance of one of the scene's points.
pub const POINT_SPACING_MM: f64 = 2.5;
/// The thickness with which the table is modelled. It is so great that no tool can reach round underneath.
const TABLE_THICKNESS_MM: f64 = 100.0;
/// A workpiece may reach this far into the table, for the rounding of its placement and its model's facets.
const SEATING_MM: f64 = 0.1;
const NEIGHBOURS: &str = "another airfoil or the hub";
const UNEXPLAINED: &str = "something that the scan shows and no file describes";

#[derive(Clone, Copy, PartialEq)]
pub enum Obstacle {
    /// The workpiece as it is before the cut.
    Workpiece,
    Fixture,
    Table,
    /// The other airfoils of the part, and its hub.
    Neighbours,
    /// What the scan shows beside the workpiece.
    Unexplained,
    /// One of the machine file's bodies, by its place in that file.
    Body(usize),
}

/// Points in the workpiece frame, with the tree that finds the nearest.
struct Surface {
    points: Vec<V3>,
    tree: SphereTree,
}

impl Surface {
    fn new(points: Vec<V3>) -> Self {
        Self { tree: SphereTree::new(&mut points.clone()), points }
    }
}

pub struct Scene {
    chain: Chain,
    table_normal: V3,
    table_radius_mm: f64,
    table: Solid,
    bodies: Vec<(MachineBody, Solid)>,
    fixture: Vec<(FixtureBlock, Solid)>,
    placement: Transform<WorkpieceFrame, TableFrame>,
    /// What messages call the workpiece.
    workpiece_name: &'static str,
    workpiece: Surface,
    neighbours: Option<Arc<Neighbours>>,
    unexplained: Surface,
}

impl Scene {
    /// Builds the scene of a clamped blade. `blade` holds points on its surface, and `unexplained` those that a scan
    /// shows beside it. Both are in the workpiece frame.
    pub fn of_blade(sheet: SetupSheet, blade: Vec<V3>, unexplained: Vec<V3>) -> Self {
        let with_solid = |&block: &FixtureBlock| (block, Solid::block(block.min_mm.into(), block.max_mm.into()));
        Self {
            fixture: sheet.fixture.iter().map(with_solid).collect(),
            placement: sheet.placement.transform(),
            neighbours: sheet.neighbours.cloned(),
            unexplained: Surface::new(unexplained),
            ..Self::of_object(sheet.machine, "the blade", blade)
        }
    }

    /// Builds the scene of one object on the bare table. `surface` holds points on it, in the table frame.
    pub fn of_object(machine: &Machine, name: &'static str, surface: Vec<V3>) -> Self {
        let table_radius_mm = 0.5 * machine.table.diameter_mm;
        let with_solid = |&body: &MachineBody| (body, Solid::block(body.min_mm.into(), body.max_mm.into()));
        Self {
            chain: machine.kinematics,
            table_normal: machine.table_normal(),
            table_radius_mm,
            table: Solid::disc(machine.table_normal(), table_radius_mm, TABLE_THICKNESS_MM),
            bodies: machine.bodies.iter().map(with_solid).collect(),
            fixture: Vec::new(),
            placement: Placement::default().transform(),
            workpiece_name: name,
            workpiece: Surface::new(surface),
            neighbours: None,
            unexplained: Surface::new(Vec::new()),
        }
    }

    /// What messages call an obstacle.
    pub fn name(&self, obstacle: Obstacle) -> &'static str {
        match obstacle {
            Obstacle::Workpiece => self.workpiece_name,
            Obstacle::Fixture => "the fixture",
            Obstacle::Table => "the table",
            Obstacle::Neighbours => NEIGHBOURS,
            Obstacle::Unexplained => UNEXPLAINED,
            Obstacle::Body(index) => self.bodies[index].0.name(),
        }
    }

    /// Returns the pose, in the workpiece frame, of a ball whose centre is `length_mm` down from the gauge point.
    pub fn tool_pose(&self, axes: Axes, length_mm: f64) -> ToolPose {
        let on_table =
            ToolPose { centre: self.chain.tool_point(axes, length_mm), axis: self.chain.tool_axis(axes.rotary) };
        on_table.moved(&self.placement.inverse())
    }

    pub fn placement(&self) -> &Transform<WorkpieceFrame, TableFrame> {
        &self.placement
    }

    /// Converts a pose from the workpiece frame to the frame in which [`Self::distance`] takes it for this obstacle.
    /// The two differ only for a body, which need not move with the workpiece.
    pub fn facing(&self, obstacle: Obstacle, pose: ToolPose, rotary: Rotary) -> ToolPose {
        let Obstacle::Body(index) = obstacle else { return pose };
        let to_machine = self.placement.then(&self.chain.machine_to_table(rotary).inverse());
        pose.moved(&to_machine.then(&self.bodies[index].0.to_rest(&self.chain, rotary)))
    }

    /// Returns the distance in millimetres from a part of the tool to an obstacle, capped at `most_mm`. The pose is as
    /// [`Self::facing`] gives it.
    pub fn distance(&self, rod: &Rod, obstacle: Obstacle, pose: ToolPose, most_mm: f64) -> f64 {
        match obstacle {
            Obstacle::Workpiece => self.workpiece.tree.least(&|point| rod.distance(pose, point), most_mm),
            Obstacle::Unexplained => self.unexplained.tree.least(&|point| rod.distance(pose, point), most_mm),
            Obstacle::Neighbours => {
                self.neighbours.as_ref().map_or(most_mm, |it| it.least(&|point| rod.distance(pose, point), most_mm))
            }
            Obstacle::Fixture => {
                let pose = pose.moved(&self.placement);
                self.fixture.iter().map(|(_, solid)| solid.distance(rod, pose)).fold(most_mm, f64::min)
            }
            Obstacle::Table => most_mm.min(self.table.distance(rod, pose.moved(&self.placement))),
            Obstacle::Body(index) => most_mm.min(self.bodies[index].1.distance(rod, pose)),
        }
    }

    /// Refuses a workpiece that is placed inside the table. Its placement is then wrong, and so is every move.
    pub fn check_placement(&self) -> Result<(), Refusal> {
        let over_table = |point: &V3| point.cross(&self.table_normal).norm() < self.table_radius_mm;
        let whole = self.on_table(&self.workpiece.points).chain(self.on_table(self.neighbouring()));
        let heights = whole.filter(over_table).map(|point| point.dot(&self.table_normal));
        let depth_mm = -Interval::around(heights).low;
        if depth_mm > SEATING_MM { Err(Refusal::InsideTable { what: self.workpiece_name, depth_mm }) } else { Ok(()) }
    }

    /// Samples all that moves with the table, in the table frame, and names the obstacle of each point. The points are
    /// used to check bodies that are not round, such as the sensor's.
    pub fn points(&self) -> Vec<(&'static str, V3)> {
        let radius_mm = self.table_radius_mm;
        let [across, along] = Plane { normal: self.table_normal, scatter: 0.0 }.axes();
        let steps = Interval::new(-radius_mm, radius_mm).stepped(POINT_SPACING_MM);
        let square = steps.iter().flat_map(|&x| steps.iter().map(move |&y| across * x + along * y));
        let table = square.filter(|point| point.norm() <= radius_mm + POINT_SPACING_MM);
        let fixture = self.fixture.iter().flat_map(|(block, _)| faces(block.min_mm, block.max_mm));

        let mut points: Vec<_> = table.map(|point| ("the table", point)).collect();
        points.extend(self.on_table(self.neighbouring()).map(|point| (NEIGHBOURS, point)));
        points.extend(self.on_table(&self.workpiece.points).map(|point| (self.workpiece_name, point)));
        points.extend(fixture.map(|point| ("the fixture", point)));
        points
    }

    /// Samples the machine's bodies in machine coordinates, as they stand at these angles.
    pub fn body_points(&self, rotary: Rotary) -> impl Iterator<Item = (&'static str, V3)> {
        self.bodies.iter().flat_map(move |(body, _)| {
            let from_rest = body.to_rest(&self.chain, rotary).inverse();
            faces(body.min_mm, body.max_mm)
                .map(move |point| (body.name(), from_rest.point(Point::new(point)).coordinates()))
        })
    }

    /// Returns the obstacle that can rise highest as the rotary axes turn, and a bound on its machine Z.
    pub fn highest(&self) -> (&'static str, f64) {
        let chain = &self.chain;
        let mut heights = Vec::new();
        let mut add = |name: &'static str, points: &mut dyn Iterator<Item = V3>| {
            heights.push((name, Interval::around(points.map(|point| chain.highest(point))).high));
        };
        let [across, along] = Plane { normal: self.table_normal, scatter: 0.0 }.axes();
        let rim = (0..72).map(|step| f64::from(5 * step).to_radians().sin_cos());
        add("the table", &mut rim.map(|(sin, cos)| (across * cos + along * sin) * self.table_radius_mm));
        add(self.workpiece_name, &mut self.on_table(&self.workpiece.points));
        add(NEIGHBOURS, &mut self.on_table(self.neighbouring()));
        add(UNEXPLAINED, &mut self.on_table(&self.unexplained.points));
        add("the fixture", &mut self.fixture.iter().flat_map(|(block, _)| corners(block.min_mm, block.max_mm)));
        for (body, _) in &self.bodies {
            let height = |corner: V3| match body.on {
                Carrier::Table => chain.highest(corner - V3::from(chain.table_centre_mm)),
                Carrier::Cradle if !chain.has_head() => chain.tilt.farthest(corner, V3::z()),
                Carrier::Cradle | Carrier::Bed => corner.z,
            };
            heights.push((body.name(), Interval::around(corners(body.min_mm, body.max_mm).map(height)).high));
        }
        heights.into_iter().fold(("the table", f64::MIN), |most, next| if next.1 > most.1 { next } else { most })
    }

    /// The height of the scene's highest point above the table's centre, with both rotary axes at zero.
    pub fn top(&self) -> f64 {
        Interval::around(self.points().into_iter().map(|(_, point)| point.z)).high
    }

    fn neighbouring(&self) -> &[V3] {
        self.neighbours.as_deref().map_or(&[], Neighbours::points)
    }

    fn on_table<'a>(&'a self, points: &'a [V3]) -> impl Iterator<Item = V3> + 'a {
        points.iter().map(|&point| self.placement.point(Point::new(point)).coordinates())
    }
}

/// The eight corners of a box.
pub fn corners(low: [f64; 3], high: [f64; 3]) -> impl Iterator<Item = V3> + Clone {
    (0..8).map(move |corner: usize| V3::from_fn(|axis, _| [low, high][(corner >> axis) & 1][axis]))
}

fn faces(low: [f64; 3], high: [f64; 3]) -> impl Iterator<Item = V3> {
    let face = move |(axis, level): (usize, f64)| {
        let [u, v] = [1, 2].map(|next| (axis + next) % 3);
        let steps = move |axis: usize| Interval::new(low[axis], high[axis]).stepped(POINT_SPACING_MM).into_iter();
        steps(u).flat_map(move |a| steps(v).map(move |b| V3::ith(axis, level) + V3::ith(u, a) + V3::ith(v, b)))
    };
    (0..3).flat_map(move |axis| [(axis, low[axis]), (axis, high[axis])]).flat_map(face)
}
