//! Calibration on a reference sphere: the sensor's mounting, the rotary pivots and the delay.
//!
//! Each of them shows in its own way. Turning C finds its axis and tilting A finds the pivot. Turning the
//! spindle tells the sensor's sideways place from the table's. Passes at different places of the field of
//! view give the three angles, and opposite passes give the delay. Height needs one outside measure: the
//! sphere's, from the touch probe, which also ties the sensor to the tools.

mod plan;
mod result;
mod settings;
mod solve;
mod store;

pub use self::plan::{plan, scene};
pub use self::result::{Calibration, Residual};
pub use self::settings::{Pose, Settings, day_of};
pub use self::solve::{foresee, solve};
pub use self::store::updated;
