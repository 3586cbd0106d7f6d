//! The LSV2 driver against the simulated control, over loopback.

// The helpers are not `#[test]` functions.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod events;
mod quirks;
mod scope;

use std::time::Duration;

use common::blade::{BALL, Blade, LYING};
use common::{MAIN, cell, conformance, control_config, halted, start};
use recontour_hal::lsv2::telegram::Refusal;
use recontour_hal::lsv2::{self, Lsv2, Lsv2Axes, PositionSource};
use recontour_hal::{Axes, AxisSample, AxisSource, Cnc, Fault, Mode, RunState};
use recontour_simulators::lsv2::{Link, Quirks};
use recontour_simulators::{Cell, Config, Error, MachineConfig, Wear, Workpiece};

const SOURCES: [PositionSource; 3] = [PositionSource::Machine, PositionSource::Workpiece, PositionSource::Scope];
/// 5 mm/s, for longer than any test.
const CREEP: &str = "L X+450 F300 M91";

/// Fails a test that hangs.
async fn limited(test: impl Future<Output = ()>) {
    tokio::time::timeout(Duration::from_secs(180), test).await.unwrap();
}

fn quirky(quirks: Quirks) -> Cell {
    cell(Config { quirks, ..Config::default() })
}

async fn connect(cell: &Cell) -> Lsv2 {
    Lsv2::connect(&control_config(cell)).await.unwrap()
}

async fn source(cell: &Cell, positions: PositionSource) -> Lsv2Axes {
    Lsv2Axes::connect(&lsv2::Config { positions, ..control_config(cell) }).await.unwrap()
}

/// The first `count` samples once X has got up to speed.
async fn under_way(source: &mut Lsv2Axes, count: usize) -> Vec<AxisSample> {
    let mut samples = Vec::new();
    while samples.len() < count {
        samples.extend(Some(source.next_sample().await.unwrap()).filter(|sample| sample.axes.x > 0.1));
    }
    samples
}

fn refusal(error: recontour_hal::Error) -> Option<Refusal> {
    match error.fault {
        Fault::Lsv2(lsv2::Fault::Refused { refusal, .. }) => Some(refusal),
        _ => None,
    }
}

#[tokio::test]
async fn every_source_of_positions_conforms() {
    for positions in SOURCES {
        let cell = cell(Config::default());
        let [x, y, z] = if positions == PositionSource::Workpiece { [-2.5, 1.5, 620.0] } else { [0.0; 3] };
        let ends = [Axes { x, y, z, a: 0.0, c: 0.0 }, Axes { x: x + 5.0, y: y - 4.0, z: z - 3.0, a: -2.0, c: 1.0 }];
        let travel = async || drop(start(&cell, "L X+5 Y-4 Z-3 A-2 C+1 F3000 M91").await);
        let sever = async || cell.set_control_link(Link::Pulled).unwrap();
        conformance::axis_source(source(&cell, positions).await, ends, travel, sever).await;
    }
}

#[tokio::test]
async fn the_control_conforms() {
    let cell = cell(Config::default());
    let sever = async || cell.set_control_link(Link::Pulled).unwrap();
    conformance::cnc(connect(&cell).await, "TNC:\\JOBS\\", "H", sever).await;
}

#[tokio::test]
async fn positions_come_in_either_frame() {
    let cell = cell(Config { machine: MachineConfig { wrap_c: true, ..Default::default() }, ..Default::default() });
    let mut control =
        start(&cell, "TOOL CALL 5 Z\nL X+10.1234 Y-20 Z+400 A-12.5 C-30 FMAX\nCYCL DEF 9.1 DWELL 0.01").await;
    let status = halted(&mut control).await;
    assert_eq!((status.state, status.mode, status.block), (RunState::Finished, Mode::Automatic, 4));
    assert_eq!((status.selected_program.as_str(), status.overrides.unwrap().feed), (MAIN, 100.0));
    assert_eq!(control.sampling_period().await.unwrap(), Some(Duration::from_millis(3)));
    assert_eq!(control.pending_errors().await.unwrap(), []);

    // A query that is given up must not have its reply taken for the next one's.
    let _ = tokio::time::timeout(Duration::ZERO, control.status()).await;
    let sample = control.positions().await.unwrap();
    assert_eq!(sample.axes, Axes { x: 12.6234, y: -21.5, z: -100.0, a: -12.5, c: 330.0 });
    assert!(sample.arrived - sample.sent >= Duration::from_millis(1));

    let config = lsv2::Config { positions: PositionSource::Workpiece, ..control_config(&cell) };
    let sample = Lsv2::connect(&config).await.unwrap().positions().await.unwrap();
    assert_eq!(sample.axes, Axes { x: 10.1234, y: -20.0, z: 400.0, a: -12.5, c: 330.0 });
}

