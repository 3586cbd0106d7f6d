//! Plans scan, milling and rolling paths, and posts them as NC text.
//!
//! Nothing here vouches for a milling or scan program. The crate `recontour-release` has each verified before it is
//! given out.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

pub mod bending;
pub mod cell_errors;
mod clearance;
pub mod engagement;
mod plan;
pub mod post;
pub mod reach;
pub mod rolling;
mod setup;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
pub mod toolpath;

pub use self::plan::{Forecast, Plan};
pub use self::setup::Setup;
