//! Any laser line sensor, behind a program of the shop's that hands us its profiles over TCP.
//!
//! That program is the server. It starts the sensor when we connect, sends a greeting and then one profile after
//! another, and stops the sensor when we hang up. We send it nothing. `docs/line-sensor.md` gives the format.

mod codec;
mod driver;
mod resample;

pub use driver::{Config, LineSensor};

/// The most points in one profile.
pub const MAX_POINTS: usize = 4096;
