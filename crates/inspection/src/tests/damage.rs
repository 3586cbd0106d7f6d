//! Damage of known size in a blade that is known in closed form, from the scan to the planned cut.

use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use recontour_adaption::edge::site::Kind;
use recontour_adaption::testing::Shape;
use recontour_geometry::{V2, V3};
use recontour_refusal::Refusal;
use recontour_refusal::damage::DamageRefusal;
use recontour_refusal::limit::{LimitRefusal, Rule};

use super::planning::plan;
use crate::conformance::Conformance;
use crate::damage::SiteReport;
use crate::report::Report;

const SHAPE: Shape = Shape::THIN;
const WORN_MM: f64 = 0.4;
static SOUND: LazyLock<Vec<V3>> = LazyLock::new(|| SHAPE.scan_every(0.05, |_| WORN_MM));

/// A V notch through the edge. What lay ahead of its walls is gone, and the nose's points lie on them.
fn notched(scan: &[V3], root_x: f64, width: f64, depth: f64) -> Vec<V3> {
    SHAPE.changed(scan, |x, point| {
        let wall = WORN_MM + depth * (1.0 - 2.0 * (x - root_x).abs() / width);
        match point.x - WORN_MM {
            _ if point.x >= wall || wall <= WORN_MM => Some(point),
            behind if behind < SHAPE.radius => Some(V2::new(wall, point.y)),
            _ => None,
        }
    })
}

fn sites(report: &Report) -> &[SiteReport] {
    &report.damage.as_ref().unwrap().before.sites
}

fn planned_mm(report: &Report) -> f64 {
    report.chord_loss.as_ref().unwrap().greatest_mm.unwrap()
}

fn steepest_slope(report: &Report) -> f64 {
    let slopes = report.chord_loss.as_ref().unwrap().target.array_windows();
    slopes.map(|[a, b]| ((b[1] - a[1]) / (b[0] - a[0])).abs()).fold(0.0, f64::max)
}

#[test]
fn a_notch_is_read_to_its_root_and_cut_out_by_the_clean_up_depth() {
    let scan = notched(&SOUND, 20.02, 1.0, 0.5);
    for clean_up_mm in [0.05, 0.2] {
        let report = plan(SHAPE, &format!("clean_up_mm = {clean_up_mm}"), &scan).unwrap();
        let [site] = sites(&report) else { panic!("{:?}", sites(&report)) };
        assert!(site.kind == Kind::Notch && site.root_seen && (site.span_mm - 20.02).abs() < 0.06, "{site:?}");
        assert!((site.depth_mm - 0.5).abs() < 0.025 && (site.width_mm - 1.0).abs() < 0.15, "{site:?}");
        let under_mm = planned_mm(&report) - WORN_MM - 0.5;
        assert!((clean_up_mm - 0.003..clean_up_mm + 0.04).contains(&under_mm), "{under_mm}");
        let worn_mm = report.chord_loss.as_ref().unwrap().greatest_worn_mm.unwrap();
        assert!((worn_mm - WORN_MM - 0.5).abs() < 0.025, "{worn_mm}");
        assert!(steepest_slope(&report) < 0.102, "{}", steepest_slope(&report));
    }
}

#[test]
fn a_nick_that_keeps_the_noses_shape_has_cost_the_chord_of_its_tip() {
    let stout = Shape { radius: 0.8, ..SHAPE };
    let hollow = |x: f64| 0.3 * (1.0 - (x - 20.0).abs() / 0.8).max(0.0);
    // The hollow is deepest on one shoulder, which lies behind the tip on any nose.
    let nicked = |x: f64, point: V2| {
        let share = (1.0 + 0.2 * point.y) * (2.0 - point.x).clamp(0.0, 1.0);
        Some(point + V2::x() * hollow(x) * share)
    };
    let report = plan(stout, "", &stout.changed(&stout.scan_every(0.05, |_| WORN_MM), nicked)).unwrap();
    let worn_mm = report.chord_loss.as_ref().unwrap().greatest_worn_mm.unwrap();
    assert!((worn_mm - WORN_MM - 0.3).abs() < 0.025 && planned_mm(&report) > worn_mm + 0.04, "{worn_mm}");
}

#[test]
fn a_notch_past_its_limit_is_refused_with_its_true_depth() {
    let keys = "[[zone]]\nspan_mm = [0, 40]\nmax_nick_depth_mm = 0.3";
    let refusal = plan(SHAPE, keys, &notched(&SOUND, 20.02, 1.0, 0.5)).unwrap_err();
    let Refusal::Limit(LimitRefusal::Exceeded { rule: Rule::Nick, span_mm, value_mm, .. }) = refusal else {
        panic!("{refusal}")
    };
    assert!((span_mm - 20.0).abs() < 0.2 && (value_mm - 0.5).abs() < 0.025, "{refusal}");
}

#[test]
fn a_root_between_two_lines_is_never_taken_for_shallower_than_it_is() {
    let coarse = SHAPE.scan(|_| WORN_MM);
    for root_x in [20.0, 20.06, 20.125] {
        let report = plan(SHAPE, "", &notched(&coarse, root_x, 2.0, 0.6)).unwrap();
        let under_mm = planned_mm(&report) - WORN_MM - 0.6;
        assert!((0.04..0.12).contains(&under_mm), "{under_mm} at {root_x}");
    }
}

#[test]
fn a_root_that_sends_no_light_back_is_refused() {
    let mut scan = notched(&SOUND, 20.0, 1.0, 0.8);
    scan.retain(|&point| (point.x - 20.0).abs() > 0.25 || SHAPE.flatten(point).x > WORN_MM + 1.0);
    let refusal = plan(SHAPE, "", &scan).unwrap_err();
    assert!(matches!(refusal, Refusal::Damage(DamageRefusal::NoseNotSeen { span_mm: 19.5..20.5, .. })), "{refusal}");
}

