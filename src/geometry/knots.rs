//! The clamped cubic B-spline basis. Outside its domain every spline goes on as a straight line.

use std::ops::{Add, Mul, Sub};

use super::Interval;

/// What a spline can take as values: numbers and vectors. `default` is zero.
pub trait Value: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Value for T {}

/// The four basis functions that are not zero at one place.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    /// The pole that the first weight belongs to.
    pub first: usize,
    pub weights: [f64; 4],
}

impl Basis {
    pub fn terms(self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.weights)
    }

    pub fn combine<T: Value>(self, pole: impl Fn(usize) -> T) -> T {
        self.terms().fold(T::default(), |sum, (index, weight)| sum + pole(index) * weight)
    }
}

#[derive(Clone, Debug)]
pub struct Knots {
    breaks: Vec<f64>,
    /// Per span and basis function, the power coefficients in `t - break`.
    powers: Vec<[[f64; 4]; 4]>,
}

impl Knots {
    /// `breaks` are two or more rising values.
    pub fn new(breaks: Vec<f64>) -> Self {
        let last = breaks.len() - 1;
        let powers = (0..last)
            .map(|span| {
                let knot = |offset: isize| breaks[span.saturating_add_signed(offset).min(last)] - breaks[span];
                // The Cox-de Boor recurrence, on polynomials.
                let mut functions = [[0.0; 4]; 4];
                functions[0][0] = 1.0;
                for degree in 1..4 {
                    let mut raised = [[0.0; 4]; 4];
                    for i in 0..degree {
                        let (low, high) = (knot(i as isize + 1 - degree as isize), knot(i as isize + 1));
                        for power in 0..degree {
                            let share = functions[i][power] / (high - low);
                            raised[i][power] += high * share;
                            raised[i][power + 1] -= share;
                            raised[i + 1][power] -= low * share;
                            raised[i + 1][power + 1] += share;
                        }
                    }
                    functions = raised;
                }
                functions
            })
            .collect();
        Self { breaks, powers }
    }

    /// The knot vector, with each end four times.
    pub fn vector(&self) -> Vec<f64> {
        let Interval { low, high } = self.domain();
        [&[low; 3][..], &self.breaks, &[high; 3]].concat()
    }

    /// Equal spans no longer than `step`.
    pub fn uniform(domain: Interval, step: f64) -> Self {
        Self::new(domain.stepped(step))
    }

    /// The knots on which a spline passes through values at these rising sites ("not a knot" ends).
    pub fn through(sites: &[f64]) -> Self {
        let last = sites.len() - 1;
        let keep = |i: usize| i == 0 || i == last || (i > 1 && i + 1 < last);
        Self::new((0..=last).filter(|&i| keep(i)).map(|i| sites[i]).collect())
    }

    pub fn domain(&self) -> Interval {
        Interval::new(self.breaks[0], self.breaks[self.powers.len()])
    }

    pub fn poles(&self) -> usize {
        self.powers.len() + 3
    }

    /// The basis at `t`, differentiated `order` times (at most three).
    pub fn basis(&self, t: f64, order: usize) -> Basis {
        let inside = self.domain().clamp(t);
        let span = self.breaks[1..self.powers.len()].partition_point(|&knot| knot <= inside);
        let (x, beyond) = (inside - self.breaks[span], t - inside);
        let weights = self.powers[span].map(|[a, b, c, d]| {
            let slope = b + x * (2.0 * c + x * 3.0 * d);
            match order {
                0 => a + x * (b + x * (c + x * d)) + beyond * slope,
                1 => slope,
                _ if beyond != 0.0 => 0.0,
                2 => 2.0 * c + 6.0 * d * x,
                _ => 6.0 * d,
            }
        });
        Basis { first: span, weights }
    }

    /// Places and weights that integrate a product of two splines exactly (four Gauss points a span).
    pub fn quadrature(&self) -> impl Iterator<Item = (f64, f64)> {
        const GAUSS: [(f64, f64); 2] =
            [(0.339_981_043_584_856_3, 0.652_145_154_862_546_1), (0.861_136_311_594_052_6, 0.347_854_845_137_453_9)];
        self.breaks.windows(2).flat_map(|span| {
            let (middle, half) = (0.5 * (span[0] + span[1]), 0.5 * (span[1] - span[0]));
            GAUSS.into_iter().flat_map(move |(x, w)| [(middle - half * x, half * w), (middle + half * x, half * w)])
        })
    }

    /// The entries `(i, j, ∫ Bᵢ Bⱼ)` of the Gram matrix of the `order`-th derivatives.
    pub fn gram(&self, order: usize) -> Vec<(usize, usize, f64)> {
        let mut rows = vec![[0.0; 7]; self.poles()];
        for (t, weight) in self.quadrature() {
            let basis = self.basis(t, order);
            for (i, a) in basis.terms() {
                basis.terms().for_each(|(j, b)| rows[i][3 + j - i] += weight * a * b);
            }
        }
        let near = |i: usize| i.saturating_sub(3)..self.poles().min(i + 4);
        (0..self.poles()).flat_map(|i| near(i).map(move |j| (i, j))).map(|(i, j)| (i, j, rows[i][3 + j - i])).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn basis_sums_to_one_and_has_the_stated_derivatives(
            spans in prop::collection::vec(0.1..3.0f64, 1..8),
            share in 0.001..0.999f64,
        ) {
            let breaks = (0..=spans.len()).map(|i| spans[..i].iter().sum()).collect();
            let knots = Knots::new(breaks);
            let t = knots.domain().at(share);
            let basis = knots.basis(t, 0);
            prop_assert!((basis.weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            prop_assert!(basis.weights.iter().all(|&weight| weight > -1e-12));
            let value = |t: f64, order| knots.basis(t, order).combine(|i| (i as f64).sin());
            for order in 0..2 {
                let difference = (value(t + 1e-6, order) - value(t - 1e-6, order)) / 2e-6;
                prop_assert!((difference - value(t, order + 1)).abs() < 1e-3);
            }
        }
    }
}
