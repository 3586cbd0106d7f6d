//! Plans the sensor's path over the sphere. In each pose the sensor passes out and back, so that the sphere crosses
//! different parts of its field of view.

use recontour_geometry::plane::Plane;
use std::f64::consts::TAU;

use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::Point;
use recontour_geometry::{Interval, V3};
use recontour_machine::scan_path::{ScanPath, Subject, View, run_up};
use recontour_machine::sensor::MotionAxis;
use recontour_machine::{Machine, Scene};

use super::{Pose, Settings};

/// How far to either side of the laser line's middle the sphere passes.
const ASIDE_MM: f64 = 5.0;
/// The two heights, in the sensor's frame, at which the sphere's top passes.
const TOP_HEIGHTS_MM: [f64; 2] = [4.0, -1.0];

pub fn plan(machine: &Machine, settings: &Settings) -> ScanPath {
    let radius = 0.5 * settings.diameter_mm;
    let half = 0.8 * radius + run_up(settings.feed_mm_min);
    let mut poses = settings.poses_on(machine);
    poses.sort_by_key(|&Pose(.., motion)| motion == MotionAxis::Y);
    let view = |(index, Pose(tilt, turn, motion)): (usize, Pose)| {
        let rotary = Rotary { tilt, turn };
        let mounting = machine.sensor_pose(rotary, motion);
        let sweep = motion.sweep(&machine.kinematics, rotary);
        let to_machine = machine.kinematics.machine_to_table(rotary).inverse();
        let centre = to_machine.point(Point::new(settings.sphere_mm.into())).coordinates();
        // Side, height and direction occur in every combination, so that the effect of one cannot be mistaken for that
        // of another.
        let ends = |pass: usize| {
            let aside = if (pass + index).is_multiple_of(2) { ASIDE_MM } else { -ASIDE_MM };
            let seen = V3::new(aside, 0.0, TOP_HEIGHTS_MM[(pass + index / 2) % 2] - radius);
            let way = sweep * if pass == 0 { half } else { -half };
            [-way, way].map(|along| centre - mounting.point(Point::new(seen)).coordinates() + along)
        };
        let middle = sweep.dot(&(centre - mounting.shift()));
        View {
            subject: Subject::Other,
            rotary,
            motion,
            points: [0, 1].map(ends).concat(),
            sees: Interval::new(middle, middle).grown(0.4 * radius),
        }
    };
    ScanPath { feed_mm_min: settings.feed_mm_min, views: poses.into_iter().enumerate().map(view).collect() }
}

/// Returns the obstacles for the scan: the sphere, and a stand as wide as the sphere that reaches down to the table.
pub fn scene(machine: &Machine, settings: &Settings) -> Scene {
    let centre = V3::from(settings.sphere_mm);
    let normal = machine.table_normal();
    let [across, along] = Plane { normal, scatter: 0.0 }.axes();
    let centre_height = centre.dot(&normal);
    let radius = 0.5 * settings.diameter_mm;
    let ring = |height: f64| {
        let angles = Interval::new(0.0, TAU).divided(32).into_iter();
        angles.map(move |angle| {
            centre + (across * angle.cos() + along * angle.sin()) * radius + normal * (height - centre_height)
        })
    };
    let surface = Interval::new(0.0, centre_height + radius).stepped(2.0).into_iter().flat_map(ring);
    Scene::of_object(machine, "the sphere", surface.collect())
}
