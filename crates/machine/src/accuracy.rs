//! The machine file's `[accuracy]`: how far the mill may cut from where the sensor has measured.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Accuracy {
    /// The most by which an uncompensated cut can go too deep. A trial cut leaves this much stock.
    pub worst_error_mm: f64,
    /// The greatest error that is compensated. A machine that is further out must be calibrated.
    pub max_correction_mm: f64,
    /// The standard deviation of the machine's drift from one cut to the next, along each axis.
    pub drift_mm: f64,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self { worst_error_mm: 0.05, max_correction_mm: 0.1, drift_mm: 0.002 }
    }
}

impl Accuracy {
    pub fn check(&self) -> Result<(), ParseError> {
        require("worst_error_mm", self.worst_error_mm, 0.005..=0.2)?;
        require("max_correction_mm", self.max_correction_mm, 0.005..=0.2)?;
        require("drift_mm", self.drift_mm, 0.0..=0.05)
    }
}
