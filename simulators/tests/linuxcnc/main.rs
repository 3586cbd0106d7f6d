//! The LinuxCNC driver against the simulated linuxcncrsh, over loopback.

#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod real;

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::Duration;

use recontour_hal::linuxcnc::{self, Fault, LinuxCnc};
use recontour_hal::{Axes, AxisSource, Cnc, Error, LinkFault, Mode, RunState, Status};
use recontour_simulators::linuxcnc::{LinuxCncShell, Readiness, Rival};
use recontour_simulators::{Cell, Config};
use tempfile::TempDir;

const HOME: Axes = Axes { x: 0.0, y: 0.0, z: 0.0, a: 0.0, c: 0.0 };
const LONG: &str = "G4 P1000\nM2\n";
/// Generous, for a loaded machine.
const PATIENCE: Duration = Duration::from_secs(60);

fn settings(address: SocketAddr, directory: impl Into<std::path::PathBuf>) -> linuxcnc::Config {
    linuxcnc::Config { directory: Some(directory.into()), timeout_ms: 60_000, ..linuxcnc::Config::new(address) }
}

async fn rig() -> (Cell, LinuxCncShell, TempDir, LinuxCnc) {
    let cell = common::cell(Config::default());
    let shell = LinuxCncShell::attach(&cell, 0).unwrap();
    let directory = TempDir::new().unwrap();
    let control = LinuxCnc::connect(&settings(shell.address(), directory.path())).await.unwrap();
    (cell, shell, directory, control)
}

fn objection<T>(outcome: Result<T, Error>) -> Fault {
    match outcome.err().unwrap().fault {
        recontour_hal::Fault::LinuxCnc(fault) => fault,
        other => panic!("{other}"),
    }
}

async fn start(control: &mut LinuxCnc, program: &str, ends_at: Option<Axes>) {
    control.upload("a.ngc", program.as_bytes()).await.unwrap();
    control.open("a.ngc").await.unwrap();
    control.run(ends_at).await.unwrap();
}

async fn halted(control: &mut LinuxCnc) -> Status {
    let wait = async {
        loop {
            match control.status().await.unwrap() {
                Status { state: RunState::Started, .. } => tokio::time::sleep(Duration::from_millis(10)).await,
                status => return status,
            }
        }
    };
    tokio::time::timeout(PATIENCE, wait).await.unwrap()
}

async fn errors(control: &mut LinuxCnc) -> Vec<String> {
    control.pending_errors().await.unwrap().into_iter().map(|message| message.text).collect()
}

/// Greets as another client, then sends each request and demands its reply, byte for byte.
fn as_other_client(address: SocketAddr, script: &[(&str, &str)]) {
    let mut socket = TcpStream::connect(address).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let greeting = [("hello EMC other 1", "HELLO ACK EMCNETSVR 1.1\r\n"), ("set echo off", "set echo off\r\n")];
    for (request, expected) in greeting.iter().chain(script) {
        socket.write_all(format!("{request}\r\n").as_bytes()).unwrap();
        let mut reply = vec![0; expected.len()];
        socket.read_exact(&mut reply).unwrap();
        assert_eq!(String::from_utf8_lossy(&reply), *expected);
    }
}

/// Another client takes command and gives one.
fn meddle(address: SocketAddr, command: &str) {
    let command = format!("set {command}");
    as_other_client(address, &[("set enable EMCTOO", ""), (&command, ""), ("get enable", "ENABLE ON\r\n")]);
}

#[tokio::test]
async fn the_positions_conform_and_keep_linuxcncs_signs() {
    let (cell, shell, _directory, control) = rig().await;
    shell.set_rival(Some(Rival::Polls));
    let to = Axes { x: 12.3456, y: -7.0, z: -3.0, a: 9.5, c: -14.0 };
    let travel = async || drop(common::start(&cell, "L X+12.3456 Y-7 Z-3 A-9.5 C+14 F3000 M91").await);
    common::conformance::axis_source(control, [HOME, to], travel, async || drop(shell)).await;
}

#[tokio::test]
async fn the_control_conforms_and_reading_takes_no_command() {
    let (_cell, shell, _directory, mut control) = rig().await;
    control.next_sample().await.unwrap();
    let sever = async || {
        assert_eq!(shell.take_commands(), ["echo", "verbose"]);
        drop(shell);
    };
    common::conformance::cnc(control, "jobs/", "ngc", sever).await;
}

