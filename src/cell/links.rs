//! The links that the machine file chooses.

use std::sync::Arc;
use std::time::Duration;

use recontour_acquisition::priority;
use recontour_acquisition::readers::Connect;
use recontour_hal::linuxcnc::LinuxCnc;
use recontour_hal::lsv2::{Lsv2, Lsv2Axes};
use recontour_hal::modbus::{Modbus, ModbusAxes, ModbusIo};
use recontour_hal::plc_control::PlcControl;
use recontour_hal::{AxisSample, AxisSource, Error, modbus};
use tokio::sync::Mutex;

use super::controller::Controller;
use super::dispatcher::Dispatcher;
use crate::error::JobError;
use crate::machine_file::{ControlConfig, MachineFile};

/// Builds the runtime on which the devices' tasks run.
pub fn runtime() -> Result<tokio::runtime::Runtime, JobError> {
    priority::runtime().map_err(|error| JobError::Cell(format!("cannot start the device tasks: {error}")))
}

/// A link to a device that accepts only one connection. All users of the link share that connection.
struct Shared<T> {
    /// The current connection, and the number of connections that have been made so far.
    latest: Arc<Mutex<(Option<T>, u64)>>,
    /// The number of the connection that this user was last given.
    given: u64,
}

impl<T: Clone> Shared<T> {
    fn new() -> Self {
        Self { latest: Arc::new(Mutex::new((None, 0))), given: 0 }
    }

    fn another(&self) -> Self {
        Self { latest: self.latest.clone(), given: 0 }
    }

    /// Returns a connection that is newer than this user's last one, and connects if there is none. A user asks again
    /// only after finding its connection broken.
    async fn get(&mut self, connect: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        let mut latest = self.latest.lock().await;
        let device = match latest.0.take().filter(|_| latest.1 > self.given) {
            Some(device) => device,
            None => connect.await.inspect(|_| latest.1 += 1)?,
        };
        (latest.0, self.given) = (Some(device.clone()), latest.1);
        Ok(device)
    }
}

/// The links through which one user, such as a task, reaches the devices.
pub struct Links {
    machine: Arc<MachineFile>,
    linuxcnc: Shared<LinuxCnc>,
    plc: Shared<Modbus>,
}

pub enum Positions {
    Heidenhain(Box<Lsv2Axes>),
    LinuxCnc(LinuxCnc),
    Plc(Box<ModbusAxes>),
}

impl Links {
    pub fn new(machine: &MachineFile) -> Self {
        Self { machine: Arc::new(machine.clone()), linuxcnc: Shared::new(), plc: Shared::new() }
    }

    /// Returns links for another user. They share the connections of which a device accepts only one.
    pub fn another(&self) -> Self {
        Self { machine: self.machine.clone(), linuxcnc: self.linuxcnc.another(), plc: self.plc.another() }
    }

    pub async fn controller(&mut self) -> Result<Controller, Error> {
        Ok(match self.machine.control() {
            ControlConfig::Heidenhain(config) => {
                Controller::Heidenhain(Lsv2::connect_for(&config, self.machine.rotary_names()).await?.into())
            }
            ControlConfig::LinuxCnc(config) => {
                Controller::LinuxCnc(self.linuxcnc.get(LinuxCnc::connect(&config)).await?)
            }
            ControlConfig::Dispatched(_, config) => {
                let link = PlcControl::new(&config, self.plc().await?);
                Controller::Dispatched(Dispatcher::new(link, self.machine.machine()).into())
            }
        })
    }

    /// A machine file with no PLC fails here for want of an address.
    async fn plc(&mut self) -> Result<Modbus, Error> {
        let config = self.machine.modbus.clone().unwrap_or_default();
        self.plc.get(Modbus::connect(&config)).await
    }

    pub async fn signals(&mut self, config: &modbus::Config) -> Result<ModbusIo, Error> {
        Ok(self.plc.get(Modbus::connect(config)).await?.cell_io())
    }
}

impl Connect for Links {
    type Device = Positions;

    async fn connect(&mut self) -> Result<Positions, Error> {
        Ok(match (self.machine.wiring.positions_from_plc, self.machine.control()) {
            (true, _) | (_, ControlConfig::Dispatched(..)) => Positions::Plc(self.plc().await?.axes().into()),
            (false, ControlConfig::Heidenhain(config)) => {
                Positions::Heidenhain(Lsv2Axes::connect_for(&config, self.machine.rotary_names()).await?.into())
            }
            (false, ControlConfig::LinuxCnc(config)) => {
                Positions::LinuxCnc(self.linuxcnc.get(LinuxCnc::connect(&config)).await?)
            }
        })
    }
}

impl AxisSource for Positions {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        match self {
            Self::Heidenhain(source) => source.next_sample().await,
            Self::LinuxCnc(source) => source.next_sample().await,
            Self::Plc(source) => source.next_sample().await,
        }
    }

    fn refresh_period(&self) -> Option<Duration> {
        match self {
            Self::Heidenhain(source) => source.refresh_period(),
            Self::LinuxCnc(source) => source.refresh_period(),
            Self::Plc(source) => source.refresh_period(),
        }
    }
}