#[tokio::test]
async fn moving_axes_are_sampled_every_three_milliseconds() {
    let cell = cell(Config::default());
    let mut control = start(&cell, "L X+400 F300 M91").await;
    assert!(matches!(cell.press_start(), Err(Error::Operator(_))));
    let mut seen = Vec::new();
    limited(async {
        while seen.len() < 40 {
            seen.extend(Some(control.positions().await.unwrap().axes.x).filter(|&x| x > 0.1));
        }
    })
    .await;
    // 5 mm/s for 3 ms is 15 µm.
    let ticks: Vec<_> = seen.windows(2).map(|pair| (pair[1] - pair[0]) / 0.015).collect();
    assert!(ticks.iter().all(|ticks| (ticks - ticks.round()).abs() < 0.01 + 1e-4 * ticks), "{ticks:?}");
    assert!(ticks.iter().sum::<f64>() > 10.0);
}

#[tokio::test]
async fn files_make_the_round_trip() {
    let cell = cell(Config::default());
    let mut control = Lsv2::connect(&control_config(&cell)).await.unwrap();
    let path = "TNC:\\JOBS\\BLADE\\A.H";
    assert_eq!(refusal(control.upload(path, b"x").await.unwrap_err()), Some(Refusal::NO_DIRECTORY));
    for _again in 0..2 {
        control.make_directory("TNC:\\JOBS\\BLADE\\").await.unwrap();
    }
    assert_eq!(refusal(control.download(path).await.unwrap_err()), Some(Refusal::NO_FILE));
    for size in [100_000, 0, 4086, 4088, 1] {
        let content: Vec<_> = (0..size).map(|k: u32| (k * 7 + k / 256) as u8).collect();
        control.upload(path, &content).await.unwrap();
        assert_eq!(control.download(&path.to_lowercase()).await.unwrap(), content);
    }
    for bad in ["A.H", "TNC:\\..\\A.H", "TNC:\\A B.H", "TNC:\\"] {
        assert!(matches!(control.upload(bad, b"").await.unwrap_err().fault, Fault::Lsv2(lsv2::Fault::BadPath(_))));
    }
}

#[tokio::test]
async fn a_failed_program_leaves_an_error_until_the_next_selection() {
    let cell = cell(Config::default());
    assert!(matches!(cell.select_program(MAIN), Err(Error::NoProgram(_))));
    let mut control = start(&cell, "L X+1 FMAX M91\nL X+451 FMAX M91").await;
    assert_eq!(halted(&mut control).await.state, RunState::Error);
    let errors = control.pending_errors().await.unwrap();
    assert!(errors.len() == 1 && errors[0].text.contains("block 2: limit switch: X"), "{errors:?}");
    cell.select_program(MAIN).unwrap();
    assert_eq!(control.pending_errors().await.unwrap(), []);
}

#[tokio::test]
async fn a_program_delivered_during_a_stop_repairs_the_blade() {
    let blade = Blade { wedge: 12.0, ..Blade::PRISM };
    let nominal = blade.mesh();
    let workpiece = Workpiece::worn(&nominal, LYING, Wear { seed: 5, max_loss: 0.8 }).unwrap();
    let worn = workpiece.mesh().clone();
    let cell = Cell::start(Config::default(), workpiece, BALL).unwrap();
    let mut control = start(&cell, "STOP\nFN 20: WAIT FOR SYNC\nCALL PGM TNC:\\FINISH.H\nM30").await;
    assert_eq!(halted(&mut control).await.state, RunState::Stopped);
    assert!(cell.workpiece() == worn && cell.nose_form(&nominal, -14.0..=14.0).unwrap().deviation > 0.05);

    control.upload("TNC:\\FINISH.H", blade.finishing_program(0.95, 20).as_bytes()).await.unwrap();
    cell.press_start().unwrap();
    assert_eq!(halted(&mut control).await.state, RunState::Finished);
    let form = cell.nose_form(&nominal, -14.0..=14.0).unwrap();
    assert!(form.deviation < 0.001 && form.uncut_share == 0.0, "{form:?}");
}

#[test]
fn a_taken_port_is_refused_by_name() {
    let first = cell(Config::default());
    let config = Config { cnc_port: first.cnc_address().port(), ..Config::default() };
    let second = Cell::start(config, Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap(), BALL);
    assert!(matches!(second, Err(Error::Listen { port, .. }) if port == first.cnc_address().port()));
}
