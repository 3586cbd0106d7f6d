//! LinuxCNC over linuxcncrsh, its remote shell.
//!
//! [`LinuxCnc`] gives positions and status, stores programs in a shared directory, and opens, runs
//! and aborts them. It never leaves the emergency stop, switches the machine on or homes it.

mod codec;
mod config;
mod control;
mod driver;
mod fault;
pub(crate) mod files;
mod session;

pub use config::Config;
pub use driver::LinuxCnc;
pub use fault::Fault;
