//! The truth about the simulated sensor.

use crate::Error;

/// An LJ-V7080 head held in the spindle like a tool.
#[derive(Debug, Clone, PartialEq)]
pub struct SensorConfig {
    /// Its number in the tool magazine.
    pub tool_number: u32,
    /// From the gauge point to the profile's x = 0, z = 0, at spindle angle 0. Profile x then runs
    /// along machine +Y and profile z along machine +Z.
    pub origin: [f64; 3],
    /// Standard deviation of a height at normal incidence.
    pub noise: f64,
    /// The controller starts in advanced mode, in which it delivers no profiles.
    pub advanced_mode: bool,
}

impl Default for SensorConfig {
    fn default() -> Self {
        Self { tool_number: 99, origin: [0.4, -0.3, -250.0], noise: 0.005, advanced_mode: false }
    }
}

impl SensorConfig {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let rules = [((0.0..=1.0).contains(&self.noise), "the sensor's noise must be from 0 to 1 mm")];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(Error::Setting(rule)) })
    }
}
