//! The Keyence LJ-V7000 controller over Ethernet or USB, with one head.
//!
//! [`command`], [`record`] and [`settings`] are the codec; [`Keyence`] is the driver. All integers
//! on the wire are little-endian.

mod channel;
pub mod command;
mod config;
mod driver;
mod fault;
mod poll;
pub mod record;
mod sequence;
pub mod settings;
mod stream;
mod unpack;
mod usb;

pub use config::{Config, Transfer};
pub use driver::Keyence;
pub use fault::Fault;
pub use settings::Settings;
pub use usb::UsbConfig;

const DEVICE: &str = "Keyence LJ-V7000";
