//! The faults that are specific to the LJ-V7000 controller.

use std::time::Duration;

use super::command::code;

/// A fault of the LJ-V7000 controller, its USB link or its configuration.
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
    /// The records hold two heads' profiles.
    #[error("the controller delivers the profiles of two heads; switch it off and disconnect head B")]
    SecondHead,
    /// The named correction is on in the controller. It would alter the heights, and the calibration does not allow for
    /// that.
    #[error("the active program has its {0} on, which alters the heights; turn it off in LJ-Navigator")]
    Corrected(&'static str),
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
    /// A free-running controller answers, but measures nothing. Waiting again is allowed.
    #[error("no profile was measured within {0:?}; check the LASER_OFF and REMOTE inputs")]
    NoProfiles(Duration),
    /// A profile was asked for before `start`.
    #[error("profile delivery is not running; start it first")]
    NotStarted,
    /// The trigger counts are not consecutive, so the following records cannot be trusted.
    #[error(
        "the profiles are out of sequence: bytes were lost or added on the link, or the controller \
         restarted its count; connect again, and check the cable if this repeats"
    )]
    OutOfSequence,
    /// The `[sensor]` table cannot be used.
    #[error("{0}")]
    Config(&'static str),
    /// No attached USB device has the configured vendor and product IDs.
    #[error(
        "no such USB device; check power and cable, and `vendor_id` and `product_id`. Attached: {}",
        if attached.is_empty() { "nothing".into() } else { attached.join(", ") }
    )]
    UsbNotFound {
        /// The IDs, bus numbers and addresses of the devices that are attached.
        attached: Vec<String>,
    },
    /// The system does not let this user open the device.
    #[error(
        "no permission to open the USB device; install the udev rule 70-recontour-keyence.rules in \
         /etc/udev/rules.d, run as a member of the group `recontour`, and plug the controller in again"
    )]
    UsbDenied,
    /// The device lacks an endpoint that the `[sensor.usb]` table names.
    #[error(
        "USB interface {interface} has no bulk endpoint {endpoint:#04x}; \
         enter those that `recontour doctor` lists in the machine file"
    )]
    UsbEndpoint {
        /// The interface.
        interface: u8,
        /// The endpoint's address.
        endpoint: u8,
    },
    /// libusb failed for any other reason.
    #[error("USB failed ({0}); close any other software that uses the controller, or plug it in again")]
    Usb(String),
}

fn advice(code: u8) -> &'static str {
    match code {
        code::UNKNOWN_COMMAND | code::WRONG_LENGTH | code::BAD_PARAMETER => {
            "the controller does not understand it; check that this is an LJ-V7000"
        }
        code::NO_DATA_CONNECTION => "the stream connection did not reach the controller; check `stream_port`",
        code::BATCH_ON => "batch measurement was turned on; close any other software that uses the sensor",
        code::STATE_CHANGED => "its state changed while the stream was being started; connect again",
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
    pub(super) const FORMAT_CHANGED: Self = Self::DeliveryEnded("the profile format was changed");

    pub(crate) fn is_transient(&self) -> bool {
        match self {
            Self::OutOfSequence | Self::UsbNotFound { .. } | Self::Usb(_) => true,
            // The running stream may be our own, on a connection that the controller has not yet found dead.
            Self::Refused { code: code::ALREADY_STREAMING, .. } => true,
            Self::Refused { code, .. } => *code == code::STATE_CHANGED,
            _ => false,
        }
    }
}
