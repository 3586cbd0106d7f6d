//! Cubic B-spline curves, and their least-squares fit.
//!
//! A fit minimises `Σ w (f(t) − y)² + ρ ℓ²ⁿ ∫ (f⁽ⁿ⁾)²`, where ρ is the mean weight per unit of `t`.
//! That is a low-pass filter which halves waves of length `2πℓ`, however dense the samples are.

use crate::Interval;
use crate::banded::Banded;
use crate::knots::{Basis, Knots, Value};

/// The derivative `n` that a fit keeps small, and the length `ℓ` over which it smooths.
#[derive(Clone, Copy)]
pub struct Smoothing {
    pub order: usize,
    pub length: f64,
}

impl Smoothing {
    /// Smoothing that penalises the second derivative. It keeps straight lines, and bridges gaps with the least
    /// bending.
    pub const fn bending(length: f64) -> Self {
        Self { order: 2, length }
    }

    /// Smoothing that penalises the third derivative. It keeps parabolas too, so it does not flatten curvature.
    pub const fn fairing(length: f64) -> Self {
        Self { order: 3, length }
    }

    pub(super) fn weight(self, density: f64) -> f64 {
        density * self.length.powi(2 * self.order as i32)
    }
}

#[derive(Clone, Debug)]
pub struct Curve<T> {
    pub knots: Knots,
    pub poles: Vec<T>,
}

impl<T: Value> Curve<T> {
    pub fn at(&self, t: f64) -> T {
        self.knots.basis(t, 0).combine(&self.poles)
    }

    pub fn derivative(&self, t: f64, order: usize) -> T {
        self.knots.basis(t, order).combine(&self.poles)
    }

    /// The value and the first derivative.
    pub fn with_slope(&self, t: f64) -> (T, T) {
        (self.knots.basis(t, 0).combine(&self.poles), self.knots.basis(t, 1).combine(&self.poles))
    }

    pub fn domain(&self) -> Interval {
        self.knots.domain()
    }

    /// Builds the curve that interpolates `values` at `sites`, which are two or more rising parameters.
    pub fn through(sites: &[f64], values: &[T]) -> Self {
        let knots = Knots::through(sites);
        // Fewer than four sites leave a cubic undetermined; a trace of stiffness settles it.
        let length = if sites.len() < 4 { 1e-3 * knots.domain().length() } else { 0.0 };
        Self::fit(knots, sites.iter().copied().zip(values.iter().copied()), Smoothing::bending(length))
    }

    pub fn fit(knots: Knots, samples: impl IntoIterator<Item = (f64, T)>, smoothing: Smoothing) -> Self {
        let mut fit = CurveFit::new(knots);
        for (t, value) in samples {
            fit.add(t, value, 1.0);
        }
        fit.solve(smoothing)
    }
}

/// A weighted fit, built up one sample at a time.
pub struct CurveFit<T> {
    knots: Knots,
    normal: Banded,
    right: Vec<T>,
    weight: f64,
}

impl<T: Value> CurveFit<T> {
    pub fn new(knots: Knots) -> Self {
        let poles = knots.poles();
        Self { knots, normal: Banded::new(poles, 3), right: vec![T::default(); poles], weight: 0.0 }
    }

    pub fn add(&mut self, t: f64, value: T, weight: f64) {
        self.weight += weight;
        self.equation(self.knots.basis(t, 0), value, weight);
    }

    /// Holds the `order`-th derivative at `t` to `value`, far more firmly than samples of weight 1.
    pub fn hold(&mut self, t: f64, order: usize, value: T) {
        self.equation(self.knots.basis(t, order), value, 1e7);
    }

    fn equation(&mut self, basis: Basis, value: T, weight: f64) {
        for (i, a) in basis.terms() {
            self.right[i] = self.right[i] + value * (weight * a);
            basis.terms().for_each(|(j, b)| self.normal.add(i, j, weight * a * b));
        }
    }

    pub fn solve(mut self, smoothing: Smoothing) -> Curve<T> {
        let stiffness = smoothing.weight(self.weight / self.knots.domain().length());
        if stiffness > 0.0 {
            for (i, j, entry) in self.knots.gram(smoothing.order) {
                self.normal.add(i, j, stiffness * entry);
            }
        }
        Curve { poles: self.normal.solve(self.right), knots: self.knots }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn interpolation_meets_every_site(samples in prop::collection::vec((0.2..3.0f64, -5.0..5.0f64), 2..20)) {
            let sites: Vec<f64> = (0..samples.len()).map(|i| samples[..i].iter().map(|s| s.0).sum()).collect();
            let values: Vec<f64> = samples.iter().map(|sample| sample.1).collect();
            let curve = Curve::through(&sites, &values);
            for (&t, &value) in sites.iter().zip(&values) {
                prop_assert!((curve.at(t) - value).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn smoothing_halves_the_stated_wavelength() {
        let domain = Interval::new(0.0, 200.0);
        let samples = domain.stepped(0.1).into_iter().map(|t| (t, (t / 2.0).sin()));
        let curve = Curve::fit(Knots::uniform(domain, 0.5), samples, Smoothing::bending(2.0));
        assert!((curve.at(33.0 * std::f64::consts::PI) - 0.5).abs() < 1e-3);
    }

    #[test]
    fn goes_on_straight_past_its_ends() {
        let sites = [0.0, 1.0, 2.0, 3.0, 4.0];
        let curve = Curve::through(&sites, &sites.map(|t| t * t));
        assert!((curve.at(6.0) - 32.0).abs() < 1e-9);
    }
}
