//! Unpacks a record's 20-bit values into heights.

use crate::{Invalid, Simd};

pub(super) const LOWEST: i32 = -(1 << 19);
pub(super) const LOWEST_HEIGHT: i32 = LOWEST + Invalid::ALL.len() as i32;
/// Adding this to an invalid 20-bit value gives its [`Invalid::code`].
const TO_CODE: i32 = i32::MIN - LOWEST;

/// Unpacks one value for each of `heights`, and multiplies the valid ones by `unit`. Two values share five bytes.
/// `packed` includes the record's trailer, so that an odd last column still has five bytes to be read from.
pub(super) fn unpack(simd: Simd, packed: &[u8], unit: i32, heights: &mut [i32]) {
    let done = match simd.has_avx2() {
        #[cfg(target_arch = "x86_64")]
        #[allow(unsafe_code, reason = "every point passes here, and only a byte shuffle keeps up with memory")]
        // SAFETY: `Simd` has found AVX2.
        true => unsafe { avx2(packed, unit, heights) },
        _ => 0,
    };
    scalar(&packed[done / 2 * 5..], unit, &mut heights[done..]);
}

fn scalar(packed: &[u8], unit: i32, heights: &mut [i32]) {
    // Each value is put in the top 20 bits of its word. The shift in the last loop drops the junk below it and extends
    // the sign.
    let (groups, _) = packed.as_chunks::<5>();
    let (pairs, odd) = heights.as_chunks_mut::<2>();
    for (pair, &group) in pairs.iter_mut().zip(groups) {
        let [low @ .., _] = group;
        let [_, high @ ..] = group;
        *pair = [i32::from_le_bytes(low) << 12, i32::from_le_bytes(high)];
    }
    if let ([last], Some(&[b0, b1, b2, ..])) = (odd, groups.get(pairs.len())) {
        *last = i32::from_le_bytes([b0, b1, b2, 0]) << 12;
    }
    for height in heights {
        let raw = *height >> 12;
        *height = if raw < LOWEST_HEIGHT { raw.wrapping_add(TO_CODE) } else { raw.wrapping_mul(unit) };
    }
}

/// Unpacks eight columns at a time, for as long as enough bytes remain. Returns the number of columns unpacked.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2(packed: &[u8], unit: i32, heights: &mut [i32]) -> usize {
    use std::arch::x86_64::*;

    use bytemuck::{cast, pod_read_unaligned};

    // Each 128-bit half takes four values from ten bytes. As in `scalar`, they go to the top of their words.
    let half: __m128i = cast([0_u8, 1, 2, 3, 1, 2, 3, 4, 5, 6, 7, 8, 6, 7, 8, 9]);
    let bytes = _mm256_set_m128i(half, half);
    let shifts = _mm256_setr_epi32(12, 0, 12, 0, 12, 0, 12, 0);
    let mut done = 0;
    for (eight, window) in heights.as_chunks_mut::<8>().0.iter_mut().zip(packed.windows(26).step_by(20)) {
        let words = _mm256_set_m128i(pod_read_unaligned(&window[10..26]), pod_read_unaligned(&window[..16]));
        let raw = _mm256_srai_epi32::<12>(_mm256_sllv_epi32(_mm256_shuffle_epi8(words, bytes), shifts));
        let height = _mm256_mullo_epi32(raw, _mm256_set1_epi32(unit));
        let code = _mm256_add_epi32(raw, _mm256_set1_epi32(TO_CODE));
        *eight = cast(_mm256_blendv_epi8(height, code, _mm256_cmpgt_epi32(_mm256_set1_epi32(LOWEST_HEIGHT), raw)));
        done += 8;
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kernels_read_every_value_in_every_place() {
        for (simd, columns) in [Simd::SCALAR, Simd::detect()].into_iter().flat_map(|simd| [(simd, 799), (simd, 808)]) {
            for run in (LOWEST..-LOWEST).chain(LOWEST..LOWEST + 9).collect::<Vec<i32>>().chunks(columns) {
                let bits = |raw: Option<&i32>| u64::from(raw.unwrap_or(&0).cast_unsigned() & 0xF_FFFF);
                let pair = |two: &[i32]| (bits(two.first()) | bits(two.get(1)) << 20).to_le_bytes().into_iter().take(5);
                let packed: Vec<u8> = run.chunks(2).flat_map(pair).collect();
                let mut heights = vec![0; run.len()];
                unpack(simd, &packed, 10, &mut heights);
                let meant = |&raw: &i32| Invalid::ALL.get((raw - LOWEST) as usize).map_or(10 * raw, |it| it.code());
                assert!(run.iter().map(meant).eq(heights), "{simd:?} from {}", run[0]);
            }
        }
    }
}
