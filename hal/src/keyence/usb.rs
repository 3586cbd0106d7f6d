//! The controller as a USB device.
//!
//! Keyence publishes neither its IDs nor its framing. **That bulk endpoints carry the Ethernet
//! frames unchanged is unconfirmed**, and so is every default here.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rusb::{Context, Device, TransferType, UsbContext};
use serde::{Deserialize, Serialize};

use super::Fault;
use crate::link::Pipe;
use crate::{Error, LinkFault};

/// How long to keep trying to claim a busy interface. The threads of a driver that was just dropped still hold it for a
/// moment.
const BUSY_WAIT: Duration = Duration::from_secs(1);
const BUSY_PAUSE: Duration = Duration::from_millis(10);
const IN: u8 = 0x80;

/// The machine file's `[sensor.usb]` table. [`UsbConfig::describe`] shows what to enter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UsbConfig {
    /// The vendor ID.
    pub vendor_id: u16,
    /// The product ID. The real one is not known, so the default, 0, is only a placeholder.
    pub product_id: u16,
    /// The interface that has the endpoints.
    pub interface: u8,
    /// The bulk OUT endpoint for requests.
    pub command_endpoint: u8,
    /// The bulk IN endpoint for replies.
    pub reply_endpoint: u8,
    /// The bulk IN endpoint for the profile stream. Polling does not use it.
    pub stream_endpoint: u8,
}

impl Default for UsbConfig {
    fn default() -> Self {
        Self {
            vendor_id: 0x0720,
            product_id: 0,
            interface: 0,
            command_endpoint: 0x01,
            reply_endpoint: 0x81,
            stream_endpoint: 0x82,
        }
    }
}

impl fmt::Display for UsbConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "USB {:04x}:{:04x}", self.vendor_id, self.product_id)
    }
}

impl UsbConfig {
    /// The device's descriptors as lines of text. If it is not found, the error lists what is
    /// attached. This opens no device, so it needs no permission. It blocks briefly.
    pub fn describe(&self) -> Result<String, Error> {
        let text = self.find().and_then(|device| Ok(descriptors(&device)?));
        text.map_err(|fault| Error { device: super::DEVICE, address: self.to_string(), fault: fault.into() })
    }

    pub(super) fn check(&self) -> Result<(), &'static str> {
        if !(0x01..=0x0F).contains(&self.command_endpoint) {
            Err("`command_endpoint` must be an OUT endpoint, 0x01 to 0x0f")
        } else if [self.reply_endpoint, self.stream_endpoint].iter().any(|end| !(0x81..=0x8F).contains(end)) {
            Err("`reply_endpoint` and `stream_endpoint` must be IN endpoints, 0x81 to 0x8f")
        } else if self.reply_endpoint == self.stream_endpoint {
            Err("`reply_endpoint` and `stream_endpoint` must differ")
        } else {
            Ok(())
        }
    }

    /// Claims the interface. Returns the pipe for commands and, if wanted, the one for the stream.
    pub(super) async fn open(self, streaming: bool, limit: Duration) -> Result<(Pipe, Option<Pipe>), crate::Fault> {
        let opening = tokio::task::spawn_blocking(move || -> Result<_, crate::Fault> {
            let handle = Arc::new(self.claim(streaming)?);
            let pipes = || {
                let replies = Pipe::reading(&handle, self.reply_endpoint)?;
                let stream = streaming.then(|| Pipe::reading(&handle, self.stream_endpoint)).transpose()?;
                Ok((replies.writing(&handle, self.command_endpoint, limit)?, stream))
            };
            Ok(pipes().map_err(LinkFault::Lost)?)
        });
        let limit = limit + BUSY_WAIT;
        let opened = tokio::time::timeout(limit, opening).await.map_err(|_| LinkFault::Timeout(limit))?;
        opened.map_err(|stopped| LinkFault::Lost(stopped.into()))?
    }

    fn claim(&self, streaming: bool) -> Result<rusb::DeviceHandle<Context>, Fault> {
        let device = self.find()?;
        let configuration = device.active_config_descriptor()?;
        let setting = configuration
            .interfaces()
            .flat_map(|interface| interface.descriptors())
            .find(|setting| (setting.interface_number(), setting.setting_number()) == (self.interface, 0));
        let is_bulk = |endpoint: u8| {
            let mut all = setting.iter().flat_map(|setting| setting.endpoint_descriptors());
            all.any(|found| found.address() == endpoint && found.transfer_type() == TransferType::Bulk)
        };
        let needed = [self.command_endpoint, self.reply_endpoint].into_iter();
        if let Some(endpoint) = needed.chain(streaming.then_some(self.stream_endpoint)).find(|&end| !is_bulk(end)) {
            return Err(Fault::UsbEndpoint { interface: self.interface, endpoint });
        }
        let handle = device.open()?;
        let began = Instant::now();
        loop {
            match handle.claim_interface(self.interface) {
                Err(rusb::Error::Busy) if began.elapsed() < BUSY_WAIT => std::thread::sleep(BUSY_PAUSE),
                claimed => return Ok(claimed.map(|()| handle)?),
            }
        }
    }

    /// Finds the one device with the configured IDs. Each call makes a new libusb context, which scans the bus afresh
    /// and so finds a device that was plugged in again.
    fn find(&self) -> Result<Device<Context>, Fault> {
        let mut ours = Vec::new();
        let mut attached = Vec::new();
        for device in Context::new()?.devices()?.iter() {
            let descriptor = device.device_descriptor()?;
            attached.push(identity(&device)?);
            if (descriptor.vendor_id(), descriptor.product_id()) == (self.vendor_id, self.product_id) {
                ours.push(device);
            }
        }
        match (ours.pop(), ours.is_empty()) {
            (Some(device), true) => Ok(device),
            (Some(_), false) => Err(Fault::Config("several USB devices have these IDs; attach only one controller")),
            (None, _) => Err(Fault::UsbNotFound { attached }),
        }
    }
}

