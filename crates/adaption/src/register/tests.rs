use std::path::Path;
use std::sync::LazyLock;

use rand::{Rng, SeedableRng};
use recontour_geometry::{Interval, V2, moved};
use recontour_testing::Edit;

use super::registration::Pose;
use super::*;
use crate::check_unit;
use crate::part::Part;
use crate::part::file::PartFile;
use crate::testing::Shape;

const SHAPE: Shape = Shape::THIN;
static PART: LazyLock<EdgePart> = LazyLock::new(|| {
    let section = |x: f64| SHAPE.outline(160).into_iter().map(move |point| (x, cambered(SHAPE.place(x, point))));
    let rows = Interval::new(0.0, SHAPE.span).divided(8).into_iter().flat_map(section);
    part(&Shape::part_file(""), &rows.map(|(x, p)| format!("{x},{},{},{}\n", p.x, p.y, p.z)).collect::<String>())
});
static COUPON: LazyLock<EdgePart> = LazyLock::new(|| Part::coupon().unwrap().into_edge());

fn part(text: &str, sections: &str) -> EdgePart {
    let name = Path::new("sections.csv");
    Part::prepare(PartFile::parse(text).unwrap(), name, sections.into(), name).unwrap().into_edge()
}

/// Without camber, the shape's edge would fit both ways round.
fn cambered(point: V3) -> V3 {
    point + V3::y() * 0.006 * (30.0 - point.z).powi(2)
}

fn worn(shape: Shape, loss: f64) -> Vec<V3> {
    shape.scan(|x| loss + 0.005 * x).into_iter().map(cambered).collect()
}

fn anyhow(seed: u64) -> Pose {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(seed);
    let mut vector = |most: f64| V3::from_fn(|_, _| rng.random_range(-most..most));
    Pose::new(vector(500.0), vector(3.0))
}

fn all_moved(pose: &Pose, points: &[V3]) -> Vec<V3> {
    points.iter().map(|&point| moved(pose, point)).collect()
}

/// A worn, bent blade with reflections.
fn scan() -> Vec<V3> {
    let mut cloud = worn(SHAPE, 0.8);
    for point in cloud.iter_mut() {
        point.y += 0.0002 * point.x * point.x;
    }
    cloud.iter_mut().step_by(199).zip(0..).for_each(|(point, i)| point.y += f64::from(i % 9 - 4));
    cloud
}

/// The flanks and the nose of the test piece, over a stretch of its span.
fn coupon_scan(span: Interval) -> Vec<V3> {
    let nominal = &COUPON.nominal;
    let section = |s: f64| {
        let frame = nominal.edge.frame(s);
        let outline = nominal.outline(s);
        outline.front(nominal.reach_mm).divided(300).into_iter().map(move |tau| frame.place(outline.at(tau)))
    };
    span.stepped(0.4).into_iter().flat_map(section).collect()
}

/// Registers the cloud from another frame, and gives how far that leaves it from where it was.
fn error(part: &EdgePart, cloud: &[V3], pose: Pose) -> (f64, Registration) {
    let mut points = all_moved(&pose, cloud);
    let registration = locate(part, &points, Policy::IfElsewhere).unwrap().unwrap();
    registration.apply(&mut points);
    (points.iter().zip(cloud).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max), registration)
}

#[test]
fn a_worn_bent_edge_is_found_in_any_frame() {
    for seed in 0..3 {
        let (error, registration) = error(&PART, &scan(), anyhow(seed));
        assert!(error < 0.1 && registration.residual_mm < 0.01, "{error}: {registration:?}");
        assert!(registration.symmetric_from_mm.is_none() && registration.chord_uncertainty_mm > 0.2);
    }
}

