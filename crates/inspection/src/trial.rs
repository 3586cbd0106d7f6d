//! The report's section on the trial cut, and on the errors that it has shown.

use maud::{Markup, html};
use recontour_cam::cell_errors::Measured;

use crate::html::{details, micrometres};
use crate::report::Report;

pub fn section(report: &Report) -> Markup {
    if report.trial.is_none() && report.cell_errors.is_none() {
        return html! {};
    }
    let trial = report.trial.as_ref().map(|trial| {
        let program = &trial.program;
        format!("{} passes in {:.1} min, leaving {} mm", program.passes, program.cycle_minutes, trial.stock_mm)
    });
    let errors = report.cell_errors.as_ref();
    let shown = |Measured { mm, uncertainty_mm }| format!("{:+.0} ± {:.0} µm", 1e3 * mm, (1e3 * uncertainty_mm).ceil());
    let rows = [
        ("Trial cut", trial.or(Some("none; the errors are known from earlier blades".into()))),
        ("Error at the apex", errors.map(|errors| shown(errors.apex))),
        ("Error on the flanks", errors.map(|errors| errors.flanks.map(shown).join(" and "))),
        ("Of that, bending at its greatest", errors.map(|errors| shown(errors.bending))),
        (
            "Greatest error",
            errors.map(|it| format!("{:+.0} µm, at span {:.1} mm", 1e3 * it.greatest_mm, it.greatest_at_span_mm)),
        ),
        (
            "Uncertainty of the compensated cut",
            errors.map(|errors| {
                let [nose, anywhere] = [errors.nose_uncertainty_mm, errors.uncertainty_mm].map(micrometres);
                format!("{nose} on the nose, and up to {anywhere} behind it")
            }),
        ),
    ];
    html! {
        section {
            h2 { "Errors of the cell" }
            p.note { "Each error is the material that the finishing cut would have left without compensation." }
            (details(rows))
        }
    }
}
