//! Our own programs pass, and each way of spoiling one is refused.

use std::sync::LazyLock;

use super::*;
use crate::adapt::worn::Worn;
use crate::cell::plan::Release;
use crate::cell::scan::{ScanProgram, datum_program};
use crate::machine::MachineFile;
use crate::testing::Shape;
use crate::toolpath::{Move, finish};
use crate::{adapt, post, toolpath};

static SETUP: LazyLock<Setup> = LazyLock::new(|| Shape::THIN.setup("[cutting]\nstepover_mm = 0.4\nscallop_mm = 0.01"));
static WORN: LazyLock<Worn> = LazyLock::new(|| Worn::measure(&SETUP.part, &Shape::THIN.scan(|_| 0.8)).unwrap());
static RELEASE: LazyLock<Release> =
    LazyLock::new(|| Release::plan(&SETUP, &WORN, &adapt::seat(&SETUP.part, &WORN).unwrap()).unwrap());
static OBSTACLES: LazyLock<Obstacles> = LazyLock::new(|| Obstacles::new(&SETUP.part, &WORN, RELEASE.target()));

/// What both dialects are refused for, after a change to the move in the middle of a pass at the nose.
fn spoilt(spoil: impl Fn(&mut Move)) -> [Refusal; 2] {
    let (placement, travel) = (SETUP.placement.transform(), SETUP.machine.travel.a());
    let mut moves = finish::plan(RELEASE.target(), &SETUP.part.file, &placement, travel).moves;
    let above_tip = RELEASE.target().surface.at(20.0, 0.5) + V3::z() * 4.0;
    let distance = |at: &Move| (at.centre - above_tip).norm();
    let cutting = moves.iter_mut().filter(|at| at.speed == Speed::Feed);
    spoil(cutting.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap());
    [
        finishing(Dialect::Klartext, &SETUP, &OBSTACLES, &post::klartext::finishing(&SETUP, &moves)).unwrap_err(),
        finishing(Dialect::Clsf, &SETUP, &OBSTACLES, &post::clsf::finishing(&SETUP, &moves)).unwrap_err(),
    ]
}

#[test]
fn our_own_programs_pass() {
    let figures = RELEASE.figures();
    assert!(figures.gouge_mm < 0.001 && figures.rapid_clearance_mm > 0.5, "{figures:?}");
}

#[test]
fn one_point_too_deep_is_refused_with_its_depth() {
    for refusal in spoilt(|at| at.centre.z -= 0.01) {
        assert!(matches!(refusal, Refusal::Gouge { depth_mm: 0.009..0.011, span_mm: 17.0..23.0, .. }), "{refusal}");
    }
}

#[test]
fn a_rapid_on_the_blade_is_refused() {
    for refusal in spoilt(|at| at.speed = Speed::Rapid) {
        assert!(matches!(refusal, Refusal::TooClose { what: "the tool at rapid", .. }), "{refusal}");
    }
}

#[test]
fn an_axis_past_its_travel_is_refused() {
    let [refusal, _] = spoilt(|at| at.rotary.a = 170.0);
    assert!(matches!(refusal, Refusal::OutOfTravel { axis: 'A', .. }), "{refusal}");
}

#[test]
fn what_is_not_understood_or_not_ours_is_refused() {
    let changes = [
        (" M128", " CC X+0 Y+0", "is not understood"),
        (" M128", " M8", "neither M128 nor M91"),
        (" M3\r", " M5\r", "spindle off"),
        ("TOOL CALL 1", "TOOL CALL 2", "calls tool 2"),
        ("Q339=+1", "Q339=+4", "preset 1"),
        ("END PGM", "; END PGM", "no END PGM"),
    ];
    for (from, to, said) in changes {
        let refusal =
            finishing(Dialect::Klartext, &SETUP, &OBSTACLES, &RELEASE.klartext().replace(from, to)).unwrap_err();
        assert!(refusal.to_string().contains(said), "{refusal}");
    }
    for (from, to, said) in [("LOAD/", "CIRCLE/", "is not understood"), ("MILL,8.0", "MILL,6.0", "ball-end mill")] {
        let refusal = finishing(Dialect::Clsf, &SETUP, &OBSTACLES, &RELEASE.clsf().replace(from, to)).unwrap_err();
        assert!(refusal.to_string().contains(said), "{refusal}");
    }
}

