//! Judges a scan program: axis travel, and the sensor's body against all that stands on the table.

use nalgebra::UnitQuaternion;
use rayon::prelude::*;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, Point, SensorFrame, Transform};
use recontour_geometry::{Interval, V3};
use recontour_machine::scene::POINT_SPACING_MM;
use recontour_machine::{DialectId, Machine, Scene};
use recontour_refusal::Refusal;

use crate::read::klartext::Step;
use crate::read::{gcode, klartext};

/// The least distance allowed between the sensor's body and any point of the scene. It is twice the points' spacing, so
/// that no part of the body can slip between them.
const CLEARANCE_MM: f64 = 2.0 * POINT_SPACING_MM;

pub fn check(machine: &Machine, scene: &Scene, text: &str) -> Result<(), Refusal> {
    let place = |block: usize| format!("block {block} of the scan program");
    let mounting = &machine.mounting;
    let steps = match machine.scan_dialect {
        DialectId::Klartext => {
            klartext::read(text, machine, (!mounting.by_hand).then_some(mounting.tool_number), 0.0, &place)?
        }
        DialectId::LinuxCnc | DialectId::LinuxCncJoints => gcode::read(text, machine, &place)?,
        DialectId::Clsf | DialectId::Sinumerik | DialectId::Fanuc => {
            return Err(Refusal::Unverifiable { place: place(0), cause: "its dialect has no scan programs".into() });
        }
    };
    steps.iter().try_for_each(|step| machine.travel.check(step.axes, || place(step.block)))?;
    let body = mounting.body_mm.map(V3::from);
    let retract = machine.travel.retract_z_mm;
    let mounted = |step: &Step| {
        let spindle = UnitQuaternion::from_euler_angles(0.0, 0.0, step.spindle_deg.to_radians());
        Transform::<SensorFrame, MachineFrame>::from_degrees(mounting.rotate_deg, mounting.origin_mm)
            .then(&Transform::<_, MachineFrame>::new(spindle, V3::zeros()))
    };
    let too_close = |block: usize, (what, gap): (&'static str, f64)| {
        if gap >= CLEARANCE_MM {
            Ok(())
        } else {
            Err(Refusal::HeadTooClose { place: place(block), what, gap_mm: gap.max(0.0), needed_mm: CLEARANCE_MM })
        }
    };

    // However the table stands, the scene stays inside a sphere about the A axis, which the retracted body must clear.
    let Some(first) = steps.first() else { return Ok(()) };
    let corners = (0..8).map(|corner: usize| V3::from_fn(|axis, _| body[(corner >> axis) & 1][axis]));
    let lowest = Interval::around(corners.map(|corner| mounted(first).point(Point::new(corner)).coordinates().z)).low;
    let pivot = V3::from(machine.kinematics.a_pivot_mm);
    let centre = V3::from(machine.kinematics.table_centre_mm);
    let hub = V3::z() * (pivot.z - centre.z);
    let points = scene.points();
    let gaps = points
        .iter()
        .map(|&(what, point)| (what, retract + lowest - pivot.z - (point - hub).norm() - (pivot.y - centre.y).abs()));
    gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Ok(()), |nearest| too_close(first.block, nearest))?;

    let is_down = |[from, to]: &&[Step; 2]| from.axes.linear.z.min(to.axes.linear.z) < retract;
    let mut placed: (Option<Rotary>, Vec<(&str, V3)>) = Default::default();
    for [from, to] in steps.array_windows().filter(is_down) {
        if from.axes.rotary != to.axes.rotary || to.tcp_active {
            return Err(Refusal::Unverifiable {
                place: place(to.block),
                cause: "it turns the table with the spindle down".into(),
            });
        }
        if placed.0.replace(to.axes.rotary) != Some(to.axes.rotary) {
            let to_machine = machine.kinematics.machine_to_table(to.axes.rotary).inverse();
            placed.1 =
                points.iter().map(|&(what, point)| (what, to_machine.point(Point::new(point)).coordinates())).collect();
        }
        let to_sensor = mounted(to).inverse();
        let gap = |&(what, point): &(&'static str, V3)| {
            let [start, end] =
                [from, to].map(|step| to_sensor.point(Point::new(point - step.axes.linear)).coordinates());
            (what, passing_gap(body, start, end))
        };
        placed
            .1
            .par_iter()
            .map(gap)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(Ok(()), |nearest| too_close(to.block, nearest))?;
    }
    Ok(())
}

/// Returns the least distance between a box and a point that moves from `start` to `end`. The result is right to within
/// 0.5 mm wherever it is under the clearance.
fn passing_gap([low, high]: [V3; 2], start: V3, end: V3) -> f64 {
    let length = (end - start).norm();
    let mut done = 0.0;
    let mut least = f64::INFINITY;
    while done <= length {
        let point = start.lerp(&end, done / length.max(1e-9));
        let gap = (point - point.sup(&low).inf(&high)).norm();
        (least, done) = (least.min(gap), done + (gap - CLEARANCE_MM).max(0.5));
    }
    least
}
