//! The links that the machine file chooses.

use std::sync::Arc;
use std::time::Duration;

use recontour_acquisition::priority;
use recontour_acquisition::readers::Connect;
use recontour_hal::linuxcnc::LinuxCnc;
use recontour_hal::lsv2::{Lsv2, Lsv2Axes};
use recontour_hal::modbus::{Modbus, ModbusAxes, ModbusIo};
use recontour_hal::{AxisSample, AxisSource, Error, modbus};
use tokio::sync::Mutex;

use super::controller::Controller;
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
    control: ControlConfig,
    rotary_names: [&'static str; 2],
    /// The PLC's settings, if the PLC gives the positions.
    plc_positions: Option<modbus::Config>,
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
        let plc_positions = machine.modbus.clone().filter(|_| machine.wiring.positions_from_plc);
        Self {
            control: machine.control(),
            rotary_names: machine.rotary_names(),
            plc_positions,
            linuxcnc: Shared::new(),
            plc: Shared::new(),
        }
    }

    /// Returns links for another user. They share the connections of which a device accepts only one.
    pub fn another(&self) -> Self {
        let control = self.control.clone();
        let plc_positions = self.plc_positions.clone();
        Self {
            control,
            rotary_names: self.rotary_names,
            plc_positions,
            linuxcnc: self.linuxcnc.another(),
            plc: self.plc.another(),
        }
    }

    pub async fn controller(&mut self) -> Result<Controller, Error> {
        Ok(match &self.control {
            ControlConfig::Heidenhain(config) => {
                Controller::Heidenhain(Lsv2::connect_for(config, self.rotary_names).await?.into())
            }
            ControlConfig::LinuxCnc(config) => {
                Controller::LinuxCnc(self.linuxcnc.get(LinuxCnc::connect(config)).await?)
            }
        })
    }

    pub async fn signals(&mut self, config: &modbus::Config) -> Result<ModbusIo, Error> {
        Ok(self.plc.get(Modbus::connect(config)).await?.cell_io())
    }
}

impl Connect for Links {
    type Device = Positions;

    async fn connect(&mut self) -> Result<Positions, Error> {
        Ok(match (&self.plc_positions, &self.control) {
            (Some(config), _) => Positions::Plc(self.plc.get(Modbus::connect(config)).await?.axes().into()),
            (None, ControlConfig::Heidenhain(config)) => {
                Positions::Heidenhain(Lsv2Axes::connect_for(config, self.rotary_names).await?.into())
            }
            (None, ControlConfig::LinuxCnc(config)) => {
                Positions::LinuxCnc(self.linuxcnc.get(LinuxCnc::connect(config)).await?)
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
