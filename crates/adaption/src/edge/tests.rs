use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use recontour_geometry::{Interval, V2, V3};

use super::*;
use crate::testing::Shape;

const SHAPE: Shape = Shape::THIN;
static PART: LazyLock<EdgePart> = LazyLock::new(|| SHAPE.part(""));

fn adapt(part: &EdgePart, cloud: &[V3]) -> Result<(Seat, Target), Refusal> {
    let worn = Worn::measure(part, cloud)?;
    let seat = seat(part, &worn)?;
    target(part, &worn, &seat).map(|target| (seat, target))
}

fn recessions(seat: &Seat) -> Interval {
    Interval::around(Interval::new(2.0, 38.0).stepped(0.25).into_iter().map(|s| seat.recession(s)))
}

#[test]
fn the_target_has_the_nominal_nose_and_runs_out_into_the_blade() {
    let (seat, target) = adapt(&PART, &SHAPE.scan(|_| 0.8)).unwrap();
    // The blunt front leaves room at the shoulders, so the tip needs only its stock.
    assert!(recessions(&seat).low > 0.818 && recessions(&seat).high < 0.83, "{:?}", recessions(&seat));
    for s in [5.0, 20.0, 35.0] {
        let centre = V2::new(seat.recession(s) + SHAPE.radius, 0.0);
        for point in target.outline(s) {
            let flat = SHAPE.flatten(point);
            let height = SHAPE.height(point);
            let behind_nose = flat.x - seat.recession(s) - SHAPE.nose_depth();
            assert!(behind_nose > 0.0 || ((flat - centre).norm() - SHAPE.radius).abs() < 0.003, "{flat}");
            assert!(behind_nose > 5.8 || height < 0.002, "{flat}");
            assert!(behind_nose < 6.0 || height > -0.002, "{flat}");
        }
    }
}

#[test]
fn outliers_cost_no_chord_and_ripple_is_not_copied() {
    let mut cloud = SHAPE.scan(|x| 0.77 + 0.03 * (1.5 * x).sin());
    let mut rng = rand_pcg::Pcg64::seed_from_u64(2);
    cloud.iter_mut().step_by(37).for_each(|point| point.z += rng.random_range(-1.0..1.0));
    let found = recessions(&adapt(&PART, &cloud).unwrap().0);
    assert!(found.low > 0.812 && found.high < 0.83 && found.length() < 0.01, "{found:?}");
}

#[test]
fn a_nick_is_cut_out_and_blended() {
    let worn = Worn::measure(&PART, &SHAPE.scan(|x| 0.7 + 0.4 * (-(x - 20.0).powi(2)).exp())).unwrap();
    let seat = seat(&PART, &worn).unwrap();
    let (s, loss) = seat.worst(&worn);
    // The root lies 1.1 mm back, and is cleaned up by 0.05 mm.
    assert!((s - 20.0).abs() < 0.6 && (1.14..1.19).contains(&loss), "{loss} at {s}");
    assert!(seat.recession(s + 2.0) > loss - 0.201 && seat.recession(s + 9.0) < 0.74);
}

#[test]
fn scan_lines_that_cross_the_edge_at_a_slant_leave_no_gaps() {
    let slanted = |&point: &V3| {
        let flat = SHAPE.flatten(point);
        SHAPE.place(point.x + 0.2 * flat.y, flat)
    };
    let cloud: Vec<V3> = SHAPE.scan_every(0.3, |_| 0.8).iter().map(slanted).collect();
    let damage = Worn::measure(&PART, &cloud).unwrap().damage;
    assert!(damage.sites.is_empty() && damage.least_width_mm > 0.3, "{} {}", damage.sites.len(), damage.least_width_mm);
}

#[test]
fn a_bent_blade_is_followed() {
    let bend = |point: V3| V3::y() * (0.3 + 0.0004 * point.x * point.x);
    let cloud: Vec<V3> = SHAPE.scan(|_| 0.8).into_iter().map(|point| point + bend(point)).collect();
    let (_, target) = adapt(&PART, &cloud).unwrap();
    let tip = target.surface.at(30.0, 0.5);
    assert!((SHAPE.flatten(tip - bend(tip)) - V2::new(0.823, 0.0)).norm() < 0.015, "{tip}");
}

#[test]
fn a_partial_repair_runs_out_along_the_span() {
    let (_, target) = adapt(&SHAPE.part("span_mm = [15, 25]"), &SHAPE.scan(|_| 0.8)).unwrap();
    let stretch = target.surface.along.domain();
    assert!((8.0..15.0).contains(&stretch.low) && (25.0..32.0).contains(&stretch.high), "{stretch:?}");
    assert!(SHAPE.flatten(target.surface.at(stretch.high, 0.5)).x < 0.78);
}

#[test]
fn a_blade_past_its_limit_is_refused_with_place_and_amount() {
    let refusal = adapt(&PART, &SHAPE.scan(|x| 1.7 - 0.001 * (x - 25.0).powi(2))).err().unwrap();
    let Refusal::ChordLoss { span_mm, loss_mm, .. } = refusal else { panic!("{refusal}") };
    assert!((span_mm - 25.0).abs() < 1.5 && (loss_mm - 1.72).abs() < 0.015, "{refusal}");
}

#[test]
fn a_hole_is_refused_only_where_it_would_be_cut() {
    let without = |depths: Interval| {
        let mut cloud = SHAPE.scan(|_| 0.8);
        let in_hole = |flat: V2| flat.y > 0.0 && depths.contains(flat.x);
        cloud.retain(|&point| !((10.0..14.0).contains(&point.x) && in_hole(SHAPE.flatten(point))));
        adapt(&PART, &cloud).err()
    };
    assert!(without(Interval::new(9.0, 12.0)).is_none());
    let Some(Refusal::NotScanned { side, span_mm, .. }) = without(Interval::new(3.0, 6.0)) else { panic!() };
    assert_eq!(side, "the flank facing +Y");
    assert!((span_mm.at(0.5) - 12.0).abs() < 0.5 && span_mm.length() > 3.0, "{span_mm:?}");
}

#[test]
fn a_scan_of_nothing_or_of_somewhere_else_is_refused() {
    let elsewhere: Vec<V3> = SHAPE.scan(|_| 0.8).into_iter().map(|point| point + V3::y() * 20.0).collect();
    for cloud in [&elsewhere[..], &[], &[SHAPE.place(5.0, V2::x()); 50]] {
        assert!(matches!(adapt(&PART, cloud), Err(Refusal::BladeNotFound { .. })));
    }
}
