//! Programs that are right in their geometry, but would harm the machine or the blade in the setup that they meet.

use recontour_adaption::Operation;
use recontour_adaption::testing::Shape;
use recontour_cam::toolpath::Move;
use recontour_cam::{Setup, post};
use recontour_geometry::axes::Rotary;
use recontour_geometry::{Interval, V3};
use recontour_machine::testing::LAYOUTS;
use recontour_machine::{DialectId, Machine, Speed};
use recontour_refusal::Refusal;
use recontour_testing::Edit;
use recontour_verify::Verifier;

use super::edge::{COARSE, OPERATION, RELEASE, SETUP, WORN, plain_refused, release, text, varied};
use crate::{AirCut, Draft, ScanProgram};

const ALL_DIALECTS: (&str, &str) =
    ("[programs]", "[programs]\ndialects = ['linuxcnc', 'linuxcnc-joints', 'sinumerik', 'fanuc']");
const UPRIGHT: &str = "[placement]\nrotate_deg = [0, -90, 0]\nshift_mm = [0, 0, 200]\n";

#[track_caller]
fn refused(setup: &Setup) -> Refusal {
    release(setup).err().unwrap()
}

#[test]
fn every_layout_scans_and_cuts_a_lying_and_an_upright_blade_in_every_dialect() {
    for (name, _) in LAYOUTS {
        // A chuck holds a blade along its axis, which for this blade is lying.
        for keys in ["", UPRIGHT].into_iter().take(if name == "b-head-a-rotary" { 1 } else { 2 }) {
            let part = Shape::THIN.part(&format!("{COARSE}{keys}"));
            let setup = Setup::new(Machine::example(name, &[ALL_DIALECTS]), part.into());
            ScanProgram::plan(&setup).unwrap_or_else(|refusal| panic!("{name} {keys}: {refusal}"));
            let release = release(&setup).unwrap_or_else(|refusal| panic!("{name} {keys}: {refusal}"));
            assert!(release.programs().count() == 6 && release.figures().left_mm < 0.012, "{name} {keys}");
        }
    }
}

#[test]
fn the_sensor_and_the_probe_are_never_spun() {
    for number in [98, 99] {
        let setup = varied(&format!("[tool]\nnumber = {number}"), &[]);
        assert!(matches!(refused(&setup), Refusal::ToolNumberTaken { .. }));
        assert!(matches!(ScanProgram::plan(&setup), Err(Refusal::ToolNumberTaken { .. })));
    }
}

#[test]
fn speeds_and_feeds_are_judged_from_the_posted_text() {
    let setup = varied("", &[ALL_DIALECTS, ("[table]", "[spindle]\nmax_rpm = 12000\n[table]")]);
    let verifier = Verifier::new(setup.sheet(), &OPERATION.model);
    for (dialect, text) in release(&setup).unwrap().programs() {
        let word = if dialect == DialectId::Clsf { "RPM," } else { " S" };
        let at = |rpm: u32| verifier.judge(dialect, "it", &text.edit(&format!("{word}4178"), &format!("{word}{rpm}")));
        assert!(matches!(at(41), Err(Refusal::ChipTooThick { chip_mm: 7.0..9.0, .. })), "{dialect:?}");
        assert!(matches!(at(12_001), Err(Refusal::SpinsTooFast { limit_rpm: 12_000.0, .. })), "{dialect:?}");
    }
    let too_fast = plain_refused(&varied("[tool]\nmax_speed_m_min = 100", &[]));
    assert!(matches!(too_fast, Refusal::SpinsTooFast { limit_rpm: 3978.0..3980.0, .. }), "{too_fast}");
    let small = Shape::THIN.part("[tool]\ndiameter_mm = 2\nflutes = 2").file.cutting;
    assert!((small.feed_mm_min / (2.0 * small.spindle_rpm) - 0.04).abs() < 0.001);
}

#[test]
fn travel_is_in_the_controls_own_signs() {
    let changes = [("[kinematics]", "[kinematics]\na_reversed = true"), ("[-120.0, 120.0]", "[-120.0, 30.0]")];
    let release = release(&varied("", &changes)).unwrap();
    let words = release.program(DialectId::Klartext).unwrap().text.split_whitespace();
    let tilts = Interval::around(words.filter_map(|word| word.strip_prefix('A')?.parse().ok()));
    assert!(tilts.low < -60.0 && tilts.low > -120.0 && tilts.high <= 30.0, "{tilts:?}");
}

#[test]
fn a_program_without_m126_is_refused_where_it_passes_zero() {
    let text = text(DialectId::Klartext).edit("M126", "M127");
    let judged = |travel: &str| {
        let setup = varied("", &[("retract_z_mm", &format!("{travel}\nretract_z_mm"))]);
        Verifier::new(setup.sheet(), &OPERATION.model).judge(DialectId::Klartext, "it", &text).map(drop)
    };
    assert!(judged("").unwrap_err().to_string().contains("the long way round"));
    assert!(judged("c_deg = 'modulo'").is_err() && judged("c_deg = 'endless'").is_ok());
}

#[test]
fn a_part_inside_the_table_is_refused() {
    let setup = varied("[placement]\nshift_mm = [0, 0, -200]", &[]);
    assert!(matches!(refused(&setup), Refusal::InsideTable { .. }));
    assert!(ScanProgram::plan(&setup).is_err());
}

