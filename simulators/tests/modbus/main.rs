//! The Modbus driver against the simulated PLC, over loopback and over a pseudo-terminal.

#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod conformance;
mod peer;

use std::collections::BTreeSet;
use std::time::Duration;

use conformance::ALL_ON;
use recontour_hal::modbus::{self, Modbus, PositionMap, SignalMap, Table, WordOrder};
use recontour_hal::{Axes, AxisSource, CellIo, Fault, LinkFault, Outputs};
use recontour_simulators::modbus::{Adapter, Plc, PlcConfig, PlcFault, PlcLink};
use recontour_simulators::{Cell, Config};
use tokio::time::sleep;

const LINKS: [PlcLink; 2] = [PlcLink::Tcp(0), PlcLink::Rtu];
/// Generous, for a loaded machine.
const PATIENCE_MS: u32 = 60_000;
/// For waits that are meant to run out.
const HASTE_MS: u32 = 250;

async fn bounded(test: impl Future<Output = ()>) {
    tokio::time::timeout(Duration::from_secs(120), test).await.unwrap();
}

fn on(link: PlcLink) -> PlcConfig {
    PlcConfig { link, watchdog: 1000.0, ..Default::default() }
}

/// Nothing in it is as the defaults have it.
fn unusual(link: PlcLink) -> PlcConfig {
    let positions = PositionMap {
        table: Table::Input,
        addresses: [109, 107, 105, 101, 103],
        word_order: WordOrder::LowFirst,
        counts_per_mm: 20_000.0,
        counts_per_deg: -10_000.0,
        bias: 1 << 30,
        sequence: Some([100, 112]),
        ..Default::default()
    };
    let signals = SignalMap {
        table: Table::Input,
        inputs: 7,
        outputs: 7,
        cycle_start_bit: 15,
        door_closed_bit: 3,
        program_ready_bit: 9,
        laser_enable_bit: 0,
        ..Default::default()
    };
    PlcConfig { unit: 17, positions, signals, ..on(link) }
}

fn rig(config: PlcConfig) -> (Cell, Plc) {
    let cell = common::cell(Config::default());
    let plc = Plc::attach(&cell, config).unwrap();
    (cell, plc)
}

async fn connect(plc: &Plc, timeout_ms: u32) -> Modbus {
    Modbus::connect(&modbus::Config { timeout_ms, ..plc.driver_config() }).await.unwrap()
}

/// Ends the fault and connects until that works, while `spent` still lives.
async fn recovers(plc: &Plc, spent: Modbus) {
    plc.set_fault(None);
    assert!(matches!(spent.axes().next_sample().await.unwrap_err().fault, Fault::Link(LinkFault::OutOfStep)));
    loop {
        let attempt = async { Modbus::connect(&plc.driver_config()).await?.cell_io().exchange(ALL_ON).await };
        match attempt.await {
            Ok(inputs) => return assert!(inputs.door_closed && plc.laser_enabled()),
            Err(error) => assert!(error.is_transient(), "{error}"),
        }
        sleep(Duration::from_millis(10)).await;
    }
}

#[tokio::test]
async fn the_signals_conform_on_both_links() {
    for config in LINKS.into_iter().flat_map(|link| [on(link), unusual(link)]) {
        let (_cell, plc) = rig(config);
        bounded(conformance::cell_io(connect(&plc, PATIENCE_MS).await.cell_io(), &plc)).await;
    }
}

