//! What a calibration has found.

use recontour_machine::Chain;
use recontour_machine::sensor::Mounting;
use serde::{Deserialize, Serialize};

use crate::calibrate::settings::Pose;

pub(crate) const FORMAT: u32 = 1;

/// The content of `calibration.json`.
#[derive(Debug, Deserialize, Serialize)]
pub struct Calibration {
    pub format: u32,
    pub mounting: Mounting,
    pub kinematics: Chain,
    pub sphere_mm: [f64; 3],
    pub points: usize,
    /// The standard deviation of the points about the sphere.
    pub scatter_mm: f64,
    pub views: Vec<Residual>,
}

/// How far the sphere's centre, as fitted to one view alone, lies from the centre that all views share. It is given
/// before and after the calibration.
#[derive(Debug, Deserialize, Serialize)]
pub struct Residual {
    pub pose: Pose,
    pub before_mm: f64,
    pub after_mm: f64,
}
