//! The one error type of all drivers.

use crate::{LinkFault, Malformed, keyence, linuxcnc, lsv2, modbus};

/// A fault, and the device that had it.
#[derive(Debug, thiserror::Error)]
#[error("{device} at {address}: {fault}")]
pub struct Error {
    /// The kind of device.
    pub device: &'static str,
    /// Where it was addressed.
    pub address: String,
    /// What went wrong. Its message names the remedy.
    pub fault: Fault,
}

/// What went wrong with a device.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The connection failed, and the driver is spent.
    #[error(transparent)]
    Link(#[from] LinkFault),
    /// The device sent something outside its protocol.
    #[error("{0}; check that the address and port belong to this kind of device")]
    Malformed(#[from] Malformed),
    /// The sensor's controller objected.
    #[error(transparent)]
    Keyence(#[from] keyence::Fault),
    /// The Heidenhain control objected.
    #[error(transparent)]
    Lsv2(#[from] lsv2::Fault),
    /// LinuxCNC objected.
    #[error(transparent)]
    LinuxCnc(#[from] linuxcnc::Fault),
    /// The Modbus device objected.
    #[error(transparent)]
    Modbus(#[from] modbus::Fault),
}

impl Error {
    /// Whether connecting anew may cure it, with nothing changed by anyone.
    pub fn is_transient(&self) -> bool {
        match &self.fault {
            Fault::Link(_) | Fault::Malformed(_) => true,
            Fault::Keyence(fault) => fault.is_transient(),
            Fault::Lsv2(fault) => fault.is_transient(),
            Fault::LinuxCnc(fault) => fault.is_transient(),
            Fault::Modbus(fault) => fault.is_transient(),
        }
    }
}
