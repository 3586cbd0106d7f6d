//! Every example machine, from a wrong calibration to a cut blade, in simulated time.

use recontour_acquisition::assembler::Assembler;
use recontour_acquisition::setup::{Devices, ScanSetup, Station};
use recontour_acquisition::{Event, RawScan, calibrate, gaps};
use recontour_adaption::testing::Shape;
use recontour_cam::Setup;
use recontour_geometry::V3;
use recontour_geometry::frames::Point;
use recontour_geometry::spatial::MeshIndex;
use recontour_geometry::stats::subsample;
use recontour_hal::Layout;
use recontour_machine::chain::Carries;
use recontour_machine::testing::LAYOUTS;
use recontour_machine::{Cutter, DialectId, Machine};
use recontour_release::ScanProgram;
use recontour_simulators::{Build, Config, Reading, Rehearsal, Wear, Workpiece};
use recontour_testing::Edit;

use crate::cell::scan;
use crate::job::executor::Offline;
use crate::job::folder::Folder;
use crate::job::{Job, scans};
use crate::machine_file::MachineFile;
use crate::simulated::{mill, off_table, on_table, orientation};

const UPRIGHT: &str = "[placement]\nrotate_deg = [0, -90, 0]\nshift_mm = [0, 0, 200]\n";

fn example(name: &str) -> MachineFile {
    MachineFile::parse(LAYOUTS.iter().find(|(known, _)| *known == name).unwrap().1).unwrap()
}

fn rehearsal(machine: &Machine, tool: &Cutter, workpiece: Workpiece, adjust: impl FnOnce(&mut Build)) -> Rehearsal {
    let mut config = Config { seed: 1, ..Config::default() };
    let mut build = mill::build(machine, tool, &mut config);
    adjust(&mut build);
    Rehearsal::built(config, build, workpiece, mill::ball(machine, tool)).unwrap()
}

fn scanned(cell: &mut Rehearsal, machine: &Machine, program: &ScanProgram, station: Station) -> RawScan {
    let Layout { first_x, pitch, columns } = Rehearsal::LAYOUT;
    let position_period_s = Config::default().quirks.refresh;
    let devices =
        Devices { columns, first_x, pitch, trigger_period_s: Rehearsal::PERIOD, position_period_s, has_clock: false };
    let mut assembler = Assembler::new(ScanSetup { station, devices }, machine.scan.step_mm);
    let feed = |reading: Reading| match reading {
        Reading::Profile { arrived, trigger, heights } => {
            assembler.feed(Event::Profile { arrived, trigger, encoder: 0, heights });
        }
        Reading::Position { sent, arrived, axes: recontour_hal::Axes { x, y, z, a, c } } => {
            assembler.feed(Event::Position { sent, arrived, axes: [x, y, z, a, c].into(), tick: None });
        }
    };
    cell.scan(program.text(), feed).unwrap();
    let scan = assembler.finish();
    gaps::check(&scan, program.path(), machine.scan.step_mm).unwrap();
    scan
}

/// Calibrates a machine file in which all that a calibration finds is 0.5 mm or 0.5° wrong.
fn calibrated(mut file: MachineFile) -> MachineFile {
    let error = V3::new(0.5, -0.5, 0.5);
    let chain = &mut file.kinematics;
    for axis in [&mut chain.tilt, &mut chain.turn] {
        axis.point_mm += error - axis.direction * error.dot(&axis.direction);
    }
    if chain.turn.carries == Carries::Work {
        chain.table_centre_mm = chain.turn.point_mm.into();
    }
    file.mounting.origin_mm = (V3::from(file.mounting.origin_mm) - error).into();
    file.mounting.rotate_deg = (V3::from(file.mounting.rotate_deg) + error).into();

    let machine = file.machine();
    let settings = file.calibration.clone().unwrap();
    let centre = V3::from(settings.sphere_mm) + V3::new(0.3, -0.2, mill::centre_error(&file).z);
    let sphere = Workpiece::sphere(centre.into(), settings.diameter_mm).unwrap();
    let mut cell = rehearsal(&machine, &Cutter::default(), sphere, |_| {});
    let path = calibrate::plan(&machine, &settings);
    let program = ScanProgram::new(&machine, "", path, &calibrate::scene(&machine, &settings)).unwrap();
    let scan = scanned(&mut cell, &machine, &program, Station::new(&machine, program.path()));
    let found = calibrate::solve(&scan, &file.filter, &settings).unwrap();
    assert!(found.views.iter().any(|view| view.before_mm > 0.4), "{found:?}");
    let day = jiff::civil::date(2026, 3, 1);
    MachineFile::parse(&calibrate::updated(&file.text, &found, day, file.sensor_timing()).unwrap()).unwrap()
}

