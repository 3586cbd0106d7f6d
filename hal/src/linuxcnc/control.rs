//! What the driver does, as sequences of requests, and what it must remember between them.
//!
//! LinuxCNC acknowledges a command that then fails, tells each error only once, and is idle after
//! any kind of end. So the errors are kept here, and a run has finished only if none came and the
//! axes are where the program should leave them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Config;
use super::codec::{self, Activity};
use super::session::{Session, refused};
use crate::linuxcnc::Fault::{Busy, EmergencyStop, MachineOff, NotHomed, NotOpen, Password, TakenOver, Units};
use crate::{Axes, AxisSample, ControlMessage, Fault, RunState, Status, linuxcnc};

/// The most error messages that are kept. The earliest are the ones kept, since they name the cause.
const MAX_ERRORS: usize = 100;
/// How near its expected end position each axis must be for a run to count as finished, in millimetres or degrees.
const END_TOLERANCE: f64 = 0.01;
const HOMING_CHECK_PERIOD: Duration = Duration::from_secs(1);
const ABORT_PAUSE: Duration = Duration::from_millis(10);

pub(super) struct Control {
    config: Arc<Config>,
    session: Session,
    /// When the joints were last seen to be homed.
    homed: Option<Instant>,
    /// LinuxCNC's path of the program that we opened.
    opened: Option<String>,
    run: Run,
    /// The error messages since a program was last opened or started.
    errors: Vec<String>,
}

#[derive(Clone, Copy)]
enum Run {
    Going { ends_at: Option<Axes> },
    Over(RunState),
}

impl Control {
    pub async fn connect(config: Arc<Config>) -> Result<Self, Fault> {
        let mut session = Session::connect(&config).await?;
        let units = session.get("joint_units", |value| Ok(codec::per_axis(value, config.joints)?.join(" "))).await?;
        if units != "MM MM MM DEG DEG" {
            return Err(Units(units).into());
        }
        Ok(Self { config, session, homed: None, opened: None, run: Run::Over(RunState::Idle), errors: Vec::new() })
    }

    pub async fn sample(&mut self) -> Result<AxisSample, Fault> {
        if self.homed.is_none_or(|seen| seen.elapsed() > HOMING_CHECK_PERIOD) {
            self.check_homed().await?;
        }
        let [x, y, z, a, c] = self.positions().await?;
        let (sent, arrived) = self.session.round_trip();
        Ok(AxisSample { axes: Axes { x, y, z, a, c }, sent, arrived, tick: None })
    }

    pub async fn status(&mut self) -> Result<Status, Fault> {
        let activity = self.watch().await?;
        let state = match (self.power_fault().await?, activity, self.run) {
            (Some(_), ..) => RunState::Error,
            (None, Activity::Paused, _) => RunState::Stopped,
            (None, _, Run::Going { .. }) => RunState::Started,
            (None, _, Run::Over(state)) if self.errors.is_empty() => state,
            (None, _, Run::Over(_)) => RunState::Error,
        };
        let mode = self.session.get("mode", |value| Ok(codec::mode(value))).await?;
        let path = self.program().await?.unwrap_or_default();
        let program = path.strip_prefix(&self.config.control_prefix().unwrap_or_default()).unwrap_or(&path);
        let block = self.session.get("program_line", codec::block).await?;
        // linuxcncrsh has no query for the rapid override, and its query for the spindle override ends the connection.
        let overrides = None;
        Ok(Status { state, mode, selected_program: program.into(), running_program: program.into(), block, overrides })
    }

    pub async fn pending_errors(&mut self) -> Result<Vec<ControlMessage>, Fault> {
        self.watch().await?;
        let power = self.power_fault().await?.map(|fault| fault.to_string());
        let texts = power.into_iter().chain(self.errors.iter().cloned());
        Ok(texts.map(|text| ControlMessage { class: 0, group: 0, number: 0, text }).collect())
    }

    pub async fn check_ready(&mut self) -> Result<(), Fault> {
        match self.power_fault().await? {
            Some(fault) => Err(fault.into()),
            None => self.check_homed().await,
        }
    }

    pub async fn open(&mut self, path: String) -> Result<(), Fault> {
        self.check_ready().await?;
        // Setting the mode would abort a program that is running or paused.
        if self.watch().await? != Activity::Idle {
            return Err(Busy.into());
        }
        self.enable().await?;
        (self.opened, self.run) = (None, Run::Over(RunState::Idle));
        self.errors.clear();
        // Setting the mode also closes the open file. No other file can be opened until that one is closed.
        self.complete(&["mode", "auto"]).await?;
        self.complete(&["open", &path]).await?;
        if self.program().await?.as_ref() != Some(&path) {
            return Err(refused("set open", self.errors.clone()));
        }
        self.opened = Some(path);
        Ok(())
    }

    pub async fn run(&mut self, ends_at: Option<Axes>) -> Result<(), Fault> {
        let path = self.program().await?.filter(|path| self.opened.as_ref() == Some(path)).ok_or(NotOpen)?;
        // The program is opened again, because LinuxCNC keeps the file that it opened even if an upload has replaced
        // it.
        self.open(path).await?;
        self.command(&["run"]).await?;
        self.run = Run::Going { ends_at };
        Ok(())
    }

