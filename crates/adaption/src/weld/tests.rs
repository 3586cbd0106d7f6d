use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Isometry3, Point3};
use recontour_geometry::mesh::Mesh;
use recontour_geometry::{Interval, V3, smoothstep};
use recontour_refusal::Refusal;
use recontour_refusal::damage::DamageRefusal;
use recontour_refusal::mismatch::Mismatch;

use super::models::Model;
use super::prelocate::FirstGuess;
use super::*;
use crate::part::WeldPart;
use crate::part::weld::Method;
use crate::register::Policy;
use crate::testing::Vane;
use crate::weld::location::Location;

const BENT: Vane = Vane { bend: 0.8 };

fn locate(part: &WeldPart, mut points: Vec<V3>) -> (Result<Restored<'_>, Refusal>, Account) {
    let mut account = Account::default();
    (Restored::locate(part, &mut points, Policy::IfElsewhere, &mut account), account)
}

fn moved(pose: Isometry3<f64>, points: Vec<V3>) -> Vec<V3> {
    points.into_iter().map(|point| (pose * Point3::from(point)).coords).collect()
}

/// How far the target lies from the true blade over a stretch of span, at most.
fn error(restored: &Restored, truth: impl Fn(f64, f64) -> V3, span: [f64; 2]) -> f64 {
    let places = Interval::around(span).stepped(1.0).into_iter().flat_map(|z| (0..63).map(move |j| (z, j)));
    places.map(|(z, j)| restored.target.foot(truth(z, 0.1 * f64::from(j))).height_mm.abs()).fold(0.0, f64::max)
}

#[test]
fn the_papers_example_recovers_a_known_pose_from_pairs_and_without() {
    let pose = Isometry3::new(V3::new(70.0, -40.0, 25.0), V3::new(0.5, -0.9, 1.3));
    // They are picked by eye, to half a millimetre.
    let pair = |(z, u, miss): (f64, f64, V3)| {
        let model = Vane::NEW.at(z, u);
        let scan = pose * Point3::from(Vane::NEW.at(z, u) + miss);
        format!("{{ model_mm = {:?}, scan_mm = {:?} }}", model.as_slice(), scan.coords.as_slice())
    };
    let pairs = [(2.0, 0.0, V3::x() * 0.5), (2.0, 3.0, V3::y() * -0.4), (30.0, 1.5, V3::z() * 0.5)].map(pair);
    for (keys, start) in
        [(format!("pairs = [{}]", pairs.join(", ")), FirstGuess::Pairs), (String::new(), FirstGuess::Search)]
    {
        let part = Vane::part(&format!("[weld]\nmin_allowance_mm = 0.05\n{keys}"), &[]);
        let (restored, account) = locate(&part, moved(pose, Vane::NEW.probed()));
        let restored = restored.unwrap();
        assert_eq!((account.start, account.method), (Some(start), Some(Method::Rigid)));
        assert!(account.held.is_empty() && account.models.len() == 4, "{:?}", account.held);
        assert!(matches!(account.points, [20, 390..=400, 190..=200]), "{:?}", account.points);
        for solved in &account.models {
            let round_trip = solved.location.pose * account.moved.unwrap() * pose;
            let off = |&vertex: &V3| ((round_trip * Point3::from(vertex)).coords - vertex).norm();
            let worst = part.solid.mesh.vertices.iter().map(off).fold(0.0, f64::max);
            eprintln!("{:?} from {start:?}: {worst:.4} mm", solved.model);
            assert!(solved.fault.is_none() && worst < 0.005, "{:?}: {worst}", solved.model);
        }
        restored.check_material().unwrap();
    }
}

