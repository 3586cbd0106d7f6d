//! What stands on the table, as points in the table's frame.

use crate::geometry::frames::Point;
use crate::geometry::{Interval, V3};
use crate::machine::{MachineFile, Setup};

/// No place of a surface is farther than this from one of its points.
pub(super) const SPACING: f64 = 2.5;

pub struct Scene {
    pub(super) things: Vec<(&'static str, Vec<V3>)>,
}

impl Scene {
    /// The table's top and rim.
    pub fn table(machine: &MachineFile) -> Self {
        let radius = 0.5 * machine.table.diameter_mm;
        let steps = Interval::new(-radius, radius).stepped(SPACING);
        let square = steps.iter().flat_map(|&x| steps.iter().map(move |&y| V3::new(x, y, 0.0)));
        Self { things: vec![("the table", square.filter(|point| point.norm() <= radius + SPACING).collect())] }
    }

    /// The table, the fixture and the nominal blade.
    pub fn of(setup: &Setup) -> Self {
        let (mut scene, placement) = (Self::table(&setup.machine), setup.placement.transform());
        let blade = setup.part.nominal.mesh.sampled(0.5 * SPACING).into_iter();
        scene.add("the blade", blade.map(|point| placement.point(Point::new(point)).coordinates()));
        for block in &setup.part.file.fixture {
            scene.add("the fixture", faces(block.min_mm.into(), block.max_mm.into()));
        }
        scene
    }

    /// The greatest height above the table.
    pub fn top(&self) -> f64 {
        Interval::around(self.points().map(|(_, point)| point.z)).high
    }

    pub fn add(&mut self, name: &'static str, points: impl Iterator<Item = V3>) {
        self.things.push((name, points.collect()));
    }

    pub(super) fn points(&self) -> impl Iterator<Item = (&'static str, V3)> {
        self.things.iter().flat_map(|(name, points)| points.iter().map(|&point| (*name, point)))
    }
}

fn faces(low: V3, high: V3) -> impl Iterator<Item = V3> {
    let face = move |(axis, level): (usize, f64)| {
        let [u, v] = [1, 2].map(|next| (axis + next) % 3);
        let steps = move |axis: usize| Interval::new(low[axis], high[axis]).stepped(SPACING).into_iter();
        steps(u).flat_map(move |a| steps(v).map(move |b| V3::ith(axis, level) + V3::ith(u, a) + V3::ith(v, b)))
    };
    (0..3).flat_map(move |axis| [(axis, low[axis]), (axis, high[axis])]).flat_map(face)
}
