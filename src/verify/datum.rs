//! Judges the touch-probe program: the probe must reach each point without touching anything else.

use super::read::klartext::{self, number};
use super::scene::Scene;
use crate::geometry::{V2, V3};
use crate::machine::MachineFile;
use crate::refusal::Refusal;

/// From the stylus's axis to anything that stands higher than its ball.
const CLEARANCE: f64 = 4.0;
/// The largest ball's radius, and the stylus's least length; above that, the probe's body is this wide.
const BALL: f64 = 3.0;
const STYLUS: f64 = 40.0;
const BODY: f64 = 25.0;

pub fn check(machine: &MachineFile, scene: &Scene, text: &str) -> Result<(), Refusal> {
    let place = |block: usize| format!("block {block} of the datum program");
    let steps = klartext::read(text, machine, Some(machine.programs.probe_tool), 0.0, &place)?;
    steps.iter().try_for_each(|step| machine.travel.check(step.axes, || place(step.block)))?;
    let refuse = |cause: String| Refusal::Unverifiable { place: "the datum program".into(), cause };
    if steps.iter().any(|step| step.axes.linear.z < machine.travel.retract_z_mm || step.spindle_on) {
        return Err(refuse("it leaves the retract height outside its probing cycle".into()));
    }
    for cycle in text.split("TCH PROBE ").skip(1) {
        let q = |key: u16| {
            let value = cycle.split_whitespace().find_map(|word| word.strip_prefix(&format!("Q{key}=")));
            number(value.unwrap_or_default()).map_err(refuse)
        };
        // Where the ball comes down, and how far.
        let (mut at, clear) = (V2::new(q(263)?, q(264)?), q(260)?);
        let lowest = if cycle.starts_with("417") {
            q(294)? + 0.5
        } else {
            at -= V2::ith(usize::from(q(272)? == 2.0), q(267)? * (q(320)? + BALL));
            q(261)? - BALL
        };
        let is_in_the_way = |point: V3| {
            let needed = if point.z > lowest + STYLUS { BODY } else { CLEARANCE };
            point.z > clear - CLEARANCE || (point.z > lowest && (point.xy() - at).norm() < needed)
        };
        if let Some((what, point)) = scene.points().find(|&(_, point)| is_in_the_way(point)) {
            let [x, y, z] = point.into();
            return Err(refuse(format!(
                "the probe would meet {what} at {x:.0}, {y:.0}, {z:.0}; choose a point that stands free"
            )));
        }
    }
    Ok(())
}
