//! Converts between machine (REF) coordinates and the table frame.
//!
//! With the signs of ISO 841, a machine point m lies at
//! p = Rz(C) · (Rx(A) · (m − pivot) + pivot − centre) on the table, and the tool points along
//! (sin A sin C, −sin A cos C, cos A).

use nalgebra::Rotation3;

use crate::MachineConfig;
use crate::geometry::Vec3;

/// The positions of all five axes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Pose {
    /// X, Y and Z: the spindle's gauge point.
    pub gauge: Vec3,
    pub a: f64,
    pub c: f64,
}

/// The transform from machine coordinates to the table frame, at given angles of A and C.
pub(crate) struct Table {
    /// Turns machine directions into table directions.
    pub rotation: Rotation3<f64>,
    /// The machine's origin, in the table frame.
    offset: Vec3,
}

impl Table {
    pub fn new(machine: &MachineConfig, a: f64, c: f64) -> Self {
        let pivot = Vec3::from(machine.a_pivot);
        let centre = Vec3::from(machine.table_centre);
        let turn = Rotation3::from_axis_angle(&Vec3::z_axis(), c.to_radians());
        let rotation = turn * Rotation3::from_axis_angle(&Vec3::x_axis(), a.to_radians());
        Self { rotation, offset: turn * (pivot - centre) - rotation * pivot }
    }

    pub fn table_point(&self, machine: Vec3) -> Vec3 {
        self.rotation * machine + self.offset
    }

    pub fn machine_point(&self, table: Vec3) -> Vec3 {
        self.rotation.inverse_transform_vector(&(table - self.offset))
    }
}

/// The coordinate system that a program's X, Y and Z refer to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Datum {
    /// The origin's offset from the table's centre: the active preset plus any datum shift.
    pub shift: Vec3,
    pub tool_length: f64,
    /// Whether M128 is on, so that the coordinate system turns with the table.
    pub follows_table: bool,
}

impl Datum {
    /// The tool tip in this system.
    pub fn tip(&self, machine: &MachineConfig, pose: &Pose) -> Vec3 {
        self.table(machine, pose.a, pose.c).table_point(pose.gauge - Vec3::z() * self.tool_length) - self.shift
    }

    /// The pose that puts the tool tip at `tip` in this system.
    pub fn pose(&self, machine: &MachineConfig, tip: Vec3, a: f64, c: f64) -> Pose {
        Pose { gauge: self.table(machine, a, c).machine_point(tip + self.shift) + Vec3::z() * self.tool_length, a, c }
    }

    fn table(&self, machine: &MachineConfig, a: f64, c: f64) -> Table {
        if self.follows_table { Table::new(machine, a, c) } else { Table::new(machine, 0.0, 0.0) }
    }
}

/// `angle` plus whole turns, as near as possible to `reference`.
pub(crate) fn nearest_turn(angle: f64, reference: f64) -> f64 {
    angle - 360.0 * ((angle - reference) / 360.0).round()
}

/// The A and C that point the tool along `direction` with the least rotation from `from`,
/// preferring a solution within the travel of A.
pub(crate) fn rotary_angles(machine: &MachineConfig, direction: Vec3, from: &Pose) -> (f64, f64) {
    let a = direction.xy().norm().atan2(direction.z).to_degrees();
    if a < 1e-6 {
        return (0.0, from.c);
    }
    let c = direction.x.atan2(-direction.y).to_degrees();
    let [first, second] = [(a, nearest_turn(c, from.c)), (-a, nearest_turn(c + 180.0, from.c))];
    let [low, high] = machine.travel[3];
    let cost = |(a, c): (f64, f64)| (!(low..=high).contains(&a), (a - from.a).abs() + (c - from.c).abs());
    if cost(first) <= cost(second) { first } else { second }
}
