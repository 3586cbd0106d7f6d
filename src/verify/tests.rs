//! Our own programs pass, and each way of spoiling one is refused.

use std::sync::LazyLock;

use super::motion::Motion;
use super::read::Step;
use super::*;
use crate::adapt::worn::Worn;
use crate::cell::plan::{Draft, Release};
use crate::cell::scan::{ScanProgram, datum_program};
use crate::geometry::frames::Point;
use crate::geometry::kinematics::{Axes, Rotary};
use crate::machine::{MachineFile, Setup};
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::testing::Shape;
use crate::toolpath::{Move, Speed, finish};
use crate::{adapt, post, toolpath};

const COARSE: &str = "[cutting]\nstepover_mm = 0.4\nscallop_mm = 0.01\n";

static SETUP: LazyLock<Setup> = LazyLock::new(|| Shape::THIN.setup(COARSE));
static WORN: LazyLock<Worn> = LazyLock::new(|| Worn::measure(&SETUP.part, &Shape::THIN.scan(|_| 0.8)).unwrap());
static RELEASE: LazyLock<Release> = LazyLock::new(|| release(&SETUP).unwrap());
static VERIFIER: LazyLock<Verifier> = LazyLock::new(|| Verifier::new(&SETUP, &WORN, RELEASE.target()));
static MOVES: LazyLock<Vec<Move>> = LazyLock::new(|| finish::plan(&SETUP, RELEASE.target(), &*VERIFIER));

fn release(setup: &Setup) -> Result<Release, Refusal> {
    let target = adapt::target(&setup.part, &WORN, &adapt::seat(&setup.part, &WORN).unwrap())?;
    Draft::plan(setup, &WORN, &target).verify()
}

/// The same blade, with more keys in its part file and one change to the machine file.
fn varied(keys: &str, (from, to): (&str, &str)) -> Setup {
    let machine = MachineFile::parse(&SETUP.machine.text.replace(from, to)).unwrap();
    Setup::new(machine, Shape::THIN.part(&format!("{COARSE}{keys}")))
}

/// Why the plain program is refused in another setup.
fn plain_refused(setup: &Setup) -> Refusal {
    Verifier::new(setup, &WORN, RELEASE.target()).judge(Dialect::Klartext, "it", RELEASE.klartext()).err().unwrap()
}

/// What both dialects are refused for, after a change to the move in the middle of a pass at the nose.
/// The sound program's proof must not cover for them.
fn spoilt(spoil: impl Fn(&mut Move)) -> [Refusal; 2] {
    let mut moves = MOVES.clone();
    let above_tip = RELEASE.target().surface.at(20.0, 0.5) + V3::z() * 4.0;
    let distance = |at: &Move| (at.centre - above_tip).norm();
    let cutting = moves.iter_mut().filter(|at| at.speed == Speed::Feed);
    spoil(cutting.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap());
    let proof = VERIFIER.judge(Dialect::Klartext, "it", RELEASE.klartext()).unwrap();
    [Dialect::Klartext, Dialect::Clsf].map(|dialect| {
        VERIFIER
            .read(dialect, "it", &post::finishing(dialect, &SETUP, &moves))
            .and_then(|it| VERIFIER.prove(it, Some(&proof)))
            .err()
            .unwrap()
    })
}

#[test]
fn our_own_programs_pass_with_the_figures_that_were_planned() {
    let figures = RELEASE.figures();
    assert!(figures.gouge_mm < 0.001 && figures.rapid_clearance_mm > 0.5, "{figures:?}");
    assert!((0.007..0.011).contains(&figures.scallop_mm) && figures.left_mm < 0.012, "{figures:?}");
    assert!((figures.deepest_cut_mm / RELEASE.target().deepest_cut - 1.0).abs() < 0.2, "{figures:?}");
    assert!((figures.depth_of_cut_mm - figures.deepest_cut_mm).abs() < 0.002, "{figures:?}");
    let feeds = MOVES.array_windows().filter(|[_, to]| to.speed == Speed::Feed);
    let minutes = feeds.map(|[from, to]| (to.centre - from.centre).norm()).sum::<f64>() / 2005.0;
    assert!((figures.feed_minutes / minutes - 1.0).abs() < 0.02 && figures.cycle_minutes > minutes, "{figures:?}");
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
    for refusal in spoilt(|at| at.rotary.a = 170.0) {
        assert!(matches!(refusal, Refusal::OutOfTravel { axis: 'A', .. }), "{refusal}");
    }
}

