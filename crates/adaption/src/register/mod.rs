//! Tells whether a scan is of this part and lies on its nominal model, and brings one from another frame there.
//!
//! 1. [`glance`] passes, at next to no cost, a scan that plainly lies in place.
//! 2. [`search`] proposes poses, by matching the principal axes of patches round the nose.
//! 3. [`fit`] refines each on the flanks, and allows for the bend and twist of service.
//! 4. [`judge`] takes the best, unless it is a poor fit, has a rival, or leaves the chord or the span loose.
//!
//! A scan that lies within clamping distance of the nominal is the machine's truth, and is moved only if forced.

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

use recontour_formats::ParseError;
use recontour_geometry::stats::subsample;
use recontour_geometry::{Interval, V3, stats};
pub use recontour_refusal::mismatch::Mismatch;

use self::judge::Trial;
use self::model::SampledModel;
use self::patch::Thinned;
pub use self::registration::Registration;
pub use self::root::by_root;
use crate::part::Part;

/// Fewer points are left to the refusal of a scan that shows no blade.
const MIN_POINTS: usize = 100;
/// A scan's size over its edge's length: from a part of the edge, to the blade with its root and clamp.
const USUAL_SIZE_RATIO: Interval = Interval::new(0.25, 6.0);
/// Outside this not even another blade explains it.
const POSSIBLE_SIZE_RATIO: Interval = Interval::new(0.02, 50.0);
const UNITS: [(&str, f64); 5] = [("m", 1000.0), ("in", 25.4), ("cm", 10.0), ("um", 1e-3), ("0.01um", 1e-5)];

/// When a scan may be moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Policy {
    Never,
    IfElsewhere,
    Always,
}

/// The motion that the scan needs, if any.
pub fn locate(part: &Part, cloud: &[V3], policy: Policy) -> Result<Option<Registration>, Mismatch> {
    if cloud.len() < MIN_POINTS || (policy != Policy::Always && glance::lies_in_place(part, cloud)) {
        return Ok(None);
    }
    let model = SampledModel::new(part);
    let scan = Thinned::new(cloud, model.spacing, part.file.repair.max_gap_mm);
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

/// Refuses a scan whose size suggests that it is not in millimetres.
pub fn check_unit(part: &Part, cloud: &[V3]) -> Result<(), ParseError> {
    let size = size(cloud);
    let edge = part.nominal.edge.domain().length();
    if cloud.len() < MIN_POINTS || USUAL_SIZE_RATIO.contains(size / edge) {
        return Ok(());
    }
    let units: Vec<_> = UNITS.iter().filter(|(_, unit)| USUAL_SIZE_RATIO.contains(unit * size / edge)).collect();
    let fits = |&&&(_, unit): &&&(&str, f64)| {
        let scaled: Vec<V3> = cloud.iter().map(|point| point * unit).collect();
        locate(part, &scaled, Policy::Never).is_ok()
    };
    let cause = format!("it is {size:.3} mm across and the part's edge is {edge:.0} mm long, so it is in another unit");
    match units.iter().find(fits) {
        Some((name, _)) => Err(ParseError::new(cause, format!("it fits the part with --scan-unit {name}"))),
        None if units.is_empty() || POSSIBLE_SIZE_RATIO.contains(size / edge) => Ok(()),
        None => Err(ParseError::new(cause, "give its unit with --scan-unit")),
    }
}

/// About the cloud's greatest extent, whatever its frame and its outliers.
fn size(cloud: &[V3]) -> f64 {
    let points = subsample(cloud, 5000);
    let centre = V3::from_fn(|i, _| stats::median(&mut points.iter().map(|p| p[i]).collect::<Vec<_>>()).unwrap_or(0.0));
    2.0 * stats::quantile(&mut points.iter().map(|p| (p - centre).norm()).collect::<Vec<_>>(), 0.95).unwrap_or(0.0)
}
