//! Every dialect, posted and read back, follows the planned path.

mod foreign;
mod fuzz;
mod guards;
mod saved;

use recontour_adaption::testing::Shape;
use recontour_cam::toolpath::Move;
use recontour_cam::{Setup, post};
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::Point;
use recontour_machine::{Machine, Speed};

use super::*;

const COARSE: &str = "[cutting]\nstepover_mm = 1.0\nscallop_mm = 0.05\n";
/// What four decimals of three lengths and two angles can come to.
const ROUNDING: f64 = 0.0003;

fn place(block: usize) -> String {
    format!("block {block}")
}

fn planned(setup: &Setup) -> Vec<Move> {
    let mut moves = crate::tests::planned(setup);
    moves.iter_mut().step_by(7).for_each(|slowed| slowed.feed_share *= 0.4);
    moves
}

/// The tool point and the tool's axis in the workpiece's frame, a `share` of the way through a step.
fn tool_at(setup: &Setup, from: &Step, to: &Step, share: f64) -> (V3, V3) {
    let chain = setup.machine.kinematics;
    let on_work = |linear: V3, rotary| {
        let on_table = chain.tool_point(recontour_geometry::axes::Axes { linear, rotary }, to.tool_point_mm);
        setup.placement.transform().inverse().point(Point::new(on_table)).coordinates()
    };
    let a = from.axes;
    let b = to.axes;
    let rotary = from.axes.rotary.lerp(to.axes.rotary, share);
    let point = if to.tcp_active {
        on_work(a.linear, a.rotary).lerp(&on_work(b.linear, b.rotary), share)
    } else {
        on_work(a.linear.lerp(&b.linear, share), rotary)
    };
    (point, setup.sheet().tool_axis(rotary))
}

fn follows(dialect: DialectId, setup: &Setup, moves: &[Move]) {
    let control = finishing(dialect, setup.sheet(), &post::dialect(dialect).finishing(setup, moves), &place).unwrap();
    assert_eq!(control.assumed, [], "{dialect:?}");
    let steps = control.steps;
    let file = setup.part.file();
    let wanted = |at: &Move| {
        let axis = setup.sheet().tool_axis(at.rotary);
        (at.centre + axis * (setup.sheet().tool_length() - steps[0].tool_point_mm - file.tool.radius()), axis)
    };
    let reaches = |step: &Step, at: &Move| {
        let (point, axis) = tool_at(setup, step, step, 1.0);
        let wanted = wanted(at);
        (point - wanted.0).norm() < ROUNDING && (axis - wanted.1).norm() < 1e-4
    };
    let start = steps.iter().position(|step| reaches(step, &moves[0])).unwrap();
    let above = steps[start - 1].axes;
    let first = steps[start].axes;
    let retract_z_mm = setup.machine.travel.retract_z_mm;
    assert!(above.linear.z > retract_z_mm - 10.01 && (above.linear - first.linear).xy().norm() < 0.002, "{dialect:?}");

    let mut pairs = steps[start..].array_windows();
    for [from, to] in moves.array_windows() {
        let origin = wanted(from).0;
        let way = wanted(to).0 - wanted(from).0;
        let is_rapid = to.speed == Speed::Rapid;
        let mut seconds = 0.0;
        let allowed = ROUNDING + if is_rapid { 0.01 } else { file.cutting.chord_tolerance_mm };
        loop {
            let [before, step] = pairs.next().unwrap();
            for share in [0.25, 0.5, 1.0] {
                let off = tool_at(setup, before, step, share).0 - origin;
                let error = (off - way * (off.dot(&way) / way.norm_squared().max(1e-12)).clamp(0.0, 1.0)).norm();
                assert!(error < allowed, "{dialect:?}, block {}: {error}", step.block);
            }
            assert!(step.spindle_on && (step.speed == to.speed || (is_rapid && dialect == DialectId::LinuxCnc)));
            seconds += step.seconds.unwrap_or(0.0);
            if reaches(step, to) {
                break;
            }
        }
        let planned = 60.0 * way.norm() / (file.cutting.feed_mm_min * to.feed_share);
        let most = 1.02 * planned + 1e-3;
        assert!(is_rapid || (0.999 * planned - 1e-3..most).contains(&seconds), "{dialect:?}: {seconds} for {planned}");
    }
    let last = steps.last().unwrap();
    assert!(dialect == DialectId::Clsf || (last.axes.linear.z == retract_z_mm && !last.spindle_on));
    steps.iter().try_for_each(|step| setup.machine.check_travel(step.axes, || format!("{dialect:?}"))).unwrap();
}

#[test]
fn every_dialect_follows_the_planned_path() {
    let machines = [
        Machine::simulated(&[]),
        Machine::simulated(&[("[kinematics]", "[kinematics]\na_reversed = true"), ("= \"tip\"", "= 'centre'")]),
        Machine::simulated(&[
            ("[kinematics]", "[kinematics]\nc_reversed = true"),
            ("[programs]", "[programs]\nfanuc_turns_with_table = false"),
        ]),
        Machine::simulated(&[("[cnc]", "[linuxcnc]")]),
        Machine::example("ac-table", &[("[programs]", "[programs]\nfanuc_sign_gives_direction = true")]),
    ];
    for turned in ["[0, 0, 0]", "[0, -80, 30]"] {
        let mut setup = Setup::simulated(
            Shape::THIN.part(&format!("{COARSE}[placement]\nrotate_deg = {turned}\nshift_mm = [9, -7, 90]")),
        );
        let moves = planned(&setup);
        for machine in &machines {
            setup.machine = machine.clone();
            for dialect in DialectId::ALL {
                follows(dialect, &setup, &moves);
            }
        }
    }
}

