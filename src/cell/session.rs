//! The live devices for one job: delivers programs, has them started, and follows them.

use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use recontour_hal::lsv2::PositionSource;
use recontour_hal::{Cnc, Outputs, RunState, Status};
use recontour_web::Awaited;

use super::Failure;
use super::links::{Controller, Links, on_control};
use super::panel::{Panel, Shown};
use super::signals::Signals;
use super::store;
use crate::acquire::RawScan;
use crate::acquire::assembler::State;
use crate::acquire::live::{Acquisition, Log};
use crate::acquire::outage::Outage;
use crate::acquire::setup::Station;
use crate::geometry::V3;
use crate::geometry::kinematics::Axes;
use crate::machine::MachineFile;
use crate::post::klartext::{FINISH, MASTER};

pub const STATUS_PERIOD: Duration = Duration::from_millis(200);
/// The longest wait for a start, once a scan or a program depends on the blade's staying as it is.
pub const START_TIMEOUT: Duration = Duration::from_secs(1800);
/// After the control has come to rest, the axes show the save reference within this time.
const SAVE_TIMEOUT: Duration = Duration::from_secs(10);

/// Whoever stands at the control's keys.
pub trait Operator {
    /// Selects a program and presses NC start, now or soon.
    fn run(&self, _path: &str) -> Result<(), Failure> {
        Ok(())
    }

    /// Presses NC start at a `STOP`.
    fn resume(&self) -> Result<(), Failure> {
        Ok(())
    }
}

/// A person, who reads the page or the log.
pub struct Person;

impl Operator for Person {}

/// How far [`Session::follow`] follows a scan's program.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    /// The master's next `STOP`.
    Stop,
    End,
}

pub struct Session<'a> {
    machine: MachineFile,
    panel: &'a Panel,
    links: Links,
    /// For files and state. On a Heidenhain control, positions have a connection of their own.
    controller: Controller,
    signals: Option<Signals>,
    /// This side has started a program that may still be running.
    started: bool,
    /// A person has allowed this side to move the machine, when the door had been seen open this often.
    consent: Option<u64>,
}

impl<'a> Session<'a> {
    pub async fn open(machine: &MachineFile, panel: &'a Panel) -> Result<Self, Failure> {
        let mut links = Links::new(machine);
        let signals = match machine.modbus.clone().filter(|_| machine.wiring.signals) {
            Some(config) => Some(Signals::start(links.another(), config, machine.scan.reconnect_s).await?),
            None => None,
        };
        let controller = links.controller().await?;
        Ok(Self { machine: machine.clone(), panel, controller, links, signals, started: false, consent: None })
    }

    /// Takes away any finishing program that an earlier blade has left on the control.
    pub async fn make_safe(&mut self) -> Result<(), Failure> {
        if !store::withdraw(&self.machine, &mut self.controller).await? {
            return Err(Failure::Cell("the control is in a program; let it end or cancel it, then start again".into()));
        }
        if let Controller::LinuxCnc(control) = &self.controller {
            control.check_ready().await?;
        }
        Ok(())
    }

    /// The same after a step that may have been cut off in the middle of a telegram. Tells whether it could.
    pub async fn withdraw(&mut self) -> Result<bool, Failure> {
        self.controller = self.links.another().controller().await?;
        Ok(store::withdraw(&self.machine, &mut self.controller).await?)
    }

