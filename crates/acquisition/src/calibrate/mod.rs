//! Calibrates the sensor's mounting, the rotary pivots and the positions' delay on a reference sphere.
//!
//! Each unknown is revealed by a different motion. Each rotary axis is found by turning it. Turning
//! the spindle separates the sensor's sideways position from the table's. Passes through different parts of the field
//! of view give the sensor's three angles, and passes in opposite directions give the delay. The height needs one
//! outside measurement: the sphere's height, taken with the touch probe. That measurement also ties the sensor to the
//! tools.

mod plan;
mod result;
mod settings;
mod solve;
mod store;

pub use self::plan::{plan, scene};
pub use self::result::{Calibration, Residual};
pub use self::settings::{Pose, SensorTiming, Settings, day_of};
pub use self::solve::{foresee, solve};
pub use self::store::updated;