    pub async fn abort(&mut self) -> Result<(), Fault> {
        let was_going = self.watch().await? != Activity::Idle;
        // A machine that is off runs nothing, and refuses the command.
        if !was_going && self.power_fault().await?.is_some() {
            return Ok(());
        }
        self.enable().await?;
        self.command(&["abort"]).await?;
        let deadline = Instant::now() + self.config.timeout();
        while self.session.get("program_status", codec::activity).await? != Activity::Idle {
            if Instant::now() > deadline {
                return Err(refused("set abort", vec!["the program goes on; press the emergency stop".into()]));
            }
            tokio::time::sleep(ABORT_PAUSE).await;
        }
        if was_going {
            self.run = Run::Over(RunState::Cancelled);
        }
        Ok(())
    }

    /// Tracks the start and end of runs, ours or the operator's, and collects the errors. The errors are read after the
    /// activity, so that no error of a run that has ended is missed.
    async fn watch(&mut self) -> Result<Activity, Fault> {
        let activity = self.session.get("program_status", codec::activity).await?;
        match (activity, self.run) {
            (Activity::Idle, Run::Going { ends_at }) => self.run = Run::Over(self.judge(ends_at).await?),
            (Activity::Running | Activity::Paused, Run::Over(_)) => {
                self.run = Run::Going { ends_at: None };
                self.errors.clear();
            }
            _ => {}
        }
        self.collect_errors().await?;
        Ok(activity)
    }

    async fn judge(&mut self, ends_at: Option<Axes>) -> Result<RunState, Fault> {
        if self.power_fault().await?.is_some() {
            return Ok(RunState::Interrupted);
        }
        let Some(Axes { x, y, z, a, c }) = ends_at else { return Ok(RunState::Undefined) };
        let mut pairs = self.positions().await?.into_iter().zip([x, y, z, a, c]).enumerate();
        // The joint of a wrapped rotary axis keeps the whole turns that it has made.
        let miss = |axis: usize, by: f64| if axis < 3 { by } else { by - 360.0 * (by / 360.0).round() };
        let there = pairs.all(|(axis, (is, should))| miss(axis, is - should).abs() <= END_TOLERANCE);
        Ok(if there { RunState::Finished } else { RunState::Interrupted })
    }

    async fn collect_errors(&mut self) -> Result<(), Fault> {
        self.errors.extend(self.session.take_errors().await?);
        self.errors.truncate(MAX_ERRORS);
        Ok(())
    }

    async fn positions(&mut self) -> Result<[f64; 5], Fault> {
        self.session.get("joint_pos", |value| codec::positions(value, self.config.joints)).await
    }

    async fn program(&mut self) -> Result<Option<String>, Fault> {
        self.session.get("program", |value| Ok((value != "NONE").then(|| value.into()))).await
    }

    async fn power_fault(&mut self) -> Result<Option<linuxcnc::Fault>, Fault> {
        if self.session.get("machine", codec::is_on).await? {
            return Ok(None);
        }
        Ok(Some(if self.session.get("estop", codec::is_on).await? { EmergencyStop } else { MachineOff }))
    }

    async fn check_homed(&mut self) -> Result<(), Fault> {
        let joints = self.config.joints;
        let homed = |value: &str| Ok(codec::per_axis(value, joints)?.map(|word| word == "YES"));
        let unhomed = "XYZAC".chars().zip(self.session.get("joint_homed", homed).await?).find(|(_, homed)| !homed);
        self.homed = unhomed.is_none().then(Instant::now);
        unhomed.map_or(Ok(()), |(axis, _)| Err(NotHomed(axis).into()))
    }

    /// Takes command, and has the server reply as soon as it receives a command. Another client may have taken command
    /// or changed the wait mode since the last time. Waiting for completion would block the connection until the
    /// program's end.
    async fn enable(&mut self) -> Result<(), Fault> {
        if !self.session.set(&["enable", &self.config.enable_password]).await? {
            return Err(Password("enable_password").into());
        }
        // Version 2.10 has renamed the command.
        if self.session.set(&["set_wait", "received"]).await? {
            return Ok(());
        }
        self.command(&["wait_mode", "received"]).await
    }

    async fn command(&mut self, words: &[&str]) -> Result<(), Fault> {
        if self.session.set(words).await? {
            return Ok(());
        }
        Err(self.explain(words, self.session.remarks().to_vec()).await?)
    }

    /// Gives a command that moves nothing, waits until it is done, and fails if LinuxCNC reported an error.
    async fn complete(&mut self, words: &[&str]) -> Result<(), Fault> {
        let done = self.session.set(words).await? && self.session.set(&["wait", "done"]).await?;
        let remarks = self.session.remarks().to_vec();
        self.collect_errors().await?;
        if done && self.errors.is_empty() { Ok(()) } else { Err(self.explain(words, remarks).await?) }
    }

    /// Finds out why a command failed. `remarks` are the lines that came with the server's reply to it.
    async fn explain(&mut self, words: &[&str], remarks: Vec<String>) -> Result<Fault, Fault> {
        if !self.session.get("enable", codec::is_on).await? {
            return Ok(TakenOver.into());
        }
        if let Some(fault) = self.power_fault().await? {
            return Ok(fault.into());
        }
        self.collect_errors().await?;
        Ok(refused(&format!("set {}", words.join(" ")), [remarks, self.errors.clone()].concat()))
    }
}
