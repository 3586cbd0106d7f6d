use rand::{Rng, SeedableRng};
use recontour_acquisition::calibrate::{Calibration, Pose, Settings, foresee, plan, scene, solve, updated};
use recontour_acquisition::setup::{ScanSetup, Station};
use recontour_acquisition::{Line, RawScan, rig};
use recontour_geometry::axes::Axes;
use recontour_geometry::frames::Point;
use recontour_geometry::{Interval, V3};
use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};
use recontour_machine::Machine;
use recontour_machine::sensor::{Counts, MotionAxis};
use recontour_refusal::Refusal;
use recontour_release::ScanProgram;

use crate::machine_file::MachineFile;

fn planned(change: impl Fn(&mut Settings)) -> (MachineFile, Settings, ScanProgram) {
    let machine = MachineFile::load(None).unwrap();
    let mut settings = machine.calibration.clone().unwrap();
    change(&mut settings);
    let mill = machine.machine();
    let program = ScanProgram::new(&mill, "", plan(&mill, &settings), &scene(&mill, &settings)).unwrap();
    (machine, settings, program)
}

fn station(program: &ScanProgram) -> Station {
    Station::new(&Machine::simulated(&[]), program.path())
}

/// The machine as it really is: 0.5 mm and 0.5° from its file, and its positions 5 ms older.
fn truth(mut station: Station) -> Station {
    let Station { mounting, kinematics, .. } = &mut station;
    for (axis, sign) in [1.0, -1.0, 1.0].into_iter().enumerate() {
        mounting.origin_mm[axis] += 0.5 * sign;
        mounting.rotate_deg[axis] -= 0.5 * sign;
    }
    mounting.position_delay_ms += 5.0;
    *kinematics = recontour_machine::Chain::trunnion([2.0, -1.0, -620.0], [0.0, -1.7, -570.5]);
    station
}

fn scan(program: &ScanProgram, centre: V3, radius: f64) -> RawScan {
    let mut setup = ScanSetup { station: station(program), ..rig::setup(200) };
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    (setup.devices.first_x, setup.devices.pitch) = (-1_500_000, 15_000);
    let mut lines = Vec::new();
    for (view, planned) in (0..).zip(&program.path().views) {
        for [from, to] in planned.points.as_chunks().0 {
            let velocity = (to - from).normalize() * program.path().feed_mm_min / 60.0;
            for (index, share) in (0..).zip(Interval::new(0.0, 1.0).divided(60)) {
                let axes = Axes { linear: from.lerp(to, share), rotary: planned.rotary };
                let pose =
                    truth(setup.station).sensor_to_table(view, Axes { linear: axes.linear + velocity * 0.005, ..axes });
                let seen = pose.inverse().point(Point::new(centre)).coordinates();
                let height = |column: usize| {
                    let height =
                        seen.z + (radius * radius - (setup.x_mm(column) - seen.x).powi(2) - seen.y * seen.y).sqrt();
                    let height =
                        height + rng.random_range(-0.005..0.005) + if rng.random_bool(0.01) { 0.1 } else { 0.0 };
                    if height.is_nan() { Invalid::NoPeak.code() } else { (height * HEIGHT_UNITS_PER_MM) as i32 }
                };
                lines.push(Line { view, index, axes, velocity, heights: (0..200).map(height).collect() });
            }
        }
    }
    RawScan { setup, lines, fine_lines: Vec::new(), counts: Counts::default() }
}

#[test]
fn every_figure_is_found_from_a_wrong_start_and_entered_in_the_file() {
    let (machine, settings, program) = planned(|_| {});
    foresee(station(&program), &settings, program.path()).unwrap();
    let found = solve(&scan(&program, V3::new(40.4, -0.3, 110.0), 10.0), &machine.filter, &settings).unwrap();
    assert!(
        found.views.len() == 7 && found.views.iter().all(|view| view.before_mm > 0.3 && view.after_mm < 0.001),
        "{found:?}"
    );

    let text = updated(&machine.text, &found, jiff::civil::date(2026, 3, 1), machine.sensor_timing()).unwrap();
    let file = MachineFile::parse(&text).unwrap();
    let truth = truth(station(&program));
    let near =
        |a: [f64; 3], b: [f64; 3], within: f64| assert!((V3::from(a) - V3::from(b)).norm() < within, "{a:?} {b:?}");
    assert_eq!(file.calibration.as_ref().unwrap().date, Some(jiff::civil::date(2026, 3, 1)));
    near(file.mounting.origin_mm, truth.mounting.origin_mm, 0.001);
    near(file.mounting.rotate_deg, truth.mounting.rotate_deg, 0.005);
    near(file.kinematics.table_centre_mm, truth.kinematics.table_centre_mm, 0.001);
    near(file.kinematics.tilt.point_mm.into(), truth.kinematics.tilt.point_mm.into(), 0.001);
    assert!((file.mounting.position_delay_ms - truth.mounting.position_delay_ms).abs() < 0.02);
    assert_eq!(file.void_calibration(), None);
    let averaging = recontour_testing::edited(&text, &[("smoothing_points = 1", "averaging_profiles = 4")]);
    assert!(MachineFile::parse(&averaging).unwrap().void_calibration().is_some());
    let comments =
        |text: &str| text.lines().filter_map(|line| Some(line.split_once('#')?.1.to_owned())).collect::<Vec<_>>();
    assert_eq!(comments(&text), comments(&machine.text));
}

#[test]
fn poses_that_leave_a_figure_open_are_refused_before_and_after_the_scan() {
    type Spoil = fn(&mut Pose);
    let cases: [(Spoil, &str); 3] = [
        (|pose| pose.0 = 0.0, "the A axis's Z"),
        (|pose| pose.1 = 0.0, "the C axis's X"),
        (|pose| pose.2 = MotionAxis::X, "the sensor's X"),
    ];
    for (spoil, figure) in cases {
        let (machine, settings, program) = planned(|settings| {
            let usual = settings.poses_on(&Machine::simulated(&[]));
            settings.poses.insert(usual).iter_mut().for_each(spoil);
        });
        let solved = solve(&scan(&program, settings.sphere_mm.into(), 10.0), &machine.filter, &settings).map(drop);
        for outcome in [foresee(station(&program), &settings, program.path()), solved] {
            assert!(
                matches!(&outcome, Err(Refusal::Undetermined { figures }) if figures.contains(figure)),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn a_sphere_that_is_elsewhere_or_of_another_size_is_refused() {
    let (machine, settings, program) = planned(|_| {});
    let solved =
        |centre: V3, radius: f64| solve(&scan(&program, centre, radius), &machine.filter, &settings).unwrap_err();
    assert!(matches!(solved(V3::new(-100.0, 0.0, 20.0), 10.0), Refusal::SphereNotFound { .. }));
    assert!(matches!(solved(settings.sphere_mm.into(), 9.525), Refusal::PoorCalibration { .. }));
}

#[test]
fn the_stored_sample_opens_whole() {
    let text = std::fs::read_to_string("tests/samples/calibration-1.json").unwrap();
    let calibration: Calibration = serde_json::from_str(&text).unwrap();
    assert_eq!(serde_json::to_value(calibration).unwrap(), text.parse::<serde_json::Value>().unwrap());
}
