//! The live devices for one job: delivers programs, has them started, and follows them.

use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use recontour_hal::{Cnc, Outputs, RunState, Status};

use super::Failure;
use super::links::{Controller, Links, on_control};
use super::signals::Signals;
use crate::acquire::RawScan;
use crate::acquire::assembler::State;
use crate::acquire::live::{Acquisition, Log};
use crate::acquire::outage::Outage;
use crate::acquire::setup::Station;
use crate::machine::MachineFile;
use crate::post::klartext::{self, FINISH};

const STATUS_PERIOD: Duration = Duration::from_millis(200);
/// The longest wait for NC start or cycle start.
const START_TIMEOUT: Duration = Duration::from_secs(1800);
/// After the control has come to rest, the axes show the save reference within this time.
const SAVE_TIMEOUT: Duration = Duration::from_secs(10);

/// Whoever stands at the control's panel.
pub trait Operator {
    /// Selects a program and presses NC start, now or soon.
    fn run(&self, path: &str) -> Result<(), Failure>;
    /// Presses NC start at a `STOP`.
    fn resume(&self) -> Result<(), Failure>;
}

/// A person, who reads the log.
pub struct Person;

impl Operator for Person {
    fn run(&self, path: &str) -> Result<(), Failure> {
        tracing::info!("select {path} on the control and press NC start");
        Ok(())
    }

    fn resume(&self) -> Result<(), Failure> {
        tracing::info!("press NC start");
        Ok(())
    }
}

pub struct Session<'a> {
    machine: &'a MachineFile,
    links: Links,
    /// For files and state. On a Heidenhain control, positions have a connection of their own.
    controller: Controller,
    signals: Option<Signals>,
    /// This side has started a program that may still be running.
    started: bool,
}

impl<'a> Session<'a> {
    /// Connects, and takes away any finishing program that an earlier blade has left on the control.
    pub async fn open(machine: &'a MachineFile) -> Result<Self, Failure> {
        let mut links = Links::new(machine);
        let signals = match machine.modbus.clone().filter(|_| machine.wiring.signals) {
            Some(config) => Some(Signals::start(links.another(), config, machine.scan.reconnect_s).await?),
            None => None,
        };
        let mut session = Self { machine, controller: links.controller().await?, links, signals, started: false };
        if session.status().await?.state == RunState::Started {
            return Err(Failure::Cell("the control is running a program; let it end, then start again".into()));
        }
        match &mut session.controller {
            Controller::LinuxCnc(control) => control.check_ready().await?,
            Controller::Heidenhain(control) => {
                control.make_directory(machine.programs.directory()).await?;
                session.deliver(FINISH, &klartext::stub()).await?;
            }
        }
        Ok(session)
    }

    /// Stops a program that this side has started, and clears the outputs. The job's own outcome says more than a failure here.
    pub async fn close(mut self) {
        if let (Controller::LinuxCnc(control), true) = (&self.controller, self.started)
            && let Err(error) = control.abort().await
        {
            tracing::warn!("{error}; the machine may still be moving");
        }
        if let Some(signals) = self.signals.as_mut().filter(|signals| signals.is_running()) {
            let _ = signals.set(Outputs::default()).await;
        }
    }

    pub async fn deliver(&mut self, name: &str, text: &str) -> Result<(), Failure> {
        Ok(on_control!(&mut self.controller, upload(&self.machine.program_path(name), text.as_bytes()))?)
    }

    pub async fn signal(&mut self, outputs: Outputs) -> Result<(), Failure> {
        match &mut self.signals {
            Some(signals) => signals.set(outputs).await,
            None => Ok(()),
        }
    }

    /// Connects again if the link is lost.
    pub async fn status(&mut self) -> Result<Status, Failure> {
        let mut outage = Outage::new(self.machine.scan.reconnect_s);
        loop {
            let mut error = match on_control!(&mut self.controller, status()) {
                Ok(status) => return Ok(status),
                Err(error) => error,
            };
            self.controller = loop {
                outage.endure(error).await?;
                match self.links.controller().await {
                    Ok(controller) => break controller,
                    Err(next) => error = next,
                }
            };
        }
    }

    pub async fn acquire(
        &self,
        station: Station,
        log: impl Log,
        scans: Sender<RawScan>,
    ) -> Result<Acquisition, Failure> {
        let sensor = &self.machine.sensor;
        let period = Duration::from_secs(1) / sensor.settings.sampling_frequency_hz.get();
        Ok(Acquisition::start((sensor.clone(), period), self.links.another(), (station, self.machine.scan), log, scans)
            .await?)
    }

