//! Checks a scan's views against each other where they show the same surface.
//!
//! Points of each view are looked up in the raster of each other one, which gives their distance along
//! the normal. The offsets that close those distances are found by least absolute deviations, with the
//! first view held. An offset shows only in directions in which the shared normals vary; in the others,
//! such as along a straight edge, none is applied. A nose that is too sharp for the sensor's pitch gives no
//! offset, but its views must still meet.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::stats::median;

use super::strip::Strip;

/// The cosine of the steepest incidence at which a point is compared.
const MAX_INCIDENCE_COS: f64 = 0.42;
/// At most this many rows of a strip are compared.
const ROWS: usize = 200;
/// Between two columns the surface may stray this far from their chord, or it is not resolved.
const MAX_SAG_MM: f64 = 0.006;
/// A smaller offset is as likely the error of this check as of the calibration.
const LEAST_APPLIED_OFFSET_MM: f64 = 0.005;
/// A view with fewer shared points is not checked.
const QUORUM: usize = 100;
/// A direction shows if the normals' mean square along it is at least this.
const LEAST_OBSERVABILITY: f64 = 0.005;
/// Distances below this are noise, and weigh alike.
const NOISE_MM: f64 = 0.004;

/// What the check says of one view.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    /// What would bring it onto the first.
    pub offset: V3,
    /// The median of all views' offsets. The first view may be the one that lies aside, so they are brought onto this.
    pub usual: V3,
    /// The median distance that is left; nothing if it shares too little with the others.
    pub misfit: Option<f64>,
    /// The root mean square of the distances that the offsets close.
    pub closed: f64,
}

impl Agreement {
    /// What is added to its points. On a thin nose the shared normals differ little, so a slight bias in the distances
    /// passes for a large offset. One counts only if it closes distances that stand well out of their scatter.
    pub fn correction(&self) -> V3 {
        let stands_out = self.closed > NOISE_MM.max(2.0 * self.misfit.unwrap_or(0.0));
        let offset = self.offset - self.usual;
        if stands_out && offset.norm() > LEAST_APPLIED_OFFSET_MM { offset } else { V3::zeros() }
    }
}

/// A point of one view lies `distance` outside the surface of the other.
struct Match {
    views: [usize; 2],
    normal: V3,
    distance: f64,
}

impl Match {
    fn left(&self, changes: &DVector<f64>) -> f64 {
        let [own, other] = self.views.map(|view| changes.fixed_rows::<3>(3 * view).dot(&self.normal));
        self.distance + own - other
    }
}

/// One result for each of the offsets that are `given` already. `fine` strips show the middle of some views again.
pub fn compare(strips: &[Strip], fine: &[Strip], given: &[V3]) -> Vec<Agreement> {
    let mut agreements = vec![Agreement::default(); given.len()];
    for _ in 0..4 {
        let offsets: Vec<V3> = given.iter().zip(&agreements).map(|(given, found)| given + found.offset).collect();
        let mut matches = matches(strips, &offsets, MAX_SAG_MM, ROWS);
        let shared = |matches: &[Match], view: usize| matches.iter().filter(|one| one.views.contains(&view)).count();
        let checked: Vec<bool> = (0..given.len()).map(|view| shared(&matches, view) >= QUORUM).collect();
        matches.retain(|one| one.views.iter().all(|&view| checked[view]));
        let changes = solve(&matches, given.len());
        for (view, agreement) in agreements.iter_mut().enumerate() {
            let left = matches.iter().filter(|one| one.views.contains(&view)).map(|one| one.left(&changes).abs());
            agreement.misfit = median(&mut left.collect::<Vec<f64>>());
            agreement.offset += changes.fixed_rows::<3>(3 * view);
        }
        for view in 0..given.len() {
            let closed =
                |one: &Match| (agreements[one.views[0]].offset - agreements[one.views[1]].offset).dot(&one.normal);
            let squares: f64 =
                matches.iter().filter(|one| one.views.contains(&view)).map(|one| closed(one).powi(2)).sum();
            agreements[view].closed = (squares / shared(&matches, view).max(1) as f64).sqrt();
        }
        if changes.iter().all(|change| change.abs() < 0.002) {
            break;
        }
    }
    if agreements.iter().any(|agreement| agreement.misfit.is_none()) {
        let offsets: Vec<V3> = given.iter().zip(&agreements).map(|(given, found)| given + found.offset).collect();
        // On a sharp nose only a line here and there has a point that two views share, so every line counts.
        let rough = [strips, fine].map(|strips| matches(strips, &offsets, f64::INFINITY, usize::MAX));
        for (view, agreement) in agreements.iter_mut().enumerate().filter(|(_, agreement)| agreement.misfit.is_none()) {
            let mut distances: Vec<f64> =
                rough.iter().flatten().filter(|one| one.views.contains(&view)).map(|one| one.distance.abs()).collect();
            agreement.misfit = median(&mut distances).filter(|_| distances.len() >= QUORUM);
        }
    }
    if agreements.len() > 2 {
        let along = |axis: usize| median(&mut agreements.iter().map(|view| view.offset[axis]).collect::<Vec<f64>>());
        let usual = V3::from_fn(|axis, _| along(axis).unwrap_or(0.0));
        agreements.iter_mut().for_each(|view| view.usual = usual);
    }
    agreements
}

