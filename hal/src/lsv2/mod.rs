//! Heidenhain's LSV2 protocol over TCP, as the iTNC 530 speaks it.
//!
//! [`telegram`] and [`info`] are the codec; [`Lsv2`] is the driver. Integers on the wire are
//! big-endian, and text is Latin-1 with a closing zero.

mod driver;
mod fault;
mod files;
pub mod info;
mod session;
pub mod telegram;

pub use driver::{Config, Lsv2, Lsv2Axes, PositionSource};
pub use fault::Fault;
pub use files::MAX_FILE_SIZE;
