//! A weighted fit of a height field to scattered samples, smoothed as curves are.
//!
//! Samples are first summed by cell of the knots' grid, in a few adjacent numbers. That is several times quicker
//! than adding each to the band matrix.

use rayon::prelude::*;

use crate::banded::Banded;
use crate::curve::Smoothing;
use crate::knots::Knots;
use crate::surface::Surface;

/// Samples that one thread takes at a time. It is fixed, so that sums do not depend on the number of threads.
const RUN: usize = 16_384;

/// A sample: `s`, `t`, its value and its weight.
pub type Weighted = (f64, f64, f64, f64);

pub struct SurfaceFit {
    along: Knots,
    across: Knots,
    normal: Banded,
    right: Vec<f64>,
}

/// The contributions to the normal equations from the samples in one cell of the knots' grid.
struct Cell {
    first: (usize, usize),
    /// The weighted sums of products of basis functions. They are indexed by the [`pair`] of functions along the span,
    /// and then by the pair across it.
    products: [[f64; 10]; 10],
    right: [[f64; 4]; 4],
}

/// Returns the index of the product of basis functions `i` and `j` among the ten that [`pairs`] gives.
fn pair(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

fn pairs([a, b, c, d]: [f64; 4]) -> [f64; 10] {
    [a * a, b * a, b * b, c * a, c * b, c * c, d * a, d * b, d * c, d * d]
}

#[inline(always)]
fn add_outer<const N: usize>(sums: &mut [[f64; N]; N], left: [f64; N], right: [f64; N], factor: f64) {
    for i in 0..N {
        let left = factor * left[i];
        for j in 0..N {
            sums[i][j] += left * right[j];
        }
    }
}

impl SurfaceFit {
    pub fn new(along: Knots, across: Knots) -> Self {
        let size = along.poles() * across.poles();
        Self { normal: Banded::new(size, 3 * across.poles() + 3), right: vec![0.0; size], along, across }
    }

    /// Adds each item for which `sample` gives a sample, and returns their total weight. It is quickest if neighbouring
    /// samples follow each other.
    pub fn add<T: Sync>(&mut self, items: &[T], sample: impl Fn(&T) -> Option<Weighted> + Sync) -> f64 {
        let runs: Vec<_> = items.par_chunks(RUN).map(|run| self.cells(run.iter().filter_map(&sample))).collect();
        runs.iter().flat_map(|(cells, _)| cells).for_each(|cell| self.enter(cell));
        runs.iter().map(|(_, weight)| weight).sum()
    }

    fn cells(&self, samples: impl Iterator<Item = Weighted>) -> (Vec<Cell>, f64) {
        let mut cells = Vec::new();
        let mut places = vec![u32::MAX; self.right.len()];
        let mut total = 0.0;
        for (s, t, value, weight) in samples {
            let along = self.along.basis(s, 0);
            let across = self.across.basis(t, 0);
            let place = &mut places[along.first * self.across.poles() + across.first];
            if *place == u32::MAX {
                *place = cells.len() as u32;
                cells.push(Cell {
                    first: (along.first, across.first),
                    products: [[0.0; 10]; 10],
                    right: [[0.0; 4]; 4],
                });
            }
            let cell = &mut cells[*place as usize];
            add_outer(&mut cell.products, pairs(along.weights), pairs(across.weights), weight);
            add_outer(&mut cell.right, along.weights, across.weights, weight * value);
            total += weight;
        }
        (cells, total)
    }

    fn enter(&mut self, Cell { first, products, right }: &Cell) {
        let width = self.across.poles();
        let pole = |k: usize| (first.0 + k / 4) * width + first.1 + k % 4;
        for k in 0..16 {
            self.right[pole(k)] += right[k / 4][k % 4];
            for l in 0..=k {
                self.normal.add(pole(k), pole(l), products[pair(k / 4, l / 4)][pair(k % 4, l % 4)]);
            }
        }
    }

    /// Solves for the surface. `density` is the sample weight per unit area at which the smoothing lengths hold. Far
    /// from all samples the field fades to zero.
    pub fn solve(mut self, density: f64, along: Smoothing, across: Smoothing) -> Surface<f64> {
        let width = self.across.poles();
        let penalties = [
            (along.order, 0, along.weight(density)),
            (0, across.order, across.weight(density)),
            (0, 0, 1e-6 * density),
        ];
        for (order_along, order_across, stiffness) in penalties {
            let gram = self.across.gram(order_across);
            for (i, k, a) in self.along.gram(order_along) {
                for &(j, l, b) in gram.iter() {
                    self.normal.add(i * width + j, k * width + l, stiffness * a * b);
                }
            }
        }
        Surface { poles: self.normal.solve(self.right), along: self.along, across: self.across }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Interval;

    #[test]
    fn scattered_fit_bridges_a_hole() {
        let domain = Interval::new(0.0, 10.0);
        let truth = |s: f64, t: f64| 0.1 * s + 0.01 * t * t;
        let mut fit = SurfaceFit::new(Knots::uniform(domain, 1.0), Knots::uniform(domain, 1.0));
        for s in domain.stepped(0.25).into_iter().filter(|s| (s - 5.0).abs() > 2.5) {
            assert_eq!(fit.add(&domain.stepped(0.25), |&t| Some((s, t, truth(s, t), 1.0))), 41.0);
        }
        let surface = fit.solve(16.0, Smoothing::bending(0.5), Smoothing::fairing(0.5));
        assert!((surface.at(5.0, 7.0) - truth(5.0, 7.0)).abs() < 1e-3);
        assert!((surface.section(1.0).at(2.0) - truth(1.0, 2.0)).abs() < 1e-4);
    }
}
