//! The kinematic chain from the work to the tool: two rotary axes, and the slides somewhere among them.
//!
//! Whichever of the two carries the work or the tool, the tool's axis in the table frame is `R(turn) · R(tilt) · ẑ`.

mod axis;
mod file;
mod inverse;
#[cfg(test)]
mod tests;

use nalgebra::UnitQuaternion;
use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, ControlAngles, Rotary};
use recontour_geometry::frames::{MachineFrame, Point, SpindleFrame, TableFrame, Transform};
use serde::{Deserialize, Serialize};

pub use self::axis::{Carries, Letter, RotaryAxis};
use self::file::ChainFile;
pub use self::inverse::Side;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "ChainFile", into = "ChainFile")]
pub struct Chain {
    /// The centre of the table's face in machine coordinates, with both rotary axes at zero.
    pub table_centre_mm: [f64; 3],
    /// The rotary axis that is nearer to the tool.
    pub tilt: RotaryAxis,
    /// The rotary axis that is nearer to the work. If it carries the work, it passes through the table's centre.
    pub turn: RotaryAxis,
}

impl Chain {
    /// A table that tilts about X and turns about its own Z, with the signs of ISO 841.
    pub fn trunnion(table_centre_mm: [f64; 3], a_pivot_mm: [f64; 3]) -> Self {
        let axis = |letter: Letter, point_mm: [f64; 3]| RotaryAxis {
            letter,
            carries: Carries::Work,
            direction: letter.direction(),
            point_mm: point_mm.into(),
            reversed: false,
        };
        Self { table_centre_mm, tilt: axis(Letter::A, a_pivot_mm), turn: axis(Letter::C, table_centre_mm) }
    }

    /// The tilt, then the turn.
    pub fn both(&self) -> [RotaryAxis; 2] {
        [self.tilt, self.turn]
    }

    /// The letters of the tilt and of the turn.
    pub fn letters(&self) -> [char; 2] {
        self.both().map(|axis| axis.letter.char())
    }

    /// Whether the tool swivels. If not, it always points along the machine's Z.
    pub fn has_head(&self) -> bool {
        self.tilt.carries == Carries::Tool
    }

    pub fn to_control(&self, rotary: Rotary) -> ControlAngles {
        ControlAngles { tilt: self.tilt.sign() * rotary.tilt, turn: self.turn.sign() * rotary.turn }
    }

    pub fn to_iso(&self, angles: ControlAngles) -> Rotary {
        Rotary { tilt: self.tilt.sign() * angles.tilt, turn: self.turn.sign() * angles.turn }
    }

    /// The rotation that takes directions in the spindle's frame to directions in the table frame.
    pub fn rotation(&self, rotary: Rotary) -> UnitQuaternion<f64> {
        self.turn.rotation(rotary.turn) * self.tilt.rotation(rotary.tilt)
    }

    /// The unit vector from the tool's tip towards its holder, in the table frame.
    pub fn tool_axis(&self, rotary: Rotary) -> V3 {
        self.rotation(rotary) * V3::z()
    }

    pub fn machine_to_table(&self, rotary: Rotary) -> Transform<MachineFrame, TableFrame> {
        let (rotation, shift) = self.motion_of(Carries::Work, rotary);
        Transform::new(rotation, shift - V3::from(self.table_centre_mm))
    }

    /// Where the spindle stands while the slides are at the machine's origin.
    pub fn head(&self, rotary: Rotary) -> Transform<SpindleFrame, MachineFrame> {
        let (rotation, shift) = self.motion_of(Carries::Tool, rotary);
        Transform::new(rotation, shift)
    }

    pub fn spindle_to_table(&self, axes: Axes) -> Transform<SpindleFrame, TableFrame> {
        let slides = Transform::<MachineFrame, MachineFrame>::shifting(axes.linear);
        self.head(axes.rotary).then(&slides).then(&self.machine_to_table(axes.rotary))
    }

