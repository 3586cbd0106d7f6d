//! Tries each device of the machine file, and shows what a person must compare with the machine.
//!
//! Nothing is moved. The sensor gets its settings, and the control only programs that make no move.

mod setup;
mod tool_table;

use std::time::{Duration, Instant};

use recontour_acquisition::priority;
use recontour_acquisition::readers::Connect;
use recontour_cam::post::klartext;
use recontour_geometry::axes::ControlAngles;
use recontour_geometry::{V3, axes, stats};
use recontour_hal::lsv2::PositionSource;
use recontour_hal::plc_control::State;
use recontour_hal::{Axes, AxisSource, CellIo, Cnc, Error, Inputs, Outputs, Profile, ProfileSensor, RunState, Trigger};
use recontour_machine::SetupSheet;
use recontour_machine::handshake::File;

use super::controller::Controller;
use super::links::{Links, runtime};
use super::session::Operator;
use crate::error::JobError;
use crate::machine_file::MachineFile;

/// How long the stream of profiles, or of positions, is watched.
const WATCH: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diagnosis {
    Ok,
    /// Only a person at the machine can tell whether this is right.
    Check,
    Failed,
}

pub type Tell<'a> = &'a mut dyn FnMut(Diagnosis, &str, String);

/// The checks that are made only on request.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The setups whose tools are looked for on the control.
    pub sheets: &'a [SetupSheet<'a>],
    /// Who starts the programs that prove a late delivery.
    pub prover: Option<&'a dyn Operator>,
}

pub fn examine(machine: &MachineFile, request: Request, tell: Tell) -> Result<(), JobError> {
    let runtime = runtime()?;
    match std::thread::spawn(|| priority::raise(priority::READING)).join() {
        Ok(true) => tell(Diagnosis::Ok, "system", "real-time priority is allowed".into()),
        _ => tell(
            Diagnosis::Check,
            "system",
            "real-time priority is not allowed, so load may cost accuracy; set LimitRTPRIO=20, or `ulimit -r 20`"
                .into(),
        ),
    }
    machine.check_is_linked()?;
    if let Some(cause) = machine.void_calibration() {
        tell(Diagnosis::Failed, "calibration", cause.into());
    }
    runtime.block_on(async {
        let links = Links::new(machine);
        let outcomes = [
            ("sensor", sensor(machine, tell).await),
            ("control", control(machine, links.another(), tell).await),
            ("positions", positions(machine, links.another(), tell).await),
            ("PLC", signals(machine, links.another(), tell).await),
        ];
        let has_control = outcomes[1].1.is_ok();
        for (subject, outcome) in outcomes {
            outcome.unwrap_or_else(|error| tell(Diagnosis::Failed, subject, error.to_string()));
        }
        if has_control && let Err(error) = setup::examine(machine, links, request, tell).await {
            tell(Diagnosis::Failed, "control", error.to_string());
        }
    });
    Ok(())
}

async fn sensor(machine: &MachineFile, tell: Tell<'_>) -> Result<(), Error> {
    let Ok(mut config) = machine.sensor() else { return Ok(()) };
    if let Some(usb) = machine.sensor.as_ref().and_then(|sensor| sensor.usb.as_ref()) {
        let said = format!(
            "its USB framing is unconfirmed; compare [sensor.usb] with these descriptors:\n{}",
            usb.describe()?
        );
        tell(Diagnosis::Check, "sensor", said);
    }
    let mut sensor = config.connect().await?;
    let layout = sensor.start().await?;
    let started = if machine.sensor.is_some() { "settings applied and read back" } else { "its program answers" };
    tell(Diagnosis::Ok, "sensor", format!("{started}; {} points from x = {} mm", layout.columns, layout.x_mm(0)));
    let reach_mm = (-layout.x_mm(0)).min(layout.x_mm(layout.columns - 1));
    if machine.line_sensor.is_some() && reach_mm < machine.optics.usable_half_width_mm(0.0) {
        let said = format!("its columns reach only {reach_mm:.1} mm to one side; correct line_mm in [optics]");
        tell(Diagnosis::Failed, "sensor", said);
    }
    let Trigger::FreeRunning { period } = sensor.trigger() else {
        let said = "an encoder triggers it, so only a scan can try its profiles, mm_per_count and counts_per_trigger";
        tell(Diagnosis::Check, "sensor", said.into());
        return sensor.stop().await;
    };
    let mut profile = Profile::new(&layout);
    let wanted = WATCH.div_duration_f64(period) as u32;
    sensor.next_profile(&mut profile).await?;
    let first = profile.trigger;
    let began = profile.arrived;
    let mut count = 0;
    while profile.trigger.wrapping_sub(first) < wanted {
        sensor.next_profile(&mut profile).await?;
        count += 1;
    }
    let lost = profile.trigger.wrapping_sub(first) - count;
    let rate = f64::from(count) / (profile.arrived - began).as_secs_f64();
    match lost {
        0 => tell(Diagnosis::Ok, "sensor", format!("{rate:.0} profiles/s, none lost")),
        _ => tell(
            Diagnosis::Failed,
            "sensor",
            format!("{lost} of {wanted} profiles were lost; stream them, or lower its sampling frequency"),
        ),
    }
    let said = match profile.heights_mm().nth(layout.columns / 2) {
        Some(Ok(height)) => {
            format!("the line's middle reads {height:.3} mm; it must rise by 1.000 as the head comes 1 mm nearer")
        }
        _ => "the line's middle sees nothing; if something is in range, check the laser's enable input".into(),
    };
    tell(Diagnosis::Check, "sensor", said);
    sensor.stop().await
}

