use recontour_geometry::V3;

use super::*;
use crate::edge;
use crate::edge::datum::ChordDatum;
use crate::edge::seat::Seat;
use crate::testing::Shape;

const SHAPE: Shape = Shape::THIN;

fn adapt(keys: &str, cloud: &[V3]) -> Result<(Seat, Target), Refusal> {
    let part = SHAPE.part(keys);
    let worn = Worn::measure(&part, cloud)?;
    let seat = edge::seat(&part, &worn)?;
    edge::target(&part, &worn, &seat).map(|target| (seat, target))
}

fn breach(keys: &str, cloud: &[V3]) -> LimitRefusal {
    match adapt(keys, cloud).err() {
        Some(Refusal::Limit(breach)) => breach,
        other => panic!("{other:?}"),
    }
}

fn zone(span: &str, limit: &str) -> String {
    format!("[[zone]]\nname = 'B'\nspan_mm = [{span}]\n{limit}\n")
}

#[test]
fn chord_loss_is_limited_in_its_zone_alone_and_the_parts_limit_holds_in_a_looser_one() {
    let cloud = SHAPE.scan(|x| 0.4 + 0.015 * x);
    assert!(adapt(&zone("0, 10", "max_chord_loss_mm = 0.6"), &cloud).is_ok());
    let found = breach(&zone("0, 20", "max_chord_loss_mm = 0.6"), &cloud);
    let LimitRefusal::Exceeded { rule: Rule::ChordLoss, span_mm, value_mm, .. } = found else { panic!("{found}") };
    assert!((span_mm - 20.0).abs() < 0.1 && (value_mm - 0.723).abs() < 0.006, "{found}");
    assert!(found.to_string().starts_with("in zone \"B\" (0 to 20 mm) the chord loss would be 0.72"), "{found}");

    let worn_out = SHAPE.scan(|x| 1.7 - 0.04 * x);
    for limit in ["max_chord_loss_mm = 3", "no_cut = true"] {
        assert!(matches!(adapt(&zone("0, 8", limit), &worn_out), Err(Refusal::ChordLoss { .. })), "{limit}");
    }
}

#[test]
fn thickness_is_gauged_behind_the_new_nose() {
    // Half a millimetre behind its tip the nominal is 0.621 thick, and the worn blade 0.701.
    let cloud = SHAPE.scan(|_| 0.8);
    let least = |min: f64| format!("thickness = [{{ gauge_mm = 0.5, min_mm = {min} }}]");
    assert!(adapt(&zone("0, 40", &least(0.61)), &cloud).is_ok());
    let found = breach(&zone("0, 40", &least(0.66)), &cloud);
    let LimitRefusal::Exceeded { value_mm, .. } = found else { panic!("{found}") };
    assert!((value_mm - 0.621).abs() < 0.003 && found.to_string().contains("mm less than"), "{found}");
    // Where nothing is cut, the worn blade counts.
    assert!(adapt(&format!("span_mm = [25, 40]\n{}", zone("0, 10", &least(0.66))), &cloud).is_ok());
}

#[test]
fn a_nick_is_measured_from_the_edge_round_it_even_where_nothing_is_cut() {
    let cloud = SHAPE.scan(|x| 0.5 + 0.01 * x + 0.3 * (-(x - 8.0).powi(2)).exp());
    assert!(
        adapt(&(zone("0, 12", "max_nick_depth_mm = 0.33") + &zone("12, 40", "max_nick_depth_mm = 0.03")), &cloud)
            .is_ok()
    );
    let found = breach(&zone("0, 12", "max_nick_depth_mm = 0.2\nno_cut = true"), &cloud);
    let LimitRefusal::Exceeded { rule: Rule::Nick, span_mm, value_mm, .. } = found else { panic!("{found}") };
    assert!((span_mm - 8.0).abs() < 0.4 && (value_mm - 0.3).abs() < 0.02, "{found}");
}

#[test]
fn a_limit_that_cannot_be_measured_is_not_met() {
    let mut cloud = SHAPE.scan(|_| 0.8);
    let found = breach(&zone("0, 40", "thickness = [{ gauge_mm = 12.9, min_mm = 0.1 }]"), &cloud);
    assert!(matches!(found, LimitRefusal::OutOfReach { .. } | LimitRefusal::NotScanned { .. }), "{found}");
    assert!(matches!(breach(&zone("100, 200", "max_chord_loss_mm = 1"), &cloud), LimitRefusal::OffTheBlade { .. }));
    assert!(matches!(breach(&zone("100, 200", "no_cut = true"), &cloud), LimitRefusal::OffTheBlade { .. }));

    cloud.retain(|point| point.x > 6.0);
    let found = breach(&format!("span_mm = [20, 40]\n{}", zone("0, 10", "max_nick_depth_mm = 0.2")), &cloud);
    let LimitRefusal::NotScanned { span_mm, .. } = found else { panic!("{found}") };
    assert!(span_mm.low < 1.0 && (span_mm.high - 6.0).abs() < 0.6, "{found}");
}

