//! Judges posted programs from their text alone, before they may leave the process.
//!
//! `read` gives the machine's steps and `motion` the tool's way. `sweep` keeps the tool out of all that must stay, and
//! `removal` shows what becomes of the material that must go. It depends on neither the planner nor adaption: it gets
//! a setup sheet, a stock model and the text.
//!
//! This crate is internal to `recontour`, and offers no stable Rust API.

#![allow(missing_docs, reason = "it is internal, so an item has a comment only where its name does not say all")]

pub mod called;
pub mod datum;
mod expectation;
pub mod figures;
mod finishing;
mod motion;
mod obstacles;
mod place;
pub mod probing;
mod read;
mod removal;
pub mod scan;
mod speeds;
mod sweep;
#[cfg(test)]
mod tests;
mod timing;

pub use self::expectation::Expectation;
pub use self::finishing::{Proof, ReadProgram, Verifier};
