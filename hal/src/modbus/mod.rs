//! Positions and cell signals over Modbus.

/// What the device can object to.
#[derive(Debug, thiserror::Error)]
pub enum Fault {}

impl Fault {
    pub(crate) fn is_transient(&self) -> bool {
        false
    }
}
