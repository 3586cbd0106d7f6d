//! Tells from a scan's size whether its file is in another unit than millimetres.

use recontour_formats::ParseError;
use recontour_geometry::stats::subsample;
use recontour_geometry::{Interval, V3, stats};

use crate::part::Part;
use crate::register::{MIN_POINTS, Policy, locate};
use crate::weld::prelocate;

/// The usual ratio of a scan's size to the length of the part's edge. It ranges from a scan of only part of the edge to
/// a scan of the whole blade with its root and clamp.
const USUAL_SIZE_RATIO: Interval = Interval::new(0.25, 6.0);
/// A size ratio outside this range cannot be explained even by a scan of a different blade.
const POSSIBLE_SIZE_RATIO: Interval = Interval::new(0.02, 50.0);
const UNITS: [(&str, f64); 5] = [("m", 1000.0), ("in", 25.4), ("cm", 10.0), ("um", 1e-3), ("0.01um", 1e-5)];

/// Refuses a scan whose size suggests that it is not in millimetres.
pub fn check_unit(part: &Part, cloud: &[V3]) -> Result<(), ParseError> {
    let size = size(cloud);
    let edge = match part {
        Part::Edge(part) => part.nominal.edge.domain().length(),
        Part::Weld(part) => part.airfoil.levels.length(),
    };
    if cloud.len() < MIN_POINTS || USUAL_SIZE_RATIO.contains(size / edge) {
        return Ok(());
    }
    let units: Vec<_> = UNITS.iter().filter(|(_, unit)| USUAL_SIZE_RATIO.contains(unit * size / edge)).collect();
    let fits = |&&&(_, unit): &&&(&str, f64)| {
        let scaled: Vec<V3> = cloud.iter().map(|point| point * unit).collect();
        match part {
            Part::Edge(part) => locate(part, &scaled, Policy::Never).is_ok(),
            Part::Weld(part) => prelocate::rough(part, &scaled, &[], Policy::IfElsewhere).is_ok(),
        }
    };
    let cause = format!("it is {size:.3} mm across and the part's edge is {edge:.0} mm long, so it is in another unit");
    match units.iter().find(fits) {
        Some((name, _)) => Err(ParseError::new(cause, format!("it fits the part with --scan-unit {name}"))),
        None if units.is_empty() || POSSIBLE_SIZE_RATIO.contains(size / edge) => Ok(()),
        None => Err(ParseError::new(cause, "give its unit with --scan-unit")),
    }
}

/// Estimates the cloud's greatest extent, in a way that depends little on its frame or its outliers.
fn size(cloud: &[V3]) -> f64 {
    let points = subsample(cloud, 5000);
    let centre = V3::from_fn(|i, _| stats::median(&mut points.iter().map(|p| p[i]).collect::<Vec<_>>()).unwrap_or(0.0));
    2.0 * stats::quantile(&mut points.iter().map(|p| (p - centre).norm()).collect::<Vec<_>>(), 0.95).unwrap_or(0.0)
}