#[tokio::test]
async fn the_positions_conform_on_both_links() {
    let conforms = async |config| {
        let (cell, plc) = rig(config);
        let to = Axes { x: 12.3456, y: -7.0, z: -0.0001, a: -9.5, c: 14.0 };
        let travel = async || drop(common::start(&cell, "L X+12.3456 Y-7 Z-0.0001 A-9.5 C+14 F3000 M91").await);
        let sever = async || plc.set_fault(Some(PlcFault::CablePulled));
        let axes = connect(&plc, PATIENCE_MS).await.axes();
        common::conformance::axis_source(axes, [Axes::default(), to], travel, sever).await;
    };
    let [tcp, rtu] = LINKS;
    tokio::join!(conforms(on(tcp)), conforms(on(rtu)), conforms(unusual(tcp)), conforms(unusual(rtu)));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn two_tasks_share_one_link() {
    for link in LINKS {
        let (_cell, plc) = rig(on(link));
        let driver = connect(&plc, PATIENCE_MS).await;
        let mut axes = driver.axes();
        let mut io = driver.cell_io();
        let positions = tokio::spawn(async move {
            for _ in 0..40 {
                assert_eq!(axes.next_sample().await.unwrap().axes, Axes::default());
            }
        });
        bounded(async {
            while !positions.is_finished() {
                assert!(io.exchange(ALL_ON).await.unwrap().door_closed);
            }
            positions.await.unwrap();
        })
        .await;
    }
}

/// X goes from 0 to 300 mm with Y at a third of it, so a tear in either takes the point off that line.
#[tokio::test]
async fn a_torn_value_never_becomes_a_position() {
    let off_the_line = |axes: &Axes| (axes.x - 3.0 * axes.y).abs() > 3.0;
    let watch = async |sequence, settle_ms| {
        let positions = PositionMap { addresses: [1, 3, 5, 7, 9], sequence, settle_ms, ..Default::default() };
        let (cell, plc) = rig(PlcConfig { positions, scan: 0.01, ..on(PlcLink::Tcp(0)) });
        plc.set_fault(Some(PlcFault::Tearing));
        let config = modbus::Config { timeout_ms: PATIENCE_MS, poll_hz: 500, ..plc.driver_config() };
        let mut source = Modbus::connect(&config).await.unwrap().axes();
        common::start(&cell, "L X+300 Y+100 F9000 M91").await;
        let mut seen = BTreeSet::new();
        let mut torn = 0;
        while seen.last() != Some(&3_000_000) {
            let axes = source.next_sample().await.unwrap().axes;
            if off_the_line(&axes) {
                torn += 1;
            } else {
                seen.insert((axes.x * 1e4).round() as i32);
            }
        }
        assert!(seen.len() > 5, "{seen:?}");
        torn
    };
    bounded(async {
        // A settling time below the scan time amounts to reading twice, which lets tears through.
        let (counted, witnessed, read_twice) = tokio::join!(watch(Some([0, 11]), 50), watch(None, 50), watch(None, 1));
        assert!(counted == 0 && witnessed == 0 && read_twice > 0, "{counted} {witnessed} {read_twice}");
    })
    .await;
}

#[tokio::test]
async fn counters_that_never_agree_are_named() {
    let (_cell, plc) = rig(on(PlcLink::Tcp(0)));
    // The upper one is in truth the PLC's heartbeat.
    let positions = PositionMap { addresses: [2, 4, 6, 8, 10], sequence: Some([0, 21]), ..Default::default() };
    let signals = SignalMap { inputs: 50, ..Default::default() };
    let config = modbus::Config { positions, signals, timeout_ms: 1500, ..plc.driver_config() };
    bounded(async {
        let error = Modbus::connect(&config).await.unwrap().axes().next_sample().await.unwrap_err();
        assert!(matches!(error.fault, Fault::Modbus(modbus::Fault::Torn(_))), "{error}");
    })
    .await;
}

#[tokio::test]
async fn the_outputs_fall_when_our_heartbeat_stops() {
    let (_cell, plc) = rig(PlcConfig { watchdog: 0.2, ..Default::default() });
    let mut io = connect(&plc, PATIENCE_MS).await.cell_io();
    bounded(async {
        for _again in 0..2 {
            while !plc.laser_enabled() {
                io.exchange(ALL_ON).await.unwrap();
            }
            while plc.laser_enabled() {
                sleep(Duration::from_millis(10)).await;
            }
            assert_eq!(plc.outputs(), Outputs::default());
        }
    })
    .await;
}

/// The fault that the driver reports on each link. It then recovers.
async fn suffer(fault: PlcFault, timeouts_ms: [u32; 2]) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (link, timeout_ms) in LINKS.into_iter().zip(timeouts_ms) {
        let (_cell, plc) = rig(on(link));
        let driver = connect(&plc, timeout_ms).await;
        plc.set_fault(Some(fault));
        bounded(async {
            let error = driver.axes().next_sample().await.unwrap_err();
            assert!(error.is_transient(), "{error}");
            faults.push(error.fault);
            recovers(&plc, driver).await;
        })
        .await;
    }
    faults
}

#[tokio::test]
async fn a_pulled_cable_is_a_lost_link() {
    let faults = suffer(PlcFault::CablePulled, [PATIENCE_MS; 2]).await;
    assert!(faults.iter().all(|fault| matches!(fault, Fault::Link(LinkFault::Lost(_)))), "{faults:?}");
}

#[tokio::test]
async fn silence_is_a_timeout() {
    let faults = suffer(PlcFault::Silence, [HASTE_MS; 2]).await;
    assert!(faults.iter().all(|fault| matches!(fault, Fault::Link(LinkFault::Timeout(_)))), "{faults:?}");
}

#[tokio::test]
async fn a_garbled_reply_is_never_believed() {
    let faults = suffer(PlcFault::Garbled, [PATIENCE_MS, HASTE_MS]).await;
    // After a bad CRC, the client searches the rest of the bytes for a frame.
    let noticed = matches!(faults[..], [Fault::Malformed(_), Fault::Malformed(_) | Fault::Link(LinkFault::Timeout(_))]);
    assert!(noticed, "{faults:?}");
}

#[tokio::test]
async fn a_frozen_heartbeat_is_named_and_outlasts_a_fresh_start() {
    let signals = SignalMap { heartbeat_ms: HASTE_MS, ..Default::default() };
    let (_cell, plc) = rig(PlcConfig { signals, ..on(PlcLink::Rtu) });
    let driver = connect(&plc, PATIENCE_MS).await;
    let mut io = driver.cell_io();
    bounded(async {
        io.exchange(ALL_ON).await.unwrap();
        plc.set_fault(Some(PlcFault::FrozenHeartbeat));
        while io.exchange(ALL_ON).await.is_ok() {}
        for mut io in [io, driver.cell_io()] {
            let error = io.exchange(ALL_ON).await.unwrap_err();
            assert!(matches!(error.fault, Fault::Modbus(modbus::Fault::HeartbeatStands(_))), "{error}");
        }
    })
    .await;
}

