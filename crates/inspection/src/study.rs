//! A study of repeatability and reproducibility: one blade, clamped several times and scanned several times in each.
//!
//! Each figure gets a one-way analysis of variance. Repeatability is the scatter between the scans of one clamping.
//! Reproducibility is what the clampings add to that.

use serde::Serialize;

use crate::figure::Figure;

/// The spread of a measuring process is taken to be this many standard deviations wide.
const SPREAD_SIGMAS: f64 = 6.0;

#[derive(Debug, Serialize)]
pub struct Finding {
    pub name: String,
    pub span_mm: Option<f64>,
    pub unit: String,
    pub mean: f64,
    /// The standard deviations. `reproducibility` is `None` for a single clamping.
    pub repeatability: f64,
    pub reproducibility: Option<f64>,
    pub combined: f64,
    /// The spread of the measurements as a share of the figure's tolerance, if it has one.
    pub tolerance_share: Option<f64>,
    /// The least uncertainty that any scan's report states for the figure.
    pub stated_uncertainty: Option<f64>,
}

impl Finding {
    /// Whether the measurements scatter more widely than their stated uncertainty allows.
    pub fn is_understated(&self) -> bool {
        self.stated_uncertainty.is_some_and(|stated| 2.0 * self.combined > stated)
    }
}

/// Analyses each figure that all scans have measured. `clampings` holds the figures of each scan of each clamping, in
/// the same order for all scans. There is no finding unless some clamping has two scans.
pub fn analyse(clampings: &[Vec<Vec<Figure>>]) -> Vec<Finding> {
    let Some(first) = clampings.iter().flatten().next() else { return Vec::new() };
    let finding = |(index, figure): (usize, &Figure)| {
        let of_scan = |figures: &Vec<Figure>| figures.get(index).filter(|it| it.name == figure.name)?.actual;
        let groups =
            clampings.iter().map(|scans| scans.iter().map(of_scan).collect()).collect::<Option<Vec<Vec<f64>>>>()?;
        let (mean, within, between) = variances(&groups)?;
        let combined = (within + between.unwrap_or(0.0)).sqrt();
        Some(Finding {
            name: figure.name.clone(),
            span_mm: figure.span_mm,
            unit: figure.unit.clone(),
            mean,
            repeatability: within.sqrt(),
            reproducibility: between.map(f64::sqrt),
            combined,
            tolerance_share: figure.tolerance.map(|[low, high]| SPREAD_SIGMAS * combined / (high - low)),
            stated_uncertainty: clampings.iter().flatten().filter_map(|it| it[index].uncertainty).reduce(f64::min),
        })
    };
    first.iter().enumerate().filter_map(finding).collect()
}

/// Returns the mean of all values, the variance within the groups, and the variance that the groups add.
fn variances(groups: &[Vec<f64>]) -> Option<(f64, f64, Option<f64>)> {
    let count = |group: &Vec<f64>| group.len() as f64;
    let mean_of = |group: &Vec<f64>| group.iter().sum::<f64>() / count(group);
    let total: f64 = groups.iter().map(count).sum();
    let group_count = groups.len() as f64;
    if total <= group_count {
        return None;
    }
    let mean = groups.iter().flatten().sum::<f64>() / total;
    let inside = |group: &Vec<f64>| group.iter().map(|value| (value - mean_of(group)).powi(2)).sum::<f64>();
    let within = groups.iter().map(inside).sum::<f64>() / (total - group_count);
    let between = (groups.len() > 1).then(|| {
        let squares: f64 = groups.iter().map(|group| count(group) * (mean_of(group) - mean).powi(2)).sum();
        // This is the size of the groups, or its equivalent if they differ.
        let size = (total - groups.iter().map(|group| count(group).powi(2)).sum::<f64>() / total) / (group_count - 1.0);
        ((squares / (group_count - 1.0) - within) / size).max(0.0)
    });
    Some((mean, within, between))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variances_are_those_worked_out_by_hand() {
        // The mean squares are 1 within and 27 between, so the groups add (27 − 1) / 3.
        let even = [vec![1.0, 2.0, 3.0], vec![4.0, 5.0, 6.0], vec![7.0, 8.0, 9.0]];
        assert_eq!(variances(&even), Some((5.0, 1.0, Some(26.0 / 3.0))));
        assert_eq!(variances(&[vec![1.0, 3.0], vec![2.0]]), Some((2.0, 2.0, Some(0.0))));
        assert_eq!(variances(&[vec![1.0, 3.0]]), Some((2.0, 2.0, None)));
        assert_eq!(variances(&[vec![1.0], vec![3.0]]), None);
    }
}
