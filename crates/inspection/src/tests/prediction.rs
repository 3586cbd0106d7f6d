//! What a plan is judged as, before any cut.

use recontour_adaption::testing::Shape;

use super::planning::plan;
use crate::conformance::Conformance;
use crate::figure::guarded;

const SHAPE: Shape = Shape::THIN;
const NOSE_FORM: &str = "[inspection]\nsections_mm = [10, 30]\n[inspection.tolerance]\nnose_form_mm = 0.015";

#[test]
fn the_guard_band_is_as_wide_as_the_uncertainty_on_both_sides_of_a_bound() {
    let judged = [0.003, 0.002, 0.001, -0.002, -0.003].map(|margin| guarded(margin, 0.002));
    use Conformance::*;
    assert_eq!(judged, [In, In, Undecided, Undecided, Out]);
}

#[test]
fn a_plan_is_never_in_and_says_that_its_cut_will_take_a_figure_out() {
    let keys =
        |chord_mm: f64| format!("[clamping]\nrepeatability_mm = 0.02\n{NOSE_FORM}\nchord_mm = [{chord_mm}, 0.1]");
    let scan = SHAPE.scan(|_| 0.8);
    let report = plan(SHAPE, &keys(-1.0), &scan).unwrap();
    assert_eq!((report.predicted.unwrap().conformance, report.conformance), (Conformance::In, Conformance::NotJudged));
    let report = plan(SHAPE, &keys(-0.6), &scan).unwrap();
    assert_eq!((report.predicted.unwrap().conformance, report.conformance), (Conformance::Out, Conformance::Out));
    assert!(report.conformance_reasons[0].starts_with("as planned, chord at span"), "{:?}", report.conformance_reasons);
}

#[test]
fn stock_on_a_thin_wedge_has_its_cost_stated_and_a_smaller_nose_saves_it() {
    let loss = |keys: &str| {
        plan(SHAPE, keys, &SHAPE.scan_new(13.0, |_, point| point))
            .map(|report| (report.chord_loss.unwrap(), report.warnings))
    };
    // The flanks open by 0.05 mm for each millimetre, so 0.02 mm of stock take 0.4 mm.
    let (nominal, warnings) = loss("").unwrap();
    assert!((nominal.stock_cost_mm.unwrap() - 0.4).abs() < 0.04, "{:?}", nominal.stock_cost_mm);
    assert!(warnings.iter().any(|warning| warning.starts_with("the stock of 0.02 mm costs")), "{warnings:?}");

    let (smaller, _) = loss("nose_radius_mm = [0.25, 0.35]").unwrap();
    let radius_mm = SHAPE.radius * smaller.nose_scale.unwrap();
    let lost_mm = smaller.greatest_mm.unwrap();
    assert!((0.26..0.285).contains(&radius_mm) && lost_mm < 0.05, "{radius_mm} {lost_mm}");
}
