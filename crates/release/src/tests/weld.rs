//! A weld's released moves, against the true blade.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Write;

use recontour_adaption::Operation;
use recontour_adaption::register::Policy;
use recontour_adaption::testing::Vane;
use recontour_adaption::weld::{Account, Restored};
use recontour_cam::Setup;
use recontour_cam::toolpath::weld::Compensation;
use recontour_geometry::{Interval, V3};
use recontour_machine::Speed;

use crate::{Draft, Release};

const BENT: Vane = Vane { bend: 0.5 };
const COARSE: &str = "[cutting]\nstepover_mm = 0.2\nscallop_mm = 0.002";

fn restored(setup: &Setup) -> Restored<'_> {
    let blade = setup.part.weld();
    Restored::locate(blade, &mut BENT.scan(&Vane::patch), Policy::Never, &mut Account::default()).unwrap()
}

fn released(setup: &Setup) -> Release {
    Draft::plan(setup, &Operation::weld(&restored(setup))).verify().unwrap()
}

/// How high the cut leaves the true blade at a place: the way out along the normal to the first ball.
fn left(release: &Release, z: f64, u: f64) -> f64 {
    let foot = BENT.at(z, u);
    let normal = BENT.above(z, u, 1.0) - BENT.at(z, u);
    let cuts = release.moves().array_windows().filter(|[_, to]| to.speed == Speed::Feed);
    let near = cuts.filter(|[from, _]| (from.centre - foot).norm() < 7.0);
    let balls = near.flat_map(|[from, to]| (0..40).map(|i| from.centre.lerp(&to.centre, f64::from(i) / 40.0) - foot));
    let entry = |ball: V3| ball.dot(&normal) - (16.0 - ball.cross(&normal).norm_squared()).sqrt();
    balls.map(entry).fold(f64::INFINITY, f64::min)
}

/// From the patch's middle outwards, the cut is on the true blade and then leaves it.
fn assert_restores(release: &Release) {
    for (z, u) in
        (0..14).flat_map(|i| [(28.0 + 0.3 * f64::from(i), FRAC_PI_2), (28.0, FRAC_PI_2 + 0.02 * f64::from(i))])
    {
        assert!((-0.004..0.006).contains(&left(release, z, u)), "{z} {u}: {}", left(release, z, u));
    }
    assert!([(34.5, FRAC_PI_2), (28.0, 1.0), (28.0, TAU - FRAC_PI_2)].iter().all(|&(z, u)| left(release, z, u) > 0.1));
}

#[test]
fn the_spiral_cuts_only_the_weld_and_a_parabolic_plunge_leaves_the_blade_more_gently() {
    let lift = |plunge: &str| {
        let keys = format!("[weld]\nplunge = '{plunge}'\nplunge_mm = 2\nsafe_offset_mm = 0.3\n{COARSE}");
        let release = released(&Setup::simulated(Vane::part(&keys, &[])));
        assert_restores(&release);
        left(&release, 28.0, FRAC_PI_2 + 5.6 / 15.0)
    };
    let straight = lift("straight");
    let parabolic = lift("parabolic");
    assert!(parabolic > 0.01 && parabolic < 0.7 * straight && straight < 0.3, "{parabolic} {straight}");
}

#[test]
fn a_master_path_in_inches_is_morphed_onto_the_bent_blade_with_its_own_axes() {
    let mut master = format!("TLDATA/MILL,{},{},2,0,0\nFEDRAT/IPM,40\n", 8.0 / 25.4, 4.0 / 25.4);
    for (i, u) in Interval::new(1.0, 2.15).stepped(0.01).into_iter().enumerate() {
        let mut pass = Interval::new(18.0, 38.0).stepped(2.0);
        pass.sort_by(|a, b| if i % 2 == 0 { a.total_cmp(b) } else { b.total_cmp(a) });
        for z in pass {
            let centre = Vane::NEW.above(z, u, 4.0);
            let normal = Vane::NEW.above(z, u, 1.0) - Vane::NEW.at(z, u);
            let axis = (normal + V3::z()).normalize();
            let [tip, axis] = [(centre - axis * 4.0) / 25.4, axis].map(|it| format!("{},{},{}", it.x, it.y, it.z));
            writeln!(master, "GOTO/{tip},{axis}").unwrap();
        }
    }
    let setup = Setup::simulated(Vane::part(&format!("[weld]\nmaster = 'master.cls'\n{COARSE}"), master.as_bytes()));
    let release = released(&setup);
    assert_restores(&release);
    let cuts = release.moves().array_windows().filter(|[from, to]| from.speed == to.speed && to.speed == Speed::Feed);
    let (along, all) = cuts.fold((0.0, 0.0), |(along, all), [from, to]| {
        assert!(
            (setup.machine_to_workpiece(to.rotary).direction(V3::z()).angle(&V3::z()).to_degrees() - 45.0).abs() < 5.0
        );
        (along + (to.centre - from.centre).z.abs(), all + (to.centre - from.centre).xy().norm())
    });
    assert!(along > 2.0 * all, "{along} {all}");
}