#[test]
fn the_side_of_the_tool_must_not_cut_the_nose() {
    // The ball hangs beside the nose and clear of it, and the shank is clear too.
    let tip = RELEASE.target().surface.at(20.0, 0.5);
    let rotary = Rotary { a: -90.0, c: 0.0 };
    let at = |z: f64, speed| Move { centre: tip + V3::new(0.0, -1.8, z), rotary, speed, feed_share: 1.0 };
    let moves = [at(30.0, Speed::Rapid), at(3.95, Speed::Feed), at(30.0, Speed::Feed)];
    let refusal = VERIFIER.judge(Dialect::Clsf, "it", &post::finishing(Dialect::Clsf, &SETUP, &moves)).err().unwrap();
    assert!(matches!(refusal, Refusal::Gouge { what, depth_mm: 0.04..0.06, .. } if what.contains("side")), "{refusal}");
}

#[test]
fn without_tool_centre_point_control_the_tool_goes_on_an_arc() {
    let centre = V3::new(20.0, 0.0, 60.0);
    let strays = [true, false].map(|follows_table| {
        let step = |a: f64| {
            let (rotary, tool_point) = (Rotary { a, c: 0.0 }, SETUP.tool_length() - 4.0);
            let linear = SETUP.machine_to_workpiece(rotary).inverse().point(Point::new(centre)).coordinates();
            let axes = Axes { linear: linear + V3::z() * tool_point, rotary };
            let (speed, seconds) = (Speed::Feed, Some(1.0));
            Step { block: 1, axes, speed, follows_table, spindle_on: true, spindle_deg: 0.0, seconds, tool_point }
        };
        let motion = Motion::of(&SETUP, &[step(-10.0), step(10.0)], &|_| String::new()).unwrap();
        motion.segments.iter().map(|segment| (segment.to.centre - centre).norm()).fold(0.0, f64::max)
    });
    let lever = SETUP.placement.transform().point(Point::new(centre)).coordinates().z - 50.0;
    assert!(strays[0] < 1e-9 && (strays[1] - lever * (1.0 - 10_f64.to_radians().cos())).abs() < 0.01, "{strays:?}");
}

#[test]
fn another_dialect_is_seen_to_follow_the_same_path() {
    let [klartext, clsf] =
        [(Dialect::Klartext, RELEASE.klartext()), (Dialect::Clsf, RELEASE.clsf())].map(|(dialect, text)| {
            let place = |_: usize| String::new();
            Motion::of(&SETUP, &read::steps(dialect, &SETUP, text, &place).unwrap(), &place).unwrap()
        });
    assert!(clsf.strays_from(&klartext, 0.001, 1e-4).unwrap() < 0.0003);
    let mut shorter = clsf;
    shorter.segments.truncate(shorter.segments.len() / 2);
    assert!(shorter.strays_from(&klartext, 0.001, 1e-4).is_none());
}

#[test]
fn a_coarse_stepover_is_refused_for_its_scallop() {
    let refusal = plain_refused(&Shape::THIN.setup("[cutting]\nmax_left_mm = 0.1"));
    assert!(matches!(refusal, Refusal::Scallop { height_mm: 0.007..0.011, .. }), "{refusal}");
}

#[test]
fn a_deep_cut_is_split_into_layers_only_where_there_is_material() {
    let (plain, limit) = (RELEASE.figures(), 0.4 * RELEASE.figures().deepest_cut_mm);
    let setup = varied(&format!("[tool]\nmax_depth_mm = {limit}"), ("", ""));
    assert!(matches!(plain_refused(&setup), Refusal::CutTooDeep { .. }));
    let figures = release(&setup).unwrap().figures().clone();
    assert!((0.7 * limit..limit).contains(&figures.depth_of_cut_mm), "{figures:?}");
    assert!(figures.passes > plain.passes && figures.feed_minutes < 2.5 * plain.feed_minutes, "{figures:?} {plain:?}");
}

