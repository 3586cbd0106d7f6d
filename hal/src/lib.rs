//! The devices of the repair cell: a laser [`ProfileSensor`], an [`AxisSource`], the machine's [`Cnc`]
//! and the PLC's [`CellIo`].
//!
//! Each device has a module that holds a codec with no I/O, and a thin tokio driver. The codec works in both
//! directions, so that a simulator can use it too. Every wait has a timeout. After an error for which
//! [`Error::is_transient`] is true, the driver cannot be used again: connect a new one.

mod axes;
mod cell_io;
mod cnc;
mod error;
pub mod keyence;
pub mod line_sensor;
mod link;
pub mod linuxcnc;
pub mod lsv2;
pub mod modbus;
pub mod plc_control;
mod sensor;
mod simd;
mod wire;

pub use axes::{Axes, AxisSample, AxisSource};
pub use cell_io::{CellIo, Inputs, Outputs};
pub use cnc::{Cnc, ControlMessage, Mode, Overrides, RunState, Status};
pub use error::{Error, Fault};
pub use link::LinkFault;
pub use sensor::{HEIGHT_UNITS_PER_MM, Invalid, Layout, Profile, ProfileSensor, Trigger};
pub use simd::Simd;
pub use wire::Malformed;