#[test]
fn turning_the_tool_keeps_the_surface_and_changes_the_angles_smoothly() {
    let both_sides = |z: f64, u: f64| Vane::patch(z, u) + Vane::patch(z, -u);
    let [plain, turned] = [false, true].map(|compensate| {
        let setup = Setup::simulated(Vane::part(
            &format!("[distortion]\ncompensate = {compensate}\nlead_deg = 40\n{COARSE}"),
            &[],
        ));
        let blade = setup.part.weld();
        let mut scan = BENT.scan(&both_sides);
        let restored = Restored::locate(blade, &mut scan, Policy::Never, &mut Account::default()).unwrap();
        Draft::plan(&setup, &Operation::weld(&restored)).verify().unwrap()
    });
    let places = (0..60).map(|i| (23.0 + f64::from(i) / 6.0, FRAC_PI_2 + 0.33 * f64::from(i).sin()));
    for (z, u) in places.flat_map(|(z, u)| [(z, u), (z, -u)]) {
        let [before, after] = [&plain, &turned].map(|release| left(release, z, u).min(both_sides(z, u)));
        assert!((before - after).abs() < 0.002, "{z} {u}: {before} {after}");
    }
    let Some(Ok(Compensation { balance, .. })) = &turned.forecast().compensation else { panic!("not compensated") };
    assert!((balance.side1.area_mm2 / 64.0 - 1.0).abs() < 0.1 && (balance.side1.angles.lead - 40.0).abs() <= 10.0);
    // The lead as the posted moves have it, with the table turned back.
    let setup = Setup::simulated(Vane::part("", &[]));
    let mut leads = Vec::new();
    for [from, to] in turned.moves().array_windows().filter(|[_, to]| to.speed == Speed::Feed) {
        assert!(from.rotary.distance(to.rotary) < 1.5);
        if (to.centre - BENT.above(28.0, FRAC_PI_2, 4.0)).norm() < 3.0 {
            leads.push(
                setup
                    .machine_to_workpiece(to.rotary)
                    .direction(V3::z())
                    .dot(&(to.centre - from.centre).normalize())
                    .asin()
                    .to_degrees(),
            );
        }
    }
    let engagement = turned.forecast().engagement.as_ref().unwrap();
    let planned = engagement.flanks.iter().find(|flank| flank.name == "suction side").unwrap().angles.lead;
    assert!(leads.len() > 20 && planned > 25.0 && leads.iter().all(|lead| (lead - planned).abs() < 2.0), "{leads:?}");
    assert!(engagement.seam.first().unwrap().thickest_mm > 5.0 * engagement.seam.last().unwrap().thickest_mm);
}

#[test]
fn with_feed_slows_the_larger_flank_alone() {
    let setup =
        Setup::simulated(Vane::part(&format!("[distortion]\ncompensate = true\nwith_feed = true\n{COARSE}"), &[]));
    let mut scan = BENT.scan(&|z, u| Vane::patch(z, u) + Vane::patch(z, -u) * f64::from(z < 29.5));
    let restored = Restored::locate(setup.part.weld(), &mut scan, Policy::Never, &mut Account::default()).unwrap();
    let release = Draft::plan(&setup, &Operation::weld(&restored)).verify().unwrap();
    let Some(Ok(Compensation { feeds: Some(feeds), .. })) = &release.forecast().compensation else {
        panic!("no feeds")
    };
    let share_near = |u: f64| {
        let near = release.moves().iter().filter(|to| (to.centre - BENT.above(28.0, u, 4.0)).norm() < 2.0);
        let finishing = near.filter(|to| to.speed == Speed::Feed && restored.target.foot(to.centre).height_mm < 4.01);
        finishing.map(|to| to.feed_share).fold(0.0, f64::max)
    };
    let slowed = feeds[0].feed_per_tooth_mm / feeds[1].feed_per_tooth_mm;
    assert!(slowed < 0.95 && feeds[0].stepover_mm == feeds[1].stepover_mm, "{feeds:?}");
    assert!((share_near(FRAC_PI_2) - slowed).abs() < 1e-9 && share_near(-FRAC_PI_2) == 1.0);
}

#[test]
fn angles_that_a_cannot_reach_are_no_candidates() {
    let mut setup =
        Setup::simulated(Vane::part(&format!("[distortion]\ncompensate = true\nradius_deg = 90\n{COARSE}"), &[]));
    setup.machine.travel.a_deg = recontour_machine::RotaryTravel::Limited([-50.0, 50.0]);
    let release = released(&setup);
    let Some(Ok(chosen)) = &release.forecast().compensation else { panic!("not compensated") };
    assert!(chosen.balance.side1.angles.axis()[1] < -0.64 && chosen.warning().is_some(), "{:?}", chosen.balance);
}

#[test]
fn a_weld_whose_cut_would_bring_the_ball_into_a_zone_is_refused() {
    let verified = |to_mm: f64| {
        let zone = format!("[[zone]]\nname = 'root'\nspan_mm = [0, {to_mm}]\nno_cut = true\n{COARSE}");
        let setup = Setup::simulated(Vane::part(&zone, &[]));
        Draft::plan(&setup, &Operation::weld(&restored(&setup))).verify().map(drop).map_err(|it| it.to_string())
    };
    // The patch begins at 24 mm, and the ball has a radius of 4 mm.
    assert!(verified(18.0).is_ok() && verified(21.0).unwrap_err().contains("root"), "{:?}", verified(21.0));
}
