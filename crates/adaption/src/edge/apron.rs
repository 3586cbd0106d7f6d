//! The apron is the rearmost strip of the target on each flank. It rises out of the blade, so that the cut ends in the
//! air.

/// The apron's width, measured in depth from the end of the transition.
pub const APRON_MM: f64 = 0.8;

/// The height of the apron's rear border above the measured flank.
pub(crate) const APRON_LIFT_MM: f64 = 0.02;