#[tokio::test]
async fn the_joint_order_is_a_setting() {
    let (cell, shell, directory, _) = rig().await;
    common::halted(&mut common::start(&cell, "L X+1 Y+2 Z-3 A+4 C+5 FMAX M91").await).await;
    let with = |joints| linuxcnc::Config { joints, ..settings(shell.address(), directory.path()) };
    let mut control = LinuxCnc::connect(&with([1, 0, 2, 4, 3])).await.unwrap();
    assert_eq!(control.next_sample().await.unwrap().axes, Axes { x: 2.0, y: 1.0, z: -3.0, a: -5.0, c: -4.0 });
    assert!(matches!(objection(LinuxCnc::connect(&with([0, 1, 2, 3, 5])).await), Fault::Units(_)));
    assert!(matches!(objection(LinuxCnc::connect(&with([0, 0, 2, 3, 4])).await), Fault::Setting(_)));
}

#[tokio::test]
async fn idle_is_success_only_at_the_right_place_with_no_error() {
    let (_cell, shell, _directory, mut control) = rig().await;
    shell.raise_error("an old\nerror message");
    assert_eq!(errors(&mut control).await, ["an old error message"]);
    shell.raise_error("another");
    start(&mut control, "G4 P0.2\nM2\n", Some(HOME)).await;
    let status = halted(&mut control).await;
    assert_eq!((status.state, status.mode, &*status.selected_program), (RunState::Finished, Mode::Automatic, "a.ngc"));

    for (ends_at, state) in [(Some(Axes { c: 0.1, ..HOME }), RunState::Interrupted), (None, RunState::Undefined)] {
        control.run(ends_at).await.unwrap();
        assert_eq!(halted(&mut control).await.state, state);
    }

    // The upload after opening is the one that runs.
    control.open("a.ngc").await.unwrap();
    control.upload("a.ngc", b"G4 P0\nG999\nM2\n").await.unwrap();
    control.run(Some(HOME)).await.unwrap();
    assert_eq!(halted(&mut control).await.state, RunState::Error);
    assert_eq!(errors(&mut control.clone()).await, ["the simulator runs only G4, M2 and M30"]);

    let missing = objection(control.open("missing.ngc").await);
    assert!(missing.to_string().contains("Unable to open"), "{missing}");
    assert!(matches!(objection(control.run(None).await), Fault::NotOpen));
}

#[tokio::test]
async fn a_run_is_watched_and_aborted_whatever_another_client_has_set() {
    let (_cell, shell, _directory, mut control) = rig().await;
    meddle(shell.address(), "set_wait done");
    start(&mut control, LONG, Some(HOME)).await;
    assert_eq!(control.clone().next_sample().await.unwrap().axes, HOME);
    assert!(matches!(objection(control.open("a.ngc").await), Fault::Busy));
    assert_eq!(control.status().await.unwrap().state, RunState::Started);
    meddle(shell.address(), "pause");
    assert_eq!(control.status().await.unwrap().state, RunState::Stopped);

    shell.set_rival(Some(Rival::TakesOver));
    assert!(matches!(objection(control.abort().await), Fault::TakenOver));
    shell.set_rival(None);
    control.abort().await.unwrap();
    assert_eq!(control.status().await.unwrap().state, RunState::Cancelled);
}

#[tokio::test]
async fn a_machine_that_is_not_ready_is_named_and_left_alone() {
    let (_cell, shell, _directory, mut control) = rig().await;
    start(&mut control, LONG, Some(HOME)).await;
    shell.take_commands();

    shell.set_readiness(Readiness::EmergencyStop);
    assert_eq!(control.status().await.unwrap().state, RunState::Error);
    assert_eq!(errors(&mut control).await, [Fault::EmergencyStop.to_string()]);
    assert!(matches!(objection(control.run(None).await), Fault::EmergencyStop));
    control.abort().await.unwrap();
    shell.set_readiness(Readiness::Off);
    assert!(matches!(objection(control.open("a.ngc").await), Fault::MachineOff));
    shell.set_readiness(Readiness::Unhomed);
    assert!(matches!(objection(control.check_ready().await), Fault::NotHomed('X')));
    assert!(matches!(objection(control.next_sample().await), Fault::NotHomed('X')));

    shell.set_readiness(Readiness::Ready);
    assert_eq!(control.status().await.unwrap().state, RunState::Interrupted);
    assert_eq!(shell.take_commands(), [""; 0]);
}

