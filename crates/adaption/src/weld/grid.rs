//! The airfoil as a grid of dexels. Each dexel stands along the surface normal and reaches inwards to the middle of the
//! blade, so that together the dexels fill the blade.

use rayon::prelude::*;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::surface::Tangents;
use recontour_geometry::{Interval, V3};

use crate::part::WeldPart;
use crate::part::airfoil::{Airfoil, OVERRUN_MM};

/// The spacing of the grid's rows along the span.
pub const ROW_MM: f64 = 0.25;

/// A grid over the airfoil, with rows at equal steps of `s` and columns at equal steps of `t`. Cells are numbered row
/// by row from the root. The end face lies on the border between two rows.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub airfoil: &'a Airfoil,
    pub columns: usize,
    /// The number of rows up to the end face. `rows` also counts those beyond it.
    pub rows_on_blade: usize,
    pub rows: usize,
}

/// The shape of one dexel, which is a wedge where the surface is curved.
pub struct CellWedge {
    pub area_mm2: f64,
    /// The curvature of the surface across the span. It is positive where the surface is convex.
    curvature_per_mm: f64,
    /// The distance from the surface to the middle of the blade.
    pub depth_mm: f64,
}

impl CellWedge {
    /// Returns the dexel's volume in mm³ between two heights above the surface, given in millimetres.
    pub fn volume(&self, low: f64, high: f64) -> f64 {
        self.area_mm2 * (high - low) * (1.0 + 0.5 * self.curvature_per_mm * (high + low))
    }
}

impl WeldPart {
    pub fn grid(&self) -> Grid<'_> {
        Grid::new(&self.airfoil)
    }
}

impl<'a> Grid<'a> {
    pub fn new(airfoil: &'a Airfoil) -> Self {
        let rows_on_blade = (airfoil.levels.length() / ROW_MM) as usize;
        Self {
            airfoil,
            columns: airfoil.columns,
            rows_on_blade,
            rows: rows_on_blade + (OVERRUN_MM / ROW_MM) as usize - 1,
        }
    }

    pub fn cells(&self) -> usize {
        self.rows * self.columns
    }

    pub fn is_on_blade(&self, cell: usize) -> bool {
        cell / self.columns < self.rows_on_blade
    }

    /// Converts `s` and `t` to a fractional row and column.
    fn coordinates(&self, s: f64, t: f64) -> (f64, f64) {
        ((s - self.airfoil.levels.high) / ROW_MM + self.rows_on_blade as f64, t.rem_euclid(1.0) * self.columns as f64)
    }

    pub fn cell(&self, s: f64, t: f64) -> Option<usize> {
        let (row, column) = self.coordinates(s, t);
        (0.0..self.rows as f64).contains(&row).then(|| row as usize * self.columns + column as usize % self.columns)
    }

    /// Returns the `s` and `t` of a cell's centre.
    pub fn middle(&self, cell: usize) -> (f64, f64) {
        let row = (cell / self.columns) as f64 + 0.5;
        let column = (cell % self.columns) as f64 + 0.5;
        (self.airfoil.levels.high + (row - self.rows_on_blade as f64) * ROW_MM, column / self.columns as f64)
    }

    pub fn unrolled(&self, cell: usize) -> [f64; 3] {
        let (s, t) = self.middle(cell);
        self.airfoil.unrolled(s, t)
    }

    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let row = cell - cell % self.columns;
        let width = self.columns;
        let above = Some(cell + width).filter(|&above| above < self.cells());
        [cell.checked_sub(width), above, Some(row + (cell + 1) % width), Some(row + (cell + width - 1) % width)]
            .into_iter()
            .flatten()
    }

    /// Interpolates `values`, which has one entry for each cell, bilinearly between the cells' centres.
    pub fn read(&self, values: &[f64], s: f64, t: f64) -> f64 {
        let (row, column) = self.coordinates(s, t);
        let row = (row - 0.5).clamp(0.0, self.rows as f64 - 1.001);
        let column = column - 0.5 + self.columns as f64;
        let along_row = |row: usize| {
            let [a, b] = [0, 1].map(|next| values[row * self.columns + (column as usize + next) % self.columns]);
            Interval::new(a, b).at(column.fract())
        };
        Interval::new(along_row(row as usize), along_row(row as usize + 1)).at(row.fract())
    }

    /// Returns each cell's distance from the nearest marked cell, in millimetres and capped at `most`. Distance along
    /// the span is multiplied by `weight`.
    pub fn distances(&self, marked: &[bool], weight: f64, most: f64) -> Vec<f64> {
        let place = |cell: usize| {
            let [s, x, y] = self.unrolled(cell);
            [weight * s, x, y]
        };
        let rim = (0..self.cells()).filter(|&cell| marked[cell] && self.neighbours(cell).any(|next| !marked[next]));
        let rim: Vec<[f64; 3]> = rim.map(place).collect();
        let index = PointIndex::new(&rim);
        let near = Interval::around(rim.iter().map(|at| at[0])).grown(most);
        let distance = |cell: usize| match weight * self.middle(cell).0 {
            _ if marked[cell] => 0.0,
            s if near.contains(s) => index.nearest(place(cell)).map_or(most, |(_, distance)| distance.min(most)),
            _ => most,
        };
        (0..self.cells()).into_par_iter().map(distance).collect()
    }

    /// Dilates a mask: returns the marked cells together with all cells within `by` millimetres of one.
    pub fn grown(&self, marked: &[bool], by: f64) -> Vec<bool> {
        self.distances(marked, 1.0, 1.1 * by).into_iter().map(|distance| distance <= by + 1e-6).collect()
    }

    pub fn shrunk(&self, marked: &[bool], by: f64) -> Vec<bool> {
        let others: Vec<bool> = marked.iter().map(|is| !is).collect();
        self.grown(&others, by).into_iter().map(|is| !is).collect()
    }

    /// Returns the range of `s` that the centres of the marked cells cover.
    pub fn extent(&self, marked: &[bool]) -> Interval {
        Interval::around((0..self.cells()).filter(|&cell| marked[cell]).map(|cell| self.middle(cell).0))
    }

    /// Returns the shape of each dexel in one row.
    pub fn wedges(&self, row: usize) -> Vec<CellWedge> {
        let s = self.middle(row * self.columns).0;
        let step = 1.0 / self.columns as f64;
        let at = |column: f64| self.airfoil.chart.surface.tangents(s, column * step);
        let middles: Vec<Tangents> = (0..self.columns).map(|column| at(column as f64 + 0.5)).collect();
        let outline: Vec<V3> = (0..4 * self.columns).map(|quarter| at(0.25 * quarter as f64 + 0.125).point).collect();
        let wedge = |(column, on): (usize, &Tangents)| {
            let normal = on.normal();
            let along = on.along.normalize();
            let across = normal.cross(&along);
            let turn = (at(column as f64 + 1.0).normal() - at(column as f64).normal()).dot(&across);
            // The depth is the radius of the largest circle that touches the surface here and stays inside the section.
            let radius = |other: V3| {
                let away = other - on.point;
                let away = away - along * away.dot(&along);
                Some(-0.5 * away.norm_squared() / away.dot(&normal)).filter(|&radius| radius > 0.0)
            };
            let depth_mm = outline.iter().copied().filter_map(radius).reduce(f64::min).unwrap_or(0.0);
            let width = on.across.dot(&across) * step;
            CellWedge { area_mm2: width * on.along.norm() * ROW_MM, curvature_per_mm: turn / width, depth_mm }
        };
        middles.iter().enumerate().map(wedge).collect()
    }
}
