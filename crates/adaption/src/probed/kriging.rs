//! Kriging: the likeliest smooth field through a few values, and how well they determine it.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use recontour_refusal::probe::ProbeRefusal;

/// The scatter of one touch.
const TOUCH_NOISE_MM: f64 = 0.001;

/// The Matérn correlation of order 5/2, at a distance that is given in correlation lengths.
pub fn matern(distance: f64) -> f64 {
    let scaled = 5.0_f64.sqrt() * distance.abs();
    (1.0 + scaled + scaled * scaled / 3.0) * (-scaled).exp()
}

pub struct Kriging {
    factor: Cholesky<f64, Dyn>,
    pub weights: DVector<f64>,
}

impl Kriging {
    /// `covariance` takes the indices of two values.
    pub fn new(values_mm: Vec<f64>, covariance: impl Fn(usize, usize) -> f64) -> Result<Self, ProbeRefusal> {
        let count = values_mm.len();
        let with_noise = |i: usize, j: usize| covariance(i, j) + if i == j { TOUCH_NOISE_MM.powi(2) } else { 0.0 };
        let factor = DMatrix::from_fn(count, count, with_noise).cholesky();
        let factor = factor.ok_or_else(|| ProbeRefusal::NotProbed { what: "one surface".into() })?;
        Ok(Self { weights: factor.solve(&DVector::from_vec(values_mm)), factor })
    }

    /// Returns the field at a place. `covariance` takes the index of a value.
    pub fn at(&self, covariance: impl Fn(usize) -> f64) -> f64 {
        self.weights.iter().enumerate().map(|(i, weight)| weight * covariance(i)).sum()
    }

    /// Returns the standard deviation of the field at a place that has the variance `prior` before any value is known.
    pub fn doubt_mm(&self, prior: f64, covariance: impl Fn(usize) -> f64) -> f64 {
        let shared = DVector::from_fn(self.weights.len(), |i, _| covariance(i));
        (prior - shared.dot(&self.factor.solve(&shared))).max(0.0).sqrt()
    }

    /// Predicts each value from all the others. Of those that miss by over `least_mm` and four standard deviations, it
    /// returns the index of the most unlikely, and its miss.
    pub fn stray(&self, least_mm: f64) -> Option<(usize, f64)> {
        let precisions = self.factor.inverse().diagonal();
        let misses = self
            .weights
            .iter()
            .zip(&precisions)
            .map(|(weight, precision)| (weight / precision, weight.abs() / precision.sqrt()));
        let strays = misses.enumerate().filter(|(_, (by_mm, sigmas))| by_mm.abs() > least_mm && *sigmas > 4.0);
        strays.max_by(|(_, a), (_, b)| a.1.total_cmp(&b.1)).map(|(index, (by_mm, _))| (index, by_mm))
    }
}
