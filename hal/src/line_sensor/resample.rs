//! Puts points that lie unevenly along the laser line onto even columns.
//!
//! A column gets the height of the straight line between the two neighbouring points on either side of it. No line is
//! drawn across a point that is missing, across a gap or down a step, so nothing is made up where nothing was seen.

use super::codec::{REACH_MM, height};
use crate::Layout;

/// Neighbours that lie more than this many columns apart have a gap between them.
const LONGEST_BRIDGE_COLUMNS: f32 = 3.0;
/// Neighbours belong to one surface if their heights differ by no more than this slope allows, and this much for noise.
const STEEPEST_SLOPE: f32 = 6.0;
const NOISE_MM: f32 = 0.1;

/// Writes into `heights`, which must be all invalid. Points may run either way along X. Where two surfaces lie over
/// one column, it gets the higher.
pub(super) fn onto(layout: &Layout, points: impl Iterator<Item = (f32, f32)>, heights: &mut [i32]) {
    let first_mm = layout.x_mm(0) as f32;
    let pitch_mm = (layout.x_mm(1) - layout.x_mm(0)) as f32;
    let mut last = None;
    for (x_mm, z_mm) in points {
        let point = (x_mm.abs() < REACH_MM && z_mm.abs() < REACH_MM).then(|| ((x_mm - first_mm) / pitch_mm, z_mm));
        let (Some(one), Some(other)) = (std::mem::replace(&mut last, point), point) else { continue };
        let [(left, left_mm), (right, right_mm)] = if one.0 <= other.0 { [one, other] } else { [other, one] };
        let width = right - left;
        let is_step = (right_mm - left_mm).abs() > NOISE_MM + STEEPEST_SLOPE * width * pitch_mm;
        if width == 0.0 || width > LONGEST_BRIDGE_COLUMNS || is_step || right < 0.0 {
            continue;
        }
        let first = left as usize + usize::from(left > (left as usize) as f32);
        for (column, own) in heights.iter_mut().enumerate().take(right as usize + 1).skip(first) {
            let share = (column as f32 - left) / width;
            *own = height(left_mm + share * (right_mm - left_mm)).max(*own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Invalid;

    const LAYOUT: Layout = Layout { first_x: -100_000, pitch: 2000, columns: 101 };

    fn resampled(points: impl Iterator<Item = (f32, f32)>) -> Vec<Option<f64>> {
        let mut heights = vec![Invalid::NoPeak.code(); LAYOUT.columns];
        onto(&LAYOUT, points, &mut heights);
        heights.into_iter().map(|it| Invalid::from_code(it).is_none().then(|| f64::from(it) / 1e5)).collect()
    }

    fn uneven_xs() -> impl DoubleEndedIterator<Item = f32> + Clone {
        (-70_i16..=70).map(f32::from).map(|i| 0.017 * i + 0.000_02 * i * i)
    }

    #[test]
    fn a_nose_is_kept_within_half_a_micrometre_whichever_way_its_points_run() {
        let points = uneven_xs().map(|x| (x, (0.25 - x * x).sqrt()));
        for heights in [resampled(points.clone()), resampled(points.rev())] {
            for (column, height) in heights.into_iter().enumerate() {
                let x = LAYOUT.x_mm(column);
                assert!(x.abs() > 0.41 || (height.unwrap() - (0.25 - x * x).sqrt()).abs() < 0.0005, "{x} {height:?}");
                assert!(x.abs() < 0.5 || height.is_none());
            }
        }
    }

    #[test]
    fn neither_a_step_nor_a_gap_is_bridged() {
        let seen = uneven_xs().filter(|x| !(0.5..0.6).contains(x));
        let heights = resampled(seen.map(|x| (x, if x < -0.305 { -3.0 } else { 0.0 })));
        assert!(heights.iter().flatten().all(|height| [0.0, -3.0].contains(height)));
        assert_eq!([heights[0], heights[50], heights[78], heights[100]], [Some(-3.0), Some(0.0), None, Some(0.0)]);
    }
}
