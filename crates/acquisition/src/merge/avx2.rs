//! The AVX2 implementation of merging, which does eight columns at a time.

use std::arch::x86_64::*;

use bytemuck::cast;
use recontour_hal::Invalid;

use super::{LOWEST_HEIGHT, MergeTask, ProfileRow, VOTERS};

/// How many rows are added in one go, while the sums stay in registers.
const BATCH: usize = 8;

/// Merges all whole blocks of eight columns, and returns how many columns it has done.
#[target_feature(enable = "avx2")]
pub fn merge<'a>(
    task: &MergeTask<impl Fn(usize) -> ProfileRow<'a>>,
    heights: &mut [i32],
    sums: &mut [[[f32; 8]; 6]],
) -> usize {
    let blocks = heights.as_chunks_mut::<8>().0;
    let mut batch = [([0.0; 3], &[][..]); BATCH];
    let limit = _mm256_set1_ps(task.limit);
    let sums = &mut sums[..blocks.len()];
    for first in (0..task.count.max(1)).step_by(BATCH) {
        for (slot, (o, row)) in batch.iter_mut().zip((first..task.count).map(&task.rows)) {
            *slot = ([o, o * o, f32::from(o < 0.0)], row.as_chunks::<8>().0);
        }
        let rows = &batch[..BATCH.min(task.count - first)];
        let is_last = first + BATCH >= task.count;
        for (block, (heights, stored)) in blocks.iter_mut().zip(&mut *sums).enumerate() {
            let (median, before) = match first {
                0 => (median(task.voters, block), [_mm256_setzero_ps(); 6]),
                _ => (cast(*heights), bytemuck::pod_read_unaligned(bytemuck::bytes_of(stored))),
            };
            let sums = add(rows, block, median, limit, before);
            if is_last {
                let [low, high]: [__m128i; 2] = cast(median);
                let sums = cast(sums);
                *heights = cast([fitted(low, &sums, 0, task.count), fitted(high, &sums, 1, task.count)]);
            } else {
                (*heights, *stored) = (cast(median), cast(sums));
            }
        }
    }
    8 * blocks.len()
}

#[inline]
#[target_feature(enable = "avx2")]
fn median(voters: &[&[i32]], block: usize) -> __m256i {
    let mut sorted = [_mm256_set1_epi32(i32::MIN); VOTERS];
    let mut code = _mm256_set1_epi32(Invalid::Excluded.code());
    let mut count = _mm256_setzero_si256();
    for (slot, row) in sorted.iter_mut().zip(voters) {
        *slot = cast(row.as_chunks::<8>().0[block]);
        let is_height = _mm256_cmpgt_epi32(*slot, _mm256_set1_epi32(LOWEST_HEIGHT - 1));
        (code, count) = (_mm256_blendv_epi8(*slot, code, is_height), _mm256_sub_epi32(count, is_height));
    }
    // A sorting network puts the values in descending order. The invalid codes come last, since they are the lowest
    // numbers.
    let mut order = |i: usize, j: usize| {
        (sorted[i], sorted[j]) = (_mm256_max_epi32(sorted[i], sorted[j]), _mm256_min_epi32(sorted[i], sorted[j]));
    };
    macro_rules! network {
        ($($i:literal $j:literal),*) => { $(order($i, $j);)* };
    }
    network!(0 6, 2 3, 4 5, 0 2, 1 4, 3 6, 0 1, 2 5, 3 4, 1 2, 4 6, 2 3, 4 5, 1 2, 3 4);
    let mut high = sorted[0];
    let mut low = sorted[0];
    for (rank, &height) in (1..).zip(&sorted[1..4]) {
        high = _mm256_blendv_epi8(high, height, _mm256_cmpgt_epi32(count, _mm256_set1_epi32(2 * rank)));
        low = _mm256_blendv_epi8(low, height, _mm256_cmpgt_epi32(count, _mm256_set1_epi32(2 * rank - 1)));
    }
    let middle = _mm256_add_epi32(_mm256_and_si256(low, high), _mm256_srai_epi32::<1>(_mm256_xor_si256(low, high)));
    _mm256_blendv_epi8(code, middle, _mm256_cmpgt_epi32(count, _mm256_set1_epi32(voters.len() as i32 / 2)))
}

