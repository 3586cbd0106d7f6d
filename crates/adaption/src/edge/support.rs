//! Tells whether any scanned point lies near a place of the unrolled edge.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, slabs};

pub struct Support {
    radius: f64,
    /// The points, in slabs of `s` as wide as the radius. Each slab is sorted by the distance across the edge.
    slabs: Vec<(i32, Vec<[f64; 2]>)>,
}

impl Support {
    /// `points` are pairs of `s` and τ, sorted by `s`. `across` converts τ into a distance round the section.
    pub fn new(points: &[[f64; 2]], radius: f64, across: impl Fn(f64) -> f64 + Sync) -> Self {
        let sorted = |(slab, points): (i32, &[[f64; 2]])| {
            let mut points: Vec<[f64; 2]> = points.iter().map(|&[s, tau]| [s, across(tau)]).collect();
            points.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]));
            (slab, points)
        };
        Self { radius, slabs: slabs(points, radius, |point| point[0]).into_par_iter().map(sorted).collect() }
    }

    pub fn len(&self) -> usize {
        self.slabs.iter().map(|(_, points)| points.len()).sum()
    }

    pub fn is_near(&self, [s, across]: [f64; 2]) -> bool {
        let holds_one = |slab: i32| {
            let Ok(found) = self.slabs.binary_search_by_key(&slab, |&(slab, _)| slab) else { return false };
            let points = &self.slabs[found].1;
            let (before, after) = points.split_at(points.partition_point(|point| point[1] < across));
            let is_level = |point: &&[f64; 2]| (point[1] - across).abs() <= self.radius;
            let mut level = after.iter().take_while(is_level).chain(before.iter().rev().take_while(is_level));
            level.any(|point| (point[0] - s).powi(2) + (point[1] - across).powi(2) <= self.radius.powi(2))
        };
        let own = bin(s, self.radius);
        holds_one(own) || holds_one(own - 1) || holds_one(own + 1)
    }
}

/// Converts τ into a distance round the section from its tip. The distance is stretched at the nose, where a hole of
/// `max_gap` could hide the whole shape. A hole there may thus be at most 1.5 nose radii wide.
pub fn stretched(tau: f64, scale: f64, max_gap: f64) -> f64 {
    let rise = tau.exp();
    0.5 * scale * (rise - rise.recip()) + max_gap * tau / 1.5
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn it_agrees_with_a_look_at_every_point(
            mut points in prop::collection::vec([-3.0..3.0f64, -3.0..3.0f64], 0..60),
            places in prop::collection::vec([-4.0..4.0f64, -4.0..4.0f64], 50),
        ) {
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let support = Support::new(&points, 0.5, |across| across);
            for [s, across] in places {
                let is_near = points.iter().any(|point| (point[0] - s).hypot(point[1] - across) <= 0.5);
                prop_assert_eq!(support.is_near([s, across]), is_near);
            }
        }
    }
}
