//! The control as a [`Cnc`].

use std::net::SocketAddr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::files::{Files, MAX_FILE_SIZE, check_path};
use super::info::{self, Payload, Positions, ProgramPointer, RUN_INFO, SystemValue, selector};
use super::session::{Session, refused};
use super::telegram::{OK, Refusal, Request};
use crate::{Axes, AxisSample, Cnc, ControlMessage, Error, Fault, Overrides, Status, lsv2};

/// The list of pending errors is cut off here.
const MAX_ERRORS: usize = 100;

/// Which of the control's two position queries to use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PositionSource {
    /// Selector 21: the axes in machine (REF) coordinates.
    #[default]
    Machine,
    /// Selector 22: the tool in workpiece coordinates.
    Workpiece,
}

/// How to reach the control.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    /// IP address and port; the port is normally 19000.
    pub address: SocketAddr,
    /// Which positions to read.
    #[serde(default)]
    pub positions: PositionSource,
    /// The longest wait for the connection or for one reply.
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u32,
}

fn default_timeout_ms() -> u32 {
    5000
}

impl Config {
    /// The defaults, for a control at `address`.
    pub fn new(address: SocketAddr) -> Self {
        Self { address, positions: PositionSource::default(), timeout_ms: default_timeout_ms() }
    }

    fn error(&self, fault: Fault) -> Error {
        Error { device: "Heidenhain control", address: self.address.to_string(), fault }
    }
}

/// One connection to a Heidenhain control.
///
/// A query's future may be dropped. Dropping a file transfer leaves the connection out of step.
pub struct Lsv2 {
    config: Config,
    session: Session,
    /// Negotiated on first use, so that a connection that only reads holds no right to files.
    files: Option<Files>,
}

impl Lsv2 {
    /// Connects and logs in for reading.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        let session = Self::open(config).await.map_err(|fault| config.error(fault))?;
        Ok(Self { config: config.clone(), session, files: None })
    }

    /// Asks once for the positions.
    pub async fn positions(&mut self) -> Result<AxisSample, Error> {
        self.read_positions().await.map_err(|fault| self.config.error(fault))
    }

    /// How often the control refreshes its positions, if it tells.
    pub async fn sampling_period(&mut self) -> Result<Option<Duration>, Error> {
        self.read_sampling_period().await.map_err(|fault| self.config.error(fault))
    }

    async fn open(config: &Config) -> Result<Session, Fault> {
        let mut session = Session::connect(config.address, Duration::from_millis(config.timeout_ms.into())).await?;
        session.login("INSPECT").await?;
        // A control without the DNC option refuses this login and still answers most queries.
        let _refused = session.ask(&Request::Login("DNC".into()), OK).await?.is_err();
        Ok(session)
    }

    async fn read_positions(&mut self) -> Result<AxisSample, Fault> {
        let selector = match self.config.positions {
            PositionSource::Machine => selector::MACHINE_POSITION,
            PositionSource::Workpiece => selector::WORKPIECE_POSITION,
        };
        let reply = self.session.demand(&Request::RunInfo(selector), RUN_INFO, "tell its positions").await?;
        let Positions { inches, axes } = Positions::decode(selector, reply)?;
        if inches {
            return Err(lsv2::Fault::Inches.into());
        }
        let axis = |axis: &'static str| {
            axes.iter().find_map(|(name, value)| (name == axis).then_some(*value)).ok_or_else(|| {
                lsv2::Fault::MissingAxis { axis, reported: axes.iter().map(|(name, _)| name.clone()).collect() }
            })
        };
        let axes = Axes { x: axis("X")?, y: axis("Y")?, z: axis("Z")?, a: axis("A")?, c: axis("C")? };
        let (sent, arrived) = self.session.round_trip();
        Ok(AxisSample { axes, sent, arrived, tick: None })
    }

    async fn read_sampling_period(&mut self) -> Result<Option<Duration>, Fault> {
        let reply = self.session.ask(&Request::SystemInfo(info::SAMPLING_PERIOD), info::SYSTEM_INFO).await?;
        Ok(match reply.ok().map(SystemValue::decode).transpose()? {
            Some(SystemValue::Integer(micros @ 1..)) => Some(Duration::from_micros(micros.into())),
            _ => None,
        })
    }

    async fn run_info<T: Payload>(&mut self, selector: u16) -> Result<T, Fault> {
        Ok(T::decode(self.session.demand(&Request::RunInfo(selector), RUN_INFO, "tell its status").await?)?)
    }

    async fn read_status(&mut self) -> Result<Status, Fault> {
        let state = self.run_info(selector::STATE).await?;
        let mode = self.run_info(selector::MODE).await?;
        let ProgramPointer { block, selected, running } = self.run_info(selector::PROGRAM).await?;
        let overrides = self.session.ask(&Request::RunInfo(selector::OVERRIDES), RUN_INFO).await?;
        let overrides = overrides.ok().map(Overrides::decode).transpose()?;
        Ok(Status { state, mode, selected_program: selected, running_program: running, block, overrides })
    }

    async fn read_errors(&mut self) -> Result<Vec<ControlMessage>, Fault> {
        let mut messages = Vec::new();
        while messages.len() < MAX_ERRORS {
            let selector = if messages.is_empty() { selector::FIRST_ERROR } else { selector::NEXT_ERROR };
            match self.session.ask(&Request::RunInfo(selector), RUN_INFO).await? {
                Ok(payload) => messages.push(ControlMessage::decode(payload)?),
                Err(Refusal::NO_MORE_ERRORS) => break,
                Err(refusal) => return Err(refused("list its errors", refusal)),
            }
        }
        Ok(messages)
    }

    /// Checks `path` before anything is sent, and sets up file transfer if that is still to do.
    async fn files_for(&mut self, path: &str) -> Result<Files, Error> {
        check_path(path).map_err(|fault| self.config.error(fault.into()))?;
        if let Some(files) = self.files {
            return Ok(files);
        }
        let files = Files::negotiate(&mut self.session).await.map_err(|fault| self.config.error(fault))?;
        Ok(*self.files.insert(files))
    }
}

