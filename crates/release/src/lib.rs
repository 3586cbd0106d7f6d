//! Posts planned paths, and gives them out only once their text is verified.
//!
//! This is the one place where planner and verifier meet. A [`Release`] or a [`ScanProgram`] can be had in no other way.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

mod air_cut;
mod alternatives;
mod called;
mod finishing;
mod measuring;
mod probing;
mod strategy;
#[cfg(test)]
mod tests;

pub use self::air_cut::AirCut;
pub use self::called::callable;
pub use self::finishing::{Draft, Release, Verified};
pub use self::measuring::{ScanProgram, datum_program};
pub use self::probing::ProbeProgram;
pub use self::strategy::Strategy;
