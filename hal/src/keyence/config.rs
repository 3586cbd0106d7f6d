//! The machine file's `[sensor]` table.

use std::net::SocketAddr;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::command::HEADS;
use super::settings::TriggerMode;
use super::{Settings, UsbConfig};
use crate::{Error, Fault, Malformed, keyence};

/// How profiles get from the controller to us.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Transfer {
    /// The controller pushes each profile over a second TCP connection or USB endpoint.
    #[default]
    Stream,
    /// The driver fetches profiles from the controller's buffer, several at a time.
    Poll,
}

/// How to reach the controller and set it up. It has either an `address` or a `usb` table.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub struct Config {
    /// IP address and command port.
    pub address: Option<SocketAddr>,
    /// The port of the profile stream.
    #[serde(default = "default_stream_port")]
    pub stream_port: u16,
    /// Whether profiles are streamed or polled.
    #[serde(default)]
    pub transfer: Transfer,
    /// The longest wait for a connection, a reply or a free-running profile.
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u32,
    /// The controller's USB device.
    pub usb: Option<UsbConfig>,
    /// The measurement settings.
    #[serde(default)]
    pub settings: Settings,
}

fn default_stream_port() -> u16 {
    24692
}

fn default_timeout_ms() -> u32 {
    5000
}

/// The link that a valid [`Config`] chooses.
pub(super) enum Route {
    Ethernet { commands: SocketAddr, stream: SocketAddr },
    Usb(UsbConfig),
}

impl Config {
    /// The defaults, for a controller with these ports.
    pub fn new(address: SocketAddr, stream_port: u16) -> Self {
        Self {
            address: Some(address),
            stream_port,
            transfer: Transfer::default(),
            timeout_ms: default_timeout_ms(),
            usb: None,
            settings: Settings::default(),
        }
    }

    /// Validates the table. Returns the link that it chooses, or the rule that it breaks.
    pub(super) fn check(&self) -> Result<Route, &'static str> {
        if self.timeout_ms == 0 {
            return Err("`timeout_ms` must be 1 or more");
        }
        if self.settings.parallel_imaging && self.settings.trigger == TriggerMode::Encoder {
            return Err("`parallel_imaging` pairs each image with the next trigger's encoder count; turn it off");
        }
        if self.settings.parallel_imaging && self.settings.sampling_frequency_hz.get() <= 100 {
            return Err("`parallel_imaging` loses its images at 100 Hz or less; turn it off");
        }
        match (self.address, self.usb) {
            (Some(commands), None) => {
                Ok(Route::Ethernet { commands, stream: SocketAddr::new(commands.ip(), self.stream_port) })
            }
            (None, Some(usb)) => usb.check().map(|()| Route::Usb(usb)),
            _ => Err("give the sensor either an `address` or a `usb` table"),
        }
    }

    pub(super) fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout_ms.into())
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        let address = match (self.address, self.usb) {
            (Some(address), _) => address.to_string(),
            (None, Some(usb)) => usb.to_string(),
            (None, None) => "no address".into(),
        };
        let fault = match fault {
            // A reply with a second head's data is not corrupt, and would come again on every connection. It must
            // therefore not count as a transient fault.
            Fault::Malformed(Malformed::Value { field: HEADS, .. }) => keyence::Fault::SecondHead.into(),
            other => other,
        };
        Error { device: super::DEVICE, address, fault }
    }
}

impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let config = Self::deserialize(deserializer)?;
        config.check().map_err(de::Error::custom)?;
        Ok(config)
    }
}

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}
