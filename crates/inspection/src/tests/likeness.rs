//! Scans that are smooth and plausible, and wrong.

use recontour_adaption::edge::worn::Worn;
use recontour_adaption::part::EdgePart;
use recontour_adaption::testing::Shape;
use recontour_cam::Setup;
use recontour_geometry::{V2, V3};
use recontour_refusal::Refusal;
use recontour_refusal::mismatch::Mismatch;

use super::planning::plan;

const SHAPE: Shape = Shape::THIN;

/// Three views of a new blade in the order of a line sensor's points, the first of them `aside_mm` from its place.
fn in_views(aside_mm: f64) -> Vec<V3> {
    let all = SHAPE.scan(|_| 0.5);
    let view = |sees: fn(V2) -> bool, aside_mm: f64| {
        let mut own = SHAPE.changed(&all, |_, point| sees(point).then(|| point + V2::y() * aside_mm));
        let round = |point: &V3| SHAPE.flatten(*point).y.atan2(1.0 - SHAPE.flatten(*point).x);
        own.sort_by(|a, b| a.x.total_cmp(&b.x).then(round(a).total_cmp(&round(b))));
        own
    };
    [view(|point| point.y > 0.08, aside_mm), view(|point| point.x < 0.65, 0.0), view(|point| point.y < -0.08, 0.0)]
        .concat()
}

#[test]
fn a_view_that_lies_aside_is_matched_or_refused_and_never_cut_as_it_lies() {
    assert_eq!(plan(SHAPE, "", &in_views(0.0)).unwrap().warnings, [""; 0]);
    for aside_mm in [0.03, 0.05, 0.1, 0.2] {
        match plan(SHAPE, "", &in_views(aside_mm)) {
            Ok(report) => {
                let moved = format!("lay {aside_mm:.2}");
                assert!(aside_mm < 0.06 && report.warnings.iter().any(|it| it.contains(&moved)), "{report:?}");
            }
            Err(refusal) => assert!(matches!(refusal, Refusal::Mismatch(Mismatch::Doubled { .. })), "{refusal}"),
        }
    }
}

/// Most points of the view that lies aside come in no order. To move the others would only roughen the surface.
#[test]
fn views_that_cannot_be_matched_widen_the_uncertainty() {
    let uncertainty_mm = |aside_mm: f64| {
        let mut scan = in_views(aside_mm);
        let mut unordered = SHAPE
            .changed(&SHAPE.scan_every(0.2, |_| 0.5), |_, point| (point.y > 0.08).then(|| point + V2::y() * aside_mm));
        unordered.sort_by_key(|point| point.z.to_bits().reverse_bits());
        scan.extend(unordered);
        let part = SHAPE.part("");
        let worn = Worn::measure(&part, &scan).unwrap();
        assert_eq!(worn.views.moved_mm, 0.0);
        crate::uncertainty::of_surface_mm(&worn, 0.0)
    };
    assert!(uncertainty_mm(0.02) > uncertainty_mm(0.0) + 0.005, "{}", uncertainty_mm(0.02));
}

#[test]
fn a_doubled_surface_is_refused_though_its_points_come_in_no_order() {
    let mut scan = in_views(0.1);
    scan.sort_by_key(|point| point.z.to_bits().reverse_bits());
    let refusal = plan(SHAPE, "", &scan).unwrap_err();
    assert!(matches!(refusal, Refusal::Mismatch(Mismatch::Doubled { apart_mm: 0.04..0.12, .. })), "{refusal}");
}

#[test]
fn a_scan_that_is_a_hundredth_too_large_is_refused_and_one_too_small_is_remarked() {
    let scan = SHAPE.scan_every(0.05, |_| 0.3);
    let scaled = |by: f64| plan(SHAPE, "", &scan.iter().map(|point| point * by).collect::<Vec<V3>>());
    let refusal = scaled(1.01).unwrap_err();
    assert!(matches!(refusal, Refusal::Mismatch(Mismatch::Longer { .. })), "{refusal}");
    let warnings = scaled(0.99).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains("the scan's scale")), "{warnings:?}");
}

#[test]
fn a_blade_that_is_cambered_the_other_way_is_refused() {
    let cambered = |way: f64| move |_: f64, point: V2| Some(point + V2::y() * way * 0.006 * point.x * point.x);
    let part = SHAPE.reshaped(cambered(1.0));
    let scan = SHAPE.scan(|_| 0.5);
    assert!(Worn::measure(&part, &SHAPE.changed(&scan, cambered(1.0))).is_ok());
    let refusal = Worn::measure(&part, &SHAPE.changed(&scan, cambered(-1.0))).err().unwrap();
    assert!(matches!(refusal, Refusal::Mismatch(Mismatch::Mirrored { .. })), "{refusal}");
}

#[test]
fn a_part_with_another_nose_radius_is_remarked_where_its_chord_limit_would_let_it_pass() {
    let setup = Setup::simulated(EdgePart { max_chord_loss_mm: 5.0, ..SHAPE.part("") });
    for (radius, way) in [(0.2, "thinner"), (0.4, "thicker")] {
        let warnings = super::planning::plan_in(&setup, &Shape { radius, ..SHAPE }.scan(|_| 0.3)).unwrap().warnings;
        assert!(warnings.iter().any(|it| it.contains(way) && it.contains("another part")), "{warnings:?}");
    }
}
