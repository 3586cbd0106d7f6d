//! The simulators crate.
