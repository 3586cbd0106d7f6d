//! The apron is the rearmost strip of the target on each flank. It rises out of the blade, so that the cut ends in the
//! air.
//!
//! It may leave the flank tangentially, which suits an exact machine. Or it may cross the flank at a set angle. A cut
//! that lies too deep then only moves the seam back, and meets the old surface at that same angle.

use recontour_geometry::V2;

use crate::part::repair::RepairSettings;

/// The apron's width, measured in depth from the end of the transition.
pub const APRON_MM: f64 = 0.8;

/// The height of a tangential apron's rear border above the measured flank.
const TANGENTIAL_LIFT_MM: f64 = 0.02;
/// An angled run-out begins this far before the end of the transition, but takes no more than this share of it.
const EARLY_MM: f64 = 0.6;
const EARLY_SHARE: f64 = 0.3;
/// The length over which it bends into its angle.
const EASE_MM: f64 = 0.3;

/// Returns how far the target is raised above its blend, at `run_mm` behind the nose.
pub fn lift_mm(repair: &RepairSettings, run_mm: f64) -> f64 {
    let past_mm = run_mm - repair.transition_mm;
    let Some(angle_deg) = repair.run_out_deg else {
        return TANGENTIAL_LIFT_MM * (past_mm.max(0.0) / APRON_MM).powi(2);
    };
    let risen_mm = (past_mm + EARLY_MM.min(EARLY_SHARE * repair.transition_mm)).max(0.0);
    angle_deg.to_radians().tan() * (V2::new(risen_mm, EASE_MM).norm() - EASE_MM)
}

/// Returns the height of the apron's rear border above the measured flank. A cut that is deeper by more leaves a ledge.
pub fn border_mm(repair: &RepairSettings) -> f64 {
    lift_mm(repair, repair.transition_mm + APRON_MM)
}
