//! The hal crate.
