//! A scan's points, in the forms that the fit of an edge uses.

use recontour_geometry::V2;

/// The resolution of the tip and of dents along the span.
pub const STATION_STEP_MM: f64 = 0.5;

/// The fewest points whose median is trusted. With this many, a run of reflections on one line stays a minority.
pub const QUORUM: usize = 11;

/// A scanned point in edge coordinates.
#[derive(Clone, Copy)]
pub struct Sample {
    pub s: f64,
    pub point: V2,
    /// The point's index in the scan's original order.
    pub order: u32,
}

/// A sample on its section's chart.
#[derive(Clone, Copy)]
pub struct Charted {
    pub s: f64,
    pub tau: f64,
    pub relief: f64,
    pub residual_mm: f64,
}
