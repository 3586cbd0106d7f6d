//! The ways in which the controller objects.

use std::time::Duration;

use super::command::code;

/// An objection of the LJ-V7000 controller.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// Profiles can be neither streamed nor read from the buffer.
    #[error(
        "the controller is in advanced mode, which delivers no profiles; \
         set its operation mode to high-speed in LJ-Navigator"
    )]
    AdvancedMode,
    /// The controller has stopped measuring.
    #[error("the controller reports a system error; check the head's cable, then restart the controller")]
    SystemError,
    /// A command got a return code other than success.
    #[error("command {command:#04x} was refused with code {code:#04x}: {}", advice(*.code))]
    Refused {
        /// The command.
        command: u8,
        /// The return code.
        code: u8,
    },
    /// One setting was not accepted.
    #[error("the controller does not accept code {value} for `{setting}`; choose another value in the machine file")]
    SettingRefused {
        /// The setting's name.
        setting: &'static str,
        /// The controller's code for the value.
        value: u32,
    },
    /// The settings are valid one by one, but not together.
    #[error("the settings conflict (detail code {detail:#010x}): {}", conflict(*.detail))]
    SettingsConflict {
        /// The controller's detail code.
        detail: u32,
    },
    /// A setting reads back differently.
    #[error(
        "`{setting}` was written as code {written} but reads back as {read}; \
         close any other software that is connected to the controller, then connect again"
    )]
    SettingMismatch {
        /// The setting's name.
        setting: &'static str,
        /// The code written.
        written: u32,
        /// The code in force.
        read: u32,
    },
    /// The controller ended the stream, or changed its format.
    #[error("profile delivery ended because {0}; close any other software that uses the sensor, then start again")]
    DeliveryEnded(&'static str),
    /// The buffer stayed empty.
    #[error("no profile was measured within {0:?}; check the LASER_OFF and REMOTE inputs")]
    NoProfiles(Duration),
    /// A profile was asked for before `start`.
    #[error("profile delivery is not running; start it first")]
    NotStarted,
}

fn advice(code: u8) -> &'static str {
    match code {
        code::UNKNOWN_COMMAND | code::WRONG_LENGTH | code::BAD_PARAMETER => {
            "the controller does not understand it; check that this is an LJ-V7000"
        }
        code::NO_DATA_CONNECTION => "the stream connection did not reach the controller; check `stream_port`",
        code::ALREADY_STREAMING => "another computer is streaming; stop it there",
        _ => "the controller is not in a state for it; close any other software that uses it, or restart it",
    }
}

fn conflict(detail: u32) -> &'static str {
    if detail & 0xF0FF_FFFF == 0x1000_0000 {
        "the sampling frequency is too high for the other settings; lower `sampling_frequency_hz`"
    } else {
        "review the active program in LJ-Navigator"
    }
}

impl Fault {
    pub(crate) fn is_transient(&self) -> bool {
        false
    }
}
