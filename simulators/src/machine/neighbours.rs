//! Finds where the tool, its holder or the sensor's body runs into the other airfoils or the hub.

use super::cutter::place;
use super::kinematics::Spindle;
use super::motion::Move;
use crate::geometry::{Solid, Vec3};
use crate::sensor::laser_frame;
use crate::workpiece::Capsule;
use crate::{BuiltMill, Truth};

/// The tool is tried at this spacing along a move, and the sensor at the second.
const TOOL_STEP_MM: f64 = 1.0;
const SENSOR_STEP_MM: f64 = 4.0;

/// Fails if the ball touches `solid` as it sweeps, or the rest of the tool does while it stands along `axis`.
pub(super) fn check_tool(machine: &BuiltMill, solid: &Solid, swept: &Capsule, axis: Vec3) -> Result<(), String> {
    if swept.first_touch(solid).is_some() {
        return Err(format!("the ball hits another airfoil or the hub on its way to {}", place(swept.end)));
    }
    let steps = ((swept.end - swept.start).norm() / TOOL_STEP_MM) as u32 + 1;
    for step in 1..=steps {
        let tip = swept.start.lerp(&swept.end, f64::from(step) / f64::from(steps)) - axis * swept.radius;
        let hits = |&[[low_mm, low_radius], [high_mm, high_radius]]: &[[f64; 2]; 2]| {
            let is_inside = |corner: Vec3| {
                let height_mm = (corner - tip).dot(&axis);
                let share = (height_mm - low_mm) / (high_mm - low_mm);
                (0.0..=1.0).contains(&share)
                    && (corner - tip - axis * height_mm).norm() < low_radius + share * (high_radius - low_radius)
            };
            let [from, to] = [low_mm, high_mm].map(|height_mm| tip + axis * height_mm);
            Capsule::new(from + axis * low_radius, to, low_radius).first_touch(solid).is_some_and(|_| high_mm > low_mm)
                || solid.any_along(from, to, high_radius, |corners| corners.into_iter().any(is_inside))
        };
        if machine.build.tool_outline.array_windows().any(hits) {
            return Err(format!("the shank or the holder hits another airfoil or the hub, at {}", place(tip)));
        }
    }
    Ok(())
}

/// Fails if the sensor's body takes in a corner of `solid` during a move.
pub(super) fn check_sensor(truth: &Truth, solid: &Solid, motion: &Move, spindle_deg: f64) -> Result<(), String> {
    let Some([low, high]) = truth.machine.build.sensor_body.map(|corners| corners.map(Vec3::from)) else {
        return Ok(());
    };
    let at = |share: f64| motion.pose(&truth.machine, share);
    let gauge = |share: f64| Spindle::at(&truth.machine, &at(share)).table_point(Vec3::zeros());
    let steps = ((gauge(1.0) - gauge(0.0)).norm() / SENSOR_STEP_MM) as u32 + 1;
    for step in 1..=steps {
        // The laser's frame has the sensor's z as its y, and the sensor's y as its −z.
        let laser = laser_frame(truth, &at(f64::from(step) / f64::from(steps)), spindle_deg);
        let on_table = |point: Vec3| laser.table(Vec3::new(point.x, point.z, -point.y));
        let is_inside = |corner: Vec3| {
            let local = laser.local(corner);
            let point = Vec3::new(local.x, -local.z, local.y);
            point > low && point < high
        };
        let middle = low.lerp(&high, 0.5).xy();
        let [from, to] = [low.z, high.z].map(|z| on_table(middle.push(z)));
        if solid.any_along(from, to, (high.xy() - middle).norm(), |corners| corners.into_iter().any(is_inside)) {
            return Err(format!("the sensor hits another airfoil or the hub, with its face at {}", place(from)));
        }
    }
    Ok(())
}