    /// Has a delivered program started: by the operator, or on LinuxCNC by this side, at cycle start if there is a PLC.
    pub async fn start(&mut self, name: &str, operator: &impl Operator) -> Result<(), Failure> {
        let (path, asked) = (self.machine.program_path(name), Instant::now());
        let not_started =
            || Failure::Cell(format!("{path} was not started within {START_TIMEOUT:?}; start the job again"));
        if let Controller::LinuxCnc(control) = &self.controller {
            if let Some(signals) = &mut self.signals {
                tracing::info!("close the door and press cycle start");
                // A button that is stuck must not start the machine.
                for pressed in [false, true] {
                    while signals.read().await.map(|inputs| inputs.cycle_start && inputs.door_closed)? != pressed {
                        (asked.elapsed() < START_TIMEOUT).then_some(()).ok_or_else(not_started)?;
                    }
                }
            }
            control.open(&path).await?;
            self.started = true;
            return Ok(control.run(None).await?);
        }
        operator.run(&path)?;
        loop {
            let status = self.status().await?;
            if status.state == RunState::Started && status.selected_program.eq_ignore_ascii_case(&path) {
                return Ok(());
            }
            (asked.elapsed() < START_TIMEOUT).then_some(()).ok_or_else(not_started)?;
            tokio::time::sleep(STATUS_PERIOD / 4).await;
        }
    }

    pub fn runs(&self, status: &Status, name: &str) -> bool {
        status.running_program.eq_ignore_ascii_case(&self.machine.program_path(name))
    }

    /// Shows progress until the scan is saved and the program has ended, or stands at a `STOP` of the
    /// program `waits`. A stop anywhere else is a feed hold. The finishing program has `blocks`.
    pub async fn follow(
        &mut self,
        mut acquisition: Acquisition,
        waits: Option<&str>,
        blocks: usize,
    ) -> Result<(), Failure> {
        let mut shown = String::new();
        loop {
            if let Ok(finished) = tokio::time::timeout(STATUS_PERIOD, acquisition.finished()).await {
                finished?;
                tokio::time::sleep(STATUS_PERIOD).await;
            }
            if let Some(signals) = &mut self.signals
                && !signals.read().await?.door_closed
                && matches!(acquisition.state(), State::Scanning { .. } | State::Paused { .. })
            {
                return Err(Failure::Cell(
                    "the door was opened, which turns the laser off; close it and scan again".into(),
                ));
            }
            let status = self.status().await?;
            let is_over = match (waits, status.state) {
                (Some(name), state) => state == RunState::Stopped && self.runs(&status, name),
                // LinuxCNC does not say how a program has ended; the references do.
                (None, RunState::Undefined | RunState::Idle) => self.started,
                (None, state) => state == RunState::Finished,
            };
            if is_over {
                self.started = false;
                return saved(acquisition).await;
            }
            if !matches!(status.state, RunState::Started | RunState::Stopped | RunState::Interrupted) {
                return Err(self.halted(&status).await);
            }
            let progress = match acquisition.state() {
                _ if status.state != RunState::Started => "the control is holding; waiting for NC start".to_owned(),
                State::Scanning { view } => format!("scanning view {}", view + 1),
                _ if self.runs(&status, FINISH) => {
                    format!("cutting: {} %", status.block as usize * 4 / blocks.max(1) * 25)
                }
                _ => continue,
            };
            if progress != shown {
                tracing::info!("{progress}");
                shown = progress;
            }
        }
    }

    async fn halted(&mut self, status: &Status) -> Failure {
        self.started = false;
        let messages = on_control!(&mut self.controller, pending_errors()).unwrap_or_default();
        let said = messages.iter().map(|message| format!(": {message}")).collect::<String>();
        let Status { state, block, running_program, .. } = status;
        Failure::Cell(format!(
            "the control has halted ({state:?}) in block {block} of {running_program}{said}; clear it and start again"
        ))
    }
}

async fn saved(mut acquisition: Acquisition) -> Result<(), Failure> {
    match tokio::time::timeout(SAVE_TIMEOUT, acquisition.finished()).await {
        Ok(finished) => Ok(finished?),
        // A slow disk is no fault.
        Err(_) if acquisition.state() == State::Saved => Ok(acquisition.finished().await?),
        Err(_) => Err(Failure::Cell(
            "the scan program has ended without being seen at every reference position; unless it was aborted or a link \
             was lost, check [references] and [wiring] offset_mm against the control's REF display, or raise hold_s"
                .into(),
        )),
    }
}