/// A connection of its own for positions, so that no file transfer delays them.
pub struct Lsv2Axes {
    control: Lsv2,
    turns: tokio::time::Interval,
    refresh_period: Option<Duration>,
}

impl Lsv2Axes {
    /// Connects and logs in for reading.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        let mut control = Lsv2::connect(config).await?;
        let refresh_period = control.sampling_period().await?;
        Ok(Self { control, turns: crate::axes::pace(125), refresh_period })
    }
}

impl crate::AxisSource for Lsv2Axes {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        self.turns.tick().await;
        self.control.positions().await
    }

    fn refresh_period(&self) -> Option<Duration> {
        self.refresh_period
    }
}

impl Cnc for Lsv2 {
    async fn status(&mut self) -> Result<Status, Error> {
        self.read_status().await.map_err(|fault| self.config.error(fault))
    }

    async fn pending_errors(&mut self) -> Result<Vec<ControlMessage>, Error> {
        self.read_errors().await.map_err(|fault| self.config.error(fault))
    }

    async fn make_directory(&mut self, path: &str) -> Result<(), Error> {
        let path = path.trim_end_matches('\\');
        // A drive's root is always there.
        if path.ends_with(':') {
            return Ok(());
        }
        let files = self.files_for(path).await?;
        files.make_directory(&mut self.session, path).await.map_err(|fault| self.config.error(fault))
    }

    async fn upload(&mut self, path: &str, content: &[u8]) -> Result<(), Error> {
        if content.len() > MAX_FILE_SIZE {
            return Err(self.config.error(lsv2::Fault::TooLarge(path.into()).into()));
        }
        let files = self.files_for(path).await?;
        files.upload(&mut self.session, path, content).await.map_err(|fault| self.config.error(fault))
    }

    async fn download(&mut self, path: &str) -> Result<Vec<u8>, Error> {
        let files = self.files_for(path).await?;
        files.download(&mut self.session, path).await.map_err(|fault| self.config.error(fault))
    }
}
