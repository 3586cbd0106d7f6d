//! Merges neighbouring profiles into one raster line.
//!
//! In each column, the median of a few profiles is taken, and heights far from it are dropped as reflections. A
//! straight line is fitted through the rest and evaluated at offset 0, which is the raster line's position. [`scalar`]
//! is the reference implementation. `avx2` does eight columns at once, with the same operations in the same order, so a
//! recording gives the same raster on any processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod scalar;

use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid, Simd};

/// The most rows from which the median is taken.
const VOTERS: usize = 7;
/// The lowest value that is a height. All lower values are the sensor's codes for invalid points.
const LOWEST_HEIGHT: i32 = Invalid::JudgementWait.code() + 1;

/// A profile's offset from the raster line in raster steps, and its heights.
type ProfileRow<'a> = (f32, &'a [i32]);

/// The profiles that are merged into one raster line.
struct MergeTask<'a, R> {
    rows: R,
    count: usize,
    voters: &'a [&'a [i32]],
    /// How far a height may lie from the median and still be used, in the sensor's units.
    limit: f32,
}

pub struct Merger {
    simd: Simd,
    /// Holds each column's median during a merge, and the merged heights after it.
    heights: Vec<i32>,
    /// Six sums for each block of eight columns. The first five are the sums of 1, o, o², h and o·h, where o is a row's
    /// offset and h its height above the median. The sixth is the number of rows before offset 0.
    sums: Vec<[[f32; 8]; 6]>,
}

impl Merger {
    pub fn new(columns: usize, simd: Simd) -> Self {
        Self { simd, heights: vec![0; columns], sums: vec![[[0.0; 8]; 6]; columns.div_ceil(8)] }
    }

    /// Merges `count` rows, and returns the merged heights. A column gets an invalid code unless most of the rows,
    /// including some on each side of offset 0, lie within `scatter` millimetres of the median.
    pub fn merge<'a>(&mut self, count: usize, row: impl Fn(usize) -> ProfileRow<'a>, scatter: f64) -> &[i32] {
        let mut voters = [&[][..]; VOTERS];
        let mut voting = 0;
        for (voter, index) in voters.iter_mut().zip((0..count).step_by(count.div_ceil(VOTERS).max(1))) {
            (*voter, voting) = (row(index).1, voting + 1);
        }
        let task =
            MergeTask { rows: row, count, voters: &voters[..voting], limit: (scatter * HEIGHT_UNITS_PER_MM) as f32 };
        let done = match self.simd.has_avx2() {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code, reason = "every point passes here; docs/performance.md has the gain")]
            // SAFETY: `Simd` has found AVX2.
            true => unsafe { avx2::merge(&task, &mut self.heights, &mut self.sums) },
            _ => 0,
        };
        scalar::merge(&task, done, &mut self.heights[done..], &mut self.sums[done / 8..]);
        &self.heights
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn both_kernels_give_the_same_bits() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let mut seen = [0; 2];
        for round in 0..400 {
            let count = 1 + round % 23;
            let columns = random.random_range(1..70);
            let spoilt = random.random_range(0.0..0.7);
            let level = [0, -2_000_000, i32::MAX - 3000, LOWEST_HEIGHT + 3000][round % 4];
            let mut height = |_| match random.random_bool(spoilt) {
                true if random.random() => Invalid::ALL[random.random_range(0..4)].code(),
                true => random.random(),
                false => level + random.random_range(-3000..3000),
            };
            let rows: Vec<Vec<i32>> = (0..count).map(|_| (0..columns).map(&mut height).collect()).collect();
            let row = |i: usize| ((i as f32 + 0.3) / count as f32 - 0.5, &rows[i][..]);
            let [scalar, best] =
                [Simd::SCALAR, Simd::detect()].map(|simd| Merger::new(columns, simd).merge(count, row, 0.05).to_vec());
            assert_eq!(scalar, best, "round {round}");
            for &height in scalar.iter() {
                seen[usize::from(height >= LOWEST_HEIGHT)] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 1000), "{seen:?}");
    }
}
