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

    pub fn len(&self) -> usize {
        self.tags.len()
    }

    /// Adds a row of the ring's width. Tells whether the oldest had to go for it.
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

    pub fn tags_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.tags.iter_mut()
    }

    pub fn pop(&mut self) {
        if self.tags.pop_front().is_some() {
            self.head = (self.head + 1) % self.rows;
        }
    }

    pub fn clear(&mut self) {
        self.tags.clear();
        self.head = 0;
    }

    /// Counted from the oldest.
    pub fn get(&self, index: usize) -> Option<(T, &[i32])> {
        Some((*self.tags.get(index)?, &self.heights[self.start(index)..][..self.columns]))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (T, &[i32])> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    fn start(&self, index: usize) -> usize {
        (self.head + index) % self.rows * self.columns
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
}