/// The plain operation, beside a wall that only the scan shows. Distance and heights are from the nose at mid-span.
fn beside_wall(aside_mm: f64, heights: Interval) -> Operation<'static> {
    let nose = RELEASE.target().surface.at(20.0, 0.5);
    let steps = Interval::new(-6.0, 6.0).stepped(0.3);
    let row = |z: f64| steps.clone().into_iter().map(move |x| nose + V3::new(x, aside_mm, z));
    let points: Vec<V3> = heights.stepped(0.3).into_iter().flat_map(row).collect();
    Operation::edge(SETUP.part.edge(), &WORN, RELEASE.target()).among(&points)
}

#[test]
fn what_only_the_scan_shows_is_avoided_or_refused() {
    let is_seen =
        |refusal: Refusal| matches!(refusal, Refusal::Collision { with, .. } if with.contains("the scan shows"));
    let jaw = beside_wall(4.5, Interval::new(-4.0, 0.0));
    assert!(is_seen(Draft::plan(&SETUP, &jaw).verify().err().unwrap()));

    let neighbour = beside_wall(40.0, Interval::new(-20.0, 5.0));
    let plain =
        Verifier::new(SETUP.sheet(), &neighbour.model).judge(DialectId::Klartext, "it", text(DialectId::Klartext));
    assert!(is_seen(plain.err().unwrap()));
    assert!(Draft::plan(&SETUP, &neighbour).verify().unwrap().figures().holder_clearance_mm < 10.0);
}

#[test]
fn a_thick_shank_and_the_machines_own_bodies_are_in_the_way() {
    let beside = beside_wall(14.0, Interval::new(-26.0, -22.0));
    let with_tool = |keys: &str| {
        let setup = Setup { placement: SETUP.placement, ..varied(keys, &[]) };
        Verifier::new(setup.sheet(), &beside.model)
            .judge(DialectId::Klartext, "it", text(DialectId::Klartext))
            .map(drop)
    };
    with_tool("").unwrap();
    let refusal = with_tool("[tool]\nshank_diameter_mm = 40\nneck_length_mm = 8").unwrap_err();
    assert!(matches!(refusal, Refusal::Collision { what: "the tool", .. }), "{refusal}");

    // The tilted table brings the holder to where this box stands on the bed. On the cradle, the box would move away.
    let with_box = |on: &str| {
        let body = format!("[[body]]\non = '{on}'\nmin_mm = [-50, 60, -490]\nmax_mm = [50, 110, -480]\n[programs]");
        let setup = varied("", &[("[programs]", &body)]);
        Verifier::new(setup.sheet(), &OPERATION.model).judge(DialectId::Klartext, "it", text(DialectId::Klartext))
    };
    assert!(matches!(with_box("bed"), Err(Refusal::Collision { with, .. }) if with.contains("bed")));
}

#[test]
fn a_ball_cannot_sink_between_two_sections_beside_the_repair() {
    let lines = &OPERATION.model.parent;
    let distance = |point: V3| (point - Shape::THIN.place(20.0, [8.5, 0.7].into())).norm();
    let line = lines.iter().min_by(|a, b| distance(a.point).total_cmp(&distance(b.point))).unwrap();
    let next = lines.iter().skip_while(|it| it.point != line.point).nth(1).unwrap();
    let between = line.point.lerp(&line.ends[1], 0.5);
    let normal = (next.point - line.point).cross(&(line.ends[1] - line.point)).normalize();
    let normal = normal * normal.y.signum();
    let verdict = |height_mm: f64| {
        let rotary = Rotary { tilt: -60.0, turn: 0.0 };
        let at = |height_mm: f64, speed| Move {
            centre: between + normal * (4.0 + height_mm),
            rotary,
            speed,
            feed_share: 1.0,
        };
        let moves = [at(20.0, Speed::Rapid), at(height_mm, Speed::Feed), at(20.0, Speed::Feed)];
        let text = post::dialect(DialectId::Clsf).finishing(&SETUP, &moves);
        Verifier::new(SETUP.sheet(), &OPERATION.model).judge(DialectId::Clsf, "it", &text).err().unwrap()
    };
    let sunk = verdict(-0.007);
    assert!(matches!(sunk, Refusal::Gouge { what, depth_mm: 0.006..0.008, .. } if what.contains("beside")), "{sunk}");
    assert!(matches!(verdict(0.0), Refusal::MaterialLeft { .. }));
}

#[test]
fn where_the_travel_is_short_a_setup_that_works_is_named() {
    let narrow = [("x_mm = [-450.0, 450.0]", "x_mm = [-100.0, 100.0]")];
    let setup = varied("[placement]\nshift_mm = [150, 0, 150]", &narrow);
    for refusal in [refused(&setup), ScanProgram::plan(&setup).err().unwrap()] {
        let Refusal::OutOfTravel { axis: 'X', works: Some(advice), .. } = &refusal else { panic!("{refusal}") };
        let keys = advice.edit("it works with ", "[placement]\n").edit(" and ", "\n").edit(" in [placement]", "");
        assert!(release(&varied(&keys, &narrow)).is_ok(), "{advice}");
    }
}

#[test]
fn an_air_cut_keeps_the_true_guards_and_touches_nothing() {
    let air_cut = AirCut::plan(&SETUP, &OPERATION, 5.0).unwrap();
    assert!((3.5..5.0).contains(&air_cut.gap_mm), "{}", air_cut.gap_mm);
    let (_, text) = &air_cut.programs[0];
    assert!(text.contains("AIR CUT") && text.contains("THE TOOL LENGTH MUST BE 120.0000"));
    assert!(matches!(AirCut::plan(&SETUP, &OPERATION, 0.3), Err(Refusal::TooClose { .. })));
}
