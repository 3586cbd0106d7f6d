//! How to reach the PLC.

use std::net::SocketAddr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Fault, PositionMap, SignalMap};
use crate::Error;

/// The link to the PLC, and its registers. Give either `address` or `serial`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// Modbus TCP: IP address and port; the port is normally 502.
    pub address: Option<SocketAddr>,
    /// Modbus RTU: the serial line.
    pub serial: Option<Serial>,
    /// The PLC's unit number.
    pub unit: u8,
    /// The longest wait for the connection, for one reply, or for a usable position.
    pub timeout_ms: u32,
    /// How often to ask for positions. A slow line gives fewer.
    pub poll_hz: u16,
    /// The registers that hold the positions.
    pub positions: PositionMap,
    /// The registers that hold the cell's signals.
    pub signals: SignalMap,
}

/// A serial line with eight data bits.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Serial {
    /// The device, such as `/dev/ttyUSB0`.
    pub port: String,
    /// Bits per second.
    pub baud: u32,
    /// The parity bit.
    pub parity: Parity,
    /// The number of stop bits, 1 or 2.
    pub stop_bits: u8,
}

/// A serial line's parity bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Parity {
    /// No parity bit.
    None,
    /// Even parity.
    Even,
    /// Odd parity.
    Odd,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            address: None,
            serial: None,
            unit: 1,
            timeout_ms: 3000,
            poll_hz: 125,
            positions: PositionMap::default(),
            signals: SignalMap::default(),
        }
    }
}

impl Default for Serial {
    fn default() -> Self {
        Self { port: String::new(), baud: 19_200, parity: Parity::Even, stop_bits: 1 }
    }
}

impl Config {
    /// The defaults, for a PLC at `address`.
    pub fn tcp(address: SocketAddr) -> Self {
        Self { address: Some(address), ..Self::default() }
    }

    /// The defaults, for a PLC on the serial `port`.
    pub fn rtu(port: &str) -> Self {
        Self { serial: Some(Serial { port: port.into(), ..Serial::default() }), ..Self::default() }
    }

    /// Refuses settings that cannot work. Connecting does this too.
    pub fn check(&self) -> Result<(), Fault> {
        let line = |holds: fn(&Serial) -> bool| self.serial.as_ref().is_none_or(holds);
        Fault::unless([
            (self.address.is_some() != self.serial.is_some(), "give either `address` or `serial`"),
            (line(|line| !line.port.is_empty()), "`serial` needs a `port`"),
            (line(|line| (1200..=4_000_000).contains(&line.baud)), "`baud` must be from 1200 to 4000000"),
            (line(|line| matches!(line.stop_bits, 1 | 2)), "`stop_bits` must be 1 or 2"),
            (self.serial.is_none() || (1..=247).contains(&self.unit), "on a serial line `unit` must be from 1 to 247"),
            (self.timeout_ms > 0, "`timeout_ms` must be positive"),
            ((1..=1000).contains(&self.poll_hz), "`poll_hz` must be from 1 to 1000"),
        ])?;
        self.positions.check()?;
        self.signals.check(&self.positions)
    }

    pub(super) fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout_ms.into())
    }

    pub(crate) fn error(&self, fault: impl Into<crate::Fault>) -> Error {
        let address = match (&self.address, &self.serial) {
            (Some(address), _) => address.to_string(),
            (None, Some(line)) if !line.port.is_empty() => line.port.clone(),
            _ => "no address".into(),
        };
        Error { device: "Modbus PLC", address, fault: fault.into() }
    }
}