#[test]
fn the_repair_draws_back_from_zones_at_its_ends() {
    let keys = zone("-5, 2", "no_cut = true") + &zone("2, 5", "no_cut = true") + &zone("41, 50", "no_cut = true");
    let (seat, target) = adapt(&keys, &SHAPE.scan(|_| 0.8)).unwrap();
    let cut = target.mesh().extent(V3::x());
    assert!((11.0..12.5).contains(&cut.low) && (33.5..35.0).contains(&cut.high), "{cut:?}");
    assert!(matches!(seat.repaired()[..], [only] if only.low > cut.low + 1.0 && only.length() > 10.0));
    // The last check stands on its own.
    let touched = edge::keep_out::check(&SHAPE.part(&zone("0, 9", "no_cut = true")), &target).unwrap_err();
    assert!(
        matches!(touched, LimitRefusal::Touched { span_mm, .. } if (2.5..4.0).contains(&span_mm.length())),
        "{touched}"
    );
}

#[test]
fn a_zone_in_the_middle_is_cut_up_to_from_both_sides() {
    let cloud = SHAPE.scan(|_| 0.8);
    let (seat, target) = adapt(&zone("18, 22", "no_cut = true"), &cloud).unwrap();
    let [low, high] = seat.repaired()[..] else { panic!("{:?}", seat.repaired()) };
    assert!(low.low < 0.1 && low.high > 6.0 && high.low < 34.0 && high.high > 39.9, "{low:?} {high:?}");
    let nearest_mm = target.mesh().vertices.iter().map(|vertex| (vertex.x - 20.0).abs()).fold(f64::INFINITY, f64::min);
    assert!((8.0..9.5).contains(&nearest_mm) && !target.covers(20.0), "{nearest_mm}");
    assert!(matches!(breach(&zone("0, 35", "no_cut = true"), &cloud), LimitRefusal::NoRoom { .. }));
}

#[test]
fn stock_for_polishing_stands_on_the_nose_and_counts_as_lost_chord() {
    let cloud = SHAPE.scan(|_| 0.8);
    let (seat, target) = adapt("polish_stock_mm = 0.04", &cloud).unwrap();
    let recession_mm = seat.recession(20.0);
    let centre = recontour_geometry::V2::new(recession_mm + SHAPE.radius, 0.0);
    let nose =
        target.outline(20.0).into_iter().map(|point| SHAPE.flatten(point)).filter(|flat| flat.x < centre.x - 0.05);
    let radii = Interval::around(nose.map(|flat| (flat - centre).norm() - SHAPE.radius));
    assert!(radii.low > 0.037 && radii.high < 0.043, "{radii:?}");

    let part = SHAPE.part("polish_stock_mm = 0.04");
    let worn = Worn::measure(&part, &cloud).unwrap();
    let (_, loss_mm) = findings(&part, &worn, Some(&target))[0].worst.unwrap();
    assert!((loss_mm - seat.worst(&worn).1).abs() < 0.005, "{loss_mm} {recession_mm}");
}

#[test]
fn a_registered_scans_margin_is_taken_under_the_notch_and_not_at_its_tip() {
    let part = SHAPE.part("");
    let cloud = SHAPE.scan_every(0.05, |x| 0.6 + (0.5 - (x - 20.0).abs()).max(0.0));
    let planned_loss_mm = |uncertainty_mm: f64| {
        let datum = ChordDatum::find(&part, &cloud, Some(uncertainty_mm));
        let worn = Worn::with_datum(&part, &cloud, datum, Stage::Worn)?;
        let seat = edge::seat(&part, &worn)?;
        edge::target(&part, &worn, &seat).map(|_| seat.worst(&worn).1)
    };
    let margin_mm = part.max_chord_loss_mm - planned_loss_mm(0.01).unwrap();
    assert!(planned_loss_mm(margin_mm - 0.01).is_ok());
    assert!(matches!(planned_loss_mm(margin_mm + 0.01), Err(Refusal::Mismatch(Mismatch::NearLimit { .. }))));
}
