//! What a blade is called, against a truth that is known in closed form.

use recontour_adaption::Measurement;
use recontour_adaption::testing::Shape;
use recontour_cam::Setup;
use recontour_geometry::{V2, V3};
use recontour_inspection::conformance::Conformance;
use recontour_inspection::page;
use recontour_inspection::report::Report;
use recontour_testing::Edit;

use crate::job::Job;
use crate::job::executor::Offline;
use crate::job::folder::Folder;

const SHAPE: Shape = Shape::THIN;
const NOSE_FORM: &str = "[inspection]\nsections_mm = [10, 30]\n[inspection.tolerance]\nnose_form_mm = 0.015";

/// A new blade whose tip is flattened by this much round span 20, where it has no section.
fn flattened(by_mm: f64) -> Vec<V3> {
    SHAPE.scan_new(13.0, |x, point| V2::new(point.x.max(by_mm * (-((x - 20.0) / 4.0).powi(2)).exp()), point.y))
}

/// The job's report, and whether it has left a program.
fn job(keys: &str, scan: Vec<V3>, run: fn(&Job, Measurement) -> Report) -> (Report, bool) {
    let scratch = tempfile::tempdir().unwrap();
    let setup = Setup::simulated(SHAPE.part(keys));
    let folder = Folder::prepare(scratch.path()).unwrap();
    (run(&Job::new(&setup, &folder), Measurement::new(scan)), folder.path("program.h").exists())
}

fn inspected(keys: &str, scan: Vec<V3>) -> Report {
    job(keys, scan, |job, cloud| job.inspect(&cloud).unwrap()).0
}

#[test]
fn a_blade_is_judged_where_it_is_worst_and_not_at_its_sections() {
    assert_eq!(inspected(NOSE_FORM, flattened(0.0)).conformance, Conformance::In);
    let report = inspected(NOSE_FORM, flattened(0.08));
    assert!(report.inspection[0].figures().all(|figure| figure.conformance <= Conformance::In));
    let [reason] = &report.conformance_reasons[..] else { panic!("{:?}", report.conformance_reasons) };
    let span_mm = report.inspection[0].worst[0].span_mm.unwrap();
    assert!(reason.starts_with("nose form at span") && (span_mm - 20.0).abs() < 1.5, "{reason}");
    assert_eq!(report.conformance, Conformance::Out);
    assert!(page::render(&report).contains(r#"class="verdict refused""#));
}

#[test]
fn a_tolerance_that_is_finer_than_the_scan_is_undecided_and_none_is_not_judged() {
    let fine = NOSE_FORM.edit("0.015", "0.003");
    assert_eq!(inspected(&fine, flattened(0.0)).conformance, Conformance::Undecided);
    let report = inspected("", flattened(0.08));
    assert_eq!(report.conformance, Conformance::NotJudged);
    assert!(!page::render(&report).contains(r#"class="verdict ok""#));
}

#[test]
fn a_blade_that_meets_its_tolerances_may_go_without_a_program() {
    let repaired = |scan: Vec<V3>| {
        let keys = format!("skip_if_in_tolerance = true\n{NOSE_FORM}");
        let (report, has_program) = job(&keys, scan, |job, cloud| job.repair(&mut Offline::new(cloud)).unwrap());
        (report.no_repair_needed, report.conformance, has_program)
    };
    assert_eq!(repaired(flattened(0.0)), (true, Conformance::In, false));
    assert_eq!(repaired(flattened(0.08)), (false, Conformance::NotJudged, true));
}
