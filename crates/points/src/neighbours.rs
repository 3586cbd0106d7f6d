//! The nearest neighbours of every point, exactly, at a fraction of the cost of searching for each.
//!
//! All points within some reach of a leaf of the k-d tree are pooled once. Each of the leaf's points then picks its
//! neighbours from the pool with vector instructions. The reach is estimated from the previous leaf. A point that finds
//! too few neighbours in the pool gets a tree search of its own.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use wide::f32x8;

use crate::Progress;
use crate::tree::{Bounds, Entry, LEAF, Place, Tree};

/// The leaves that one thread takes at a time.
const BATCH: usize = 128;
/// A point first looks for neighbours within this multiple of the median squared distance that the previous leaf's
/// points needed.
const LOOK: f32 = 1.3;
/// A leaf pools the points within this multiple of the same squared distance.
const POOL: f32 = 1.65;
const LANES: usize = 8;
/// Up to this many candidates are ranked by comparing all with all.
const RANKED: usize = 40;

/// One neighbour of a point. A point counts as its own nearest neighbour.
#[derive(Clone, Copy)]
pub struct Near {
    pub offset: Place,
    /// The squared distance from the point, in mm².
    pub distance: f32,
}

struct Pool {
    entries: Vec<Entry>,
    size: usize,
    /// The entries' positions as SIMD lanes of X, Y and Z, padded with positions that are far away.
    lanes: Vec<[f32x8; 3]>,
    distances: Vec<[f32; LANES]>,
    /// The picked candidates, each as its squared distance and its index in the pool.
    picked: Vec<(f32, u32)>,
}

impl Pool {
    fn new(count: usize) -> Self {
        let entries = vec![Entry { at: [0.0; 3], number: 0 }; 600 + 16 * count];
        Self { entries, size: 0, lanes: Vec::new(), distances: Vec::new(), picked: Vec::new() }
    }

    /// Pools the points within the squared distance `reach` of the leaf's bounding box. The pool stays empty if they do
    /// not fit.
    fn fill(&mut self, tree: &Tree, leaf: &[Entry], reach: f32) {
        let bounds = Bounds::around(leaf.iter());
        let mut size = 0;
        let entries = &mut self.entries[..];
        let mut take = |others: &[Entry]| {
            for other in others {
                entries[size] = *other;
                size += usize::from(bounds.gap(&Bounds::point(other.at)) <= reach);
            }
            size + 2 * LEAF < entries.len()
        };
        self.size = if tree.leaves_near(&bounds, reach, &mut take) { size } else { 0 };
        self.entries[self.size..self.size + LANES].fill(Entry { at: [1e15; 3], number: 0 });
        let lanes = |some: &[Entry; LANES]| {
            [0, 1, 2].map(|axis| f32x8::from(std::array::from_fn::<f32, LANES, _>(|i| some[i].at[axis])))
        };
        self.lanes.clear();
        self.lanes.extend(self.entries[..self.size.next_multiple_of(LANES)].as_chunks().0.iter().map(lanes));
        self.distances.resize(self.lanes.len(), [0.0; LANES]);
    }

    /// Picks all pooled points within the squared distance `reach` of `at`.
    fn pick(&mut self, at: Place, reach: f32) {
        let [x, y, z] = at.map(f32x8::splat);
        let reach = f32x8::splat(reach);
        self.picked.clear();
        for (block, (lanes, distances)) in self.lanes.chunks(8).zip(self.distances.chunks_mut(8)).enumerate() {
            let mut mask = 0_u64;
            for (i, ([a, b, c], distance)) in lanes.iter().zip(distances.iter_mut()).enumerate() {
                let [a, b, c] = [*a - x, *b - y, *c - z];
                let squared = a * a + b * b + c * c;
                *distance = squared.to_array();
                mask |= u64::from(squared.simd_le(reach).to_bitmask()) << (LANES * i);
            }
            let distances = distances.as_flattened();
            self.picked.extend((0..mask.count_ones()).map(|_| {
                let i = mask.trailing_zeros() as usize;
                mask &= mask - 1;
                (distances[i], (64 * block + i) as u32)
            }));
        }
    }

