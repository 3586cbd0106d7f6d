//! The driver against LinuxCNC itself. Run this through `tests/checks/linuxcnc/run.py`.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;

use recontour_hal::linuxcnc::{Fault, LinuxCnc};
use recontour_hal::{Axes, AxisSource, Cnc, Mode, RunState};

use crate::{HOME, PATIENCE, errors, halted, has_linuxcncrshs_manners, meddle, objection, settings, start};

const POSE: Axes = Axes { x: 12.3456, y: -7.0, z: -30.0, a: 9.5, c: -400.0 };

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_else(|_| panic!("{name} is not set; run this through tests/checks/linuxcnc/run.py"))
}

/// Whether the servo thread has its joints at `pose`. Its samples are queued, and may be some seconds behind.
async fn joints_reach(pose: [f64; 5]) -> bool {
    const SAMPLES: usize = 5000;
    let (sender, has_reached) = tokio::sync::oneshot::channel();
    let fifo = variable("LINUXCNC_JOINTS");
    let is_at_pose = move |line: String| line.split(' ').skip(1).map(|word| word.parse::<f64>().unwrap()).eq(pose);
    std::thread::spawn(move || {
        sender.send(BufReader::new(File::open(fifo).unwrap()).lines().take(SAMPLES).map(Result::unwrap).any(is_at_pose))
    });
    has_reached.await.unwrap()
}

async fn runs_and_is_followed(control: &mut LinuxCnc) {
    control.check_ready().await.unwrap();
    start(control, "G21 G90 G0 X12.3456 Y-7 Z-30 A9.5 C-400\nM2\n", Some(POSE)).await;
    let mut c = HOME.c;
    while c != POSE.c {
        let axes = control.next_sample().await.unwrap().axes;
        assert!(axes.c <= c && (axes.x / POSE.x - axes.c / POSE.c).abs() < 1e-4, "{axes:?}");
        c = axes.c;
    }
    let status = halted(control).await;
    assert_eq!((status.state, status.mode, &*status.selected_program), (RunState::Finished, Mode::Automatic, "a.ngc"));
    assert_eq!(control.next_sample().await.unwrap().axes, POSE);
    assert!(joints_reach([POSE.x, POSE.y, POSE.z, POSE.a, POSE.c]).await);
}

async fn reports_failures(control: &mut LinuxCnc) {
    for (program, complaint) in [("G0 X451\nM2\n", "exceed"), ("G43.4\nM2\n", "Unknown g code")] {
        // The upload after opening is the one that runs.
        control.upload("b.ngc", b"M2\n").await.unwrap();
        control.open("b.ngc").await.unwrap();
        control.upload("b.ngc", program.as_bytes()).await.unwrap();
        control.run(Some(POSE)).await.unwrap();
        assert_eq!(halted(control).await.state, RunState::Error);
        let errors = errors(control).await;
        assert!(errors[0].contains(complaint), "{errors:?}");
    }
    let missing = objection(control.open("missing.ngc").await);
    assert!(missing.to_string().contains("Unable to open"), "{missing}");
}

async fn is_stopped(control: &mut LinuxCnc, address: SocketAddr) {
    let crawl = "G1 X400 F60\nM2\n";
    start(control, crawl, None).await;
    while control.next_sample().await.unwrap().axes.x < POSE.x + 0.1 {}
    assert!(matches!(objection(control.open("a.ngc").await), Fault::Busy));
    meddle(address, "pause");
    assert_eq!(halted(control).await.state, RunState::Stopped);
    control.abort().await.unwrap();
    assert_eq!(control.status().await.unwrap().state, RunState::Cancelled);

    for (command, state) in [("abort", RunState::Interrupted), ("estop on", RunState::Error)] {
        start(control, crawl, Some(Axes { x: 400.0, ..POSE })).await;
        meddle(address, command);
        assert_eq!(halted(control).await.state, state);
    }
    while !matches!(objection(control.run(None).await), Fault::EmergencyStop) {}
    control.abort().await.unwrap();
}

#[tokio::test]
#[ignore = "needs tests/checks/linuxcnc/run.py"]
async fn the_driver_works_with_linuxcnc() {
    let address = variable("LINUXCNC_ADDRESS").parse().unwrap();
    has_linuxcncrshs_manners(address);
    let mut control = LinuxCnc::connect(&settings(address, variable("LINUXCNC_PROGRAMS"))).await.unwrap();
    let test = async {
        runs_and_is_followed(&mut control).await;
        reports_failures(&mut control).await;
        is_stopped(&mut control, address).await;
    };
    tokio::time::timeout(4 * PATIENCE, test).await.unwrap();
}
