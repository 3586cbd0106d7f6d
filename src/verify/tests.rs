//! Our own programs pass, and each way of spoiling one is refused.

use std::sync::LazyLock;

use super::*;
use crate::adapt::worn::Worn;
use crate::cell::plan::Release;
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
        finishing_klartext(&SETUP, &OBSTACLES, &post::klartext::finishing(&SETUP, &moves)).unwrap_err(),
        finishing_clsf(&OBSTACLES, &post::clsf::finishing(&SETUP, &moves)).unwrap_err(),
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
        let refusal = finishing_klartext(&SETUP, &OBSTACLES, &RELEASE.klartext().replace(from, to)).unwrap_err();
        assert!(refusal.to_string().contains(said), "{refusal}");
    }
    for (from, to, said) in [("LOAD/", "CIRCLE/", "is not understood"), ("MILL,8.0", "MILL,6.0", "ball-end mill")] {
        let refusal = finishing_clsf(&OBSTACLES, &RELEASE.clsf().replace(from, to)).unwrap_err();
        assert!(refusal.to_string().contains(said), "{refusal}");
    }
}

#[test]
fn a_scan_that_brings_the_head_down_on_the_blade_is_refused() {
    let mut path = toolpath::scan::plan(&SETUP);
    scan_klartext(&SETUP, &post::klartext::scan(&SETUP, &path)).unwrap();
    path.views[1].points.iter_mut().for_each(|point| point.z -= 75.0);
    let refusal = scan_klartext(&SETUP, &post::klartext::scan(&SETUP, &path)).unwrap_err();
    assert!(matches!(refusal, Refusal::TooClose { what: "the sensor's head", .. }), "{refusal}");
}