    /// Keeps only the `count` nearest of the picked points.
    fn narrow(&mut self, count: usize) {
        let picked = &mut self.picked;
        if picked.len() > count && picked.len() <= RANKED {
            let mut distances = [[f32::MAX; LANES]; RANKED / LANES];
            distances.as_flattened_mut().iter_mut().zip(picked.iter()).for_each(|(distance, one)| *distance = one.0);
            let distances = distances.map(f32x8::from);
            let mut nearer = [f32x8::ZERO; RANKED / LANES];
            for one in picked.iter().map(|one| f32x8::splat(one.0)) {
                for (nearer, other) in nearer.iter_mut().zip(distances) {
                    *nearer += one.simd_lt(other) & f32x8::ONE;
                }
            }
            let is_kept = |mask: u64, nearer: &f32x8| {
                mask << LANES | u64::from(nearer.simd_lt(f32x8::splat(count as f32)).to_bitmask())
            };
            let mask = nearer.iter().rev().fold(0, is_kept);
            let mut kept = 0;
            for i in 0..picked.len() {
                picked[kept] = picked[i];
                kept += (mask >> i) as usize & 1;
            }
            picked.truncate(kept);
        }
        // A selection finishes the job if there were too many candidates to rank, or if some are tied.
        if picked.len() > count {
            picked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
            picked.truncate(count);
        }
    }
}

impl Tree {
    /// Calls `visit` with the `count` nearest neighbours of each point, which come in no particular order. Returns the
    /// results in the order of the cloud's points.
    pub fn each<T>(&self, count: usize, progress: Progress, visit: impl Fn(&[Near]) -> T + Sync) -> Vec<T>
    where
        T: Copy + Default + Send + Sync,
    {
        let total = self.entries.len();
        let done = AtomicUsize::new(0);
        let mut results = vec![T::default(); total];
        self.entries.par_chunks(BATCH * LEAF).zip(results.par_chunks_mut(BATCH * LEAF)).for_each(
            |(entries, results)| {
                self.batch(entries, results, count.clamp(1, total), &visit);
                progress((done.fetch_add(entries.len(), Ordering::Relaxed) + entries.len()) as f64 / total as f64);
            },
        );
        // The results are in the tree's order. To restore the cloud's order, each thread scans all the results and
        // copies those that belong in its own part of the output.
        let mut ordered = vec![T::default(); total];
        let part = total.div_ceil(rayon::current_num_threads().min(8)).max(1);
        ordered.par_chunks_mut(part).enumerate().for_each(|(i, own)| {
            let mut spare = T::default();
            for (entry, &result) in self.entries.iter().zip(&results) {
                *own.get_mut((entry.number as usize).wrapping_sub(i * part)).unwrap_or(&mut spare) = result;
            }
        });
        ordered
    }

    fn batch<T>(&self, entries: &[Entry], results: &mut [T], count: usize, visit: &impl Fn(&[Near]) -> T) {
        let mut pool = Pool::new(count);
        let mut alone = Vec::new();
        let mut near = Vec::with_capacity(count);
        self.nearest(entries[0].at, count, f32::INFINITY, &mut alone);
        let mut usual = alone.last().map_or(0.0, |last| last.0);
        let slack = (20.0 / count as f32).sqrt().max(0.7);
        let [look, pooled] = [LOOK, POOL].map(|factor| 1.0 + (factor - 1.0) * slack);
        for (leaf, results) in entries.chunks(LEAF).zip(results.chunks_mut(LEAF)) {
            let reach = pooled * usual;
            let mut needed = [0.0; LEAF];
            // The pool reaches slightly further than needed, so that rounding cannot hide a point.
            pool.fill(self, leaf, 1.001 * reach);
            for ((entry, result), needed) in leaf.iter().zip(results).zip(&mut needed) {
                pool.pick(entry.at, look * usual);
                if pool.picked.len() < count {
                    pool.pick(entry.at, reach);
                }
                let seen = |distance: f32, other: &Entry| Near {
                    offset: [0, 1, 2].map(|axis| other.at[axis] - entry.at[axis]),
                    distance,
                };
                near.clear();
                if pool.picked.len() >= count {
                    pool.narrow(count);
                    near.extend(pool.picked.iter().map(|&(distance, i)| seen(distance, &pool.entries[i as usize])));
                } else {
                    self.nearest(entry.at, count, f32::INFINITY, &mut alone);
                    near.extend(alone.iter().map(|(distance, other)| seen(*distance, other)));
                }
                *needed = f32::from_bits(near.iter().map(|one| one.distance.to_bits()).max().unwrap_or(0));
                *result = visit(&near);
            }
            usual = *needed[..leaf.len()].select_nth_unstable_by_key(leaf.len() / 2, |it| it.to_bits()).1;
        }
    }
}
