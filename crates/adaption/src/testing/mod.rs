//! Blades that are known in closed form, and scans of them, for the tests of this crate and others.

#![allow(clippy::unwrap_used, reason = "a helper fails its test by panicking")]

mod shape;
mod vane;

pub use self::shape::Shape;
pub use self::vane::Vane;