#[test]
fn the_feed_is_lowered_for_a_slow_rotary_axis() {
    let setup = varied("", ("a_deg_per_s = 240.0", "a_deg_per_s = 5.0"));
    assert!(matches!(plain_refused(&setup), Refusal::TurnsTooFast { axis: 'A', .. }));
    let figures = release(&setup).unwrap().figures().clone();
    assert!(figures.feed_minutes > 1.5 * RELEASE.figures().feed_minutes, "{figures:?}");
}

#[test]
fn the_tool_tilts_away_smoothly_and_keeps_its_inclination() {
    let cases = [
        // A jaw along one flank, a wall past the root, and a table that tilts one way.
        ("[[fixture]]\nmin_mm = [-30, 30, 0]\nmax_mm = [30, 60, 125]", ("", ""), "the fixture"),
        ("[[fixture]]\nmin_mm = [-50, -60, 0]\nmax_mm = [-30, 60, 175]", ("", ""), "the fixture"),
        ("", ("[-120.0, 120.0]", "[-5.0, 120.0]"), "needs A"),
    ];
    for (keys, change, said) in cases {
        let setup = varied(keys, change);
        assert!(plain_refused(&setup).to_string().contains(said), "{keys}");
        let release = release(&setup).unwrap_or_else(|refusal| panic!("{keys}: {refusal}"));
        let surface = &release.target().surface;
        let moves = finish::plan(&setup, release.target(), &Verifier::new(&setup, &WORN, release.target()));
        let is_cut = |[from, to]: &&[Move; 2]| from.speed == Speed::Feed && to.speed == Speed::Feed;
        let mut on_surface = 0;
        for [from, to] in moves.array_windows().filter(is_cut) {
            assert!(from.rotary.distance(to.rotary) <= 6.0 * (to.centre - from.centre).norm(), "{keys}");
            let start = crate::geometry::V2::new(to.centre.x, if to.centre.y > 0.0 { 0.8 } else { 0.2 });
            let foot = surface.foot(to.centre, start);
            let normal = to.centre - surface.at(foot.x, foot.y);
            if (normal.norm() - 4.0).abs() < 1e-5 {
                on_surface += 1;
                assert!(normal.angle(&to.rotary.tool_axis()).to_degrees() > 11.5, "{keys}");
            }
        }
        assert!(on_surface > 200, "{on_surface}");
    }
}

#[test]
fn what_no_tilt_can_clear_is_refused() {
    let lid = varied("[[fixture]]\nmin_mm = [-200, -200, 145]\nmax_mm = [200, 200, 150]", ("", ""));
    assert!(matches!(release(&lid), Err(Refusal::Collision { with: "the fixture", .. })));
    let spindle = varied("", ("[table]", "[spindle]\ndiameter_mm = 400\n[table]"));
    assert!(matches!(plain_refused(&spindle), Refusal::Collision { what: "the spindle", with: "the table", .. }));
}

#[test]
fn what_is_not_understood_or_not_ours_is_refused() {
    let refusal = |dialect: Dialect, text: String| VERIFIER.judge(dialect, "it", &text).err().unwrap();
    let changes = [
        (" M128", " CC X+0 Y+0", "is not understood"),
        (" M128", " M8", "neither M128 nor M91"),
        (" M3\r", " M5\r", "spindle off"),
        ("TOOL CALL 1", "TOOL CALL 2", "calls tool 2"),
        ("Q339=+1", "Q339=+4", "preset 1"),
        ("END PGM", "; END PGM", "no END PGM"),
    ];
    for (from, to, said) in changes {
        let refusal = refusal(Dialect::Klartext, RELEASE.klartext().replace(from, to));
        assert!(refusal.to_string().contains(said), "{refusal}");
    }
    for (from, to, said) in [("LOAD/", "CIRCLE/", "is not understood"), ("MILL,8.0", "MILL,6.0", "ball-end mill")] {
        let refusal = refusal(Dialect::Clsf, RELEASE.clsf().replace(from, to));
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
