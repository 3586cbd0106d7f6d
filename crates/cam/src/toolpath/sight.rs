//! What one view of the sensor shows, and whether the sensor has room for it.

use recontour_geometry::frames::Point;
use recontour_geometry::{Interval, V3};
use recontour_machine::scan_path::View;
use recontour_machine::sensor::BODY_CLEARANCE_MM;

use crate::Setup;

/// The share of the sensor's accurate band that the plan may use. The rest is a reserve for a bent blade.
const USED_BAND_SHARE: f64 = 0.8;
/// The sensor's body is tried at this spacing along a pass, and must have this much more room than verification asks.
const BODY_STEP_MM: f64 = 10.0;
const SPARE_ROOM_MM: f64 = 0.3;

/// A place that must be seen, in the workpiece frame.
#[derive(Clone, Copy)]
pub struct RequiredSpot {
    pub s: f64,
    pub depth_mm: f64,
    pub point: V3,
    pub normal: V3,
}

/// Returns the spots that a view does not show within the sensor's accurate band and below `incidence_deg`.
pub fn unseen(setup: &Setup, view: &View, spots: &[RequiredSpot], incidence_deg: f64) -> Vec<RequiredSpot> {
    let machine = &setup.machine;
    let to_machine = setup.machine_to_workpiece(view.rotary).inverse();
    let to_sensor = machine.sensor_pose(view.rotary, view.motion).inverse();
    let least_facing = incidence_deg.to_radians().cos();
    let (sin, cos) = machine.optics.receiver_deg.to_radians().sin_cos();
    let eyes = [V3::z(), V3::new(0.0, sin, cos)].map(|eye| to_machine.then(&to_sensor).inverse().direction(eye));
    let is_hidden = |point: V3| setup.neighbours().is_some_and(|all| eyes.iter().any(|&eye| all.hide(point, eye)));
    let is_seen = |spot: &RequiredSpot| {
        if to_sensor.direction(to_machine.direction(spot.normal)).z <= least_facing {
            return false;
        }
        let point = to_machine.point(Point::new(spot.point)).coordinates();
        let local = |spindle: V3| to_sensor.point(Point::new(point - spindle)).coordinates();
        let mut moves = view.points.array_windows().map(|ends: &[V3; 2]| ends.map(local));
        let crossing =
            moves.find(|[from, to]| from.y * to.y <= 0.0).map(|[from, to]| from.lerp(&to, from.y / (from.y - to.y)));
        let is_in_range = |at: V3| {
            at.x.abs() < machine.optics.usable_half_width_mm(at.z) && at.z.abs() < USED_BAND_SHARE * machine.band_mm
        };
        crossing.is_some_and(is_in_range) && !is_hidden(spot.point)
    };
    spots.iter().copied().filter(|spot| !is_seen(spot)).collect()
}

/// Tells whether the sensor's body keeps clear of the other airfoils all along a view.
pub fn is_clear(setup: &Setup, view: &View) -> bool {
    let Some(neighbours) = setup.neighbours() else { return true };
    let machine = &setup.machine;
    let to_machine = setup.machine_to_workpiece(view.rotary).inverse();
    let to_sensor = machine.sensor_pose(view.rotary, view.motion).inverse();
    let needed_mm = BODY_CLEARANCE_MM + SPARE_ROOM_MM;
    let is_clear_at = |spindle: V3| {
        let from_body = |point: V3| {
            let on_machine = to_machine.point(Point::new(point)).coordinates();
            machine.mounting.distance_mm(to_sensor.point(Point::new(on_machine - spindle)).coordinates())
        };
        neighbours.least(&from_body, 2.0 * needed_mm) >= needed_mm
    };
    view.points.array_windows().all(|[from, to]| {
        let shares = Interval::new(0.0, 1.0).stepped(BODY_STEP_MM / (to - from).norm());
        shares.into_iter().all(|share| is_clear_at(from.lerp(to, share)))
    })
}