    /// Returns the point that lies `length_mm` down the tool from the gauge point, in the table frame.
    pub fn tool_point(&self, axes: Axes, length_mm: f64) -> V3 {
        self.spindle_to_table(axes).point(Point::new(V3::z() * -length_mm)).coordinates()
    }

    /// Returns the axes that bring the point `length_mm` down the tool to `point`, which is in the table frame.
    pub fn reaching(&self, point: V3, rotary: Rotary, length_mm: f64) -> Axes {
        let in_machine = self.machine_to_table(rotary).inverse().point(Point::new(point)).coordinates();
        let from_slides = self.head(rotary).point(Point::new(V3::z() * -length_mm)).coordinates();
        Axes { linear: in_machine - from_slides, rotary }
    }

    /// Returns a bound on the machine's Z of a point of the table frame, whatever the angles.
    pub fn highest(&self, on_table: V3) -> f64 {
        let point = on_table + V3::from(self.table_centre_mm);
        match (self.turn.carries, self.tilt.carries) {
            (Carries::Tool, _) => point.z,
            (Carries::Work, Carries::Tool) => self.turn.farthest(point, V3::z()),
            (Carries::Work, Carries::Work) => {
                let [on_tilt, on_turn] = self.crossing();
                on_tilt.z + (on_turn - on_tilt).norm() + (point - on_turn).norm()
            }
        }
    }

    /// Returns a bound on how far under the slides' Z a point of the spindle's frame can hang, whatever the angles.
    pub fn hang(&self, on_spindle: V3) -> f64 {
        match (self.turn.carries, self.tilt.carries) {
            (_, Carries::Work) => -on_spindle.z,
            (Carries::Work, Carries::Tool) => self.tilt.farthest(on_spindle, -V3::z()),
            (Carries::Tool, Carries::Tool) => {
                let [on_tilt, on_turn] = self.crossing();
                -on_turn.z + (on_turn - on_tilt).norm() + (on_spindle - on_tilt).norm()
            }
        }
    }

    /// Returns bounds on the radii with which the tilt and the turn swing the slides, while they hold the point
    /// `length_mm` down the tool at `on_table`.
    pub fn levers(&self, on_table: V3, length_mm: f64) -> [f64; 2] {
        let on_work = on_table + V3::from(self.table_centre_mm);
        let on_tool = V3::z() * -length_mm;
        let [on_tilt, on_turn] = self.crossing();
        let apart = (on_turn - on_tilt).norm();
        match (self.turn.carries, self.tilt.carries) {
            (Carries::Work, Carries::Work) => [(on_work - on_turn).norm() + apart, self.turn.radius(on_work)],
            (Carries::Work, Carries::Tool) => [self.tilt.radius(on_tool), self.turn.radius(on_work)],
            (Carries::Tool, _) => [self.tilt.radius(on_tool), (on_tool - on_tilt).norm() + apart],
        }
    }

    /// Returns the points at which the tilt's line and the turn's line are nearest to each other. They have a meaning
    /// only if both axes carry the same thing.
    fn crossing(&self) -> [V3; 2] {
        let nearest_on = |line: RotaryAxis, other: RotaryAxis| {
            let normal = other.direction.cross(&line.direction.cross(&other.direction));
            line.point_mm + line.direction * (other.point_mm - line.point_mm).dot(&normal) / line.direction.dot(&normal)
        };
        [nearest_on(self.tilt, self.turn), nearest_on(self.turn, self.tilt)]
    }

    /// Returns the rotation and the shift that the axes which carry one thing make together.
    fn motion_of(&self, carried: Carries, rotary: Rotary) -> (UnitQuaternion<f64>, V3) {
        let mut rotation = UnitQuaternion::identity();
        let mut shift = V3::zeros();
        for (axis, angle) in self.both().into_iter().zip(rotary.both()).filter(|(axis, _)| axis.carries == carried) {
            let turned = axis.rotation(angle);
            rotation = turned * rotation;
            shift = turned * (shift - axis.point_mm) + axis.point_mm;
        }
        (rotation, shift)
    }
}
