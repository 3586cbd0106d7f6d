//! A small cell on loopback, and drivers for it.

// Each test binary uses its own part of this, and these helpers are not `#[test]` functions.
#![allow(dead_code, clippy::expect_used, clippy::unwrap_used)]

pub mod blade;
pub mod conformance;

use std::time::Duration;

use blade::{BALL, Blade, LYING, program};
use recontour_hal::lsv2::{self, Lsv2};
use recontour_hal::{Cnc, RunState, Status, keyence};
use recontour_simulators::{BallTool, Cell, Config, Mesh, Orientation, Workpiece};

pub const MAIN: &str = "TNC:\\MAIN.H";
/// Generous, for a loaded machine.
const TIMEOUT_MS: u32 = 60_000;

pub fn cell(config: Config) -> Cell {
    Cell::start(config, Workpiece::from_mesh(Blade::PRISM.mesh(), LYING).unwrap(), BALL).unwrap()
}

pub fn sensor_config(cell: &Cell) -> keyence::Config {
    let (command, stream) = cell.sensor_addresses();
    keyence::Config { timeout_ms: TIMEOUT_MS, ..keyence::Config::new(command, stream.port()) }
}

pub fn control_config(cell: &Cell) -> lsv2::Config {
    lsv2::Config { timeout_ms: TIMEOUT_MS, ..lsv2::Config::new(cell.cnc_address()) }
}

/// Uploads `body` as the main program and starts it.
pub async fn start(cell: &Cell, body: &str) -> Lsv2 {
    let mut control = Lsv2::connect(&control_config(cell)).await.unwrap();
    control.upload(MAIN, program(body).as_bytes()).await.unwrap();
    cell.select_program(MAIN).unwrap();
    cell.press_start().unwrap();
    control
}

/// The status once the program has stopped, finished or failed.
pub async fn halted(control: &mut Lsv2) -> Status {
    let wait = async {
        loop {
            let status = control.status().await.unwrap();
            if status.state != RunState::Started {
                return status;
            }
        }
    };
    tokio::time::timeout(Duration::from_secs(120), wait).await.unwrap()
}
