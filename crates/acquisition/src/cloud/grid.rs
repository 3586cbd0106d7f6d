//! Heights by raster line and column, and their 3×3 smoothing.

use recontour_geometry::stats::median;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SmoothingKernel {
    None,
    Median,
    Mean,
    Gaussian,
}

#[derive(Clone)]
pub struct HeightGrid {
    columns: usize,
    heights: Vec<Option<f64>>,
}

impl HeightGrid {
    pub fn new(columns: usize, heights: impl Iterator<Item = Option<f64>>) -> Self {
        Self { columns, heights: heights.collect() }
    }

    pub fn get(&self, row: usize, column: usize) -> Option<f64> {
        *self.heights.get(row * self.columns + column).filter(|_| column < self.columns)?
    }

    pub fn for_rows(&mut self, visit: impl FnMut(&mut [Option<f64>])) {
        self.heights.chunks_mut(self.columns).for_each(visit);
    }

    /// Visits each row together with the same row of another grid.
    pub fn for_rows_beside(&mut self, other: &Self, mut visit: impl FnMut(&mut [Option<f64>], &[Option<f64>])) {
        self.heights
            .chunks_mut(self.columns)
            .zip(other.heights.chunks(self.columns))
            .for_each(|(own, other)| visit(own, other));
    }

    pub fn for_columns(&mut self, mut visit: impl FnMut(&mut [Option<f64>])) {
        for column in 0..self.columns {
            let mut heights: Vec<Option<f64>> = self.heights[column..].iter().step_by(self.columns).copied().collect();
            visit(&mut heights);
            self.heights[column..]
                .iter_mut()
                .step_by(self.columns)
                .zip(heights)
                .for_each(|(cell, height)| *cell = height);
        }
    }

    /// Smooths each height over its 3×3 neighbourhood. Neighbours count only in opposite pairs, so a slope is not
    /// biased at the rim of a hole. Holes are not filled.
    pub fn smoothed(self, smoothing: SmoothingKernel) -> Self {
        if smoothing == SmoothingKernel::None {
            return self;
        }
        let smooth = |index: usize| {
            let row = index / self.columns;
            let column = index % self.columns;
            let near =
                |down: isize, right: isize| self.get(row.checked_add_signed(down)?, column.checked_add_signed(right)?);
            let mut heights = [near(0, 0)?; 9];
            let mut weights = [4.0; 9];
            let mut count = 1;
            for (down, right, weight) in [(0, 1, 2.0), (1, 0, 2.0), (1, 1, 1.0), (1, -1, 1.0)] {
                if let Some(pair) = near(down, right).zip(near(-down, -right)) {
                    heights[count..count + 2].copy_from_slice(&<[f64; 2]>::from(pair));
                    weights[count..count + 2].fill(weight);
                    count += 2;
                }
            }
            let heights = &mut heights[..count];
            let weights = &weights[..count];
            match smoothing {
                SmoothingKernel::Median | SmoothingKernel::None => median(heights),
                SmoothingKernel::Mean => Some(heights.iter().sum::<f64>() / count as f64),
                SmoothingKernel::Gaussian => {
                    Some(heights.iter().zip(weights).map(|(h, w)| h * w).sum::<f64>() / weights.iter().sum::<f64>())
                }
            }
        };
        Self::new(self.columns, (0..self.heights.len()).map(smooth))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kernel_has_its_own_weights() {
        let spike = || HeightGrid::new(3, (0..9).map(|i| Some(if i == 4 { 36.0 } else { 0.0 })));
        let middle = [SmoothingKernel::Median, SmoothingKernel::Mean, SmoothingKernel::Gaussian]
            .map(|kind| spike().smoothed(kind).get(1, 1));
        assert_eq!(middle, [Some(0.0), Some(4.0), Some(9.0)]);
    }

    #[test]
    fn a_slope_with_a_hole_is_unchanged() {
        let slope =
            || HeightGrid::new(5, (0..25).map(|i| (i != 12).then(|| f64::from(i % 5) + 3.0 * f64::from(i / 5))));
        for kind in [SmoothingKernel::Median, SmoothingKernel::Mean, SmoothingKernel::Gaussian] {
            assert_eq!(slope().smoothed(kind).heights, slope().heights);
        }
    }
}
