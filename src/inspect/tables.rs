//! The page's tables of figures, with the states of the blade side by side.

use super::figure::{Figure, Mark, Sheet};
use super::html::{capitalised, escaped};
use super::report::Report;

pub struct Tables<'a> {
    sheets: &'a [Sheet],
    /// Each once. Rows name them by number.
    methods: Vec<&'a str>,
}

impl<'a> Tables<'a> {
    pub fn new(report: &'a Report) -> Self {
        let mut methods = Vec::new();
        for figure in report.inspection.iter().flat_map(Sheet::figures) {
            if !methods.contains(&figure.method.as_str()) {
                methods.push(figure.method.as_str());
            }
        }
        Self { sheets: &report.inspection, methods }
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
                r#"<tr><th>{}{}</th><td class="number">{}</td><td class="number">{}</td>{}{}</tr>"#,
                capitalised(&figure.name),
                if figure.unit == "deg" { ", degrees" } else { "" },
                number(figure.nominal, 4),
                tolerance(figure),
                all.iter().map(cells).collect::<String>(),
                self.how(&all),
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
        table(&head, &first.iter().enumerate().map(row).collect::<String>())
    }

    pub fn limits(&self) -> String {
        let rows_of = |sheet: &Sheet| {
            let row = |figure: &Figure| {
                format!(
                    r#"<tr><td>{}</td><th>{}</th><td class="mark">{}</td><td class="number">{}</td>
<td class="number first">{}</td><td class="number">{}</td>{}{}</tr>"#,
                    capitalised(figure.zone.as_deref().unwrap_or("")),
                    capitalised(&figure.name),
                    sheet.state.name(),
                    number(figure.limit, 4),
                    number(figure.actual, 4),
                    number(figure.span_mm, 1),
                    mark(figure),
                    self.how(&[figure]),
                )
            };
            sheet.limits.iter().map(row).collect::<String>()
        };
        let rows: String = self.sheets.iter().map(rows_of).collect();
        let head = r#"<th>Where</th><th>Figure, mm</th><th>State</th><th class="number">Limit</th>
<th class="number first">Actual</th><th class="number">At span</th><th>Result</th>"#;
        match rows.is_empty() {
            true => rows,
            false => format!(r#"<section class="long"><h2>Limits</h2>{}</section>"#, table(head, &rows)),
        }
    }

    /// The method's number and the note; once if the states agree.
    fn how(&self, figures: &[&Figure]) -> String {
        let how = |figure: &&Figure| {
            let number = self.methods.iter().position(|&method| method == figure.method).map_or(0, |i| i + 1);
            format!("({number}) {}", escaped(&figure.note)).trim_end().to_owned()
        };
        let mut all: Vec<String> = figures.iter().map(how).collect();
        all.dedup();
        format!(r#"<td class="how first">{}</td>"#, all.join(" / "))
    }
}

fn table(head: &str, rows: &str) -> String {
    format!(
        r#"<table class="figures"><thead><tr>{head}<th class="first">Method</th></tr></thead><tbody>{rows}</tbody></table>"#
    )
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
        Mark::In => r#"<td class="mark in">✓ in</td>"#.into(),
        Mark::Out => r#"<td class="mark out"><b>✗ OUT</b></td>"#.into(),
        Mark::NoTolerance => r#"<td class="mark">–</td>"#.into(),
        Mark::NotMeasured => format!(r#"<td class="mark">{}</td>"#, figure.result.name()),
    }
}
