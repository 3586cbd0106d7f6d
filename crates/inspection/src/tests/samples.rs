//! Stored samples of the files that jobs write.

use recontour_testing::reopened;

use crate::report::Report;
use crate::view::View;

#[test]
fn the_reports_of_an_inspection_and_of_a_refusal_open_whole() {
    let measured: Report = reopened(include_str!("../../../../tests/samples/report-inspection-1.json"));
    assert!(measured.measured_only && !measured.inspection.is_empty());
    let refused: Report = reopened(include_str!("../../../../tests/samples/report-refused-1.json"));
    assert!(refused.program.is_none() && refused.reasons[0].starts_with("the scan misses"));
}

#[test]
fn the_view_opens_whole() {
    // As text, since its numbers have single precision.
    let stored = include_str!("../../../../tests/samples/view-1.json");
    let written = serde_json::to_string(&serde_json::from_str::<View>(stored).unwrap()).unwrap();
    assert_eq!(written.parse::<serde_json::Value>().unwrap(), stored.parse::<serde_json::Value>().unwrap());
}
