//! A piecewise linear function of one variable, given as a table.

use crate::Interval;

#[derive(Clone, Debug, Default)]
pub struct Table(Vec<(f64, f64)>);

impl Table {
    /// Builds the table from pairs of argument and value, which may come in any order.
    pub fn new(rows: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut rows: Vec<(f64, f64)> = rows.into_iter().collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(rows)
    }

    /// Interpolates linearly at `place`. Beyond either end it returns the value at that end. An empty table gives 0.
    pub fn at(&self, place: f64) -> f64 {
        let next = self.0.partition_point(|row| row.0 <= place);
        match (next.checked_sub(1).map(|before| self.0[before]), self.0.get(next)) {
            (Some((from, low)), Some(&(to, high))) => Interval::new(low, high).at((place - from) / (to - from)),
            (Some((_, value)), None) | (None, Some(&(_, value))) => value,
            (None, None) => 0.0,
        }
    }

    /// The range of its values.
    pub fn values(&self) -> Interval {
        Interval::around(self.0.iter().map(|row| row.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_straight_between_rows_and_level_beyond_them() {
        let table = Table::new([(3.0, 5.0), (1.0, 1.0)]);
        assert_eq!([0.0, 1.0, 2.5, 3.0, 9.0].map(|place| table.at(place)), [1.0, 1.0, 4.0, 5.0, 5.0]);
    }
}
