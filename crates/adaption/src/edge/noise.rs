//! The standard deviation of a fit's residuals in bands of τ: it grows with the laser's incidence.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned};
use recontour_geometry::stats::spread;

use super::sample::Charted;

/// Residuals past this many standard deviations are not noise.
pub const SIGMAS: f64 = 5.0;

pub struct Noise {
    first: i32,
    sigmas: Vec<f64>,
}

impl Noise {
    /// The width of a band, in τ.
    pub const BAND: f64 = 0.5;
    /// The floor on the estimated noise. No scan is more accurate than this, however clean its numbers look.
    const LEAST_NOISE_MM: f64 = 0.001;

    fn band(tau: f64) -> i32 {
        bin(tau + 0.5 * Self::BAND, Self::BAND)
    }

    pub fn of(charted: &[Charted]) -> Self {
        let bands = binned(charted.iter().map(|point| (Self::band(point.tau), point.residual_mm)));
        let first = bands.first().map_or(0, |&(band, _)| band);
        let sigma = |(_, residuals): (i32, Vec<f64>)| spread(residuals).unwrap_or(0.0).max(Self::LEAST_NOISE_MM);
        Self { first, sigmas: bands.into_par_iter().map(sigma).collect() }
    }

    pub fn at(&self, tau: f64) -> f64 {
        let place = usize::try_from(Self::band(tau) - self.first).ok();
        place.and_then(|place| self.sigmas.get(place)).copied().unwrap_or(Self::LEAST_NOISE_MM)
    }
}
