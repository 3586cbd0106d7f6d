//! A scan as heights above the located model, one for each cell of the grid.

use std::num::NonZero;

use rayon::prelude::*;
use recontour_geometry::chart::Foot;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::{median, subsample};
use recontour_geometry::{V2, V3};

use super::grid::Grid;
use super::location::{END_BAND_MM, Location};

/// What stands higher than this is no weld.
pub const HIGHEST_MM: f64 = 3.0;
/// At the tip, what lies this far inside the flanks is of the end face.
const INSIDE_MM: f64 = 0.08;
/// A sample takes the median height of this many, if they lie within this distance.
const NEIGHBOURS: (NonZero<usize>, f64) = (NonZero::<usize>::MIN.saturating_add(8), 0.8);
/// A cell with no sample this near has no height at all.
const REACH_MM: f64 = 4.0;
const MAX_POINTS: usize = 1_500_000;

#[derive(Clone, Copy)]
pub struct ReliefSample {
    /// In the scan's frame.
    pub point: V3,
    pub s: f64,
    pub t: f64,
    pub height_mm: f64,
}

/// One measured point, as it was first projected.
pub struct ReliefPoint {
    pub cell: usize,
    pub s: f64,
    /// The way round from the leading edge.
    pub arc_mm: f64,
    pub height_mm: f64,
    /// Above its cell's height, which stays true when the samples are taken anew.
    pub above_cell_mm: f64,
}

pub struct Relief {
    /// All that lie on the flanks, by rising `s`.
    pub points: Vec<ReliefPoint>,
    /// At most one for each cell, freed of reflections and of some noise.
    pub samples: Vec<ReliefSample>,
    /// For each cell: the nearest sample, and how far it is.
    nearest: Vec<Option<(usize, f64)>>,
    /// The points of the end face or the weld on it, in the scan's frame.
    pub on_tip: Vec<V3>,
}

/// The points that lie over the grid, each with its cell.
pub fn project(grid: Grid, location: &Location, points: &[V3]) -> Vec<(usize, V3, Foot)> {
    let projected = |&point: &V3| {
        let foot = grid.airfoil.foot(location.to_model(point));
        let is_over = foot.s > grid.airfoil.levels.low && foot.height_mm < HIGHEST_MM;
        Some((grid.cell(foot.s, foot.t).filter(|_| is_over)?, point, foot))
    };
    subsample(points, MAX_POINTS).par_iter().filter_map(projected).collect()
}

impl Relief {
    pub fn measure(grid: Grid, location: &Location, points: &[V3]) -> Self {
        let airfoil = grid.airfoil;
        let is_on_tip = |(_, _, foot): &(usize, V3, Foot)| {
            foot.s > airfoil.levels.high - END_BAND_MM && foot.height_mm < -INSIDE_MM
        };
        let (on_tip, mut on_flanks): (Vec<_>, Vec<_>) =
            project(grid, location, points).into_iter().partition(is_on_tip);
        on_flanks.par_sort_by(|a, b| a.0.cmp(&b.0).then(a.2.height_mm.total_cmp(&b.2.height_mm)));
        let middle = |cell: &[(usize, V3, Foot)]| {
            let [low, high] = [cell[(cell.len() - 1) / 2].2, cell[cell.len() / 2].2];
            Foot { height_mm: 0.5 * (low.height_mm + high.height_mm), ..low }
        };
        let feet: Vec<Foot> = on_flanks.chunk_by(|a, b| a.0 == b.0).map(middle).collect();
        let places: Vec<[f64; 3]> = feet.iter().map(|foot| airfoil.unrolled(foot.s, foot.t)).collect();
        let index = PointIndex::new(&places);
        let sample = |(&Foot { s, t, height_mm, .. }, &place): (&Foot, &[f64; 3])| {
            let mut near = index.several(place, NEIGHBOURS.0);
            near.retain(|&(_, distance)| distance < NEIGHBOURS.1);
            let mut heights: Vec<f64> = near.into_iter().map(|(other, _)| feet[other].height_mm).collect();
            let height_mm = median(&mut heights).filter(|_| heights.len() >= 5).unwrap_or(height_mm);
            ReliefSample { point: location.to_scan(airfoil.chart.above(s, t, height_mm)), s, t, height_mm }
        };
        let samples = feet.par_iter().zip(&places).map(sample).collect();
        let nearest = |cell: usize| index.nearest(grid.unrolled(cell)).filter(|&(_, distance)| distance < REACH_MM);
        let nearest = (0..grid.cells()).into_par_iter().map(nearest).collect();
        let on_tip = on_tip.into_iter().map(|(_, point, _)| point).collect();
        let relief = Self { points: Vec::new(), samples, nearest, on_tip };
        let point = |&(cell, _, Foot { s, t, height_mm, .. }): &(usize, V3, Foot)| {
            Some(ReliefPoint {
                cell,
                s,
                arc_mm: airfoil.arc(t),
                height_mm,
                above_cell_mm: height_mm - relief.height(cell)?,
            })
        };
        let mut points: Vec<ReliefPoint> = on_flanks.par_iter().filter_map(point).collect();
        points.par_sort_by(|a, b| a.s.total_cmp(&b.s));
        Self { points, ..relief }
    }

    /// Takes the heights anew, above a model that has moved a little.
    pub fn relocate(&mut self, grid: Grid, location: &Location) {
        self.samples.par_iter_mut().for_each(|sample| {
            let foot = grid.airfoil.chart.foot_near(location.to_model(sample.point), V2::new(sample.s, sample.t));
            (sample.s, sample.t, sample.height_mm) = (foot.s, foot.t.rem_euclid(1.0), foot.height_mm);
        });
    }

    pub fn height(&self, cell: usize) -> Option<f64> {
        self.nearest[cell].map(|(sample, _)| self.samples[sample].height_mm)
    }

    /// From a cell to the nearest measurement.
    pub fn gap(&self, cell: usize) -> f64 {
        self.nearest[cell].map_or(REACH_MM, |(_, distance)| distance)
    }
}
