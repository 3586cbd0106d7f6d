//! Weighted linear least squares with few unknowns, by the normal equations.

use nalgebra::{SMatrix, SVector};

/// The normal equations `matrix · unknowns = right` of a problem with `N` unknowns.
#[derive(Clone, Copy)]
pub struct NormalEquations<const N: usize> {
    pub matrix: SMatrix<f64, N, N>,
    pub right: SVector<f64, N>,
}

impl<const N: usize> NormalEquations<N> {
    /// Creates equations with no observation yet. `damping` is the weight with which each unknown is pulled towards
    /// zero, so an unknown that no observation determines comes out as zero.
    pub fn new(damping: f64) -> Self {
        Self { matrix: SMatrix::identity() * damping, right: SVector::zeros() }
    }

    /// Observes that `row · unknowns` should be `value`.
    #[inline]
    pub fn observe(&mut self, row: SVector<f64, N>, value: f64, weight: f64) {
        self.matrix += row * row.transpose() * weight;
        self.right += row * (value * weight);
    }

    /// Observes that one unknown should be `value`.
    pub fn hold(&mut self, unknown: usize, value: f64, weight: f64) {
        self.matrix[(unknown, unknown)] += weight;
        self.right[unknown] += value * weight;
    }

    /// Solves for the unknowns. Returns `None` if the observations leave one of them undetermined.
    pub fn solve(&self) -> Option<SVector<f64, N>> {
        self.solve_for(&self.right)
    }

    /// Solves the same matrix for another right-hand side, as is needed to compute an uncertainty.
    pub fn solve_for(&self, right: &SVector<f64, N>) -> Option<SVector<f64, N>> {
        let solution = self.matrix.cholesky()?.solve(right);
        solution.iter().all(|value| value.is_finite()).then_some(solution)
    }
}
