//! The scalar implementation of merging, which does one column at a time.

use recontour_hal::Invalid;

use super::{LOWEST_HEIGHT, MergeTask, ProfileRow, VOTERS};

/// Merges the columns from `first` onwards into `heights`.
pub fn merge<'a>(
    task: &MergeTask<impl Fn(usize) -> ProfileRow<'a>>,
    first: usize,
    heights: &mut [i32],
    sums: &mut [[[f32; 8]; 6]],
) {
    if heights.is_empty() {
        return;
    }
    sums.fill([[0.0; 8]; 6]);
    for (column, height) in (first..).zip(&mut *heights) {
        *height = median(task.voters.iter().map(|row| row[column]));
    }
    for (o, row) in (0..task.count).map(&task.rows) {
        let before = f32::from(o < 0.0);
        for ((row, medians), sums) in row[first..].chunks(8).zip(heights.chunks(8)).zip(&mut *sums) {
            for (i, (height, &median)) in row.iter().zip(medians).enumerate() {
                let h = height.wrapping_sub(median) as f32;
                if h.abs() <= task.limit && *height >= LOWEST_HEIGHT {
                    sums.iter_mut().zip([1.0, o, o * o, h, o * h, before]).for_each(|(sum, term)| sum[i] += term);
                }
            }
        }
    }
    for (i, height) in heights.iter_mut().enumerate().filter(|(_, height)| **height >= LOWEST_HEIGHT) {
        let sum = |which: usize| f64::from(sums[i / 8][which][i % 8]);
        let n = sum(0);
        let o = sum(1);
        let oo = sum(2);
        let h = sum(3);
        let oh = sum(4);
        let before = sum(5);
        let determinant = n * oo - o * o;
        let agreed = before > 0.0 && before < n && n + n > task.count as f64 && determinant > 0.0;
        let fitted = (f64::from(*height) + (oo * h - o * oh) / determinant).round_ties_even() as i32;
        *height = if agreed { fitted.max(LOWEST_HEIGHT) } else { Invalid::Excluded.code() };
    }
}

/// Returns the median of the valid heights. If no more than half of the values are valid, returns the last invalid code
/// among them.
fn median(column: impl Iterator<Item = i32>) -> i32 {
    let mut valid = [0; VOTERS];
    let mut count = 0;
    let mut all = 0;
    let mut code = Invalid::Excluded.code();
    for height in column {
        all += 1;
        if height < LOWEST_HEIGHT {
            code = height;
        } else {
            valid[count] = height;
            count += 1;
        }
    }
    if 2 * count <= all {
        return code;
    }
    valid[..count].sort_unstable();
    ((i64::from(valid[(count - 1) / 2]) + i64::from(valid[count / 2])) >> 1) as i32
}
