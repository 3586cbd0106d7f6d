//! The clamped cubic B-spline basis. Outside its domain every spline goes on as a straight line.
//!
//! Planning spends most of its time here. So spans are found by table, and sums are written out and inlined.

use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use nalgebra::Vector4;

use crate::Interval;
use crate::cox_de_boor::raise_degree;

/// What a spline can take as values: numbers and vectors. `default` is zero.
pub trait Value: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Value for T {}

/// The four basis functions that are not zero at one place.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    /// The index of the pole (control point) that the first weight belongs to.
    pub first: usize,
    pub weights: [f64; 4],
}

impl Basis {
    pub fn terms(self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.weights)
    }

    /// Returns the weighted sum of the four poles that bear on this place. `poles` holds all of the spline's poles.
    #[inline(always)]
    pub fn combine<T: Value>(self, poles: &[T]) -> T {
        let near = &poles[self.first..][..4];
        self.sum(|i| near[i])
    }

    /// Returns the weighted sum of four values. `value(i)` gives the one that belongs to pole `first + i`.
    #[inline(always)]
    pub fn sum<T: Value>(self, value: impl Fn(usize) -> T) -> T {
        let [a, b, c, d] = self.weights;
        (value(0) * a + value(1) * b) + (value(2) * c + value(3) * d)
    }
}

/// The number of slots in the look-up table for each knot span.
const SLOTS: usize = 8;

/// The knots of a clamped cubic B-spline, with the basis polynomials of each span. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Knots {
    domain: Interval,
    spans: Arc<[Span]>,
    /// The look-up table for spans. The domain is divided into equal slots, and each entry is the first span that may
    /// hold a parameter of its slot.
    table: Arc<[u32]>,
    slots_per_unit: f64,
}

#[derive(Debug)]
struct Span {
    start: f64,
    /// The parameter at which the span ends. It is infinite for the last span.
    end: f64,
    /// The coefficients of the four basis functions, indexed first by the power of `t - start` and then by function.
    powers: [[f64; 4]; 4],
}

/// Does the same as `std::array::from_fn`, which the compiler does not always inline.
#[inline(always)]
fn four(value: impl Fn(usize) -> f64) -> [f64; 4] {
    [value(0), value(1), value(2), value(3)]
}

impl Knots {
    /// Builds the knots from `breaks`, the ends of the spans. These must be two or more rising values.
    pub fn new(breaks: Vec<f64>) -> Self {
        let last = breaks.len() - 1;
        let spans: Arc<[Span]> = (0..last)
            .map(|span| {
                let knot = |offset: isize| breaks[span.saturating_add_signed(offset).min(last)] - breaks[span];
                // Each function is a polynomial in the distance from the span's start, lowest power first.
                let mut functions = [Vector4::zeros(); 4];
                functions[0][0] = 1.0;
                let add_ramp = |sum: Vector4<f64>, f: Vector4<f64>, knot: f64| {
                    sum + Vector4::new(0.0, f[0], f[1], f[2]) - f * knot
                };
                for degree in 1..4 {
                    raise_degree(&mut functions[..=degree], knot, add_ramp, |_, _| {});
                }
                let end = if span + 1 < last { breaks[span + 1] } else { f64::INFINITY };
                Span { start: breaks[span], end, powers: [0, 1, 2, 3].map(|power| four(|i| functions[i][power])) }
            })
            .collect();
        let domain = Interval::new(breaks[0], breaks[last]);
        let slots_per_unit = (SLOTS * last) as f64 / domain.length();
        let slot_of = |t: f64| ((t - domain.low) * slots_per_unit) as usize;
        let mut table = Vec::with_capacity(SLOTS * last + 1);
        for (span, &end) in (0..).zip(&breaks[1..]) {
            table.resize(table.len().max(slot_of(end).min(SLOTS * last) + 1), span);
        }
        Self { domain, spans, table: table.into(), slots_per_unit }
    }

    /// The knot vector, with each end four times.
    pub fn vector(&self) -> Vec<f64> {
        let Interval { low, high } = self.domain();
        [low; 3].into_iter().chain(self.spans.iter().map(|span| span.start)).chain([high; 4]).collect()
    }

    /// Builds knots that divide the domain into equal spans no longer than `step`.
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
        self.domain
    }

    pub fn poles(&self) -> usize {
        self.spans.len() + 3
    }

    /// The basis at `t`, differentiated `order` times (at most three).
    #[inline(always)]
    pub fn basis(&self, t: f64, order: usize) -> Basis {
        let Interval { low, high } = self.domain;
        let inside = if t > high {
            high
        } else if t > low {
            t
        } else {
            low
        };
        let slot = ((inside - low) * self.slots_per_unit) as u32 as usize;
        let mut first = self.table[slot.min(self.table.len() - 1)] as usize;
        while self.spans[first].end <= inside {
            first += 1;
        }
        let Span { start, powers: [a, b, c, d], .. } = &self.spans[first];
        let x = inside - start;
        let beyond = t - inside;
        let value = |i: usize| (a[i] + x * b[i]) + x * x * (c[i] + x * d[i]);
        let slope = |i: usize| b[i] + 2.0 * x * c[i] + 3.0 * x * x * d[i];
        let weights = match order {
            0 if beyond == 0.0 => four(value),
            0 => four(|i| value(i) + beyond * slope(i)),
            1 => four(slope),
            _ if beyond != 0.0 => [0.0; 4],
            2 => four(|i| 2.0 * c[i] + 6.0 * x * d[i]),
            _ => four(|i| 6.0 * d[i]),
        };
        Basis { first, weights }
    }

    /// Returns the parameters and weights of a quadrature that integrates a product of two splines exactly. It has four
    /// Gauss points in each span.
    pub fn quadrature(&self) -> impl Iterator<Item = (f64, f64)> {
        const GAUSS: [(f64, f64); 2] =
            [(0.339_981_043_584_856_3, 0.652_145_154_862_546_1), (0.861_136_311_594_052_6, 0.347_854_845_137_453_9)];
        self.spans.iter().flat_map(|span| {
            let end = span.end.min(self.domain.high);
            let middle = 0.5 * (span.start + end);
            let half = 0.5 * (end - span.start);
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
    use recontour_testing::seeded;

    use super::*;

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
            let poles: Vec<f64> = (0..knots.poles()).map(|i| (i as f64).sin()).collect();
            let value = |t: f64, order| knots.basis(t, order).combine(&poles);
            for order in 0..2 {
                let difference = (value(t + 1e-6, order) - value(t - 1e-6, order)) / 2e-6;
                prop_assert!((difference - value(t, order + 1)).abs() < 1e-3);
            }
        }
    }
}
