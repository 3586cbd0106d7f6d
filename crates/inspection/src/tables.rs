//! The page's tables of figures, with the states of the blade side by side.

use crate::conformance::Conformance;
use crate::figure::{Figure, Mark, NOT_SCANNED, Sheet, State};
use crate::html::{capitalised, escaped, sentence};
use crate::report::Report;

pub struct Tables<'a> {
    sheets: &'a [Sheet],
    predicted: &'a [Figure],
    /// Each once. Rows name them by number.
    methods: Vec<&'a str>,
}

impl<'a> Tables<'a> {
    pub fn new(report: &'a Report) -> Self {
        let mut methods = Vec::new();
        let predicted = report.predicted.as_ref().map_or(&[][..], |predicted| &predicted.figures);
        for figure in report.inspection.iter().flat_map(|sheet| sheet.figures().chain(&sheet.worst)).chain(predicted) {
            if !methods.contains(&figure.method.as_str()) {
                methods.push(figure.method.as_str());
            }
        }
        Self { sheets: &report.inspection, predicted, methods }
    }

    pub fn methods(&self) -> String {
        let items: String = self.methods.iter().map(|method| format!("<li>{}</li>", escaped(method))).collect();
        if items.is_empty() { items } else { format!("<section><h2>Methods</h2><ol>{items}</ol></section>") }
    }

