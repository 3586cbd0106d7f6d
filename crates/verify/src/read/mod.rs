//! Reads NC text as a control would run it. What is not understood is refused, never skipped.

pub mod clsf;
pub mod gcode;
mod guard;
mod heading;
mod interpreter;
pub mod klartext;
mod macros;
mod orient;
pub mod probing;
mod step;
mod tally;
mod winding;
mod words;

use recontour_machine::chain::Side;
use recontour_machine::{DialectId, SetupSheet};
use recontour_refusal::Refusal;

pub use self::interpreter::Assumption;
use self::interpreter::Interpreter;
pub use self::step::Step;

/// Reads a finishing program. Returns its moves from the first at which all five axes are known, and all that had to
/// be assumed. `place` names a block in messages.
pub fn program(
    dialect: DialectId,
    sheet: SetupSheet,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<(Vec<Step>, Vec<Assumption>), Refusal> {
    finishing(dialect, sheet, text, place).map(|control| (control.steps, control.assumed))
}

#[cfg(test)]
pub fn steps(
    dialect: DialectId,
    sheet: SetupSheet,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    program(dialect, sheet, text, place).map(|(steps, _)| steps)
}

/// Interprets the program. If it leaves the choice of solution open, both are tried. The run with fewer steps outside the
/// travel is kept, or else the one that turns the rotary axes less.
fn finishing<'a>(
    dialect: DialectId,
    sheet: SetupSheet<'a>,
    text: &str,
    place: &impl Fn(usize) -> String,
) -> Result<Interpreter<'a>, Refusal> {
    let run = |side: Side| {
        let interpret = match dialect {
            DialectId::Klartext => klartext::run,
            DialectId::Clsf => clsf::run,
            DialectId::LinuxCnc | DialectId::LinuxCncJoints | DialectId::Sinumerik | DialectId::Fanuc => gcode::run,
        };
        Interpreter::finishing(dialect, sheet, side).run(interpret, text, place)
    };
    let cost = |Interpreter { steps, .. }: &Interpreter| {
        let outside = steps.iter().filter(|step| sheet.machine.check_travel(step.axes, String::new).is_err()).count();
        (outside, steps.array_windows().map(|[a, b]| a.axes.rotary.distance(b.axes.rotary)).sum::<f64>().round() as u64)
    };
    let first = run(Side::Above)?;
    Ok(match first.orienter.has_chosen().then(|| run(Side::Below)) {
        Some(Ok(second)) => std::cmp::min_by_key(first, second, cost),
        _ => first,
    })
}

#[cfg(test)]
mod tests;
