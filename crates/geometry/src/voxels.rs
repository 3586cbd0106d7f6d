//! Points sorted into the cubes of a grid.

use rayon::prelude::*;

use crate::V3;

pub struct VoxelGrid {
    origin: V3,
    edge_mm: f64,
    /// The amounts that one step along X and one along Y add to a cube's key. One step along Z adds 1.
    pub strides: [u128; 2],
    number_bits: u32,
    /// One entry for each point, in rising order. The high bits hold the key of the point's cube, and the low
    /// `number_bits` hold the point's index.
    order: Order,
}

/// The sorted entries, as 64-bit or 128-bit integers. Most grids fit the narrow form, which sorts twice as fast.
enum Order {
    Narrow(Vec<u64>),
    Wide(Vec<u128>),
}

fn sort<T: Ord + Send>(items: &mut [T], threads: usize) {
    if threads < 2 || items.len() < 1 << 14 {
        return items.sort_unstable();
    }
    let (lower, _, upper) = items.select_nth_unstable(items.len() / 2);
    rayon::join(|| sort(lower, threads.div_ceil(2)), || sort(upper, threads.div_ceil(2)));
}

impl VoxelGrid {
    /// Sorts points into a grid that starts half a cube before the least value of each coordinate.
    pub fn new(points: &[V3], edge_mm: f64) -> Self {
        Self::starting(points, edge_mm, |low| low - V3::repeat(0.5 * edge_mm))
    }

    /// Sorts points into a grid that has a corner at the frame's origin, wherever the points lie.
    pub fn aligned(points: &[V3], edge_mm: f64) -> Self {
        Self::starting(points, edge_mm, |low| low.map(|least| (least / edge_mm).floor() * edge_mm))
    }

    /// Builds the grid. `origin_for` gives its origin from the lowest corner of the points' bounding box. Two empty
    /// cubes follow each row, so that the key of a neighbour never wraps round to another cube.
    fn starting(points: &[V3], edge_mm: f64, origin_for: impl Fn(V3) -> V3) -> Self {
        let both = |(low, high): (V3, V3), other: (V3, V3)| (low.inf(&other.0), high.sup(&other.1));
        let none = || (V3::repeat(f64::MAX), V3::repeat(f64::MIN));
        let of_some = |some: &[V3]| some.iter().fold(none(), |all, &point| both(all, (point, point)));
        let (low, high) = points.par_chunks(1 << 14).map(of_some).reduce(none, both);
        let origin = origin_for(low);
        let counts = ((high - origin) / edge_mm).map(|count| u128::from(count as u32) + 3);
        let strides = [counts.y * counts.z, counts.z];
        let number_bits = points.len().next_power_of_two().ilog2();
        let mut grid = Self { origin, edge_mm, strides, number_bits, order: Order::Narrow(Vec::new()) };
        let all = points.par_iter().enumerate();
        let threads = rayon::current_num_threads();
        grid.order = if (counts.x * strides[0]).leading_zeros() >= 64 + number_bits {
            let narrow = strides.map(|stride| stride as u64);
            let key = |point| grid.cube(point).map(u64::from);
            let keyed = |[x, y, z]: [u64; 3]| (x * narrow[0] + y * narrow[1] + z) << number_bits;
            let mut order: Vec<u64> = all.map(|(i, point)| keyed(key(point)) | i as u64).collect();
            sort(&mut order, threads);
            Order::Narrow(order)
        } else {
            let keyed = |[x, y, z]: [u128; 3]| (x * strides[0] + y * strides[1] + z) << number_bits;
            let mut order: Vec<u128> =
                all.map(|(i, point)| keyed(grid.cube(point).map(u128::from)) | i as u128).collect();
            sort(&mut order, threads);
            Order::Wide(order)
        };
        grid
    }

    fn cube(&self, point: &V3) -> [u32; 3] {
        [0, 1, 2].map(|axis| ((point[axis] - self.origin[axis]) / self.edge_mm) as u32)
    }

    #[inline]
    fn entry(&self, place: usize) -> u128 {
        match &self.order {
            Order::Narrow(order) => order[place].into(),
            Order::Wide(order) => order[place],
        }
    }

    /// Returns the cube key of the point at position `place` in the sorted order.
    #[inline]
    pub fn key(&self, place: usize) -> u128 {
        self.entry(place) >> self.number_bits
    }

    #[inline]
    pub fn number(&self, place: usize) -> usize {
        self.entry(place) as usize & ((1 << self.number_bits) - 1)
    }

    /// Returns the index of the point with the lowest `rank` in each cube, in rising order. `count` is the number of
    /// points.
    pub fn one_per_cube<R: Ord>(&self, count: usize, rank: impl Fn(usize) -> R) -> Vec<usize> {
        let best = |&[from, to]: &[usize; 2]| (from..to).map(|place| self.number(place)).min_by_key(|&i| rank(i));
        let mut numbers: Vec<usize> = self.starts(count).array_windows().filter_map(best).collect();
        numbers.sort_unstable();
        numbers
    }

    /// Returns the positions in the sorted order at which each cube starts, followed by `count`, the number of points.
    pub fn starts(&self, count: usize) -> Vec<usize> {
        let is_start = |&place: &usize| place == 0 || place == count || self.key(place) != self.key(place - 1);
        (0..count + 1).into_par_iter().with_min_len(1 << 14).filter(is_start).collect()
    }
}
