use recontour_geometry::{Interval, V3};
use recontour_testing::Edit;

use super::*;
use crate::edge;
use crate::edge::target::Target;
use crate::testing::Shape;

const SHAPE: Shape = Shape { span: 90.0, ..Shape::THIN };
const WEAR_MM: f64 = 0.5;

/// A worn blade with a V notch of each depth at each place.
fn notched(notches: &[(f64, f64)]) -> Vec<V3> {
    let notch = |x: f64| notches.iter().map(|(at, depth)| depth - 0.6 * (x - at).abs()).fold(0.0, f64::max);
    SHAPE.scan_every(0.1, |x| WEAR_MM + notch(x))
}

fn blended(keys: &str, cloud: &[V3]) -> Result<(Vec<Blend>, Target), Refusal> {
    let part = SHAPE.try_part(&Shape::part_file(keys).edit("'leading-edge'", "'blend'")).unwrap();
    let worn = Worn::measure(&part, cloud)?;
    let seat = edge::seat(&part, &worn)?;
    let target = edge::target(&part, &worn, &seat)?;
    Ok((seat.stretches.iter().map(|stretch| Blend::of(&worn, stretch)).collect(), target))
}

fn tip_depth(target: &Target, s: f64) -> f64 {
    SHAPE.flatten(target.surface.at(s, 0.5)).x
}

#[test]
fn each_notch_gets_a_blend_at_the_ratio_and_the_rest_is_left() {
    let (blends, target) = blended("", &notched(&[(25.0, 0.5), (65.0, 0.3)])).unwrap();
    assert_eq!(blends.len(), 2);
    for (blend, (at, depth)) in blends.iter().zip([(25.0, 0.55), (65.0, 0.35)]) {
        let (span_mm, depth_mm) = blend.deepest_in(blend.span).unwrap();
        assert!((span_mm - at).abs() < 0.5 && (depth..depth + 0.04).contains(&depth_mm), "{depth_mm} at {span_mm}");
        assert!((20.0 * depth..20.0 * depth + 4.0).contains(&blend.span.length()), "{:?}", blend.span);
    }
    assert!(![10.0, 45.0, 80.0].iter().any(|&s| target.covers(s)), "{:?}", target.pieces);
    for s in target.pieces.iter().flat_map(|piece| piece.grown(-0.25).stepped(0.25)) {
        assert!((tip_depth(&target, s + 0.25) - tip_depth(&target, s - 0.25)).abs() < 0.5 * 0.105, "{s}");
    }
}

#[test]
fn a_blend_keeps_to_its_least_radius() {
    let (_, target) = blended("blend_radius_mm = 60", &notched(&[(45.0, 0.5)])).unwrap();
    let bend = |s: f64| tip_depth(&target, s - 1.0) + tip_depth(&target, s + 1.0) - 2.0 * tip_depth(&target, s);
    let bends = Interval::around(target.pieces[0].grown(-1.0).stepped(0.25).into_iter().map(bend));
    assert!((-1.05..-0.9).contains(&(60.0 * bends.low)), "{bends:?}");
}

#[test]
fn close_notches_share_one_hollow_with_no_crest() {
    for (keys, second) in [("", 42.0), ("join_mm = 25", 60.0)] {
        let (blends, target) = blended(keys, &notched(&[(30.0, 0.5), (second, 0.5)])).unwrap();
        assert_eq!(blends.len(), 1);
        assert!(Interval::new(30.0, second).stepped(0.5).into_iter().all(|s| tip_depth(&target, s) > WEAR_MM + 0.54));
    }
}

#[test]
fn a_notch_by_the_tip_crops_the_corner() {
    let (blends, target) = blended("", &notched(&[(86.0, 0.5)])).unwrap();
    assert!(blends[0].is_crop && tip_depth(&target, 90.0) > WEAR_MM + 0.54, "{}", tip_depth(&target, 90.0));
}

#[test]
fn a_zone_limits_the_depth_number_and_spacing_of_its_own_blends() {
    let cloud = notched(&[(25.0, 0.5), (65.0, 0.3)]);
    let refusal = |span: &str, limit: &str| match blended(&format!("[[zone]]\nspan_mm = [{span}]\n{limit}"), &cloud) {
        Err(Refusal::Blend(refusal)) => Some(refusal),
        other => other.map(|_| None).unwrap(),
    };
    assert!(matches!(refusal("0, 45", "max_blend_depth_mm = 0.5"), Some(BlendRefusal::TooDeep { .. })));
    assert!(matches!(refusal("0, 90", "max_blends = 1"), Some(BlendRefusal::TooMany { count: 2, .. })));
    assert!(matches!(refusal("0, 45", "min_blend_spacing_mm = 35"), Some(BlendRefusal::TooClose { .. })));
    assert!(refusal("45, 90", "max_blend_depth_mm = 0.5\nmax_blends = 1\nmin_blend_spacing_mm = 25").is_none());
}

#[test]
fn damage_in_a_no_cut_zone_or_none_at_all_gives_no_blend() {
    let zone = "[[zone]]\nspan_mm = [40, 50]\nno_cut = true";
    for (keys, notches) in [("", &[][..]), (zone, &[(45.0, 0.5)])] {
        assert!(matches!(blended(keys, &notched(notches)), Err(Refusal::Blend(BlendRefusal::NoDamage))));
    }
}
