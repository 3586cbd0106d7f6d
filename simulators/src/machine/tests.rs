mod events;
mod probing;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::kinematics::Pose;
use super::*;
use crate::geometry::Vec3;
use crate::test_blade::{BALL, Blade, LYING, program};
use crate::{Build, BuiltMill, Config, ErrorSizes, Truth, Wear};

/// A machine in simulated time.
struct Bench {
    machine: Machine,
    timeline: Timeline,
    files: Vec<(&'static str, String)>,
}

impl Bench {
    fn new(workpiece: Workpiece, main: String) -> Self {
        Self::of(Config::default().into(), workpiece, main)
    }

    fn of(truth: Truth, workpiece: Workpiece, main: String) -> Self {
        let machine = Machine::new(Arc::new(truth), workpiece, BALL);
        let timeline = Timeline::new(BuiltMill::default(), machine.snapshot());
        let mut bench = Self { machine, timeline, files: vec![("MAIN", main)] };
        bench.machine.select("MAIN", true, &|_| Some(Arc::default())).unwrap();
        bench.start();
        bench
    }

    fn run(body: &str) -> Self {
        Self::new(Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap(), program(body))
    }

    /// Presses start, and lets time pass until the machine waits or has ended.
    fn start(&mut self) {
        let files = |path: &str| self.files.iter().find(|file| file.0 == path).map(|file| file.1.as_bytes().into());
        let mut phases = vec![self.machine.start(true).unwrap()];
        while !phases.is_empty() {
            self.timeline.append(0.0, phases);
            phases = self.machine.work(true, &files);
        }
    }

    fn last(&self) -> Snapshot {
        self.timeline.at(self.timeline.end())
    }