#[test]
fn outliers_and_a_reflection_in_one_line_are_no_damage_and_cost_no_chord() {
    let mut scan = SOUND.clone();
    let mut random = rand_pcg::Pcg64::seed_from_u64(4);
    scan.iter_mut().step_by(41).for_each(|point| point.z -= random.random_range(0.0..1.0));
    let is_reflected = |x: f64, point: V2| (x - 12.0).abs() < 0.01 && point.y.abs() < 0.1;
    let scan = SHAPE.changed(&scan, |x, point| Some(point + V2::x() * 0.4 * f64::from(is_reflected(x, point))));
    let report = plan(SHAPE, "", &scan).unwrap();
    assert!(sites(&report).is_empty(), "{:?}", sites(&report));
    let deeper_mm = planned_mm(&report) - planned_mm(&plan(SHAPE, "", &SOUND).unwrap());
    assert!(deeper_mm < 0.01, "{deeper_mm}");
}

#[test]
fn the_smallest_notch_that_is_stated_follows_the_lines_and_is_truly_found() {
    for step_mm in [0.05, 0.25] {
        let scan = SHAPE.scan_every(step_mm, |_| WORN_MM);
        let search = plan(SHAPE, "", &scan).unwrap().damage.unwrap().before;
        assert!((2.0 * step_mm..=4.0 * step_mm).contains(&search.least_width_mm), "{search:?}");
        let notched = notched(&scan, 20.0 + 0.5 * step_mm, search.least_width_mm, 0.5 * search.least_width_mm);
        match plan(SHAPE, "", &notched) {
            Ok(report) => assert_eq!(sites(&report).len(), 1, "{search:?}"),
            Err(refusal) => assert!(matches!(refusal, Refusal::Damage(DamageRefusal::RootNotSeen { .. })), "{refusal}"),
        }
    }
}

#[test]
fn a_notch_at_the_end_of_a_short_repair_is_run_out_at_the_blend_ratio() {
    let part = SHAPE.part("span_mm = [18, 22]");
    let scan = notched(&SOUND, 21.0, 1.0, 0.4);
    let worn = recontour_adaption::edge::worn::Worn::measure(&part, &scan).unwrap();
    let target =
        recontour_adaption::edge::target(&part, &worn, &recontour_adaption::edge::seat(&part, &worn).unwrap()).unwrap();
    let tip = |s: f64| V2::new(s, SHAPE.flatten(target.surface.at(s, 0.5)).x.max(WORN_MM));
    let tips: Vec<V2> = target.surface.along.domain().stepped(0.25).into_iter().map(tip).collect();
    let steepest = tips.array_windows().map(|[a, b]| ((b.y - a.y) / (b.x - a.x)).abs()).fold(0.0, f64::max);
    assert!((0.05..0.103).contains(&steepest), "{steepest}");
}

#[test]
fn a_chipped_corner_in_the_last_of_the_span_counts_for_the_chord() {
    let refusal = plan(SHAPE, "", &notched(&SOUND, SHAPE.span, 0.6, 1.3)).unwrap_err();
    let is_named = matches!(refusal, Refusal::ChordLoss { span_mm: 39.5.., .. })
        || matches!(refusal, Refusal::Damage(DamageRefusal::RootNotSeen { span_mm: 39.5.., .. }));
    assert!(is_named, "{refusal}");
}

#[test]
fn a_notch_outside_the_repair_stays_and_keeps_the_blade_from_being_in() {
    let report = plan(SHAPE, "span_mm = [20, 40]", &notched(&SOUND, 6.0, 1.0, 0.3)).unwrap();
    assert_eq!(report.conformance, Conformance::Undecided);
    assert!(report.conformance_reasons[0].contains("notch at span 6.0 mm"), "{:?}", report.conformance_reasons);
}

#[test]
fn a_curled_edge_is_refused_with_its_place() {
    let aside = |x: f64, depth: f64| 0.3 * (-((x - 15.0) / 2.5).powi(2)).exp() * (1.0 - depth / 3.0).max(0.0).powi(2);
    let scan = SHAPE.changed(&SOUND, |x, point| Some(point + V2::y() * aside(x, point.x - WORN_MM)));
    let refusal = plan(SHAPE, "", &scan).unwrap_err();
    assert!(matches!(refusal, Refusal::Damage(DamageRefusal::Curled { span_mm: 14.0..16.0, .. })), "{refusal}");
}

#[test]
fn tape_or_a_drop_where_the_cut_blends_in_is_refused() {
    let raised = |height: &dyn Fn(f64, f64) -> f64| {
        let on_flank = |x: f64, point: V2| Some(point + V2::y() * height(x, point.x) * f64::from(point.y > 0.0));
        plan(SHAPE, "", &SHAPE.changed(&SOUND, on_flank)).unwrap_err()
    };
    let tape = raised(&|x, depth| 0.06 * f64::from((12.0..31.0).contains(&x) && depth > 4.0));
    assert!(matches!(tape, Refusal::Damage(DamageRefusal::Ledge { .. } | DamageRefusal::Deposit { .. })), "{tape}");
    let drop = raised(&|x, depth| 0.15 * (1.0 - ((x - 20.0).hypot(depth - 6.0) / 1.5).powi(2)).max(0.0));
    assert!(matches!(drop, Refusal::Damage(DamageRefusal::Deposit { height_mm: 0.1..0.17, .. })), "{drop}");
}