#[tokio::test]
async fn names_cannot_escape_or_inject() {
    let (_cell, shell, directory, mut control) = rig().await;
    shell.take_commands();
    for bad in ["a.ngc\nset run", "a\r", "a b", "../a", "a/../../b", "/a", "", "a//b", ".a", "é", &"a".repeat(240)] {
        assert!(matches!(objection(control.open(bad).await), Fault::BadPath(_)), "{bad}");
        assert!(matches!(objection(control.upload(bad, b"").await), Fault::BadPath(_)), "{bad}");
    }
    assert_eq!(shell.take_commands(), [""; 0]);

    // A failed upload leaves no draft behind.
    control.make_directory("taken").await.unwrap();
    assert!(matches!(objection(control.upload("taken", b"M2").await), Fault::File { .. }));
    assert_eq!(directory.path().read_dir().unwrap().count(), 1);

    let mut unmounted = LinuxCnc::connect(&settings(shell.address(), directory.path().join("gone"))).await.unwrap();
    assert!(matches!(objection(unmounted.make_directory("jobs").await), Fault::File { .. }));
}

#[tokio::test]
async fn passwords_and_settings_are_checked() {
    let (_cell, shell, _directory, _) = rig().await;
    let connect = async |line: &str| {
        let text = format!("address = '{}'\ntimeout_ms = 60000\n{line}", shell.address());
        LinuxCnc::connect(&toml::from_str(&text).unwrap()).await
    };
    assert!(matches!(objection(connect("connect_password = 'no'").await), Fault::Password("connect_password")));
    let control = connect("enable_password = 'no'").await.unwrap();
    assert!(matches!(objection(control.abort().await), Fault::Password("enable_password")));
    assert!(matches!(objection(control.open("a.ngc").await), Fault::Setting(_)));
    for bad in [r#"enable_password = "a\nset run""#, "poll_hz = 0", "directory = 'a'", "control_directory = '/a'"] {
        assert!(matches!(objection(connect(bad).await), Fault::Setting(_)), "{bad}");
    }
}

#[tokio::test]
async fn a_port_that_accepts_but_is_silent_times_out() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let config = linuxcnc::Config { timeout_ms: 200, ..linuxcnc::Config::new(silent.local_addr().unwrap()) };
    let error = LinuxCnc::connect(&config).await.err().unwrap();
    assert!(matches!(error.fault, recontour_hal::Fault::Link(LinkFault::Timeout(_))), "{error}");
}

/// The real control is held to the same bytes.
fn has_linuxcncrshs_manners(address: SocketAddr) {
    let script = [
        ("nonsense", ""),
        ("set verbose on", "SET VERBOSE ACK\n\r"),
        ("set mode auto", "SET MODE NAK\n\r"),
        ("get nothing", "GET NOTHING NAK\r\n\r\n"),
        ("GET enable", "ENABLE OFF\r\n"),
    ];
    as_other_client(address, &script);
}

#[tokio::test]
async fn the_simulator_has_linuxcncrshs_manners() {
    let (_cell, shell, ..) = rig().await;
    has_linuxcncrshs_manners(shell.address());
    as_other_client(shell.address(), &[("get joint_pos 2", "JOINT_POS 2 0.000000\r\n")]);
}

#[tokio::test]
async fn version_2_10_runs_a_program_and_its_reasons_reach_the_message() {
    let (_cell, shell, _directory, mut control) = rig().await;
    shell.speak_2_10();
    start(&mut control, "M2\n", Some(HOME)).await;
    assert_eq!(halted(&mut control).await.state, RunState::Finished);
    assert!(shell.take_commands().contains(&"wait_mode".to_owned()));
    let said = control.open("missing.ngc").await.unwrap_err().to_string();
    assert!(said.contains("error: WAIT failed"), "{said}");
}