#[test]
fn a_bent_tip_lies_outside_the_weld_when_located_rigidly_and_inside_by_sections() {
    let tolerances = "pressure_mm = [-0.1, 0.1]\nsuction_mm = [-0.1, 0.1]\n[[weld.region]]\nspan_mm = [33, 45]";
    let part = Vane::part(&format!("[weld]\n{tolerances}"), &[]);
    let (restored, account) = locate(&part, BENT.probed());
    let restored = restored.unwrap();
    let best = &account.models[0];
    let least = |location: &Location| {
        let touches = location.touches(restored.blade, &BENT.probed()[420..]);
        touches.iter().map(|touch| touch.height_mm).fold(f64::INFINITY, f64::min)
    };
    let rigid = least(&best.location);
    let bent = least(&restored.location);
    eprintln!("least allowance: {rigid:.3} mm rigidly, {bent:.3} mm by sections");
    assert!(rigid < -0.02 && bent > 0.1, "{rigid} {bent}");
    assert!(account.models.last().is_some_and(|last| last.fault.is_some() && last.model <= Model::MinimumAllowance));
    assert_eq!(account.method, Some(Method::Sections));
    // The platform, and not the bent airfoil, says how the end face lies.
    assert!([0.0, 3.0].iter().all(|&u| (restored.location.to_model(BENT.at(40.0, u)).z - 40.0).abs() < 0.005));
    let error = error(&restored, |z, u| BENT.at(z, u), [33.0, 40.0]);
    assert!(restored.check_material().is_ok() && error < 0.015, "{error}");

    let part = Vane::part(&format!("[weld]\nlocation = 'rigid'\n{tolerances}"), &[]);
    let said = locate(&part, BENT.probed()).0.err().unwrap().to_string();
    assert!(said.contains(" mm ") && said.contains("at span"), "{said}");
}

#[test]
fn a_patch_is_found_on_a_bare_airfoil_and_rebuilt_as_thin_as_the_blade_has_worn() {
    let plate = |z: f64| [(-2.0, 3.0), (2.0, 3.0), (2.0, 9.0), (-2.0, 9.0)].map(|(x, y)| V3::new(x, y, z)).to_vec();
    let part = Vane::part("[weld]\npatch = 'patch.stl'", &Vane::stl(&Mesh::tube(&[plate(26.0), plate(30.0)])));
    let (restored, account) = locate(&part, BENT.scan(&|z, u| Vane::patch(z, u) - 0.02));
    let restored = restored.unwrap();
    assert_eq!(account.held, ["along the span"]);
    let extent = restored.extent();
    let error = error(&restored, |z, u| BENT.above(z, u, -0.02), [22.0, 34.0]);
    assert!(error < 0.004 && (extent.low - 23.6).abs() < 0.5 && (extent.high - 32.4).abs() < 0.5, "{error} {extent:?}");
    restored.check_material().and(restored.check_scanned()).unwrap();

    let volumes = case::volumes(&restored, None);
    let excess = BENT.volume(&Vane::patch);
    assert!((volumes.excess_mm3 / excess - 1.0).abs() < 0.02, "{volumes:?} {excess}");
    // The plate is 4 mm square, and reaches from 1.5 mm under the crest to the weld's top.
    assert!((volumes.patch_mm3.unwrap() / (16.0 * 1.9) - 1.0).abs() < 0.05, "{volumes:?}");

    // Before the welding, half as much again was ground out.
    let before = restored.before(&mut BENT.scan(&|z, u| -0.5 * Vane::patch(z, u) - 0.02)).unwrap();
    let volumes = case::volumes(&restored, Some(&before));
    assert!((volumes.deposit_mm3 / (1.5 * excess) - 1.0).abs() < 0.02, "{volumes:?} {excess}");
}

#[test]
fn each_fault_is_named_with_its_place() {
    let part = Vane::part("", &[]);
    let said = |points: Vec<V3>| {
        let checked = |it: Restored| Ok(it.check_material().and_then(|()| it.check_scanned())?);
        locate(&part, points).0.and_then(checked).err().map_or("accepted".into(), |it| it.to_string())
    };
    let pit = |z: f64, u: f64, middle: f64| smoothstep(2.0 - (z - middle).hypot(15.0 * (u - FRAC_PI_2)));
    let hollow = said(BENT.scan(&|z, u| Vane::patch(z, u) - 0.5 * pit(z, u, 28.0)));
    assert!(hollow.contains("weld lacks 0.10") && hollow.contains("suction side at span 2"), "{hollow}");
    let dent = said(BENT.scan(&|z, u| Vane::patch(z, u) - 0.3 * pit(z, u, 19.0)));
    assert!(dent.contains("there is a dent") && dent.contains("suction side at span 1"), "{dent}");
    let groove = |u: f64| smoothstep(2.0 - 15.0 * (u - 3.0 * FRAC_PI_2).abs());
    let deformed = said(BENT.scan(&|z, u| Vane::patch(z, u) - 0.3 * groove(u)));
    assert!(deformed.contains("too deformed") && deformed.contains("pressure side"), "{deformed}");
    assert!(said(BENT.scan(&|_, _| 0.0)).contains("no weld was found"));

    let mut holed = BENT.scan(&Vane::patch);
    holed.retain(|point| (point - BENT.at(28.0, FRAC_PI_2)).norm() > 2.0);
    assert!(said(holed).contains("the scan misses part of the weld"));
    let elsewhere = said(moved(Isometry3::translation(80.0, 0.0, 0.0), Vane::NEW.scan(&Vane::patch)));
    assert!(elsewhere.contains("three pairs"), "{elsewhere}");
}