fn matches(strips: &[Strip], offsets: &[V3], max_sag: f64, most_rows: usize) -> Vec<Match> {
    let of_strip = |strip: &Strip| {
        let rows = (0..strip.lines.len()).step_by(strip.lines.len().div_ceil(most_rows));
        let facets =
            rows.flat_map(|row| (0..strip.columns()).filter_map(move |column| strip.facet(row, column, max_sag)));
        let mut found = Vec::new();
        for (point, normal) in facets.filter(|(_, normal)| normal.dot(&strip.outlook()) > MAX_INCIDENCE_COS) {
            for other in strips.iter().filter(|other| other.view() != strip.view()) {
                let (views, facing) = ([strip.view(), other.view()], normal.dot(&other.outlook()));
                let height = (facing > MAX_INCIDENCE_COS)
                    .then(|| other.height_above(point + offsets[views[0]] - offsets[views[1]], max_sag));
                found.extend(height.flatten().map(|height| Match { views, normal, distance: height * facing }));
            }
        }
        found
    };
    strips.par_iter().flat_map_iter(of_strip).collect()
}

/// The change of each view's offset, as three rows per view.
fn solve(matches: &[Match], views: usize) -> DVector<f64> {
    let mut changes = DVector::zeros(3 * views);
    for _ in 0..if matches.is_empty() { 0 } else { 8 } {
        let (mut normal, mut right) = (DMatrix::zeros(3 * views, 3 * views), DVector::zeros(3 * views));
        let mut totals = vec![0.0; views];
        for one in matches {
            let weight = one.left(&changes).abs().max(NOISE_MM).recip();
            let free = || one.views.into_iter().zip([1.0, -1.0]).filter(|&(view, _)| view > 0);
            for (i, sign) in free() {
                totals[i] += weight;
                right.fixed_rows_mut::<3>(3 * i).axpy(-sign * weight * one.distance, &one.normal, 1.0);
                for (j, other) in free() {
                    normal.fixed_view_mut::<3, 3>(3 * i, 3 * j).ger(
                        sign * other * weight,
                        &one.normal,
                        &one.normal,
                        1.0,
                    );
                }
            }
        }
        let scales = DVector::from_fn(3 * views, |row, _| totals[row / 3].max(1.0).sqrt().recip());
        let scaled = normal.component_mul(&(&scales * scales.transpose()));
        if let Ok(solution) = scaled.svd(true, true).solve(&right.component_mul(&scales), LEAST_OBSERVABILITY) {
            changes = solution.component_mul(&scales);
        }
    }
    changes
}
