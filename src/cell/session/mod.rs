//! The live devices for one job: their links, files and signals.

mod follow;
mod start;

use std::time::Duration;

use crossbeam_channel::Sender;
use recontour_hal::lsv2::PositionSource;
use recontour_hal::{Cnc, Outputs, Status};

pub use self::follow::Until;
pub use self::start::not_started;
use super::links::{Controller, Links, on_control};
use super::panel::Panel;
use super::signals::Signals;
use super::{Failure, store};
use crate::acquire::RawScan;
use crate::acquire::live::{Acquisition, Log};
use crate::acquire::outage::Outage;
use crate::acquire::setup::Station;
use crate::geometry::V3;
use crate::machine::MachineFile;

pub const STATUS_PERIOD: Duration = Duration::from_millis(200);
/// The longest wait for a start, once a scan or a program depends on the blade's staying as it is.
pub const START_TIMEOUT: Duration = Duration::from_secs(1800);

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
}
