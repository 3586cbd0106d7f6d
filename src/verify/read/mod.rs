//! Reads NC text as a control would run it. What is not understood is refused, never skipped.

pub mod clsf;
mod control;
pub mod gcode;
mod heading;
pub mod klartext;
mod orient;
mod tally;
mod words;

use self::control::Control;
use crate::geometry::kinematics::Axes;
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// Where the machine stands after a move.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The block's number, or else its line's.
    pub block: usize,
    /// The gauge point in machine coordinates, and the angles with ISO 841's signs.
    pub axes: Axes,
    pub speed: Speed,
    /// Tool-centre-point control is on: the tool point moves straight on the table. Otherwise the slides do.
    /// A and C move evenly either way.
    pub follows_table: bool,
    pub spindle_on: bool,
    pub spindle_deg: f64,
    /// The programmed time of a feed move from a known position.
    pub seconds: Option<f64>,
    /// From the gauge point to the tool point.
    pub tool_point: f64,
}

/// The moves of a finishing program, from the first at which all five axes are known. `place` names a block.
/// Whatever has to be assumed is logged as a warning.
pub fn steps(
    dialect: Dialect,
    setup: &Setup,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    let control = finishing(dialect, setup, text, place)?;
    for (block, what) in &control.assumed {
        tracing::warn!("{}: assuming that {what}", place(*block));
    }
    Ok(control.steps)
}

/// Runs the program. If it leaves the sign of A open, runs it with both, and keeps the better.
fn finishing<'a>(
    dialect: Dialect,
    setup: &'a Setup,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Control<'a>, Refusal> {
    let run = |sign: f64| {
        let interpret = match dialect {
            Dialect::Klartext => klartext::run,
            Dialect::Clsf => clsf::run,
            _ => gcode::run,
        };
        Control::finishing(dialect, setup, sign).run(interpret, text, place)
    };
    let cost = |Control { steps, .. }: &Control| {
        let outside = steps.iter().filter(|step| setup.machine.travel.check(step.axes, String::new).is_err()).count();
        (outside, steps.array_windows().map(|[a, b]| a.axes.rotary.distance(b.axes.rotary)).sum::<f64>().round() as u64)
    };
    let first = run(1.0)?;
    Ok(match first.orienter.has_chosen().then(|| run(-1.0)) {
        Some(Ok(second)) => std::cmp::min_by_key(first, second, cost),
        _ => first,
    })
}

#[cfg(test)]
mod tests;
