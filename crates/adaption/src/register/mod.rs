//! Checks that a scan is of this part and lies on its nominal model. A scan in another frame is registered to the
//! model.
//!
//! 1. [`glance`] passes, at next to no cost, a scan that plainly lies in place.
//! 2. [`search`] proposes poses, by matching the principal axes of patches round the nose.
//! 3. [`fit`] refines each on the flanks, and allows for the bend and twist of service.
//! 4. [`judge`] takes the best, unless it is a poor fit, has a rival, or leaves the chord or the span loose.
//!
//! A scan that lies within the clamping error of the nominal shows where the blade really is in the machine. It is
//! moved only under [`Policy::Always`].

mod fit;
mod glance;
mod judge;
mod model;
mod patch;
mod registration;
mod root;
mod search;
#[cfg(test)]
mod tests;

use recontour_geometry::V3;
pub use recontour_refusal::mismatch::Mismatch;

use self::judge::Trial;
use self::model::SampledModel;
use self::patch::Thinned;
pub use self::registration::Registration;
pub use self::root::by_root;
use crate::part::EdgePart;

/// A scan with fewer points is not registered. It is left to the later check that refuses a scan showing no blade.
pub(crate) const MIN_POINTS: usize = 100;

/// Tells when a scan may be moved onto the model: never, only if it lies further off than clamping explains, or always.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Policy {
    Never,
    IfElsewhere,
    Always,
}

/// Returns the motion that brings the scan onto the nominal model, or `None` if the scan is to stay where it is.
pub fn locate(part: &EdgePart, cloud: &[V3], policy: Policy) -> Result<Option<Registration>, Mismatch> {
    if cloud.len() < MIN_POINTS || (policy != Policy::Always && glance::lies_in_place(part, cloud)) {
        return Ok(None);
    }
    let model = SampledModel::new(part);
    let scan = Thinned::new(cloud, model.spacing_mm, part.file.repair.max_gap_mm);
    let mut trials = Trial::all(&model, &scan, search::nearby(&model, &scan));
    if policy != Policy::Always && trials.iter().any(|trial| trial.agrees() && trial.is_clamped(&model)) {
        return Ok(None);
    }
    trials.extend(Trial::all(&model, &scan, search::anywhere(&model, &scan)));
    let leaders = judge::leaders(trials)?;
    match policy {
        Policy::Never => Ok(None),
        Policy::IfElsewhere if leaders.iter().any(|trial| trial.is_clamped(&model)) => Ok(None),
        Policy::IfElsewhere | Policy::Always => judge::choose(&model, &leaders).map(Some),
    }
}
