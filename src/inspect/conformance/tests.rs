//! What a blade is called, against a truth that is known in closed form.

use super::*;
use crate::cell::cloud::Cloud;
use crate::cell::folder::Folder;
use crate::cell::repair::Job;
use crate::cell::shop::Desk;
use crate::geometry::{V2, V3};
use crate::inspect::page;
use crate::testing::Shape;

const SHAPE: Shape = Shape::THIN;
const NOSE_FORM: &str = "[inspection]\nsections_mm = [10, 30]\n[inspection.tolerance]\nnose_form_mm = 0.015";

/// A new blade whose tip is flattened by this much round span 20, where it has no section.
fn flattened(by_mm: f64) -> Vec<V3> {
    SHAPE.scan_new(13.0, |x, point| V2::new(point.x.max(by_mm * (-((x - 20.0) / 4.0).powi(2)).exp()), point.y))
}

/// The job's report, and whether it has left a program.
fn job(keys: &str, scan: Vec<V3>, run: fn(&Job, &Cloud) -> Report) -> (Report, bool) {
    let (scratch, setup) = (tempfile::tempdir().unwrap(), SHAPE.setup(keys));
    let folder = Folder::prepare(scratch.path()).unwrap();
    (run(&Job::new(&setup, &folder), &Cloud::new(scan)), folder.path("program.h").exists())
}

fn inspected(keys: &str, scan: Vec<V3>) -> Report {
    job(keys, scan, |job, cloud| job.inspect(cloud).unwrap()).0
}

#[test]
fn the_guard_band_is_as_wide_as_the_uncertainty_on_both_sides_of_a_bound() {
    let judged = [0.003, 0.002, 0.001, -0.002, -0.003].map(|margin| guarded(margin, 0.002));
    use Conformance::*;
    assert_eq!(judged, [In, In, Undecided, Undecided, Out]);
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
    let fine = NOSE_FORM.replace("0.015", "0.003");
    assert_eq!(inspected(&fine, flattened(0.0)).conformance, Conformance::Undecided);
    let report = inspected("", flattened(0.08));
    assert_eq!(report.conformance, Conformance::NotJudged);
    assert!(!page::render(&report).contains(r#"class="verdict ok""#));
}

#[test]
fn a_plan_is_never_in_and_says_that_its_cut_will_take_a_figure_out() {
    let keys =
        |chord_mm: f64| format!("[clamping]\nrepeatability_mm = 0.02\n{NOSE_FORM}\nchord_mm = [{chord_mm}, 0.1]");
    let scan = SHAPE.scan(|_| 0.8);
    let report = SHAPE.plan(&keys(-1.0), &scan).unwrap();
    assert_eq!((report.predicted.unwrap().conformance, report.conformance), (Conformance::In, Conformance::NotJudged));
    let report = SHAPE.plan(&keys(-0.6), &scan).unwrap();
    assert_eq!((report.predicted.unwrap().conformance, report.conformance), (Conformance::Out, Conformance::Out));
    assert!(report.conformance_reasons[0].starts_with("as planned, chord at span"), "{:?}", report.conformance_reasons);
}

#[test]
fn a_blade_that_meets_its_tolerances_may_go_without_a_program() {
    let repaired = |scan: Vec<V3>| {
        let keys = format!("skip_if_in_tolerance = true\n{NOSE_FORM}");
        let (report, has_program) = job(&keys, scan, |job, cloud| job.repair(cloud, &mut Desk).unwrap());
        (report.no_repair_needed, report.conformance, has_program)
    };
    assert_eq!(repaired(flattened(0.0)), (true, Conformance::In, false));
    assert_eq!(repaired(flattened(0.08)), (false, Conformance::NotJudged, true));
}

#[test]
fn stock_on_a_thin_wedge_has_its_cost_stated_and_a_smaller_nose_saves_it() {
    let loss =
        |keys: &str| SHAPE.plan(keys, &flattened(0.0)).map(|report| (report.chord_loss.unwrap(), report.warnings));
    // The flanks open by 0.05 mm for each millimetre, so 0.02 mm of stock take 0.4 mm.
    let (nominal, warnings) = loss("").unwrap();
    assert!((nominal.stock_cost_mm.unwrap() - 0.4).abs() < 0.04, "{:?}", nominal.stock_cost_mm);
    assert!(warnings.iter().any(|warning| warning.starts_with("the stock of 0.02 mm costs")), "{warnings:?}");

    let (smaller, _) = loss("nose_radius_mm = [0.25, 0.35]").unwrap();
    let (radius_mm, lost_mm) = (SHAPE.radius * smaller.nose_scale.unwrap(), smaller.greatest_mm.unwrap());
    assert!((0.26..0.285).contains(&radius_mm) && lost_mm < 0.05, "{radius_mm} {lost_mm}");
}
