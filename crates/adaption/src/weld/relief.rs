//! A scan as heights above the located model, one for each cell of the grid.

use std::num::NonZero;

use rayon::prelude::*;
use recontour_geometry::chart::Foot;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::{median, subsample};
use recontour_geometry::{V2, V3};

use super::grid::Grid;
use super::location::{END_BAND_MM, Location};

/// A point that stands higher than this above the model is not part of a weld, and is ignored.
pub const HIGHEST_MM: f64 = 3.0;
/// At the blade's tip, a point that lies this far inside the flanks belongs to the end face.
const INSIDE_MM: f64 = 0.08;
/// A sample's height is the median of up to this many nearest cells, of those within this distance in millimetres.
const NEIGHBOURS: (NonZero<usize>, f64) = (NonZero::<usize>::MIN.saturating_add(8), 0.8);
/// A cell that has no sample within this distance has no height.
const REACH_MM: f64 = 4.0;
const MAX_POINTS: usize = 1_500_000;

#[derive(Clone, Copy)]
pub struct ReliefSample {
    /// The sample's position in the scan's frame.
    pub point: V3,
    pub s: f64,
    pub t: f64,
    pub height_mm: f64,
}

/// One measured point, as it was first projected onto the model. [`Relief::relocate`] does not update it.
pub struct ReliefPoint {
    pub cell: usize,
    pub s: f64,
    /// The arc length round the section from the leading edge.
    pub arc_mm: f64,
    pub height_mm: f64,
    /// The point's height above the height of its cell. This stays valid when the samples' heights are measured again.
    pub above_cell_mm: f64,
}

pub struct Relief {
    /// All measured points that lie on the flanks, sorted by rising `s`.
    pub points: Vec<ReliefPoint>,
    /// At most one sample for each cell. Median filtering has removed reflections and some of the noise.
    pub samples: Vec<ReliefSample>,
    /// For each cell, the index of the nearest sample and its distance in millimetres.
    nearest: Vec<Option<(usize, f64)>>,
    /// The points of the end face or the weld on it, in the scan's frame.
    pub on_tip: Vec<V3>,
}

/// Projects the points onto the located model. For each point that lies over the grid, returns its cell, the point in
/// the scan's frame, and its foot on the airfoil.
pub fn project(grid: Grid, location: &Location, points: &[V3]) -> Vec<(usize, V3, Foot)> {
    let projected = |&point: &V3| {
        let foot = grid.airfoil.foot(location.to_model(point));
        let beyond_mm = foot.s - grid.airfoil.levels.high;
        let is_in_pocket = grid.airfoil.pocket.is_some_and(|pocket| pocket.holds(foot.height_mm, beyond_mm));
        let is_over = foot.s > grid.airfoil.levels.low && foot.height_mm < HIGHEST_MM && !is_in_pocket;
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

    /// Measures the samples' heights again, after the model's location has changed a little.
    pub fn relocate(&mut self, grid: Grid, location: &Location) {
        self.samples.par_iter_mut().for_each(|sample| {
            let foot = grid.airfoil.chart.foot_near(location.to_model(sample.point), V2::new(sample.s, sample.t));
            (sample.s, sample.t, sample.height_mm) = (foot.s, foot.t.rem_euclid(1.0), foot.height_mm);
        });
    }

    pub fn height(&self, cell: usize) -> Option<f64> {
        self.nearest[cell].map(|(sample, _)| self.samples[sample].height_mm)
    }

    /// Returns the distance from a cell to the nearest sample, in millimetres and capped at `REACH_MM`.
    pub fn gap(&self, cell: usize) -> f64 {
        self.nearest[cell].map_or(REACH_MM, |(_, distance)| distance)
    }
}
