//! Merges neighbouring profiles into one.
//!
//! Per column, heights far from the median of a few are dropped as reflections, and a straight line
//! through the rest is read off at offset 0. The sums run row by row, which the compiler vectorises.

use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};

/// The most rows from which the median is taken.
const VOTERS: usize = 7;

pub struct Merger {
    /// First the medians, then the result.
    heights: Vec<i32>,
    /// Of 1, o, o², h and o·h, for offset o and height h above the median; and of the rows before offset 0.
    sums: [Vec<f32>; 6],
}

impl Merger {
    pub fn new(columns: usize) -> Self {
        Self { heights: vec![0; columns], sums: std::array::from_fn(|_| vec![0.0; columns]) }
    }

    /// A column gets an invalid code unless most rows, on both sides of 0, agree to within `scatter` millimetres.
    pub fn merge<'a>(&mut self, rows: impl Iterator<Item = (f64, &'a [i32])> + Clone, scatter: f64) -> &[i32] {
        let (all, mut voters, mut voting) = (rows.clone().count(), [&[][..]; VOTERS], 0);
        for (voter, (_, row)) in voters.iter_mut().zip(rows.clone().step_by(all.div_ceil(VOTERS).max(1))) {
            (*voter, voting) = (row, voting + 1);
        }
        for (column, height) in self.heights.iter_mut().enumerate() {
            *height = median(voters[..voting].iter().map(|row| row[column]));
        }

        self.sums.iter_mut().for_each(|sum| sum.fill(0.0));
        let (limit, columns) = ((scatter * HEIGHT_UNITS_PER_MM) as f32, self.heights.len());
        let [ones, os, oos, hs, ohs, befores] = self.sums.each_mut().map(|sum| &mut sum[..columns]);
        for (offset, row) in rows {
            let (o, before, row) = (offset as f32, f32::from(offset < 0.0), &row[..columns]);
            for i in 0..columns {
                let h = row[i].wrapping_sub(self.heights[i]) as f32;
                let counts = if h.abs() <= limit { 1.0 } else { 0.0 };
                ones[i] += counts;
                os[i] += counts * o;
                oos[i] += counts * o * o;
                hs[i] += counts * h;
                ohs[i] += counts * o * h;
                befores[i] += counts * before;
            }
        }

        for (i, height) in self.heights.iter_mut().enumerate().filter(|(_, h)| Invalid::from_code(**h).is_none()) {
            let [n, o, oo, h, oh] = [ones[i], os[i], oos[i], hs[i], ohs[i]].map(f64::from);
            let agreed = befores[i] > 0.0 && befores[i] < ones[i] && 2.0 * n > all as f64;
            let above = (oo * h - o * oh) / (n * oo - o * o);
            *height = if agreed { height.saturating_add(above.round() as i32) } else { Invalid::Excluded.code() };
        }
        &self.heights
    }
}

/// The median height, or one of the codes if no more than half are heights.
fn median(column: impl Iterator<Item = i32>) -> i32 {
    let (mut valid, mut count, mut all, mut code) = ([0; VOTERS], 0, 0, Invalid::Excluded.code());
    for height in column {
        all += 1;
        if Invalid::from_code(height).is_some() {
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
    valid[(count - 1) / 2].midpoint(valid[count / 2])
}
