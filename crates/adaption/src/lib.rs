//! Adapts the nominal model to one worn or welded blade: from a [`Measurement`] to an [`Operation`].
//!
//! [`part`] prepares the design, and [`register`] brings a scan from elsewhere onto it. [`edge`] restores a worn leading
//! edge and [`weld`] a welded blade. Both look for [`damage`] in the measured points themselves.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

mod clamped;
pub mod damage;
pub mod edge;
pub mod measurement;
pub mod operation;
pub mod part;
pub mod probed;
pub mod register;
mod scan_unit;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
pub mod weld;

pub use self::clamped::{Clamped, ClampedEdge};
pub use self::measurement::Measurement;
pub use self::operation::Operation;
pub use self::scan_unit::check_unit;
