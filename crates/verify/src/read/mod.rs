//! Reads NC text as a control would run it. What is not understood is refused, never skipped.

pub mod clsf;
pub mod gcode;
mod heading;
mod interpreter;
pub mod klartext;
mod orient;
mod step;
mod tally;
mod words;

use recontour_machine::{DialectId, SetupSheet};
use recontour_refusal::Refusal;

use self::interpreter::Interpreter;
pub use self::step::Step;

/// Reads a finishing program, and returns its moves from the first at which all five axes are known. `place` names a
/// block in messages. Whatever has to be assumed is logged as a warning.
pub fn steps(
    dialect: DialectId,
    sheet: SetupSheet,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    let control = finishing(dialect, sheet, text, place)?;
    for (block, what) in &control.assumed {
        tracing::warn!("{}: assuming that {what}", place(*block));
    }
    Ok(control.steps)
}

/// Interprets the program. If it leaves the sign of A open, both signs are tried. The run with fewer steps outside the
/// travel is kept, or else the one that turns the table less.
fn finishing<'a>(
    dialect: DialectId,
    sheet: SetupSheet<'a>,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Interpreter<'a>, Refusal> {
    let run = |sign: f64| {
        let interpret = match dialect {
            DialectId::Klartext => klartext::run,
            DialectId::Clsf => clsf::run,
            DialectId::LinuxCnc | DialectId::LinuxCncJoints | DialectId::Sinumerik | DialectId::Fanuc => gcode::run,
        };
        Interpreter::finishing(dialect, sheet, sign).run(interpret, text, place)
    };
    let cost = |Interpreter { steps, .. }: &Interpreter| {
        let outside = steps.iter().filter(|step| sheet.machine.travel.check(step.axes, String::new).is_err()).count();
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
