//! Tests that span several crates and need the machine file.

mod calibration;
mod fleet;
mod layouts;
mod manual;
mod readers;