    /// Stops a program that this side has started, and clears the outputs. The job's own outcome says more than a
    /// failure here.
    pub async fn halt(&mut self) {
        if let (Controller::LinuxCnc(control), true) = (&self.controller, std::mem::take(&mut self.started))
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

    /// Delivers a program unless the control has it.
    pub async fn provide(&mut self, name: &str, text: &str) -> Result<(), Failure> {
        Ok(store::provide(&self.machine, &mut self.controller, name, text).await?)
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

    /// The active preset in machine coordinates, while a Heidenhain control stands level with no tool.
    pub async fn active_origin(&mut self) -> Result<V3, Failure> {
        let Controller::Heidenhain(control) = &mut self.controller else {
            return Err(Failure::Cell("only a Heidenhain control tells its preset".into()));
        };
        let machine = control.positions_like(PositionSource::Machine).await?.axes;
        let workpiece = control.positions_like(PositionSource::Workpiece).await?.axes;
        Ok(V3::new(machine.x - workpiece.x, machine.y - workpiece.y, machine.z - workpiece.z))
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

    /// Says whether a person has allowed this side to move the machine. Opening the door takes that back.
    pub fn set_consent(&mut self, is_given: bool) {
        self.consent = is_given.then(|| self.door_openings());
    }

    fn door_openings(&self) -> u64 {
        self.signals.as_ref().map_or(0, Signals::door_openings)
    }

    /// Waits for that consent, unless it stands: cycle start if there is a PLC, and else a yes on the page.
    /// `first` is what the person must do before.
    pub async fn await_consent(&mut self, first: &str) -> Result<(), Failure> {
        if self.consent == Some(self.door_openings()) {
            return Ok(());
        }
        if let Some(signals) = &mut self.signals {
            self.panel.prompt("waiting for cycle start", &format!("{first}, close the door and press cycle start"));
            // A button that is stuck must not start the machine.
            for pressed in [false, true] {
                while signals.read().await.map(|inputs| inputs.cycle_start && inputs.door_closed)? != pressed {}
            }
        } else {
            let next = format!("{first}, close the door and confirm; the machine then moves");
            let activity = "waiting for the operator".into();
            self.panel.ask(Shown { activity, next, awaits: Some(Awaited::Clamping), ..Shown::default() }).await;
        }
        self.set_consent(true);
        Ok(())
    }

    /// Has a delivered program started: by the operator, or on LinuxCNC by this side, which must have consent.
    /// Tells whether that happened within `patience`.
    pub async fn start(&mut self, name: &str, operator: &dyn Operator, patience: Duration) -> Result<bool, Failure> {
        if let Controller::LinuxCnc(_) = self.controller {
            return self.run(name, None).await.map(|()| true);
        }
        let (path, asked) = (self.machine.program_path(name), Instant::now());
        self.panel.prompt("waiting for NC start", &format!("select {path} on the control and press NC start"));
        operator.run(&path)?;
        while asked.elapsed() < patience {
            let status = self.status().await?;
            if status.state == RunState::Started && status.selected_program.eq_ignore_ascii_case(&path) {
                self.panel.show("the program has started", None);
                return Ok(true);
            }
            tokio::time::sleep(STATUS_PERIOD / 4).await;
        }
        Ok(false)
    }

    async fn run(&mut self, name: &str, ends_at: Option<recontour_hal::Axes>) -> Result<(), Failure> {
        let (Controller::LinuxCnc(control), true) = (&self.controller, self.consent == Some(self.door_openings()))
        else {
            return Err(Failure::Cell("the door was opened as the machine was to start; start again".into()));
        };
        self.panel.show("starting the program", None);
        control.open(&self.machine.program_path(name)).await?;
        self.started = true;
        Ok(control.run(ends_at).await?)
    }

    /// Runs the finishing program on LinuxCNC. It has `blocks`, and only one that was run whole `ends_at` that place.
    pub async fn cut_directly(&mut self, blocks: usize, ends_at: Axes) -> Result<(), Failure> {
        let [x, y, z] = (ends_at.linear - V3::from(self.machine.wiring.offset_mm)).into();
        let rotary = self.machine.kinematics.signed(ends_at.rotary);
        self.run(FINISH, Some(recontour_hal::Axes { x, y, z, a: rotary.a, c: rotary.c })).await?;
        loop {
            tokio::time::sleep(STATUS_PERIOD).await;
            match self.status().await? {
                Status { state: RunState::Finished, .. } => break,
                Status { state: RunState::Started, block, .. } => self.show_cutting(block, blocks),
                Status { state: RunState::Stopped, .. } => self.panel.prompt("the program is paused", "resume it"),
                status => return Err(self.halted(&status).await),
            }
        }
        self.started = false;
        Ok(())
    }

    /// Follows the master from its `STOP` through the finishing program, until the rescan begins.
    pub async fn follow_cut(&mut self, acquisition: &mut Acquisition, blocks: usize) -> Result<(), Failure> {
        let (delivered, mut has_cut) = (Instant::now(), false);
        while acquisition.state() == State::Idle {
            if let Ok(finished) = tokio::time::timeout(STATUS_PERIOD / 2, acquisition.finished()).await {
                finished?;
            }
            let status = self.status().await?;
            has_cut |= self.runs(&status, FINISH);
            let (first, tool) = (!has_cut, if has_cut { "put the sensor in" } else { "put the mill in" });
            match status.state {
                _ if !self.is_selected(&status, MASTER) => return Err(left_its_stop()),
                RunState::Started if self.runs(&status, FINISH) => self.show_cutting(status.block, blocks),
                RunState::Started => self.panel.show("changing the tool", None),
                RunState::Stopped if first && delivered.elapsed() > START_TIMEOUT => return Err(not_started(FINISH)),
                RunState::Stopped if self.runs(&status, MASTER) && self.machine.mounting.by_hand => {
                    self.panel.prompt("waiting for NC start", &format!("{tool} and press NC start"));
                }
                RunState::Stopped | RunState::Interrupted => self.show_holding(),
                // The references will be found missing.
                RunState::Finished => break,
                _ => return Err(self.halted(&status).await),
            }
        }
        Ok(())
    }

    /// Shows progress until the scan is saved and its program has got that far. The scan has `views`.
    pub async fn follow(&mut self, mut acquisition: Acquisition, until: Until, views: usize) -> Result<(), Failure> {
        loop {
            if let Ok(finished) = tokio::time::timeout(STATUS_PERIOD, acquisition.finished()).await {
                finished?;
                // Planning waits for the program's last dwell, and no longer.
                tokio::time::sleep(STATUS_PERIOD / 10).await;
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
            let is_over = match (until, status.state) {
                (Until::Stop, _) => self.waits(&status),
                // The master was started anew, perhaps for another blade.
                (Until::End, _) if self.waits(&status) && acquisition.state() == State::Saved => {
                    return Err(left_its_stop());
                }
                // LinuxCNC does not say how a program has ended; the references do.
                (Until::End, RunState::Undefined | RunState::Idle) => self.started,
                (Until::End, state) => state == RunState::Finished,
            };
            if is_over {
                self.started = false;
                return saved(acquisition).await;
            }
            match (status.state, acquisition.state()) {
                (RunState::Started, State::Scanning { view }) => {
                    self.panel.show(&format!("scanning view {}", view + 1), Some(f64::from(view) / views as f64));
                }
                (RunState::Started, _) => {}
                (RunState::Stopped | RunState::Interrupted, _) => self.show_holding(),
                _ => return Err(self.halted(&status).await),
            }
        }
    }

    /// Follows the master to its next `STOP`.
    pub async fn follow_to_stop(&mut self, activity: &str) -> Result<(), Failure> {
        loop {
            let status = self.status().await?;
            match status.state {
                _ if self.waits(&status) => return Ok(()),
                RunState::Started => self.panel.show(activity, None),
                RunState::Stopped | RunState::Interrupted => self.show_holding(),
                _ => return Err(self.halted(&status).await),
            }
            tokio::time::sleep(STATUS_PERIOD).await;
        }
    }

    /// Has the master go on from a `STOP`. Tells whether that happened within `patience`.
    pub async fn resume(&mut self, operator: &dyn Operator, patience: Duration) -> Result<bool, Failure> {
        let asked = Instant::now();
        self.panel.prompt("waiting for NC start", "press NC start");
        operator.resume()?;
        while asked.elapsed() < patience {
            let status = self.status().await?;
            if !self.waits(&status) {
                return Ok(true);
            }
            tokio::time::sleep(STATUS_PERIOD / 4).await;
        }
        Ok(false)
    }

    /// Fails if the machine has done anything since its scan, which may then be of another clamping.
    pub async fn check_waiting(&mut self) -> Result<(), Failure> {
        let status = self.status().await?;
        match self.controller {
            Controller::Heidenhain(_) if !self.waits(&status) => Err(left_its_stop()),
            Controller::LinuxCnc(_) if matches!(status.state, RunState::Started | RunState::Stopped) => {
                Err(Failure::Cell("another program has been started since the scan; start the cycle again".into()))
            }
            _ => Ok(()),
        }
    }

    /// The master stands at one of its own `STOP`s. A stop anywhere else is a feed hold.
    fn waits(&self, status: &Status) -> bool {
        status.state == RunState::Stopped && self.runs(status, MASTER)
    }

    fn runs(&self, status: &Status, name: &str) -> bool {
        status.running_program.eq_ignore_ascii_case(&self.machine.program_path(name))
    }

    fn is_selected(&self, status: &Status, name: &str) -> bool {
        status.selected_program.eq_ignore_ascii_case(&self.machine.program_path(name))
    }

    fn show_cutting(&self, block: u32, blocks: usize) {
        self.panel.show("cutting", Some((f64::from(block) / blocks.max(1) as f64).min(1.0)));
    }

    fn show_holding(&self) {
        self.panel.prompt("the control is holding", "press NC start");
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

pub fn not_started(name: &str) -> Failure {
    let minutes = START_TIMEOUT.as_secs() / 60;
    Failure::Cell(format!("the program {name} was not started within {minutes} minutes; start the job again"))
}

fn left_its_stop() -> Failure {
    Failure::Cell("the master program no longer waits after this job's scan; start the cycle again".into())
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
