//! The apron is the last of the target on each flank. It rises out of the blade, so that the cut ends in the air.

/// The apron's width, and its height above the measured flank at its far side.
pub const APRON_MM: f64 = 0.8;

pub(crate) const APRON_LIFT_MM: f64 = 0.02;