/// A worn blade that has been scanned, with the program that is to cut it.
struct Planned {
    setup: Setup,
    workpiece: Workpiece,
    program: String,
}

impl Planned {
    fn new(file: &MachineFile, keys: &str) -> Self {
        let setup = Setup::new(file.machine(), Shape::THIN.part(keys).into());
        let nominal = on_table(&setup, &setup.part.solid().mesh);
        let (workpiece, _) =
            Workpiece::damaged(&nominal, orientation(&setup), Wear { seed: 1, max_loss: 0.8 }, &[]).unwrap();
        let mut cell = rehearsal(&setup.machine, &setup.cutter, workpiece.clone(), |_| {});
        let scan_program = ScanProgram::plan(&setup).unwrap();
        let scan = scanned(&mut cell, &setup.machine, &scan_program, scan::station(&setup, scan_program.path()));
        let measurement = scans::measurement(&file.filter, &scan, &file.filter.apply(&scan));

        let out = tempfile::tempdir().unwrap();
        Job::new(&setup, &Folder::at(out.path())).repair(&mut Offline::new(measurement)).unwrap();
        let program = std::fs::read_to_string(out.path().join(DialectId::Klartext.file_name())).unwrap();
        Self { setup, workpiece, program }
    }

    /// Runs a program on a mill that `adjust` may have spoilt. Returns the true form of the nose, or why the mill has
    /// stopped.
    fn cut(&self, program: &str, adjust: impl FnOnce(&mut Build)) -> Result<f64, String> {
        let Self { setup, workpiece, .. } = self;
        let mut cell = rehearsal(&setup.machine, &setup.cutter, workpiece.clone(), adjust);
        cell.run(program).map_err(|error| error.to_string())?;
        let span = V3::from(orientation(setup).span);
        let along = |x: f64| setup.placement.transform().point(Point::new(V3::x() * x)).coordinates().dot(&span);
        let nominal = on_table(setup, &setup.part.solid().mesh);
        let form = cell.nose_form(&nominal, along(1.0)..=along(Shape::THIN.span - 1.0)).unwrap();
        assert_eq!(form.uncut_share, 0.0);
        Ok(form.deviation)
    }
}

fn ends_within_ten_micrometres(name: &str, placements: &[&str]) {
    let file = calibrated(example(name));
    for keys in placements {
        let planned = Planned::new(&file, keys);
        let form_mm = planned.cut(&planned.program, |_| {}).unwrap();
        println!("{name}, {}: {:.1} µm", if keys.is_empty() { "lying" } else { "upright" }, 1e3 * form_mm);
        assert!(form_mm < 0.010, "{name} {keys}: {form_mm}");
    }
}

#[test]
fn an_a_c_table() {
    ends_within_ten_micrometres("ac-table", &[""]);
}

#[test]
fn a_b_c_table() {
    ends_within_ten_micrometres("bc-table", &[""]);
}

#[test]
fn a_b_head_with_an_a_rotary() {
    ends_within_ten_micrometres("b-head-a-rotary", &[""]);
}

