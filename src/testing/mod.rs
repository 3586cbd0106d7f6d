//! Tests that span several crates and need the machine file.

mod calibration;
mod examples;
mod fleet;
mod layouts;
mod manual;
mod readers;
mod scanning;
