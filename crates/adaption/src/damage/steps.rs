//! Finds ledges in a flank: the rim of tape, paint or a deposit, or the border of a view that is offset from the
//! others.
//!
//! The flank is reduced to a grid of medians. Four cells in a row are taken, with one left out in the middle for the
//! ledge to fall in. The rise across the middle is compared with the rises on both sides. The difference is zero for
//! any parabola.

use recontour_geometry::stats::spread;
use recontour_geometry::{Interval, V2};

use super::rail::{Rail, median_of};

const CELL_MM: f64 = 0.75;
const SIGMAS: f64 = 5.0;
/// A ledge runs on for at least this long. Shorter ones are the rims of dents, which are marks.
const SHORTEST_MM: f64 = 2.2;

pub struct Ledge {
    pub s: f64,
    /// Where the ledge lies in its section.
    pub at: V2,
    pub height_mm: f64,
}

/// Returns the highest ledge of at least `least_mm` within a stretch of `s`. The `rails` lie side by side, `width_mm`
/// apart. A cell is ignored if `left_out` returns true for its `s` and its place in the section.
pub fn highest(
    rails: &[Option<&Rail>],
    width_mm: f64,
    stretch: Interval,
    least_mm: f64,
    left_out: impl Fn(f64, V2) -> bool,
) -> Option<Ledge> {
    let borders = stretch.stepped(CELL_MM);
    let mut values = Vec::new();
    let mut cells_of = |rail: &Option<&Rail>| -> Vec<_> {
        let cell = |&[low, high]: &[f64; 2]| median_of((*rail)?.lines_in(Interval::new(low, high)), &mut values);
        borders.array_windows().map(cell).map(|cell| cell.filter(|cell| !left_out(cell.s, cell.at))).collect()
    };
    let grid: Vec<Vec<_>> = rails.iter().map(&mut cells_of).collect();
    let cell = |rail: isize, row: isize| *grid.get(usize::try_from(rail).ok()?)?.get(usize::try_from(row).ok()?)?;
    let places = || (0..grid.len() as isize).flat_map(|rail| (0..borders.len() as isize).map(move |row| (rail, row)));

    let crossing = |(right, down): (isize, isize), along_mm: f64| {
        let height = |rail: isize, row: isize| {
            let [a, b, c, d] = [-2, -1, 1, 2].map(|by| Some(cell(rail + by * right, row + by * down)?.inward_mm));
            Some((c? - b?) - (b? - a?) - (d? - c?))
        };
        let sigma = spread(places().filter_map(|(rail, row)| height(rail, row)))?;
        let count = (SHORTEST_MM / along_mm).ceil() as isize;
        let step = |(rail, row): (isize, isize)| {
            let sign = height(rail, row)?.signum();
            let mut heights = (0..count).map(|by| Some(sign * height(rail + by * down, row + by * right)?));
            let height_mm = heights.try_fold(f64::INFINITY, |least, height| Some(least.min(height?)))?;
            let middle = cell(rail + count / 2 * down, row + count / 2 * right)?;
            (height_mm > least_mm.max(SIGMAS * sigma)).then_some(Ledge { s: middle.s, at: middle.at, height_mm })
        };
        places().filter_map(step).max_by(|a, b| a.height_mm.total_cmp(&b.height_mm))
    };
    let both = crossing((1, 0), CELL_MM).into_iter().chain(crossing((0, 1), width_mm));
    both.max_by(|a, b| a.height_mm.total_cmp(&b.height_mm))
}
