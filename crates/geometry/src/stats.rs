//! Order statistics, for estimates that outliers must not move.

/// The value below which `share` of the values lie. Reorders them.
pub fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let place = share * values.len().checked_sub(1)? as f64;
    let (_, &mut below, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(below);
    Some(below + place.fract() * (next - below))
}

pub fn median(values: &mut [f64]) -> Option<f64> {
    quantile(values, 0.5)
}

/// Estimates the standard deviation of residuals from their median magnitude. They are taken to be normally distributed
/// about zero, apart from outliers.
pub fn spread(residuals: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sizes: Vec<f64> = residuals.into_iter().map(f64::abs).collect();
    median(&mut sizes).map(|size| 1.4826 * size)
}

/// Tukey's biweight: near 1 for small residuals, 0 from `cutoff` on.
pub fn biweight(residual: f64, cutoff: f64) -> f64 {
    (1.0 - (residual / cutoff).powi(2)).max(0.0).powi(2)
}

/// Picks at most `count` items from all over the slice. It steps by the golden ratio, so that the picks cannot fall
/// into step with a raster.
pub fn subsample<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    if items.len() <= count {
        return items.to_vec();
    }
    (0..count).map(|i| items[((i as f64 * 0.618_033_988_749_895).fract() * items.len() as f64) as usize]).collect()
}

/// Each value replaced by the median of those up to `reach` places away.
pub fn running_median(values: &[f64], reach: usize) -> Vec<f64> {
    let around = |i: usize| values[i.saturating_sub(reach)..values.len().min(i + reach + 1)].to_vec();
    (0..values.len()).map(|i| median(&mut around(i)).unwrap_or(values[i])).collect()
}

/// Computes a running median about a robust local slope. Unlike `running_median`, it follows a trend right up to both
/// ends.
pub fn running_line(values: &[f64], reach: usize) -> Vec<f64> {
    let width = values.len().min(2 * reach + 1);
    let at = |i: usize| {
        let first = i.saturating_sub(reach).min(values.len() - width);
        let near = &values[first..first + width];
        let half = width / 2;
        let mut rises: Vec<f64> = near.iter().zip(&near[half..]).map(|(from, to)| to - from).collect();
        let slope = median(&mut rises)? / half.max(1) as f64;
        median(&mut (first..first + width).map(|j| values[j] + slope * (i as f64 - j as f64)).collect::<Vec<f64>>())
    };
    (0..values.len()).map(|i| at(i).unwrap_or(values[i])).collect()
}

/// Fits a straight line that a minority of outliers does not move, and returns its value at x = 0 and its slope. The
/// points must be sorted by rising x.
pub fn robust_line(points: &[(f64, f64)]) -> Option<(f64, f64)> {
    let pairs = points.iter().zip(&points[points.len() / 2..]).filter(|(from, to)| to.0 > from.0);
    let slope = median(&mut pairs.map(|(from, to)| (to.1 - from.1) / (to.0 - from.0)).collect::<Vec<f64>>())?;
    Some((median(&mut points.iter().map(|(x, y)| y - slope * x).collect::<Vec<f64>>())?, slope))
}

/// Returns the value midway between the 10 % and the 90 % quantile. It reorders the values.
pub fn middle_of_range(values: &mut [f64]) -> Option<f64> {
    Some(0.5 * (quantile(values, 0.1)? + quantile(values, 0.9)?))
}

/// A weighted least-squares straight line, built up one sample at a time.
#[derive(Clone, Copy, Default)]
pub struct LineFit {
    w: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
}

impl LineFit {
    pub fn add(&mut self, x: f64, y: f64, weight: f64) {
        self.w += weight;
        self.x += weight * x;
        self.y += weight * y;
        self.xx += weight * x * x;
        self.xy += weight * x * y;
    }

    /// Returns the line's value at x = 0 and its slope, or `None` if the samples have no weight. Samples that all share
    /// one x give a level line.
    pub fn solve(&self) -> Option<(f64, f64)> {
        let determinant = self.w * self.xx - self.x * self.x;
        let sloped = determinant > 1e-12 * self.w * self.xx;
        let slope = if sloped { (self.w * self.xy - self.x * self.y) / determinant } else { 0.0 };
        (self.w > 0.0).then(|| ((self.y - slope * self.x) / self.w, slope))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn median_ignores_outliers_and_splits_ties() {
        assert_eq!(median(&mut [1e9, 2.0, 1.0]), Some(2.0));
        assert_eq!(median(&mut [4.0, 1.0, 2.0, 3.0]), Some(2.5));
        assert_eq!(median(&mut []), None);
        assert_eq!(running_median(&[1.0, 1.0, 9.0, 1.0, 1.0], 1), [1.0; 5]);
    }

    #[test]
    fn line_fit_recovers_a_line() {
        let mut fit = LineFit::default();
        assert_eq!(fit.solve(), None);
        for x in [1.0, 2.0, 5.0] {
            fit.add(x, 3.0 - 2.0 * x, x);
        }
        let (value, slope) = fit.solve().unwrap();
        assert!((value - 3.0).abs() < 1e-12 && (slope + 2.0).abs() < 1e-12);
    }
}
