//! The controller's filters. An invalid point stays invalid in all of them, except the median.

use std::collections::VecDeque;

use recontour_hal::Invalid;

/// Applies a median filter of `points` columns along X. Invalid codes are the lowest numbers there are, so the median
/// treats them as very low heights, as the real controller's does.
pub(super) fn median(heights: Vec<i32>, points: usize) -> Vec<i32> {
    along_x(heights, points, |_, window| {
        let mut sorted = window.to_vec();
        sorted.sort_unstable();
        sorted[sorted.len() / 2]
    })
}

pub(super) fn smooth(heights: Vec<i32>, points: usize) -> Vec<i32> {
    along_x(heights, points, |own, window| mean(own, window.iter().copied()))
}

/// Averages `profiles` column by column. The newest profile is the last.
pub(super) fn average(profiles: &VecDeque<Vec<i32>>) -> Vec<i32> {
    let newest = profiles.back().into_iter().flatten().enumerate();
    newest.map(|(column, &own)| mean(own, profiles.iter().map(|profile| profile[column]))).collect()
}

fn along_x(heights: Vec<i32>, points: usize, filter: impl Fn(i32, &[i32]) -> i32) -> Vec<i32> {
    if points <= 1 {
        return heights;
    }
    let window = |column: usize| column.saturating_sub(points / 2)..(column + points.div_ceil(2)).min(heights.len());
    (0..heights.len()).map(|column| filter(heights[column], &heights[window(column)])).collect()
}

/// The mean of the valid heights among `all`, which include `own`. If `own` is invalid, it is returned unchanged.
fn mean(own: i32, all: impl Iterator<Item = i32>) -> i32 {
    if Invalid::from_code(own).is_some() {
        return own;
    }
    let valid = all.filter(|&height| Invalid::from_code(height).is_none());
    let (sum, count) = valid.fold((0, 0), |(sum, count), height| (sum + i64::from(height), count + 1));
    (sum / count) as i32
}