fn scan_program(setup: &Setup) -> Result<ScanProgram, Refusal> {
    ScanProgram::of_part(setup, toolpath::scan::plan(setup)?)
}

fn on_linuxcnc(keys: &str) -> Setup {
    let text =
        SETUP.machine.text.replace("[cnc]", "[linuxcnc]").replace("[kinematics]", "[kinematics]\na_reversed = true");
    Setup::new(MachineFile::parse(&text).unwrap(), Shape::THIN.part(keys))
}

#[test]
fn the_sensors_body_is_kept_off_blade_fixture_and_table_in_both_dialects() {
    let cases = [
        ("[[fixture]]\nmin_mm = [-20, 60, 0]\nmax_mm = [20, 90, 80]", None),
        ("[[fixture]]\nmin_mm = [-20, 60, 0]\nmax_mm = [20, 90, 170]", Some("the fixture")),
        ("[placement]\nrotate_deg = [0, -90, 0]\nshift_mm = [0, 0, 20]", Some("the table")),
    ];
    for (keys, expected) in cases {
        for setup in [Shape::THIN.setup(keys), on_linuxcnc(keys)] {
            match scan_program(&setup) {
                Err(Refusal::HeadTooClose { what, .. }) => assert_eq!(Some(what), expected),
                other => assert!(other.is_ok() && expected.is_none(), "{keys}: {:?}", other.err()),
            }
        }
    }
    let mut path = toolpath::scan::plan(&SETUP).unwrap();
    path.views[0].points.iter_mut().for_each(|point| point.z -= 72.0);
    assert!(matches!(ScanProgram::of_part(&SETUP, path), Err(Refusal::HeadTooClose { what: "the blade", .. })));
}

#[test]
fn g_code_has_the_controls_signs_and_is_read_strictly() {
    let setup = on_linuxcnc("");
    let (text, scene) = (scan_program(&setup).unwrap().text().to_owned(), Scene::of(&setup));
    let tilt = toolpath::scan::plan(&setup).unwrap().views[1].rotary.a;
    let tilts: Vec<&str> = text.split_whitespace().filter(|word| word.starts_with('A')).collect();
    assert_eq!(tilts[1], format!("A{:+.4}", -tilt));
    for (from, to) in [("G53 G1", "G1"), ("M5", "M3"), ("T99", "T1"), ("\nM2", ""), ("G21", "G20"), (" F3000", " A0")] {
        assert!(
            matches!(scan::check(&setup.machine, &scene, &text.replace(from, to)), Err(Refusal::Unverifiable { .. })),
            "{to}"
        );
    }
}

#[test]
fn a_datum_point_that_does_not_stand_free_is_refused() {
    let keys = "[[fixture]]\nmin_mm = [-60, -40, 0]\nmax_mm = [60, 40, 100]\n\
                [[datum]]\nat_mm = [60, 0, 95]\ntowards = '-x'\n\
                [[datum]]\nat_mm = [0, -40, 95]\ntowards = '+y'\n\
                [[datum]]\nat_mm = [50, 30, 100]\ntowards = '-z'\n";
    let program = |from: &str, to: &str| datum_program(&Shape::THIN.setup(&keys.replace(from, to)));
    assert!(program(keys, "").unwrap().is_none() && program("", "").unwrap().is_some());
    assert!(program("'+y'", "'-y'").unwrap_err().to_string().contains("would meet the fixture"));
    assert!(program("50, 30", "0, 0").unwrap_err().to_string().contains("would meet the blade"));
}
