//! Positions and cell signals from a PLC, over Modbus TCP or RTU. This computer is the client.
//!
//! [`Modbus`] is the link. It hands out an [`AxisSource`](crate::AxisSource) and a
//! [`CellIo`](crate::CellIo), which take turns on it. Addresses count from 0, as on the wire.

mod adapter;
mod bus;
mod config;
mod driver;
mod fault;
mod map;
mod serial;
mod tearing;

pub use config::{Config, Parity, Serial};
pub use driver::{Modbus, ModbusAxes, ModbusIo};
pub use fault::Fault;
pub use map::{PositionMap, SignalMap, Table, WordOrder};
