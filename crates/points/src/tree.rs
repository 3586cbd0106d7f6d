//! A k-d tree whose leaves are runs of one array, so that a leaf's points can be searched for together.
//!
//! It holds single-precision offsets from the cloud's middle: a metre away, they are good to 0.03 µm.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

use crate::V3;

pub const LEAF: usize = 32;
/// A node with fewer leaves is built on one thread.
const SHARED: usize = 256;

pub type Place = [f32; 3];

#[derive(Clone, Copy)]
pub struct Entry {
    pub at: Place,
    /// The point's index in the cloud.
    pub number: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Bounds([Place; 2]);

impl Bounds {
    pub fn around<'a>(entries: impl Iterator<Item = &'a Entry>) -> Self {
        entries.fold(Self([[f32::MAX; 3], [f32::MIN; 3]]), |all, entry| all.with(Self::point(entry.at)))
    }

    pub fn point(at: Place) -> Self {
        Self([at; 2])
    }

    fn with(self, Self([low, high]): Self) -> Self {
        let [own_low, own_high] = self.0;
        Self([[0, 1, 2].map(|i| -larger(-low[i], -own_low[i])), [0, 1, 2].map(|i| larger(high[i], own_high[i]))])
    }

    /// Returns the squared distance between two boxes, which is zero if they overlap.
    #[inline]
    pub fn gap(&self, Self([low, high]): &Self) -> f32 {
        let along = |i: usize| larger(larger(low[i] - self.0[1][i], self.0[0][i] - high[i]), 0.0).powi(2);
        along(0) + along(1) + along(2)
    }
}

/// Returns the larger number. Unlike `f32::max` it need not handle NaN, so it takes one instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline]
pub fn apart(a: Place, b: Place) -> f32 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

/// A node is a range of leaves, and its children are that range's halves.
pub struct Tree {
    origin: V3,
    pub entries: Vec<Entry>,
    /// The bounding boxes of each inner node's two children. A node's index here is the number of its second child's
    /// first leaf, minus one.
    children: Vec<[Bounds; 2]>,
}

fn halves(leaves: &Range<usize>) -> [Range<usize>; 2] {
    let middle = leaves.start + leaves.len() / 2;
    [leaves.start..middle, middle..leaves.end]
}

fn build(entries: &mut [Entry], children: &mut [[Bounds; 2]]) -> Bounds {
    let half = children.len().div_ceil(2);
    let Some((first, [own, second @ ..])) = half.checked_sub(1).map(|own| children.split_at_mut(own)) else {
        return Bounds::around(entries.iter());
    };
    let Bounds([low, high]) = Bounds::around(entries.iter().step_by(entries.len() / 24));
    let axis = (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
    match axis {
        0 => divide::<0>(entries, half * LEAF),
        1 => divide::<1>(entries, half * LEAF),
        _ => divide::<2>(entries, half * LEAF),
    }
    let (lower, upper) = entries.split_at_mut(half * LEAF);
    *own = if half < SHARED {
        [build(lower, first), build(upper, second)]
    } else {
        rayon::join(|| build(lower, first), || build(upper, second)).into()
    };
    own[0].with(own[1])
}

fn divide<const AXIS: usize>(entries: &mut [Entry], at: usize) {
    entries.select_nth_unstable_by(at, |a, b| a.at[AXIS].partial_cmp(&b.at[AXIS]).unwrap_or(Ordering::Equal));
}

impl Tree {
    pub fn new(points: &[V3]) -> Self {
        let median = |axis: usize| {
            let mut some: Vec<f64> = points.iter().step_by(points.len() / 100 + 1).map(|point| point[axis]).collect();
            some.sort_by(f64::total_cmp);
            some.get(some.len() / 2).copied().unwrap_or(0.0)
        };
        let origin = V3::from([0, 1, 2].map(median));
        let entry = |(number, point): (usize, &V3)| Entry { at: (point - origin).cast().into(), number: number as u32 };
        let mut entries: Vec<Entry> = points.par_iter().enumerate().map(entry).collect();
        let mut children = vec![[Bounds::default(); 2]; points.len().div_ceil(LEAF).saturating_sub(1)];
        build(&mut entries, &mut children);
        Self { origin, entries, children }
    }

    pub fn place(&self, point: V3) -> Place {
        (point - self.origin).cast().into()
    }

    fn leaf(&self, leaf: usize) -> &[Entry] {
        &self.entries[leaf * LEAF..self.entries.len().min((leaf + 1) * LEAF)]
    }

    /// Visits the leaves that come within the squared distance `reach` of the box `to`. Stops and returns false as soon
    /// as `visit` returns false.
    pub fn leaves_near(&self, to: &Bounds, reach: f32, visit: &mut impl FnMut(&[Entry]) -> bool) -> bool {
        self.walk(0..self.children.len() + 1, to, reach, visit)
    }

    fn walk(&self, leaves: Range<usize>, to: &Bounds, reach: f32, visit: &mut impl FnMut(&[Entry]) -> bool) -> bool {
        if leaves.len() == 1 {
            return visit(self.leaf(leaves.start));
        }
        let [first, second] = halves(&leaves);
        let [lower, upper] = &self.children[second.start - 1];
        (lower.gap(to) > reach || self.walk(first, to, reach, visit))
            && (upper.gap(to) > reach || self.walk(second, to, reach, visit))
    }

    /// Fills `found` with the `count` nearest entries within the squared distance `reach`, or with fewer if there are
    /// not so many. Each comes with its squared distance, and the nearest is first.
    pub fn nearest(&self, to: Place, count: usize, mut reach: f32, found: &mut Vec<(f32, Entry)>) {
        found.clear();
        self.descend(0..self.children.len() + 1, to, count, &mut reach, found);
    }

    fn descend(&self, leaves: Range<usize>, to: Place, count: usize, reach: &mut f32, found: &mut Vec<(f32, Entry)>) {
        if leaves.len() == 1 {
            for &entry in self.leaf(leaves.start) {
                let distance = apart(entry.at, to);
                if distance < *reach {
                    found.truncate(count - 1);
                    found.insert(found.partition_point(|other| other.0 <= distance), (distance, entry));
                    *reach = found.get(count - 1).map_or(*reach, |last| last.0);
                }
            }
            return;
        }
        let halves = halves(&leaves);
        let gaps = self.children[halves[1].start - 1].map(|child| child.gap(&Bounds::point(to)));
        let nearer = usize::from(gaps[1] < gaps[0]);
        for child in [nearer, 1 - nearer] {
            if gaps[child] < *reach {
                self.descend(halves[child].clone(), to, count, reach, found);
            }
        }
    }
}