async fn control(machine: &MachineFile, mut links: Links, tell: Tell<'_>) -> Result<(), Error> {
    let mut controller = links.controller().await?;
    let status = controller.status().await?;
    tell(Diagnosis::Ok, "control", format!("state {:?}, mode {:?}", status.state, status.mode));
    match controller.pending_errors().await {
        Ok(messages) => messages.iter().for_each(|said| tell(Diagnosis::Check, "control", format!("it shows: {said}"))),
        // A TNC 640 does not give out its list of pending errors.
        Err(error) if !error.is_transient() => {
            tell(Diagnosis::Check, "control", format!("a halt will not be explained, since {error}"));
        }
        Err(error) => return Err(error),
    }
    let text = match &mut controller {
        Controller::LinuxCnc(control) => control.check_ready().await.map(|()| "M2\n".to_owned())?,
        Controller::Dispatched(control) => {
            let State { is_running, is_held, has_alarm, report, .. } = control.link.state().await?;
            let [running, held, alarm] = [is_running, is_held, has_alarm].map(u8::from);
            let said = format!(
                "the PLC shows running {running}, held {held}, alarm {alarm} and report {report}; try each bit, and \
                 with the master started the report must be 1"
            );
            tell(Diagnosis::Check, "control", said);
            control.stub(File::Trial)
        }
        Controller::Heidenhain(control) => {
            let identity = control.identity().await?;
            let option = if identity.dnc { "with" } else { "without" };
            tell(
                Diagnosis::Ok,
                "control",
                format!("{} {}, {option} the DNC option", identity.versions.control, identity.versions.nc_software),
            );
            for (source, name) in [(PositionSource::Machine, "machine"), (PositionSource::Workpiece, "workpiece")] {
                let axes = control
                    .positions_like(source)
                    .await
                    .map_or_else(|error| error.to_string(), |sample| shown(machine, sample.axes));
                tell(Diagnosis::Check, "control", format!("positions = \"{name}\" gives {axes}"));
            }
            if machine.cnc.as_ref().is_some_and(|config| !config.flag_means_inches) {
                let said = "flag_means_inches is off, so the display must be set to millimetres";
                tell(Diagnosis::Check, "control", said.into());
            }
            let said = "run this again at a STOP and in a feed hold; its state must read Stopped in both";
            tell(Diagnosis::Check, "control", said.into());
            control.make_directory(machine.programs.directory()).await?;
            klartext::empty(klartext::TRIAL)
        }
    };
    // No file is sent while a program runs, because file traffic has crashed old controls.
    if status.state == RunState::Started {
        tell(Diagnosis::Check, "control", "it is running a program, so no file was sent".into());
        return Ok(());
    }
    let path = machine.program_path(klartext::TRIAL);
    controller.upload(&path, &text).await?;
    tell(Diagnosis::Ok, "control", format!("{path} was stored and read back"));
    Ok(())
}

async fn positions(machine: &MachineFile, mut links: Links, tell: Tell<'_>) -> Result<(), Error> {
    let mut source = links.connect().await?;
    let mut last = source.next_sample().await?;
    let began = Instant::now();
    let mut queries = Vec::new();
    let mut changes = 0;
    while began.elapsed() < WATCH {
        let before = std::mem::replace(&mut last, source.next_sample().await?);
        changes += usize::from(before.axes != last.axes);
        queries.push(1e3 * (last.arrived - last.sent).as_secs_f64());
    }
    let rate = queries.len() as f64 / began.elapsed().as_secs_f64();
    let query = stats::median(&mut queries).unwrap_or(0.0);
    let refresh = source.refresh_period().map_or("at an unknown rate".into(), |period| format!("every {period:?}"));
    tell(Diagnosis::Ok, "positions", format!("{rate:.0} a second, in {query:.1} ms each, refreshed {refresh}"));
    let said = match changes {
        0 => "the axes stood; run this again during a move, to see how often they are refreshed".into(),
        _ => format!("{changes} of {} were new; if an axis moved throughout, the rest came too early", queries.len()),
    };
    tell(Diagnosis::Check, "positions", said);

    let Axes { x, y, z, a, c } = last.axes;
    let linear = V3::new(x, y, z) + V3::from(machine.wiring.offset_mm);
    let axes = axes::Axes { linear, rotary: machine.kinematics.to_iso(ControlAngles { tilt: a, turn: c }) };
    let read = shown(machine, Axes { x: linear.x, y: linear.y, z: linear.z, a, c });
    match machine.machine().check_travel(axes, String::new) {
        Ok(()) => tell(
            Diagnosis::Check,
            "positions",
            format!("{read} must be what the REF display shows, also with the rotary axes away from 0"),
        ),
        Err(_) => tell(
            Diagnosis::Failed,
            "positions",
            format!("{read} is outside [travel]; check their source, scale and [wiring] offset_mm"),
        ),
    }
    Ok(())
}

async fn signals(machine: &MachineFile, mut links: Links, tell: Tell<'_>) -> Result<(), Error> {
    let Some(config) = machine.modbus.as_ref().filter(|_| machine.wiring.signals) else { return Ok(()) };
    let Inputs { cycle_start, door_closed } = links.signals(config).await?.exchange(Outputs::default()).await?;
    tell(Diagnosis::Ok, "PLC", "its heartbeat runs".into());
    let door = if door_closed { "closed" } else { "open" };
    let button = if cycle_start { "pressed" } else { "released" };
    tell(Diagnosis::Check, "PLC", format!("the door reads {door}, and cycle start {button}"));
    Ok(())
}

fn shown(machine: &MachineFile, Axes { x, y, z, a, c }: Axes) -> String {
    let [tilt, turn] = machine.kinematics.letters();
    format!("X{x:+.4} Y{y:+.4} Z{z:+.4} {tilt}{a:+.4} {turn}{c:+.4}")
}
