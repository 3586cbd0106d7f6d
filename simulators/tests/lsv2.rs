//! The LSV2 driver against the simulated control, over loopback.

mod common;

use std::time::Duration;

use common::blade::{BALL, Blade, LYING};
use common::{MAIN, cell, control_config, halted, start};
use recontour_hal::lsv2::telegram::Refusal;
use recontour_hal::lsv2::{self, Lsv2, PositionSource};
use recontour_hal::{Axes, Cnc, Fault, Mode, RunState};
use recontour_simulators::{Cell, Config, Error, MachineConfig, Wear, Workpiece};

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
    while seen.len() < 40 {
        seen.extend(Some(control.positions().await.unwrap().axes.x).filter(|&x| x > 0.1));
    }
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
    let refusal = |fault| match fault {
        Fault::Lsv2(lsv2::Fault::Refused { refusal, .. }) => Some(refusal),
        _ => None,
    };
    assert_eq!(refusal(control.upload(path, b"x").await.unwrap_err().fault), Some(Refusal::NO_DIRECTORY));
    for _again in 0..2 {
        control.make_directory("TNC:\\JOBS\\BLADE\\").await.unwrap();
    }
    assert_eq!(refusal(control.download(path).await.unwrap_err().fault), Some(Refusal::NO_FILE));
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
