//! Helpers that the tests of several crates share.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]
#![allow(clippy::unwrap_used, reason = "a helper fails its test by panicking")]

mod edit;
mod fuzz;
mod sample;
mod seed;

pub use self::edit::{Edit, edited};
pub use self::fuzz::{fuzz_within, judged};
pub use self::sample::reopened;
pub use self::seed::seeded;