/// Adds the rows' heights in one block of eight columns to the sums. Each row comes with three numbers: its offset, the
/// offset's square, and 1 if the offset is negative or else 0.
#[inline]
#[target_feature(enable = "avx2")]
fn add(
    rows: &[([f32; 3], &[[i32; 8]])],
    block: usize,
    median: __m256i,
    limit: __m256,
    [mut ones, mut os, mut oos, mut hs, mut ohs, mut befores]: [__m256; 6],
) -> [__m256; 6] {
    let sign = _mm256_set1_ps(-0.0);
    let one = _mm256_set1_ps(1.0);
    for &([o, oo, before], row) in rows {
        let heights: __m256i = cast(row[block]);
        let o = _mm256_set1_ps(o);
        let h = _mm256_cvtepi32_ps(_mm256_sub_epi32(heights, median));
        let is_height = _mm256_castsi256_ps(_mm256_cmpgt_epi32(heights, _mm256_set1_epi32(LOWEST_HEIGHT - 1)));
        let counts = _mm256_and_ps(_mm256_cmp_ps::<_CMP_LE_OQ>(_mm256_andnot_ps(sign, h), limit), is_height);
        let h = _mm256_and_ps(counts, h);
        ones = _mm256_add_ps(ones, _mm256_and_ps(counts, one));
        os = _mm256_add_ps(os, _mm256_and_ps(counts, o));
        oos = _mm256_add_ps(oos, _mm256_and_ps(counts, _mm256_set1_ps(oo)));
        hs = _mm256_add_ps(hs, h);
        ohs = _mm256_add_ps(ohs, _mm256_mul_ps(o, h));
        befores = _mm256_add_ps(befores, _mm256_and_ps(counts, _mm256_set1_ps(before)));
    }
    [ones, os, oos, hs, ohs, befores]
}

/// Returns the merged heights of four columns. `half` chooses the first or the last four of the eight columns in
/// `sums`.
#[inline]
#[target_feature(enable = "avx2")]
fn fitted(medians: __m128i, sums: &[[f32; 8]; 6], half: usize, count: usize) -> __m128i {
    let sum = |which: usize| _mm256_cvtps_pd(cast(sums[which].as_chunks::<4>().0[half]));
    let n = sum(0);
    let o = sum(1);
    let oo = sum(2);
    let h = sum(3);
    let oh = sum(4);
    let before = sum(5);
    let less = |a, b| _mm256_cmp_pd::<_CMP_LT_OQ>(a, b);
    let zero = _mm256_setzero_pd();
    let determinant = _mm256_sub_pd(_mm256_mul_pd(n, oo), _mm256_mul_pd(o, o));
    let agreed = _mm256_and_pd(
        _mm256_and_pd(less(zero, before), less(before, n)),
        _mm256_and_pd(less(_mm256_set1_pd(count as f64), _mm256_add_pd(n, n)), less(zero, determinant)),
    );
    let above = _mm256_div_pd(_mm256_sub_pd(_mm256_mul_pd(oo, h), _mm256_mul_pd(o, oh)), determinant);
    let medians = _mm256_cvtepi32_pd(medians);
    let lowest = _mm256_set1_pd(LOWEST_HEIGHT.into());
    let fitted = _mm256_min_pd(_mm256_max_pd(_mm256_add_pd(medians, above), lowest), _mm256_set1_pd(i32::MAX.into()));
    let judged = _mm256_blendv_pd(_mm256_set1_pd(Invalid::Excluded.code().into()), fitted, agreed);
    _mm256_cvtpd_epi32(_mm256_blendv_pd(judged, medians, less(medians, lowest)))
}
