//! Judges posted programs from their text alone, before they may leave the process.

pub mod datum;
pub mod figures;
mod obstacles;
mod read;
pub mod scan;
mod scene;
mod sweep;

pub use self::obstacles::Obstacles;
use self::read::Step;
pub use self::scene::Scene;
pub use self::sweep::Findings;
use crate::geometry::frames::Point;
use crate::geometry::{Interval, V3};
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// How near the retracted tool may come to the blade while the table turns.
const INDEX_CLEARANCE: f64 = 20.0;

/// The tool in the workpiece frame.
#[derive(Clone, Copy)]
pub struct Pose {
    tip: V3,
    axis: V3,
}

/// A straight move of the tip, over which the axis turns little.
pub struct Segment {
    /// The block or line number.
    number: usize,
    from: Pose,
    to: Pose,
    speed: Speed,
}

pub fn finishing(dialect: Dialect, setup: &Setup, obstacles: &Obstacles, text: &str) -> Result<Findings, Refusal> {
    let place = |block: usize| format!("block {block} of {}", dialect.file_name());
    let (steps, length) = (read::steps(dialect, setup, text, &place)?, setup.tool_length());
    check_machine(setup, &steps, length, &place)?;

    let (mut segments, to_workpiece) = (Vec::new(), setup.placement.transform().inverse());
    let point = |step: &Step| {
        let point = step.axes.linear - V3::z() * (length - setup.programmed_point());
        setup.machine_to_workpiece(step.axes.rotary).point(Point::new(point)).coordinates()
    };
    for [from, to] in steps.array_windows().filter(|[from, to]| !is_index(setup, from, to)) {
        if to.speed == Speed::Feed && !to.spindle_on {
            return Err(Refusal::Unverifiable {
                place: place(to.block),
                cause: "it feeds with the spindle off".into(),
            });
        }
        let pose = |share: f64| {
            let axis = to_workpiece.direction(from.axes.rotary.lerp(to.axes.rotary, share).tool_axis());
            Pose { tip: point(from).lerp(&point(to), share) - axis * setup.programmed_point(), axis }
        };
        let shares = Interval::new(0.0, 1.0).divided(from.axes.rotary.distance(to.axes.rotary).ceil() as usize);
        let piece = |&[a, b]: &[f64; 2]| Segment { number: to.block, from: pose(a), to: pose(b), speed: to.speed };
        segments.extend(shares.array_windows().map(piece));
    }
    sweep::check(obstacles, &segments, &place)
}

/// Whether the table turns under a spindle that stands retracted.
fn is_index(setup: &Setup, from: &Step, to: &Step) -> bool {
    let retracted = |step: &Step| step.axes.linear.z >= setup.machine.travel.retract_z_mm - 1e-3;
    !to.follows_table && from.axes.rotary != to.axes.rotary && retracted(from) && retracted(to)
}

/// Checks travel, and that the table turns only with the tool following it or retracted well clear.
fn check_machine(setup: &Setup, steps: &[Step], length: f64, place: &impl Fn(usize) -> String) -> Result<(), Refusal> {
    let travel = &setup.machine.travel;
    steps.iter().try_for_each(|step| travel.check(step.axes, || place(step.block)))?;
    for [from, to] in steps.array_windows() {
        if !to.follows_table && from.axes.rotary != to.axes.rotary && !is_index(setup, from, to) {
            let cause = "it turns the table with the spindle down and M128 off".into();
            return Err(Refusal::Unverifiable { place: place(to.block), cause });
        }
    }
    // However the table stands when the program starts, the blade stays inside this sphere about the A axis.
    let (kinematics, placement) = (&setup.machine.kinematics, setup.placement.transform());
    let pivot = V3::from(kinematics.a_pivot_mm) - V3::from(kinematics.table_centre_mm);
    let radius = |&vertex: &V3| (placement.point(Point::new(vertex)).coordinates() - V3::z() * pivot.z).norm();
    let top = |vertex: &V3| kinematics.a_pivot_mm[2] + pivot.y.abs() + radius(vertex);
    let first = steps.first().map_or(0, |step| step.block);
    check_clear(setup, top, travel.retract_z_mm - length, "the retracted tool", || place(first))
}

/// Checks that something at machine height `z` clears the `height` of every point of the blade.
fn check_clear(
    setup: &Setup,
    height: impl Fn(&V3) -> f64,
    z: f64,
    what: &'static str,
    place: impl Fn() -> String,
) -> Result<(), Refusal> {
    let nominal = &setup.part.nominal;
    let gaps = nominal.mesh.vertices.iter().map(|vertex| (z - height(vertex), vertex.dot(&nominal.span_axis)));
    match gaps.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(gap, _)| gap < INDEX_CLEARANCE) {
        Some((gap_mm, span_mm)) => {
            Err(Refusal::TooClose { place: place(), what, span_mm, gap_mm, needed_mm: INDEX_CLEARANCE })
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests;