#[tokio::test]
async fn frozen_positions_are_named_and_never_delivered() {
    let (_cell, plc) = rig(unusual(PlcLink::Tcp(0)));
    plc.set_fault(Some(PlcFault::FrozenPositions));
    bounded(async {
        let error = connect(&plc, 1500).await.axes().next_sample().await.unwrap_err();
        assert!(matches!(error.fault, Fault::Modbus(modbus::Fault::PositionsFrozen(_))), "{error}");
    })
    .await;
}

#[tokio::test]
async fn a_wrong_address_is_refused_and_leaves_the_link_usable() {
    for link in LINKS {
        let (_cell, plc) = rig(on(link));
        let positions = PositionMap { addresses: [40, 42, 44, 46, 48], ..Default::default() };
        let config = modbus::Config { positions, timeout_ms: PATIENCE_MS, ..plc.driver_config() };
        let driver = Modbus::connect(&config).await.unwrap();
        let error = driver.axes().next_sample().await.unwrap_err();
        let refusal = modbus::Fault::Refused { address: 40, count: 10, code: 2 };
        assert!(!error.is_transient() && matches!(&error.fault, Fault::Modbus(fault) if *fault == refusal), "{error}");
        driver.cell_io().exchange(ALL_ON).await.unwrap();
    }
}

#[test]
fn nonsense_settings_are_refused() {
    let check = |text: &str| {
        let config: modbus::Config = toml::from_str(text).map_err(|error| error.to_string())?;
        config.check().map_err(|fault| fault.to_string())
    };
    let serial = "serial = { port = 'line', baud = 115200, parity = 'none', stop_bits = 2 }\n";
    check(&format!("{serial}positions = {{ bias = 1073741824, word_order = 'low-first', table = 'input' }}")).unwrap();
    assert!(check("").unwrap_err().contains("either"));
    for (line, complaint) in [
        ("address = '127.0.0.1:502'", "either"),
        ("unit = 0", "`unit`"),
        ("poll_hz = 0", "`poll_hz`"),
        ("pol_hz = 1", "unknown field"),
        ("positions.addresses = [0, 1, 4, 6, 8]", "overlap"),
        ("positions.addresses = [0, 2, 4, 6, 124]", "125 registers"),
        ("positions.addresses = [0, 2, 4, 6, 65535]", "past address"),
        ("positions.sequence = [10, 11]", "`sequence`"),
        ("positions.counts_per_mm = nan", "counts per unit"),
        ("positions.refresh_ms = 50", "longer than"),
        ("signals.outputs = 9", "overlap the positions"),
        ("signals.outputs = 21", "each takes two"),
        ("signals.laser_enable_bit = 16", "different bits"),
    ] {
        let refusal = check(&format!("{serial}{line}")).unwrap_err();
        assert!(refusal.contains(complaint), "{line}: {refusal}");
    }
}

#[tokio::test]
async fn an_adapter_that_echoes_or_adds_a_zero_does_no_harm() {
    for [echoes, adds_zero] in [[true, false], [false, true], [true, true]] {
        let (_cell, plc) = rig(on(PlcLink::Rtu));
        let mut adapter = Adapter::default();
        (adapter.echoes, adapter.adds_zero) = (echoes, adds_zero);
        plc.set_adapter(adapter);
        let link = Modbus::connect(&modbus::Config { timeout_ms: PATIENCE_MS, ..plc.driver_config() }).await.unwrap();
        assert!(link.cell_io().exchange(ALL_ON).await.unwrap().door_closed);
        assert_eq!(plc.outputs(), ALL_ON);
        assert_eq!(link.axes().next_sample().await.unwrap().axes, Axes::default());
    }
}

#[tokio::test]
async fn a_reply_with_another_unit_or_transaction_number_says_what_to_set() {
    let said = async |plc: &Plc| {
        let link = Modbus::connect(&modbus::Config { timeout_ms: PATIENCE_MS, ..plc.driver_config() }).await.unwrap();
        let said = link.cell_io().exchange(ALL_ON).await.unwrap_err().to_string();
        assert!(!said.contains(['{', '(']), "{said}");
        said
    };
    for link in LINKS {
        let (_cell, plc) = rig(on(link));
        let mut adapter = Adapter::default();
        adapter.answers_as = Some(17);
        plc.set_adapter(adapter);
        assert!(said(&plc).await.contains("set `unit = 17`"));
    }
    let (_cell, plc) = rig(on(PlcLink::Tcp(0)));
    plc.set_fault(Some(PlcFault::Garbled));
    assert!(said(&plc).await.contains("raise `timeout_ms`"));
}
