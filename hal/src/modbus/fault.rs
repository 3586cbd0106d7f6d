//! The faults that are specific to a Modbus PLC.

use std::time::Duration;

/// A fault of a Modbus device, or of its settings.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// The settings cannot work.
    #[error("{0}; correct the machine file")]
    Setting(&'static str),
    /// The serial port is missing, busy or not ours to use.
    #[error(
        "cannot open the serial port ({0}); check that the adapter is plugged in, that no other program \
         uses it, and that this user is in the group `dialout`"
    )]
    SerialPort(String),
    /// The device answered with an exception.
    #[error("the device refused {count} registers from address {address} with exception {code}: {}", advice(*.code))]
    Refused {
        /// The first register asked for.
        address: u16,
        /// The number of registers asked for.
        count: u16,
        /// The Modbus exception code.
        code: u8,
    },
    /// The device answers, but its program does not run.
    #[error("the PLC's heartbeat has stood for {0:?}; put the PLC in RUN, and check `signals.inputs`")]
    HeartbeatStands(Duration),
    /// The sequence counter does not advance.
    #[error("the PLC has not refreshed the positions for {0:?}; put it in RUN, and check its link to the control")]
    PositionsFrozen(Duration),
    /// Every reading within the timeout may have been torn, with a value's two words taken from different refreshes.
    #[error(
        "no position could be shown to be whole for {0:?}; check `word_order` and `sequence`, or without \
         `sequence` raise `poll_hz` or lower the counts per unit"
    )]
    Torn(Duration),
}

impl Fault {
    pub(crate) fn is_transient(&self) -> bool {
        matches!(self, Self::SerialPort(_) | Self::Torn(_) | Self::Refused { code: 5 | 6 | 10 | 11, .. })
    }

    /// Fails with the message of the first rule that does not hold.
    pub(super) fn unless(rules: impl IntoIterator<Item = (bool, &'static str)>) -> Result<(), Self> {
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(Self::Setting(rule)) })
    }
}

fn advice(exception: u8) -> &'static str {
    match exception {
        1 => "it lacks this function; check `table`",
        2 | 3 => "it has no such registers; check `table` and the addresses, which count from 0",
        5 | 6 => "it is busy; try again",
        10 | 11 => "the gateway cannot reach it; check `unit` and the line behind the gateway",
        _ => "it has failed; read its diagnostics",
    }
}