#[test]
fn a_b_head_with_a_c_table() {
    ends_within_ten_micrometres("b-head-c-table", &["", UPRIGHT]);
}

#[test]
fn a_45_degree_table() {
    ends_within_ten_micrometres("45-degree-table", &[""]);
}

#[test]
fn a_fork_head() {
    ends_within_ten_micrometres("fork-head", &[""]);
}

#[test]
fn a_trunnion_from_minus_110_to_30() {
    ends_within_ten_micrometres("trunnion-minus-110-to-30", &[""]);
}

#[test]
fn a_trunnion_from_0_to_120() {
    ends_within_ten_micrometres("trunnion-0-to-120", &[""]);
}

#[test]
fn the_guard_stops_a_control_that_is_set_up_wrongly_and_m126_is_needed() {
    let planned = Planned::new(&MachineFile::load(None).unwrap(), "");
    type Spoil = fn(&mut Build, f64);
    let spoils: [Spoil; 5] = [
        |build, by_mm| build.length_error = by_mm,
        |build, by_mm| build.radius_error = -by_mm,
        |build, by_mm| build.preset_error[0] = by_mm,
        |build, by_mm| build.preset_error[1] = -by_mm,
        |build, by_mm| build.preset_error[2] = by_mm,
    ];
    for spoil in spoils {
        assert!(planned.cut(&planned.program, |build| spoil(build, 0.011)).unwrap_err().contains("FN 14"));
    }
    assert!(planned.cut(&planned.program, |build| spoils.iter().for_each(|spoil| spoil(build, 0.001))).is_ok());

    let long_way = planned.cut(&planned.program.edit("M126", "M127"), |_| {});
    assert!(long_way.is_err(), "{long_way:?}");
}

#[test]
fn chips_stay_on_a_cut_blade_unless_the_shops_macro_blows_them_off() {
    let on_chips = |keys: &str| {
        let file =
            MachineFile::parse(&example("ac-table").text.edit("[programs]", &format!("[programs]\n{keys}"))).unwrap();
        let Planned { setup, workpiece, program } =
            Planned::new(&file, "[cutting]\nstepover_mm = 0.4\nscallop_mm = 0.01");
        let mut cell = rehearsal(&setup.machine, &setup.cutter, workpiece, |build| build.errors.chip_share = 0.05);
        cell.run(&program).unwrap();
        let scan_program = ScanProgram::plan(&setup).unwrap();
        let scan = scanned(&mut cell, &setup.machine, &scan_program, scan::station(&setup, scan_program.path()));
        let points = scans::measurement(&file.filter, &scan, &file.filter.apply(&scan)).points;
        let blade = MeshIndex::new(&off_table(&setup, &cell.workpiece()));
        let sample = subsample(&points, 2000);
        sample.iter().filter(|&&point| blade.distance(point) > 0.04).count() as f64 / sample.len() as f64
    };
    let macros = "clean_blade = { klartext = 'TNC:\\CLEAN.H' }\nmeasure_tool = { klartext = 'TNC:\\GAUGE.H' }";
    let [dirty, clean] = ["", macros].map(on_chips);
    assert!(dirty > 0.02 && clean < 0.005, "{dirty} {clean}");
}

#[test]
fn a_macro_needs_a_plain_name_on_every_control_that_gets_a_program() {
    let cases = [
        ("measure_tool = { klartext = 'TNC:\\A.H' }\ndialects = ['fanuc']", "program.nc would not call"),
        ("clean_blade = { linuxcnc = 'clean' }", "program.h would not call"),
        ("clean_blade = { klartext = \"TNC:\\\\A.H\\nL Z-500\" }", "would not accept"),
    ];
    for (keys, said) in cases {
        let text = example("ac-table").text.edit("[programs]", &format!("[programs]\n{keys}"));
        let error = MachineFile::parse(&text).err().unwrap().to_string();
        assert!(error.contains(said), "{error}");
    }
}
