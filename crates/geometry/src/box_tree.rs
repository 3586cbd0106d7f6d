//! A tree of bounding boxes, which finds the nearest point of a surface to a place well off it.
//!
//! A k-d tree bounds its cells only by the planes that split them, so from a ball's centre it searches all that lies
//! within the ball. Boxes that fit their points tightly rule most of that out.

use crate::V3;

/// The most points in a leaf of the tree, where they are tried one by one.
const LEAF: usize = 16;

pub struct BoxTree {
    /// Each point with its index as given. A node holds a run of them, and each of its children one half of that run.
    points: Vec<(V3, usize)>,
    /// The root comes first. Each node is followed by all of its first child's nodes, and then by its second child's.
    boxes: Vec<Bounds>,
}

#[derive(Clone, Copy, Default)]
struct Bounds {
    low: V3,
    high: V3,
}

impl Bounds {
    fn around(points: &[(V3, usize)]) -> Self {
        let nothing = Self { low: V3::repeat(f64::INFINITY), high: V3::repeat(f64::NEG_INFINITY) };
        points
            .iter()
            .fold(nothing, |Self { low, high }, (point, _)| Self { low: low.inf(point), high: high.sup(point) })
    }

    fn distance_squared(&self, to: V3) -> f64 {
        let outside = |low: f64, at: f64, high: f64| (low - at).max(at - high).max(0.0);
        let x = outside(self.low.x, to.x, self.high.x);
        let y = outside(self.low.y, to.y, self.high.y);
        let z = outside(self.low.z, to.z, self.high.z);
        x * x + y * y + z * z
    }
}

impl BoxTree {
    pub fn new(points: impl IntoIterator<Item = V3>) -> Self {
        let mut points: Vec<(V3, usize)> = points.into_iter().zip(0..).collect();
        let leaves = points.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![Bounds::default(); 2 * leaves - 1];
        build(&mut points, &mut boxes);
        Self { points, boxes }
    }

    /// Returns the index of the nearest point and its distance.
    pub fn nearest(&self, to: V3) -> Option<(usize, f64)> {
        let mut nearest = (None, f64::INFINITY);
        search(&self.points, &self.boxes, to, &mut nearest);
        Some((nearest.0?, nearest.1.sqrt()))
    }
}

fn build(points: &mut [(V3, usize)], boxes: &mut [Bounds]) {
    let Some((own, below)) = boxes.split_first_mut() else { return };
    *own = Bounds::around(points);
    if below.is_empty() {
        return;
    }
    let longest = (own.high - own.low).imax();
    let half = points.len() / 2;
    points.select_nth_unstable_by(half, |a, b| a.0[longest].total_cmp(&b.0[longest]));
    let (first_points, second_points) = points.split_at_mut(half);
    let (first, second) = below.split_at_mut(below.len() / 2);
    rayon::join(|| build(first_points, first), || build(second_points, second));
}

/// Updates `nearest`, which holds an index and the square of its distance.
fn search(points: &[(V3, usize)], boxes: &[Bounds], to: V3, nearest: &mut (Option<usize>, f64)) {
    if boxes.len() == 1 {
        for &(point, index) in points {
            let (x, y, z) = (point.x - to.x, point.y - to.y, point.z - to.z);
            let squared = x * x + y * y + z * z;
            if squared < nearest.1 {
                *nearest = (Some(index), squared);
            }
        }
        return;
    }
    let (first_points, second_points) = points.split_at(points.len() / 2);
    let (first, second) = boxes[1..].split_at(boxes.len() / 2);
    let mut halves =
        [(first[0].distance_squared(to), first_points, first), (second[0].distance_squared(to), second_points, second)];
    if halves[1].0 < halves[0].0 {
        halves.swap(0, 1);
    }
    for (squared, points, boxes) in halves {
        if squared < nearest.1 {
            search(points, boxes, to, nearest);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use recontour_testing::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn it_finds_what_trying_every_point_finds(
            points in prop::collection::vec(prop::array::uniform3(-5.0..5.0_f64), 0..300),
            to in prop::array::uniform3(-20.0..20.0_f64),
        ) {
            let distances = || points.iter().map(|&point| (V3::from(point) - V3::from(to)).norm()).enumerate();
            let expected = distances().min_by(|a, b| a.1.total_cmp(&b.1));
            let found = BoxTree::new(points.iter().copied().map(V3::from)).nearest(to.into());
            prop_assert_eq!(found.map(|it| it.0), expected.map(|it| it.0));
            prop_assert!(found.zip(expected).is_none_or(|(found, expected)| (found.1 - expected.1).abs() < 1e-12));
        }
    }
}
