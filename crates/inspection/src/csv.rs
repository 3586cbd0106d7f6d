//! `inspection.csv`: one row for each figure.

use crate::figure::State;
use crate::report::Report;

/// The table's first line. Its byte order mark tells a spreadsheet that the text is UTF-8.
const HEADING: &str = "\u{feff}part,serial,state,zone,span_mm,figure,unit,actual,nominal,deviation,lower_tolerance,\
                       upper_tolerance,limit,result,note,method,uncertainty,conformance";

/// The text in the zone column for a figure that is the worst of its kind.
const WORST: &str = "worst place";

/// Renders the table. That of a part with several operations has their numbers in one more column.
pub fn render(report: &Report) -> String {
    let more = if report.operation.is_some() { ",operation" } else { "" };
    format!("{HEADING}{more}\r\n{}", report.operations().map(rows).collect::<String>())
}

fn rows(report: &Report) -> String {
    let number = |value: Option<f64>| value.map(|value| format!("{value:.4}")).unwrap_or_default();
    let mut table = String::new();
    let sheets = report.inspection.iter();
    let measured = sheets.clone().flat_map(|sheet| sheet.figures().map(|one| (sheet.state, one, "")));
    let worst = sheets.flat_map(|sheet| sheet.worst.iter().map(|one| (sheet.state, one, WORST)));
    // Predicted figures with a limit are skipped, because the sheets already hold them.
    let predicted = report.predicted.iter().flat_map(|predicted| &predicted.figures).filter(|one| one.limit.is_none());
    for (state, figure, unzoned) in measured.chain(worst).chain(predicted.map(|one| (State::Planned, one, WORST))) {
        let serial = report.serial.as_deref();
        let zone = figure.zone.as_deref();
        let [lower, upper] = [0, 1].map(|i| figure.tolerance.map(|bounds| bounds[i]));
        let mut fields =
            Vec::from([&report.part, serial.unwrap_or(""), state.name(), zone.unwrap_or(unzoned)].map(text));
        fields.extend([number(figure.span_mm), text(&figure.name), text(&figure.unit)]);
        fields.extend([figure.actual, figure.nominal, figure.deviation, lower, upper, figure.limit].map(number));
        fields.extend([figure.result.name(), &figure.note, &figure.method].map(text));
        fields.extend([number(figure.uncertainty), figure.conformance.name().into()]);
        fields.extend(report.operation.as_ref().map(|operation| operation.number.to_string()));
        table += &(fields.join(",") + "\r\n");
    }
    table
}

/// Escapes text as a CSV field on one line. No part of the field can start a spreadsheet formula, not even after a
/// semicolon, at which some spreadsheets split fields.
fn text(text: &str) -> String {
    let mut safe = String::new();
    let mut may_start = true;
    for letter in text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }) {
        if may_start && "=+-@＝＋－＠".contains(letter) {
            safe.push('\'');
        }
        may_start = letter == ';' || (may_start && (letter.is_whitespace() || letter == '"'));
        safe.push(letter);
    }
    if safe.contains([',', ';', '"']) { format!("\"{}\"", safe.replace('"', "\"\"")) } else { safe }
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn users_text_is_never_a_formula_nor_another_field() {
        let cases = [
            ("HPC 7-b", "HPC 7-b"),
            ("=1+1", "'=1+1"),
            ("\t@A1", " '@A1"),
            ("-2", "'-2"),
            ("a;=A1", "\"a;'=A1\""),
            ("a,\"b\"\r\n=c", "\"a,\"\"b\"\"  =c\""),
        ];
        for (given, written) in cases {
            assert_eq!(text(given), written);
        }
    }
}
