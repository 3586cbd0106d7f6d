//! Symmetric positive definite band matrices: the normal equations of every spline fit.

use crate::knots::Value;

pub struct Banded {
    size: usize,
    band: usize,
    /// The lower band, row by row. Row `i` holds columns `i - band ..= i`.
    lower: Vec<f64>,
}

impl Banded {
    pub fn new(size: usize, band: usize) -> Self {
        Self { size, band, lower: vec![0.0; size * (band + 1)] }
    }

    fn index(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.band + column
    }

    /// Adds to an entry on or below the diagonal, and ignores its mirror image above.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            let at = self.index(row, column);
            self.lower[at] += value;
        }
    }

    /// Solves by Cholesky factors. Unknowns that the equations leave free come out as zero.
    pub fn solve<T: Value>(mut self, mut right: Vec<T>) -> Vec<T> {
        let first = |row: usize, band: usize| row.saturating_sub(band);
        for row in 0..self.size {
            let from = first(row, self.band);
            for column in from..=row {
                let own = self.index(row, from);
                let other = self.index(column, from);
                let count = column - from;
                let entry = self.lower[own + count];
                let rest = entry - dot(&self.lower[own..own + count], &self.lower[other..other + count]);
                self.lower[own + count] = match column < row {
                    true => rest * self.lower[other + count],
                    // The diagonal is stored inverted.
                    false if rest > 1e-14 * entry => rest.sqrt().recip(),
                    false => 0.0,
                };
            }
        }
        for row in 0..self.size {
            let known = first(row, self.band)..row;
            let rest = known.fold(right[row], |rest, k| rest - right[k] * self.lower[self.index(row, k)]);
            right[row] = rest * self.lower[self.index(row, row)];
        }
        for row in (0..self.size).rev() {
            right[row] = right[row] * self.lower[self.index(row, row)];
            for k in first(row, self.band)..row {
                right[k] = right[k] - right[row] * self.lower[self.index(row, k)];
            }
        }
        right
    }
}

/// The dot product. It keeps four running sums, so that the compiler may use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a4, a1) = a.as_chunks::<4>();
    let (b4, b1) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a4.iter().zip(b4) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    sums.iter().sum::<f64>() + a1.iter().zip(b1).map(|(a, b)| a * b).sum::<f64>()
}
