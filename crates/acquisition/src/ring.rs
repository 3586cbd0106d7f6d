//! A queue of profiles in memory that is allocated once.

use std::collections::VecDeque;

/// Rows of heights, each with a tag of type `T`.
pub struct Ring<T> {
    tags: VecDeque<T>,
    heights: Vec<i32>,
    columns: usize,
    rows: usize,
    /// The slot of the oldest row.
    head: usize,
}

impl<T: Copy> Ring<T> {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { tags: VecDeque::with_capacity(rows), heights: vec![0; rows * columns], columns, rows, head: 0 }
    }

    pub fn tags(&self) -> &VecDeque<T> {
        &self.tags
    }

    pub fn len(&self) -> usize {
        self.tags.len()
    }

    /// Adds a row, which must have the ring's width. Returns whether the oldest row was dropped to make room.
    pub fn push(&mut self, tag: T, heights: &[i32]) -> bool {
        let full = self.is_full();
        if full {
            self.pop();
        }
        let start = self.start(self.len());
        self.heights[start..start + self.columns].copy_from_slice(heights);
        self.tags.push_back(tag);
        full
    }

    pub fn is_full(&self) -> bool {
        self.len() == self.rows
    }

    pub fn tags_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut T> {
        self.tags.iter_mut()
    }

    pub fn pop(&mut self) {
        if self.tags.pop_front().is_some() {
            self.head = self.slot(1);
        }
    }

    /// Drops all but the newest `rows` rows, and moves those to the front of the buffer. A ring that is kept short then
    /// stays in the processor's cache.
    pub fn keep_last(&mut self, rows: usize) {
        (rows..self.len()).for_each(|_| self.pop());
        if self.head + self.len() <= self.rows {
            let start = self.start(0);
            self.heights.copy_within(start..start + self.tags.len() * self.columns, 0);
            self.head = 0;
        }
    }

    pub fn clear(&mut self) {
        self.tags.clear();
        self.head = 0;
    }

    /// Returns the tag and the heights of a row. Index 0 is the oldest row.
    pub fn get(&self, index: usize) -> Option<(T, &[i32])> {
        Some((*self.tags.get(index)?, self.heights(index)))
    }

    /// Returns the heights of a row, which must exist. Index 0 is the oldest row.
    pub fn heights(&self, index: usize) -> &[i32] {
        &self.heights[self.start(index)..][..self.columns]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (T, &[i32])> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    fn start(&self, index: usize) -> usize {
        self.slot(index) * self.columns
    }

    fn slot(&self, index: usize) -> usize {
        let slot = self.head + index;
        if slot < self.rows { slot } else { slot - self.rows }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_ring_drops_its_oldest_row_and_says_so() {
        let mut ring = Ring::new(3, 2);
        let dropped: Vec<bool> = (0..5).map(|i| ring.push(i, &[i, -i])).collect();
        assert_eq!(dropped, [false, false, false, true, true]);
        assert_eq!(ring.iter().collect::<Vec<_>>(), [(2, &[2, -2][..]), (3, &[3, -3]), (4, &[4, -4])]);
    }

    #[test]
    fn the_newest_rows_are_kept_wherever_they_lie() {
        for pushed in 0..12 {
            let mut ring = Ring::new(4, 2);
            (0..pushed).for_each(|i| _ = ring.push(i, &[i, -i]));
            ring.keep_last(2);
            ring.push(pushed, &[pushed, -pushed]);
            let rows = ring.iter().map(|(tag, row)| (tag, row.to_vec()));
            assert!(rows.eq(((pushed - 2).max(0)..=pushed).map(|i| (i, vec![i, -i]))), "after {pushed}");
        }
    }
}
