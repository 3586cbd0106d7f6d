//! Calibration on a reference sphere: the sensor's mounting, the rotary pivots and the delay.
//!
//! Each of them shows in its own way. Turning C finds its axis and tilting A finds the pivot. Turning the
//! spindle tells the sensor's sideways place from the table's. Passes at different places of the field of
//! view give the three angles, and opposite passes give the delay. Height needs one outside measure: the
//! sphere's, from the touch probe, which also ties the sensor to the tools.

mod plan;
mod settings;
mod solve;
mod store;

use recontour_machine::Chain;
use recontour_machine::sensor::Mounting;
use serde::{Deserialize, Serialize};

pub use self::plan::{plan, scene};
pub use self::settings::{Pose, Settings, day_of};
pub use self::solve::{foresee, solve};
pub use self::store::updated;

const FORMAT: u32 = 1;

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

/// How far from the common centre one view alone puts the sphere.
#[derive(Debug, Deserialize, Serialize)]
pub struct Residual {
    pub pose: Pose,
    pub before_mm: f64,
    pub after_mm: f64,
}