    fn assert_finished(&self) {
        assert_eq!((self.last().context.state, &self.last().context.error), (RunState::Finished, &None));
    }
}

#[test]
fn the_table_turns_with_the_signs_of_iso_841() {
    let machine = BuiltMill::default();
    let centre = Vec3::from(machine.table_centre);
    assert!(
        Spindle::at(&machine, &Pose { gauge: centre, tilt: 0.0, turn: 123.0 }).table_point(Vec3::zeros()).norm()
            < 1e-12
    );
    // 100 mm straight above the A axis, which is itself 50 mm above the table and 0.3 mm off its centre.
    let point = Spindle::at(&machine, &Pose { gauge: Vec3::new(2.5, -1.2, -470.0), tilt: 90.0, turn: 90.0 })
        .table_point(Vec3::zeros());
    assert!((point - Vec3::new(99.7, 0.0, 50.0)).norm() < 1e-12);
}

#[test]
fn a_feed_move_is_a_trapezoid() {
    let bench = Bench::run("L X+100 R0 F3000 M91");
    bench.assert_finished();
    // 50 mm/s is reached after 10 ms and 0.25 mm.
    assert!((bench.timeline.end() - 2.01).abs() < 1e-9);
    for (time, x) in [(0.005, 0.0625), (1.0, 49.75), (2.005, 99.9375), (9.0, 100.0)] {
        assert!((bench.timeline.at(time).pose.gauge.x - x).abs() < 1e-9, "{time}");
    }
}

#[test]
fn rapids_and_rotaries_keep_their_limits() {
    let rapid = 50_000.0 / 60.0;
    assert!((Bench::run("L X+400 FMAX M91").timeline.end() - (400.0 / rapid + rapid / 5000.0)).abs() < 1e-9);
    assert!((Bench::run("L X+2 FMAX M91").timeline.end() - 0.04).abs() < 1e-9);
    assert!((Bench::run("L A+60 C+480 FMAX").timeline.end() - (2.0 + 240.0 / 1500.0)).abs() < 1e-9);
}

#[test]
fn look_ahead_holds_the_feed_along_a_curve_and_stops_at_a_corner() {
    let angles = (1..=500).map(|k| f64::from(k) * 0.001);
    let arc: String =
        angles.map(|t| format!("L X{:.4} Y{:.4} F3000 M91\n", 100.0 * t.sin(), 100.0 - 100.0 * t.cos())).collect();
    let bench = Bench::run(&arc);
    for time in (2..98).map(|k| f64::from(k) * 0.01) {
        let way = bench.timeline.at(time + 0.001).pose.gauge - bench.timeline.at(time).pose.gauge;
        assert!((way.norm() / 0.001 - 50.0).abs() < 0.01, "{time}");
    }
    assert!((Bench::run("L X+50 F3000 M91\nL Y+50 M91").timeline.end() - 2.02).abs() < 1e-9);
}

#[test]
fn under_m128_the_tip_runs_straight_on_the_turning_table() {
    let bench = Bench::run(
        "TOOL CALL 5 Z\nCYCL DEF 7.0 DATUM SHIFT\nCYCL DEF 7.1 X+10\nCYCL DEF 7.2 Z-5,5\nM128 F100
         L X+0 Y+0 Z+205.5 FMAX\nL X+30 Y+40 A-60 C+90 F3000",
    );
    bench.assert_finished();
    // The last move takes a good second, most of it at constant speed.
    let pose = bench.timeline.at(bench.timeline.end() - 0.4).pose;
    let tip = Spindle::at(&BuiltMill::default(), &pose).table_point(Vec3::z() * -BALL.length);
    let share = pose.turn / 90.0;
    assert!((0.5..0.7).contains(&share) && (pose.tilt + 60.0 * share).abs() < 1e-9);
    assert!((tip - Vec3::new(10.0 + 30.0 * share, 40.0 * share, 200.0)).norm() < 1e-9);
}

#[test]
fn coordinates_follow_the_modal_state() {
    let end = |body| {
        let Pose { gauge, tilt: a, turn: c } = Bench::run(body).last().pose;
        [gauge.x, gauge.y, gauge.z, a, c].map(|value| (value * 1e4).round() / 1e4)
    };
    assert_eq!(end("TOOL CALL 5 Z\nL X+1 Y+2 Z+300 A+30 FMAX"), [3.5, 0.5, -200.0, 30.0, 0.0]);
    assert_eq!(end("TOOL CALL 5 Z\nL X+1 Y+2 Z-3 FMAX M91"), [1.0, 2.0, -3.0, 0.0, 0.0]);
    assert_eq!(end("L C+350 FMAX")[4], 350.0);
    assert_eq!(end("M126\nL C+350 FMAX\nM127")[4], 350.0);
    assert_eq!(end("M128\nLN X+0 Y+0 Z+300 TX-0.3535534 TY+0.3535534 TZ+0.8660254 FMAX")[3..], [-30.0, 45.0]);
    assert_eq!(end("LN X+0 Y+0 Z+300 TX+1 TY+0 TZ+0 FMAX")[3..], [0.0, 0.0]);
}

#[test]
fn a_modulo_axis_passes_zero_only_under_m126() {
    let mut axis = BuiltMill::default().build.turn;
    axis.modulo = true;
    let cases =
        [(350.0, 10.0, false, 10.0), (350.0, 10.0, true, 370.0), (1.0, -1.0, false, 359.0), (-1.0, 1.0, false, -359.0)];
    for (from, programmed, shorter_way, to) in cases {
        assert_eq!(kinematics::destination(&axis, from, programmed, shorter_way), to);
    }
}

#[test]
fn comments_continuations_and_cycles_are_read() {
    let text = "0 BEGIN PGM A MM\r\n1 BLK FORM 0.1 Z X-1 Y-1 Z+0\r\n2 ; note\r\n3 PLANE RESET STAY\r\n\
        4 CYCL DEF 7.1 X+9\r\n5 CYCL DEF 247 DATUM SETTING ~\r\n    Q339=+1 ;ROW\r\n6 CYCL DEF 32.1 T0.01\r\n\
        7 TOOL CALL 99 Z\r\n8 CYCL DEF 13.0 ORIENTATION\r\n9 CYCL DEF 13.1 ANGLE 90\r\n10 M19\r\n\
        11 L X+0 FMAX M8 ; go\r\n12 CYCL DEF 9.0 DWELL TIME\r\n13 CYCL DEF 9.1 DWELL 1,5\r\n14 END PGM A MM\r\n";
    let bench = Bench::new(Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap(), text.into());
    bench.assert_finished();
    let dwelling = bench.timeline.at(bench.timeline.end() - 1.49);
    assert_eq!((dwelling.block, dwelling.pose.gauge.x), (13, 2.5));
    assert_eq!((dwelling.context.tool, dwelling.context.spindle_angle), (99, 90.0));
    assert_eq!(bench.timeline.at(0.2).context.tool, 0);
}

#[test]
fn a_called_file_is_read_when_execution_gets_there() {
    let mut bench = Bench::run("STOP\nFN 20: WAIT FOR SYNC\nCALL PGM LATE\nM30\nL X+99 FMAX M91");
    assert_eq!((bench.last().context.state, bench.last().block), (RunState::Stopped, 1));
    bench.files.push(("LATE", program("L X+50 F3000 M91")));
    bench.start();
    bench.assert_finished();
    let inside = bench.timeline.at(0.5).context;
    assert_eq!((&*inside.selected, &*inside.running, inside.state), ("MAIN", "LATE", RunState::Started));
    assert_eq!(bench.last().pose.gauge.x, 50.0);
}

#[test]
fn faults_stop_the_program_and_leave_the_blade_whole() {
    let workpiece = Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap();
    let above = "TOOL CALL 5 Z S9000\nL X+0 Y+0 Z+100 FMAX\n";
    for (body, expected) in [
        (format!("{above}L Z+99.9 FMAX M3"), "block 3: the ball goes 0.100 mm into the blade at rapid"),
        (format!("{above}L Z+99.9 F100"), "with the spindle off"),
        (format!("{above}L Y+9 FMAX\nL Z+77 F100 M3"), "ball hits the clamp"),
        (format!("{above}L Y-15 FMAX\nM128\nL Z+90 FMAX\nL A-115 Z+79 Y-16 FMAX"), "shank hits the clamp"),
        ("L Z+1 FMAX M91".into(), "Z would reach 1.000"),
        ("L A+121 FMAX".into(), "A would reach 121.000"),
        ("M128\nL X+350 Y+350 Z+300 FMAX\nL C+90 FMAX".into(), "limit switch"),
        ("CALL PGM NOWHERE".into(), "file NOWHERE not found"),
        ("CALL PGM MAIN".into(), "nested"),
        ("CC X+0 Y+0".into(), "unknown block `CC X+0 Y+0`"),
        ("L X+1e2 FMAX".into(), "unknown block"),
        ("L X+1 RL F100".into(), "unknown block"),
        ("M77".into(), "unknown function M77"),
        ("L X+1".into(), "no feed"),
        ("TOOL CALL 7 Z".into(), "not in the magazine"),
        ("TOOL CALL 99 Z S100\nM3".into(), "with the sensor"),
        ("M128\nL Z-1 FMAX M91".into(), "M91 while M128"),
    ] {
        let mut bench = Bench::new(workpiece.clone(), program(&body));
        let context = bench.last().context;
        assert_eq!(context.state, RunState::Error, "{body}");
        assert!(context.error.as_ref().unwrap().contains(expected), "{:?}", context.error);
        assert!(Arc::ptr_eq(&context.blade, &workpiece.before.solid));
        assert!(bench.machine.start(true).is_err());
    }
}

/// Wears `blade`, finishes it with the program for `cut_as`, and judges it against `blade`.
fn repair(blade: Blade, cut_as: Blade, max_loss: f64, setback: f64) -> crate::NoseForm {
    let nominal = blade.mesh();
    let workpiece = Workpiece::worn(&nominal, LYING, Wear { seed: 11, max_loss }).unwrap();
    let before = workpiece.before.clone();
    let bench = Bench::new(workpiece, cut_as.finishing_program(setback, if blade.twist == 0.0 { 20 } else { 200 }));
    bench.assert_finished();
    assert!(bench.timeline.end() < 4.0);
    before.nose_form(&bench.last().context.blade, &nominal, -blade.half_length..=blade.half_length).unwrap()
}

/// The test program does not follow the clamping error, so it cuts the blade's own section only
/// where that lies inside the worn one: it is a wedge, moved back far enough.
#[test]
fn finishing_restores_the_nose() {
    let thin = Blade { wedge: 6.0, ..Blade::THIN };
    for (blade, max_loss, setback) in [(Blade { wedge: 12.0, ..Blade::PRISM }, 0.8, 0.95), (thin, 0.5, 1.0)] {
        let form = repair(blade, blade, max_loss, setback);
        assert!(form.deviation < 0.001 && form.uncut_share == 0.0, "{form:?}");
    }
}

#[test]
fn a_wrong_or_shallow_cut_fails_the_measure() {
    let blade = Blade { wedge: 12.0, ..Blade::PRISM };
    let too_sharp = repair(blade, Blade { radius: 0.45, ..blade }, 0.8, 0.95);
    assert!(too_sharp.deviation > 0.02 && too_sharp.uncut_share == 0.0, "{too_sharp:?}");
    let too_shallow = repair(blade, blade, 0.8, 0.1);
    assert!(too_shallow.deviation > 0.02 && too_shallow.uncut_share > 0.3, "{too_shallow:?}");
}

#[test]
fn the_tool_gives_way_as_far_in_short_blocks_as_in_long_ones() {
    let left_mm = [1, 400].map(|blocks| {
        let block = |k: i32| format!("L X{:+.4} F3000\n", 40.0 * f64::from(k) / f64::from(blocks) - 20.0);
        let pass: String = (1..=blocks).map(block).collect();
        let body = format!("TOOL CALL 5 Z S9000\nL X-20 Y+0 Z+110 FMAX M3\nL Z+99.9 FMAX\n{pass}L Z+110 FMAX");
        let mut build = Build::trunnion(&Config::default().machine);
        build.errors = ErrorSizes { tool_give_share: 0.5, ..ErrorSizes::IDEAL };
        let workpiece = Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap();
        let bench = Bench::of(Truth::new(Config::default(), build), workpiece, program(&body));
        bench.assert_finished();
        bench.last().context.blade.mesh().vertices.iter().map(|vertex| vertex[2] - 99.9).fold(0.0, f64::max)
    });
    assert!(left_mm[0] > 0.02 && (left_mm[0] - left_mm[1]).abs() < 1e-4, "{left_mm:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_tool_axis_and_its_angles_agree(a in -120.0..120.0_f64, c in -720.0..720.0_f64) {
        let machine = BuiltMill::default();
        let (sin_a, cos_a) = a.to_radians().sin_cos();
        let axis = Spindle::at(&machine, &Pose { tilt: a, turn: c, ..Pose::default() }).rotation * Vec3::z();
        prop_assert!((axis - Vec3::new(sin_a * c.to_radians().sin(), -sin_a * c.to_radians().cos(), cos_a)).norm() < 1e-12);
        let found = kinematics::rotary_angles(&machine, axis, &Pose { tilt: a, turn: c + 1.0, ..Pose::default() });
        prop_assert!((found.0 - a).abs() + (found.1 - c).abs() < 1e-6);
    }

    #[test]
    fn any_line_gives_at_most_one_block(line in "(L|LN|M|STOP|CYCL DEF|TOOL CALL|.)( [A-Z]{0,2}[-+]?[0-9.,é]{0,4}){0,5}") {
        prop_assert!(klartext::parse(line.as_bytes()).len() <= 1);
    }
}