fn identity(device: &Device<Context>) -> rusb::Result<String> {
    let descriptor = device.device_descriptor()?;
    let vendor = descriptor.vendor_id();
    let product = descriptor.product_id();
    Ok(format!("{vendor:04x}:{product:04x} (bus {}, device {})", device.bus_number(), device.address()))
}

fn descriptors(device: &Device<Context>) -> rusb::Result<String> {
    let top = device.device_descriptor()?;
    let mut lines = vec![format!(
        "{}: USB {}, {:?} speed, release {}, class {:#04x}",
        identity(device)?,
        top.usb_version(),
        device.speed(),
        top.device_version(),
        top.class_code()
    )];
    for index in 0..top.num_configurations() {
        let configuration = device.config_descriptor(index)?;
        lines.push(format!("  configuration {}", configuration.number()));
        for setting in configuration.interfaces().flat_map(|interface| interface.descriptors()) {
            lines.push(format!(
                "    interface {}, setting {}: class {:#04x}, subclass {:#04x}, protocol {:#04x}",
                setting.interface_number(),
                setting.setting_number(),
                setting.class_code(),
                setting.sub_class_code(),
                setting.protocol_code()
            ));
            lines.extend(setting.endpoint_descriptors().map(|endpoint| {
                let address = endpoint.address();
                let kind = endpoint.transfer_type();
                let size = endpoint.max_packet_size();
                let direction = if address & IN == 0 { "OUT" } else { "IN" };
                format!("      endpoint {address:#04x}: {kind:?} {direction}, packets of {size} bytes")
            }));
        }
    }
    Ok(lines.join("\n"))
}

impl From<rusb::Error> for Fault {
    fn from(error: rusb::Error) -> Self {
        match error {
            rusb::Error::Access => Self::UsbDenied,
            other => Self::Usb(other.to_string()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_permission_error_names_the_rule_that_covers_the_default_vendor() {
        let fault = Fault::from(rusb::Error::Access);
        assert!(fault.to_string().contains("70-recontour-keyence.rules") && !fault.is_transient());
        let vendor = format!("ATTR{{idVendor}}==\"{:04x}\"", UsbConfig::default().vendor_id);
        assert!(include_str!("../../../deploy/70-recontour-keyence.rules").contains(&vendor));
    }
}
