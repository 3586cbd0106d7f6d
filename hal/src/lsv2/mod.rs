//! Heidenhain's LSV2 protocol over TCP, as the iTNC 530 speaks it.
//!
//! [`telegram`], [`info`] and [`scope`] are the codec; [`Lsv2`] and [`Lsv2Axes`] are the drivers.
//! Integers on the wire are big-endian, and text is Latin-1 with a closing zero.

mod config;
mod driver;
mod fault;
mod files;
pub mod info;
mod plc;
mod positions;
mod recording;
pub mod scope;
mod session;
pub mod telegram;

pub use config::{Config, PositionSource, ScopeConfig};
pub use driver::{Identity, Lsv2};
pub use fault::Fault;
pub use plc::Operand;
pub use positions::Lsv2Axes;