#[test]
fn every_dialect_follows_the_planned_path_on_every_layout() {
    for (name, _) in recontour_machine::testing::LAYOUTS {
        for keys in ["", "fanuc_turns_with_table = false"] {
            let machine = Machine::example(name, &[("[programs]", &format!("[programs]\n{keys}"))]);
            // Beside the pole the turn follows the passes round the nose, so they must not lie too far apart.
            let setup = Setup::new(machine, Shape::THIN.part(crate::tests::COARSE).into());
            let moves = planned(&setup);
            for dialect in DialectId::ALL {
                follows(dialect, &setup, &moves);
            }
        }
    }
}

#[test]
fn a_spoilt_program_is_refused_by_block() {
    use DialectId::*;
    let mut setup = Setup::simulated(Shape::THIN.part(""));
    setup.serial = Some("sn:17".into());
    let at = |x: f64, speed| Move { centre: V3::new(x, 0.0, 50.0), rotary: Default::default(), speed, feed_share: 1.0 };
    let moves = [at(0.0, Speed::Rapid), at(9.0, Speed::Feed)];
    let everywhere = [
        ("BALL D8", "BALL D6", "diameter of 6 mm"),
        ("17\n", "18\n", "for blade"),
        ("TOOL TIPS", "BALL CENTRES", "tool_point"),
    ];
    let changes = [
        (Klartext, " Z S", " Z DR-0.1 S", "`DR-0.1`"),
        (Klartext, " R0 F2", " RL F2", "`RL`"),
        (Klartext, " R0 F2005", " R0", "no feed"),
        (Klartext, " R0 F2005", " R0 F2005 M91", "machine coordinates"),
        (Clsf, "SPINDL/OFF", "CIRCLE/0,0,0,0,0,1,5", "not understood"),
        (Clsf, "MMPM", "IPM", "not understood"),
        (LinuxCnc, " G93", " G93 G49", "under M428"),
        (LinuxCnc, "G43 H1", "G43 H2", "its H"),
        (LinuxCnc, "G92.1", "G92.1 ;py,print(1)", "command"),
        (LinuxCnc, "G92.1", "G92.1 (a (b) c)", "comment"),
        (LinuxCncJoints, " G1 X", " G2 X", "`G2`"),
        (LinuxCncJoints, " G1 X", " G1 G0 X", "`G0`"),
        (LinuxCncJoints, " G1 X", " G1 B1 X", "`B1`"),
        (LinuxCncJoints, " G1 X", " G91 G1 X", "`G91`"),
        (LinuxCncJoints, "G21", "G20", "`G20`"),
        (Sinumerik, "TRANS", "TRANS X1", "`TRANS`"),
        (Sinumerik, "T1 M6", "T2 M6", "calls tool 2"),
        (Sinumerik, " G1 X", " D0 G1 X", "tool's length"),
        (Fanuc, " A+0.0000 C+0.0000 F", " A1 C0 F", "decimal point"),
        (Fanuc, "G52 X0.", "G52 X1.", "`G52 X1.`"),
        (Fanuc, "G69", "G68.2", "`G68.2`"),
    ];
    let everywhere =
        DialectId::ALL.into_iter().flat_map(|dialect| everywhere.map(|(from, to, said)| (dialect, from, to, said)));
    for (dialect, from, to, said) in everywhere.chain(changes) {
        let text = post::dialect(dialect).finishing(&setup, &moves).replace('\r', "");
        let [from, to] =
            [from, to].map(|it| if text.contains("17)") { it.replace('\n', ")\n") } else { it.to_owned() });
        let before = &text[..text.find(&from).unwrap()];
        let line = before.rsplit('\n').next().unwrap().split(' ').next().unwrap();
        let block = if dialect == Klartext { line.parse().unwrap() } else { before.matches('\n').count() + 1 };
        let refusal = steps(dialect, setup.sheet(), &text.replacen(&from, &to, 1), &place).unwrap_err().to_string();
        assert!(refusal.starts_with(&format!("block {block} ")) && refusal.contains(said), "{dialect:?}: {refusal}");
    }
    for dialect in DialectId::ALL.into_iter().filter(|&dialect| dialect != Clsf) {
        let text = post::dialect(dialect).finishing(&setup, &moves);
        let cut_short = steps(dialect, setup.sheet(), &text[..text.rfind(" M5").unwrap()], &place).unwrap_err();
        assert!(cut_short.to_string().contains("the program has no"), "{cut_short}");
    }
}

/// A compensation is right only for the angles that it was made for.
#[test]
fn cutter_locations_are_read_with_the_angles_that_were_planned_of_the_two_that_give_their_axes() {
    let setup = Setup::simulated(Shape::THIN.part(COARSE));
    let planned = planned(&setup);
    let other = |at: &Move| Move { rotary: Rotary { tilt: -at.rotary.tilt, turn: at.rotary.turn + 180.0 }, ..*at };
    for moves in [&planned, &planned.iter().map(other).collect()] {
        let text = post::dialect(DialectId::Clsf).finishing(&setup, moves);
        let first = steps(DialectId::Clsf, setup.sheet(), &text, &place).unwrap()[0].axes.rotary;
        assert!((first.tilt - moves[0].rotary.tilt).abs() < 0.001 && first.tilt.abs() > 10.0, "{first:?}");
    }
}
