//! How far a measured figure may lie from the truth, at about 95 %.
//!
//! Four errors are combined as the root of the sum of their squares. The first is the sensor's own, which calibration
//! leaves, together with the doubt of any correction that was fitted to the scans. The second is the noise that the fit leaves, at its worst along the span. The third is
//! the detail of a nose that the fit cannot resolve. The fourth is half the distance between the views.

use recontour_adaption::edge::worn::Worn;

/// The largest of some hundred independent errors stays under this many of their standard deviations.
const WORST_OF_MANY_SIGMAS: f64 = 3.5;
/// A point of the fitted nose depends on the scan's points within about this length of span.
const FITTED_SPAN_MM: f64 = 1.0;
/// A point of the fitted nose depends on the scan's points between two knots, which lie this far apart in τ, the
/// parameter round the section.
const FITTED_TAU: f64 = 0.15;
/// With that knot spacing, the fit misses the transition from nose to flank by about this share of the nose's size.
const UNRESOLVED_SHARE: f64 = 0.003;

/// Returns the uncertainty of one point of an edge's fitted surface. `sensor_mm` is the sensor's own uncertainty.
pub fn of_surface_mm(blade: &Worn, sensor_mm: f64) -> f64 {
    let points = (blade.nose_density() * FITTED_SPAN_MM * FITTED_TAU).max(1.0);
    let unresolved_mm = UNRESOLVED_SHARE * blade.nominal.edge.scales.high;
    let sensor_mm = sensor_mm.hypot(blade.views.bias_uncertainty_mm);
    of_median_mm(blade.noise(), points, sensor_mm).hypot(unresolved_mm).hypot(0.5 * blade.views.apart_mm)
}

/// Returns the uncertainty of the worst of many heights. Each height is derived from `points` points, whose noise is
/// `noise_mm`.
pub fn of_median_mm(noise_mm: f64, points: f64, sensor_mm: f64) -> f64 {
    sensor_mm.hypot(WORST_OF_MANY_SIGMAS * noise_mm / points.sqrt())
}
