//! Converts between machine (REF) coordinates and the table frame.
//!
//! A point of the spindle is turned about each axis that carries the tool, shifted by the slides, and turned about each
//! axis that carries the work. Within each group the tilt comes first. Angles have the signs of ISO 841.

use nalgebra::{Rotation3, Unit};

use crate::geometry::Vec3;
use crate::{BuiltMill, RotaryAxis};

/// The height of the gauge point over the table at which the slides have no error.
const CALIBRATED_HEIGHT_MM: f64 = 300.0;

/// The positions of all five axes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Pose {
    /// X, Y and Z: the spindle's gauge point, as it would stand with any head at zero.
    pub gauge: Vec3,
    pub tilt: f64,
    pub turn: f64,
}

impl Pose {
    /// The five positions as the control shows them.
    pub fn shown(&self, machine: &BuiltMill) -> [f64; 5] {
        let build = &machine.build;
        [self.gauge.x, self.gauge.y, self.gauge.z, build.tilt.shown(self.tilt), build.turn.shown(self.turn)]
    }
}

/// Where the spindle stands in the table frame.
pub(crate) struct Spindle {
    /// Turns the spindle's directions into the table's.
    pub rotation: Rotation3<f64>,
    /// Turns the slides' directions into the table's.
    slides: Rotation3<f64>,
    gauge: Vec3,
}

impl Spindle {
    /// Where the control takes the spindle to be.
    pub fn at(machine: &BuiltMill, pose: &Pose) -> Self {
        Self::about(machine, [machine.build.tilt, machine.build.turn], pose)
    }

    /// Where the spindle is, on slides that are out of square and rotary axes that lie beside their calibrated places.
    pub fn truly_at(machine: &BuiltMill, pose: &Pose) -> Self {
        let errors = &machine.errors;
        let mut axes = [machine.build.tilt, machine.build.turn];
        for (axis, error) in axes.iter_mut().zip(errors.pivots_mm) {
            axis.point = (Vec3::from(axis.point) + error).into();
        }
        // The calibration has made the slides right with the spindle over the table.
        let way = pose.gauge - Vec3::from(machine.table_centre) - Vec3::z() * CALIBRATED_HEIGHT_MM;
        let [xy, xz, yz] = errors.squareness_rad.into();
        let skew = Vec3::new(xy * way.y + xz * way.z, yz * way.z, 0.0);
        Self::about(machine, axes, &Pose { gauge: pose.gauge + skew, ..*pose })
    }

    fn about(machine: &BuiltMill, [tilt, turn]: [RotaryAxis; 2], pose: &Pose) -> Self {
        let axes = [(tilt, pose.tilt), (turn, pose.turn)];
        let carry = |mut point: Vec3, carries_tool: bool| {
            let mut together = Rotation3::identity();
            for (axis, degrees) in axes.iter().filter(|(axis, _)| axis.carries_tool == carries_tool) {
                let rotation = rotation(axis, *degrees);
                point = rotation * (point - Vec3::from(axis.point)) + Vec3::from(axis.point);
                together = rotation * together;
            }
            (point, together)
        };
        let (swivelled, head) = carry(Vec3::zeros(), true);
        let (gauge, slides) = carry(swivelled + pose.gauge, false);
        Self { rotation: slides * head, slides, gauge: gauge - Vec3::from(machine.table_centre) }
    }

    /// Converts a point that is given from the gauge point, along the spindle's own axes.
    pub fn table_point(&self, on_spindle: Vec3) -> Vec3 {
        self.gauge + self.rotation * on_spindle
    }
}

fn rotation(axis: &RotaryAxis, degrees: f64) -> Rotation3<f64> {
    Rotation3::from_axis_angle(&Unit::new_normalize(axis.direction.into()), degrees.to_radians())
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
    pub fn tip(&self, machine: &BuiltMill, pose: &Pose) -> Vec3 {
        self.spindle(machine, pose).table_point(Vec3::z() * -self.tool_length) - self.shift
    }

    /// The pose that puts the tool tip at `tip` in this system.
    pub fn pose(&self, machine: &BuiltMill, tip: Vec3, tilt: f64, turn: f64) -> Pose {
        let at_origin = self.spindle(machine, &Pose { gauge: Vec3::zeros(), tilt, turn });
        let way = tip + self.shift - at_origin.table_point(Vec3::z() * -self.tool_length);
        Pose { gauge: at_origin.slides.inverse_transform_vector(&way), tilt, turn }
    }

    /// Where the control takes the spindle to be. Without M128 it ignores the rotary axes.
    fn spindle(&self, machine: &BuiltMill, pose: &Pose) -> Spindle {
        Spindle::at(machine, &if self.follows_table { *pose } else { Pose { gauge: pose.gauge, ..Pose::default() } })
    }
}

/// `angle` plus whole turns, as near as possible to `reference`.
pub(crate) fn nearest_turn(angle: f64, reference: f64) -> f64 {
    angle - 360.0 * ((angle - reference) / 360.0).round()
}

/// Returns where an axis goes from `from` when `programmed` is given for it. The result counts on past whole turns. A
/// modulo axis goes along the scale from 0° to 360°, and so passes zero only if it is to take the `shorter_way`.
pub(crate) fn destination(axis: &RotaryAxis, from: f64, programmed: f64, shorter_way: bool) -> f64 {
    match (axis.modulo, shorter_way) {
        (false, _) => axis.signed(programmed),
        (true, true) => nearest_turn(axis.signed(programmed), from),
        (true, false) => {
            let stands = axis.shown((from * 1e6).round() / 1e6);
            from + axis.signed(programmed.rem_euclid(360.0) - stands)
        }
    }
}

/// The tilt and the turn that point the tool along `direction` with the least rotation from `from`, preferring a
/// solution within the tilt's travel.
pub(crate) fn rotary_angles(machine: &BuiltMill, direction: Vec3, from: &Pose) -> (f64, f64) {
    let build = &machine.build;
    let [swivel, pole] = [build.tilt, build.turn].map(|axis| Vec3::from(axis.direction).normalize());
    // The tool's component along the pole is `fixed + along · cos(tilt) + across · sin(tilt)`.
    let fixed = pole.dot(&swivel) * swivel.z;
    let along = pole.z - fixed;
    let across = pole.dot(&swivel.cross(&Vec3::z()));
    let away = ((pole.dot(&direction) - fixed) / along.hypot(across)).clamp(-1.0, 1.0).acos();
    let [first, second] = [away, -away].map(|away| {
        let tilt = nearest_turn((across.atan2(along) + away).to_degrees(), 0.0);
        let [is, wanted] = [rotation(&build.tilt, tilt) * Vec3::z(), direction].map(|it| it - pole * it.dot(&pole));
        let turn = pole.dot(&is.cross(&wanted)).atan2(is.dot(&wanted)).to_degrees();
        (tilt, if wanted.norm() < 1e-8 { from.turn } else { nearest_turn(turn, from.turn) })
    });
    let is_reached =
        |tilt: f64| build.tilt.travel.is_none_or(|[low, high]| (low..=high).contains(&build.tilt.signed(tilt)));
    let cost = |(tilt, turn): (f64, f64)| (!is_reached(tilt), (tilt - from.tilt).abs() + (turn - from.turn).abs());
    if cost(first) <= cost(second) { first } else { second }
}
