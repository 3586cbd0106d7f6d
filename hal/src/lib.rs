//! The devices of the repair cell: a laser [`ProfileSensor`] and the machine's [`Cnc`].
//!
//! Each device has a module that holds a codec with no I/O, which works in both directions so
//! that a simulator can use it too, and a thin tokio driver. Every wait has a timeout. After a
//! [`Fault::Link`] a driver is spent: connect a new one.

mod cnc;
mod error;
pub mod keyence;
mod link;
pub mod lsv2;
mod sensor;
mod wire;

pub use cnc::{Axes, AxisSample, Cnc, ControlMessage, Mode, Overrides, RunState, Status};
pub use error::{Error, Fault};
pub use link::LinkFault;
pub use sensor::{HEIGHT_UNITS_PER_MM, Invalid, Layout, Profile, ProfileSensor};
pub use wire::Malformed;