#[test]
fn sharp_damage_and_a_doubled_surface_are_not_blamed_on_the_weld() {
    let part = Vane::part("", &[]);
    let refusal = |points: Vec<V3>| {
        locate(&part, points.clone()).0.and_then(|it| it.check(&it.damage(&it.relief, &points))).err()
    };
    assert!(refusal(BENT.scan(&Vane::patch)).is_none());

    let notch = |z: f64, u: f64| 0.3 * (1.0 - (z - 20.0).abs() / 0.6).max(0.0) * smoothstep(20.0 * (u.cos() - 0.95));
    let beside = refusal(BENT.scan(&|z, u| Vane::patch(z, u) - notch(z, u)));
    assert!(
        matches!(beside, Some(Refusal::Damage(DamageRefusal::BesideWeld { depth_mm: 0.25..0.35, .. }))),
        "{beside:?}"
    );

    // The pore is too narrow for the relief's medians, and reaches 0.1 mm under the target.
    let pore = |z: f64, u: f64| 0.5 * smoothstep(2.5 - 5.0 * (z - 28.0).hypot(15.0 * (u - FRAC_PI_2)));
    let within = refusal(BENT.scan_finely(&|z, u| Vane::patch(z, u) - pore(z, u)));
    assert!(matches!(within, Some(Refusal::Weld(WeldRefusal::Underfilled { by_mm: 0.06..0.13, .. }))), "{within:?}");

    let mut doubled = BENT.scan(&Vane::patch);
    let aside: Vec<V3> = doubled.iter().filter(|point| point.x > 12.0).map(|point| point + V3::y() * 0.1).collect();
    doubled.extend(aside);
    let doubled = refusal(doubled);
    assert!(matches!(doubled, Some(Refusal::Mismatch(Mismatch::Doubled { .. }))), "{doubled:?}");
}

#[test]
fn a_region_that_is_given_replaces_the_one_that_is_found() {
    let part = Vane::part("[[weld.region]]\nspan_mm = [21, 35]\ndepth_mm = [8, 22]", &[]);
    let restored = locate(&part, BENT.scan(&Vane::patch)).0.unwrap();
    let is_cut = |z: f64, u: f64| {
        let foot = restored.target.foot(BENT.at(z, u));
        restored.repaired[restored.blade.grid().cell(foot.s, foot.t).unwrap()]
    };
    assert!(is_cut(22.0, FRAC_PI_2) && is_cut(28.0, TAU - FRAC_PI_2) && !is_cut(20.0, FRAC_PI_2) && !is_cut(28.0, 0.5));
}

#[test]
fn a_bow_from_the_cut_is_measured_in_another_clamping() {
    let part = Vane::part("", &[]);
    let restored = locate(&part, BENT.scan(&Vane::patch)).0.unwrap();
    let measured = |bow: f64| {
        let bowed = |point: V3| point + V3::y() * bow * ((point.z - 28.0) / 12.0).powi(2);
        let after = BENT.scan(&|_, _| 0.0).into_iter().map(bowed).collect();
        let mut after = moved(Isometry3::new(V3::new(0.2, -0.3, 0.0), V3::new(0.002, 0.0, 0.004)), after);
        distortion::peak_to_valley(&restored, &restored.measure_elsewhere(&mut after).unwrap()).unwrap()
    };
    // The outermost squares have their middles about 11 mm from the bow's.
    let none = measured(0.0);
    let bowed = measured(0.04);
    assert!(none < 0.002 && (0.029..0.038).contains(&bowed), "{none} {bowed}");
}

#[test]
fn the_unit_of_a_welded_blade_s_scan_is_named() {
    let part = crate::part::Part::from(Vane::part("", &[]));
    let points = BENT.scan(&Vane::patch);
    let in_metres: Vec<V3> = points.iter().map(|point| point / 1000.0).collect();
    assert!(crate::check_unit(&part, &in_metres).unwrap_err().to_string().ends_with("--scan-unit m"));
    assert!(crate::check_unit(&part, &points).is_ok());
}
