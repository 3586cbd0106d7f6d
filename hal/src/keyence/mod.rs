//! The Keyence LJ-V7000 controller over Ethernet, with one head.
//!
//! [`command`], [`record`] and [`settings`] are the codec; [`Keyence`] is the driver. All integers
//! on the wire are little-endian.

mod channel;
pub mod command;
mod driver;
mod fault;
pub mod record;
pub mod settings;

pub use driver::{Config, Keyence, Transfer};
pub use fault::Fault;
pub use settings::Settings;
