//! Groups values by equal steps of one coordinate.

use std::collections::VecDeque;

/// The greatest magnitude of a bin's index. No coordinate of a blade is this many steps from 0. Values that are further
/// out share the outermost bins.
const MOST_BINS: f64 = 1e6;

/// Returns the number of whole steps in a value, rounded down. It avoids `floor`, which would cost a function call.
#[inline]
pub fn bin(value: f64, step: f64) -> i32 {
    let steps = (value / step).clamp(-MOST_BINS, MOST_BINS);
    steps as i32 - i32::from(steps < f64::from(steps as i32))
}

/// Groups items by their bin index. Returns every bin from the lowest to the highest that is used, empty ones included.
/// The items of a bin keep their order.
pub fn binned<T>(items: impl Iterator<Item = (i32, T)>) -> Vec<(i32, Vec<T>)> {
    let mut first = None;
    let mut bins = VecDeque::new();
    for (bin, item) in items {
        let first = first.get_or_insert(bin);
        while bin < *first {
            bins.push_front(Vec::new());
            *first -= 1;
        }
        let place = (bin - *first) as usize;
        if place >= bins.len() {
            bins.resize_with(place + 1, Vec::new);
        }
        bins[place].push(item);
    }
    (first.unwrap_or(0)..).zip(bins).collect()
}

/// Splits items that are sorted by rising `coordinate` into bins of width `step`. Empty bins are left out.
pub fn slabs<T>(mut items: &[T], step: f64, coordinate: impl Fn(&T) -> f64) -> Vec<(i32, &[T])> {
    let next = || {
        let slab = bin(coordinate(items.first()?), step);
        let count = items.partition_point(|item| bin(coordinate(item), step) <= slab).max(1);
        Some((slab, items.split_off(..count)?))
    };
    std::iter::from_fn(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_round_down_on_both_sides_of_zero() {
        let values = [-1.0, -0.9, -0.1, 0.0, 1.2];
        let used = [(-2, &values[..2]), (-1, &values[2..3]), (0, &values[3..4]), (2, &values[4..])];
        assert_eq!(slabs(&values, 0.5, |&value| value), used);
        let all = binned([1.2, -0.1, 0.0, 1.1].into_iter().map(|value| (bin(value, 0.5), value)));
        assert_eq!(all, [(-1, vec![-0.1]), (0, vec![0.0]), (1, vec![]), (2, vec![1.2, 1.1])]);
    }
}