    /// The figures of the report's section with this index.
    pub fn section(&self, index: usize) -> String {
        let states: Vec<(&Sheet, &Vec<Figure>)> =
            self.sheets.iter().filter_map(|sheet| Some((sheet, sheet.sections.get(index)?))).collect();
        let Some((_, first)) = states.first() else { return String::new() };
        let row = |(i, figure): (usize, &Figure)| {
            let all: Vec<&Figure> = states.iter().filter_map(|(_, figures)| figures.get(i)).collect();
            let cells = |figure: &&Figure| {
                let deviation = figure.deviation.map_or("–".into(), |value| minus(format!("{value:+.4}")));
                let actual = number(figure.actual, 4);
                format!(r#"<td class="number first">{actual}</td><td class="number">{deviation}</td>{}"#, mark(figure))
            };
            format!(
                r#"<tr><th>{}{}{}</th><td class="number">{}</td><td class="number">{}</td>{}</tr>"#,
                capitalised(&figure.name),
                if figure.unit == "deg" { ", degrees" } else { "" },
                self.method_numbers(&all),
                number(figure.nominal, 4),
                tolerance(figure),
                all.iter().map(cells).collect::<String>(),
            )
        };
        let head = |(sheet, _): &(&Sheet, _)| {
            let state = sheet.state.name();
            format!(
                r#"<th class="number first">Actual,<br>{state}</th><th class="number">Deviation</th><th>Result</th>"#
            )
        };
        let head = format!(
            r#"<th>Figure, mm</th><th class="number">Nominal</th><th class="number">Tolerance</th>{}"#,
            states.iter().map(head).collect::<String>()
        );
        let notes = |(i, figure): (usize, &Figure)| {
            let mut notes: Vec<(&str, &str)> =
                states.iter().filter_map(|(sheet, all)| Some((note(all.get(i)?), sheet.state.name()))).collect();
            notes.dedup_by_key(|(note, _)| *note);
            let differ = notes.len() > 1;
            notes.retain(|(note, _)| !note.is_empty());
            let texts: Vec<String> = notes
                .iter()
                .map(|&(note, state)| if differ { format!("{note} {state}") } else { note.into() })
                .collect();
            (!texts.is_empty()).then(|| sentence(&format!("{}: {}", figure.name, texts.join(", "))) + " ")
        };
        let notes: String = first.iter().enumerate().filter_map(notes).collect();
        table(&head, &first.iter().enumerate().map(row).collect::<String>())
            + &format!(r#"<p class="note">{notes}</p>"#)
    }

    pub fn limits(&self) -> String {
        let row = |(state, figure): (State, &Figure)| {
            format!(
                r#"<tr><td>{}</td><th>{}{}</th><td class="mark">{}</td><td class="number">{}</td>
<td class="number first">{}</td>{}</tr>"#,
                capitalised(figure.zone.as_deref().unwrap_or("")),
                capitalised(&figure.name),
                self.method_numbers(&[figure]),
                state.name(),
                number(figure.limit, 4),
                number(figure.actual, 4),
                judged(figure),
            )
        };
        let rows: String = self.by_state(|sheet| &sheet.limits, |figure| figure.limit.is_some()).map(row).collect();
        let head = r#"<th>Where</th><th>Figure, mm</th><th>State</th><th class="number">Limit</th><th class="number first">Actual</th>"#;
        titled("Limits", head, &rows)
    }

    /// The figures that decide the conformance, besides the limits.
    pub fn worst(&self) -> String {
        let row = |(state, figure): (State, &Figure)| {
            let value =
                figure.deviation.map_or_else(|| number(figure.actual, 4), |value| minus(format!("{value:+.4}")));
            format!(
                r#"<tr><th>{}{}{}</th><td class="mark">{}</td><td class="number">{}</td><td class="number first">{value}</td>{}</tr>"#,
                capitalised(&figure.name),
                if figure.unit == "deg" { ", degrees" } else { "" },
                self.method_numbers(&[figure]),
                state.name(),
                tolerance(figure),
                judged(figure),
            )
        };
        let rows = self.by_state(|sheet| &sheet.worst, |figure| figure.limit.is_none());
        // A blade that is repaired is not judged as it came.
        let rows: String =
            rows.filter(|&(state, _)| state != State::Worn || self.predicted.is_empty()).map(row).collect();
        let head = r#"<th>Figure, mm</th><th>State</th><th class="number">Tolerance</th><th class="number first">Deviation</th>"#;
        titled("Tolerances, at the worst place of the repair", head, &rows)
    }

    /// Some figures of each sheet, with those of the prediction that are `wanted` between the first sheet and the cut.
    fn by_state(
        &self,
        of: fn(&Sheet) -> &Vec<Figure>,
        wanted: fn(&Figure) -> bool,
    ) -> impl Iterator<Item = (State, &'a Figure)> {
        let in_state = |is_wanted: fn(State) -> bool| {
            let sheets = self.sheets.iter().filter(move |sheet| is_wanted(sheet.state));
            sheets.flat_map(move |sheet| of(sheet).iter().map(|figure| (sheet.state, figure)))
        };
        let predicted =
            self.predicted.iter().filter(move |figure| wanted(figure)).map(|figure| (State::Planned, figure));
        in_state(|state| matches!(state, State::Worn | State::Welded))
            .chain(predicted)
            .chain(in_state(|state| state == State::Cut))
    }

    fn method_numbers(&self, figures: &[&Figure]) -> String {
        let used =
            (1..).zip(&self.methods).filter(|(_, method)| figures.iter().any(|figure| figure.method == **method));
        format!(
            r#" <span class="how">({})</span>"#,
            used.map(|(number, _): (u32, _)| number.to_string()).collect::<Vec<_>>().join(", ")
        )
    }
}

fn table(head: &str, rows: &str) -> String {
    format!(r#"<table class="figures"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"#)
}

/// A section with a table whose rows end in the cells of [`judged`]. Nothing if it has no rows.
fn titled(title: &str, head: &str, rows: &str) -> String {
    let head = format!(r#"{head}<th class="number">±</th><th class="number">At span</th><th>Result</th><th></th>"#);
    if rows.is_empty() {
        String::new()
    } else {
        format!(r#"<section class="long"><h2>{title}</h2>{}</section>"#, table(&head, rows))
    }
}

fn judged(figure: &Figure) -> String {
    let [uncertainty, span] = [number(figure.uncertainty, 4), number(figure.span_mm, 1)];
    format!(
        r#"<td class="number">{uncertainty}</td><td class="number">{span}</td>{}<td class="how">{}</td>"#,
        mark(figure),
        escaped(note(figure))
    )
}

/// What a figure's mark does not say already.
fn note(figure: &Figure) -> &str {
    if figure.note == NOT_SCANNED { "" } else { &figure.note }
}

fn minus(number: String) -> String {
    number.replace('-', "−")
}

fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or("–".into(), |value| minus(format!("{value:.decimals$}")))
}

fn tolerance(figure: &Figure) -> String {
    match figure.tolerance {
        None => "none given".into(),
        Some([lower, upper]) if lower == -upper => format!("±{upper}"),
        Some([0.0, upper]) => format!("0 to +{upper}"),
        Some([lower, upper]) => minus(format!("{lower:+} to {upper:+}")),
    }
}

/// In words and by a frame, so that it survives a grey print.
fn mark(figure: &Figure) -> String {
    match figure.result {
        _ if figure.conformance == Conformance::Undecided && figure.result != Mark::NotMeasured => {
            r#"<td class="mark undecided"><b>? undecided</b></td>"#.into()
        }
        Mark::In => r#"<td class="mark in">✓ in</td>"#.into(),
        Mark::Out => r#"<td class="mark out"><b>✗ OUT</b></td>"#.into(),
        Mark::NoTolerance => r#"<td class="mark">–</td>"#.into(),
        Mark::NotMeasured if figure.note == NOT_SCANNED => format!(r#"<td class="mark">{NOT_SCANNED}</td>"#),
        Mark::NotMeasured => format!(r#"<td class="mark">{}</td>"#, figure.result.name()),
    }
}
