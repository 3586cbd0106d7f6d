//! Leading-edge adaption: from the nominal model and a cloud to a target surface, or to a refusal.
//!
//! 1. [`worn`] measures the blade as it is, as a smooth surface free of noise and outliers.
//! 2. [`seat`] finds, along the span, the shallowest smooth path for the rigid nominal nose.
//! 3. [`target`] adds flanks that run out into the measured surface, and lofts the sections.
//! 4. [`limits`] holds the blade that this would leave against the engine manual.

mod bend;
mod chart;
mod coverage;
mod dents;
mod envelope;
mod fit;
mod keep_out;
pub mod limits;
mod nicks;
mod noise;
pub mod profile;
pub mod seat;
mod support;
pub mod target;
pub mod worn;

use self::seat::Seat;
use self::target::Target;
use self::worn::Worn;
use crate::part::Part;
use crate::refusal::Refusal;

/// Seats the nose, once the scan is known to cover the least that any repair would cut.
pub fn seat(part: &Part, worn: &Worn) -> Result<Seat, Refusal> {
    let (nominal, repair) = (&part.nominal, &part.file.repair);
    let least = |s: f64| worn.tip_depth(s) + nominal.nose_depth(s) + repair.transition_mm;
    limits::check_zones(part)?;
    keep_out::seat(part, worn, |repaired| {
        coverage::check(worn, repaired, least, repair.max_gap_mm)?;
        Seat::find(part, worn, repaired)
    })
}

/// The surface to cut, if the blade is within its limits and all that would be cut was scanned.
pub fn target(part: &Part, worn: &Worn, seat: &Seat) -> Result<Target, Refusal> {
    let (nominal, repair) = (&part.nominal, &part.file.repair);
    let (s, loss_mm) = seat.worst();
    if loss_mm > repair.max_chord_loss_mm {
        return Err(Refusal::ChordLoss { span_mm: nominal.span_at(s), loss_mm, limit_mm: repair.max_chord_loss_mm });
    }
    let target = Target::loft(part, worn, seat);
    check_scanned(part, worn, seat, &target)?;
    keep_out::check(part, &target)?;
    limits::check(part, worn, &target)?;
    Ok(target)
}

/// Refuses a scan that misses any of what cutting this target would touch.
pub fn check_scanned(part: &Part, worn: &Worn, seat: &Seat, target: &Target) -> Result<(), Refusal> {
    let (nominal, repair) = (&part.nominal, &part.file.repair);
    let deepest = |s: f64| seat.recession(s) + nominal.nose_depth(s) + repair.transition_mm;
    coverage::check(worn, target.surface.along.domain(), deepest, repair.max_gap_mm)
}

#[cfg(test)]
mod tests;
