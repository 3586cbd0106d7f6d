//! Both sides against pymodbus. Run these through `tests/checks/modbus_peer.py --expect-signals`.

use std::process::Command;

use recontour_hal::modbus::{Config, Modbus, Parity, PositionMap, Table, WordOrder};
use recontour_hal::{Axes, AxisSource, CellIo, Inputs, Outputs};

use crate::conformance::ALL_ON;
use crate::{LINKS, PATIENCE_MS, bounded, common, on, rig};

/// The checks have the same figures.
const POSE: Axes = Axes { x: 123.4567, y: -0.0001, z: -250.5, a: -30.25, c: 170.0 };

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set; run this through tests/checks/modbus_peer.py"))
}

#[tokio::test]
#[ignore = "needs tests/checks/modbus_peer.py"]
async fn the_driver_talks_to_pymodbus() {
    let mut rtu = Config::rtu(&variable("MODBUS_SERIAL"));
    rtu.serial.as_mut().unwrap().parity = Parity::None;
    let counted = PositionMap {
        table: Table::Input,
        addresses: [1, 3, 5, 7, 9],
        word_order: WordOrder::LowFirst,
        bias: 1 << 30,
        sequence: Some([0, 11]),
        ..Default::default()
    };
    bounded(async {
        for link in [Config::tcp(variable("MODBUS_ADDRESS").parse().unwrap()), rtu] {
            let link = Config { timeout_ms: PATIENCE_MS, ..link };
            for positions in [PositionMap::default(), counted.clone()] {
                let mut axes = Modbus::connect(&Config { positions, ..link.clone() }).await.unwrap().axes();
                for _ in 0..20 {
                    assert_eq!(axes.next_sample().await.unwrap().axes, POSE);
                }
            }
            let mut io = Modbus::connect(&link).await.unwrap().cell_io();
            for (program_ready, laser_enable) in [(false, false), (true, false), (false, true), (true, true)] {
                let inputs = io.exchange(Outputs { program_ready, laser_enable }).await.unwrap();
                assert_eq!(inputs, Inputs { cycle_start: program_ready, door_closed: true });
            }
        }
    })
    .await;
}

#[tokio::test]
#[ignore = "needs tests/checks/modbus_peer.py"]
async fn pymodbus_talks_to_the_simulator() {
    for link in LINKS {
        let (cell, plc) = rig(on(link));
        let mut control = common::start(&cell, "L X+123.4567 Y-0.0001 Z-250.5 A-30.25 C+170 FMAX M91").await;
        common::halted(&mut control).await;
        let Config { address, serial, .. } = plc.driver_config();
        let target = address.map(|address| address.to_string()).or(serial.map(|serial| serial.port)).unwrap();
        // Each of the script's waits has a timeout.
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/checks/modbus_client.py");
        assert!(Command::new(variable("MODBUS_PYTHON")).args([script, &target]).status().unwrap().success());
        assert!(plc.outputs() == ALL_ON && plc.laser_enabled());
    }
}
