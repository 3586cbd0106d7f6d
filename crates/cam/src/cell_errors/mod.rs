//! Estimates the errors of the mill and of the sensor from scans, and predicts what they do to a cut.
//!
//! Each error is a weighted sum of known shapes, called terms: `mill` lists the mill's, and `sensor` the sensor's. The
//! weights have a Gaussian prior, which each scan updates. A scan gives two kinds of observation:
//!
//! - Where two views show the same spot, their difference is the difference of their errors.
//! - Where the tool has cut, the measured height is the planned one plus the errors of the mill and of the view.
//!
//! Many terms cannot be told apart, and no single weight means much. Their sum, which is the cut's distance from the
//! scanned surface, is well determined, and that is all that a repair needs. An error that is common to the mill and to
//! all views cannot be seen; it moves the whole blade, and changes no form.

mod cut_model;
mod estimate;
mod film;
mod load;
mod mill;
mod observations;
mod prediction;
mod sensor;
mod stored;

pub use self::cut_model::CutModel;
pub use self::estimate::Estimate;
pub use self::prediction::{Measured, Prediction};

/// The number of standard deviations that holds 95 % of a normal distribution.
const COVERAGE_SIGMAS: f64 = 2.0;
