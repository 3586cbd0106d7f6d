//! How far a measured figure may lie from the truth, at about 95 %.
//!
//! Four errors add as squares: the sensor's own, which calibration leaves and no scan can show; the noise that the fit
//! leaves, at its worst along the span; the detail of a nose that the fit cannot resolve; and half of what the views
//! lie apart.

use recontour_adaption::edge::worn::Worn;

/// The largest of some hundred independent errors stays under this many of their standard deviations.
const WORST_OF_MANY_SIGMAS: f64 = 3.5;
/// A place of the fitted nose rests on the points within about this length of span, and between two knots in τ.
const FITTED_SPAN_MM: f64 = 1.0;
const FITTED_TAU: f64 = 0.15;
/// Those knots miss the turn from nose to flank by about this share of the nose's size.
const UNRESOLVED_SHARE: f64 = 0.003;

/// Of one place of an edge's surface. `sensor_mm` is the sensor's own uncertainty.
pub fn of_surface_mm(blade: &Worn, sensor_mm: f64) -> f64 {
    let points = (blade.nose_density() * FITTED_SPAN_MM * FITTED_TAU).max(1.0);
    let unresolved_mm = UNRESOLVED_SHARE * blade.nominal.edge.scales.high;
    of_median_mm(blade.noise(), points, sensor_mm).hypot(unresolved_mm).hypot(0.5 * blade.views.apart_mm)
}

/// Of the worst of many heights, each of which rests on so many points with this noise.
pub fn of_median_mm(noise_mm: f64, points: f64, sensor_mm: f64) -> f64 {
    sensor_mm.hypot(WORST_OF_MANY_SIGMAS * noise_mm / points.sqrt())
}