#[test]
fn a_whole_blade_in_its_clamp_is_fixed_better_than_its_edge() {
    let is_rear = |point: &V3| SHAPE.flatten(*point).x > 13.0;
    let mut cloud: Vec<V3> =
        PART.nominal.solid.mesh.sampled(0.2).into_iter().filter(is_rear).chain(worn(SHAPE, 0.8)).collect();
    let steps = Interval::new(-25.0, 25.0).stepped(0.3);
    for (u, v) in steps.iter().flat_map(|&u| steps.iter().map(move |&v| (u, v))) {
        cloud.extend([V3::new(-1.0, u, 15.0 + v), V3::new(u - 26.0, v, 40.0), V3::new(u - 26.0, 25.0, 15.0 + v)]);
    }
    let (error, registration) = error(&PART, &cloud, anyhow(7));
    assert!(error < 0.05 && registration.chord_uncertainty_mm < 0.17, "{error}: {registration:?}");
}

#[test]
fn a_clamped_blade_is_moved_only_if_forced() {
    for shift in [V3::zeros(), V3::new(0.0, 2.9, 0.0), V3::new(2.5, -2.5, 2.5)] {
        let cloud = all_moved(&Pose::new(shift, V3::z() * 0.005), &scan());
        assert!(locate(&PART, &cloud, Policy::IfElsewhere).unwrap().is_none(), "{shift}");
        let forced = locate(&PART, &cloud, Policy::Always).unwrap().unwrap();
        assert!((V3::from(forced.shift_mm) + shift).norm() < 0.15, "{forced:?}");
    }
    let one_flank: Vec<V3> =
        SHAPE.scan(|_| 0.8).into_iter().filter(|&p| SHAPE.flatten(p).y > 0.0).map(cambered).collect();
    assert!(locate(&PART, &one_flank, Policy::IfElsewhere).unwrap().is_none());
    assert!(locate(&PART, &all_moved(&anyhow(1), &scan()), Policy::Never).unwrap().is_none());
}

#[test]
fn a_straight_piece_is_placed_by_its_ends_or_not_at_all() {
    let whole = coupon_scan(Interval::new(0.2, 109.8));
    let pose = Pose::new(V3::new(9.0, 40.0, 7.0), V3::x());
    let (error, registration) = error(&COUPON, &whole, pose);
    assert!(error < 0.1 && registration.warning().contains("other way round"), "{error}: {registration:?}");
    let middle = all_moved(&pose, &coupon_scan(Interval::new(20.0, 90.0)));
    assert!(matches!(locate(&COUPON, &middle, Policy::IfElsewhere), Err(Mismatch::SpanLoose { .. })));

    // With only one end to be repaired, it matters which.
    let text = include_str!("../../../../config/parts/coupon.toml").edit("[repair]", "[repair]\nspan_mm = [0, 60]");
    let uneven = part(&text, include_str!("../../../../config/parts/coupon.csv"));
    let found = locate(&uneven, &all_moved(&pose, &whole), Policy::IfElsewhere);
    assert!(matches!(found, Err(Mismatch::TwoPoses { apart_deg: 179.0.., .. })), "{found:?}");
}

#[test]
fn another_part_is_told_wherever_it_lies() {
    let thick = Shape { radius: 0.7, ..SHAPE };
    let on_coupon = all_moved(&Pose::translation(30.0, 0.0, 16.0), &scan());
    for (part, cloud) in [(&*PART, worn(thick, 0.2)), (&COUPON, on_coupon), (&COUPON, all_moved(&anyhow(3), &scan()))] {
        let found = locate(part, &cloud, Policy::IfElsewhere);
        assert!(matches!(found, Err(Mismatch::OtherPart { .. })), "{found:?}");
    }
}

#[test]
fn the_unit_that_fits_is_named() {
    let cloud = worn(SHAPE, 0.8);
    let part = Part::from(PART.moved(&Pose::identity()));
    for (name, unit) in [("m", 1000.0), ("in", 25.4), ("cm", 10.0), ("um", 1e-3)] {
        let said = check_unit(&part, &cloud.iter().map(|point| point / unit).collect::<Vec<V3>>()).unwrap_err();
        assert!(said.to_string().ends_with(&format!("--scan-unit {name}")), "{said}");
    }
    let is_near = |point: &V3| (point - SHAPE.place(20.0, V2::zeros())).norm() < 4.0;
    assert!(check_unit(&part, &cloud).is_ok());
    assert!(check_unit(&part, &cloud.into_iter().filter(is_near).collect::<Vec<V3>>()).is_ok());
}
