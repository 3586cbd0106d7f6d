//! Checks a scan's views against each other where they show the same surface.
//!
//! Points of each view are looked up in the raster of every other view, which gives their distance along the surface
//! normal. The offsets that remove those distances are found by least absolute deviations, with the first view held
//! fixed. An offset is observable only in directions in which the shared normals vary. In other directions, such as
//! along a straight edge, no offset is applied. A nose that is too sharp for the sensor's pitch gives no offset, but
//! its views must still overlap.
//!
//! The distances do not tell which view is right. If moving one view alone removes them all, that view is moved.
//! Otherwise all views are moved onto their median.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::stats::median;

use super::strip::Strip;

/// At most this many rows of a strip are compared.
const ROWS: usize = 200;
/// The most that the surface may deviate from the straight line between two columns. A surface that deviates more is
/// not resolved by the sensor's pitch.
const MAX_SAG_MM: f64 = 0.006;
/// A smaller offset is not applied, since it is as likely to be an error of this check as of the calibration.
const LEAST_APPLIED_OFFSET_MM: f64 = 0.005;
/// A view with fewer shared points is not checked.
const QUORUM: usize = 100;
/// A direction is observable if the mean square of the normals' components along it is at least this.
const LEAST_OBSERVABILITY: f64 = 0.005;
/// Distances below this are noise, and all get the same weight.
const NOISE_MM: f64 = 0.004;

/// Moving one view alone explains the distances if no view's misfit is then more than this many times its misfit with
/// all views free to move.
const EXPLAINS_RATIO: f64 = 1.05;

/// What the check says of one view.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    /// The shift that would bring this view onto the first view, in millimetres in the workpiece frame.
    pub offset: V3,
    /// The `offset` of the views that are taken to be right. All views are brought onto those, since the first view may
    /// itself be displaced.
    pub usual: V3,
    /// The median distance from the other views that remains after the offsets. It is `None` if this view shares too
    /// few points with them.
    pub misfit_mm: Option<f64>,
    /// The root mean square of the distances that the offsets remove.
    pub closed_mm: f64,
}

impl Agreement {
    /// Returns the shift that is added to this view's points, in millimetres.
    ///
    /// On a thin nose the shared normals differ little, so a slight bias in the distances can look like a large offset.
    /// An offset is therefore applied only if the distances that it removes stand well out from their scatter.
    pub fn correction(&self) -> V3 {
        let stands_out = self.closed_mm > NOISE_MM.max(2.0 * self.misfit_mm.unwrap_or(0.0));
        let offset = self.offset - self.usual;
        if stands_out && offset.norm() > LEAST_APPLIED_OFFSET_MM { offset } else { V3::zeros() }
    }
}

/// A point of the view `views[0]` that lies `distance_mm` outside the surface of the view `views[1]`.
struct Match {
    views: [usize; 2],
    normal: V3,
    distance_mm: f64,
}

impl Match {
    fn left(&self, changes: &DVector<f64>) -> f64 {
        let [own, other] = self.views.map(|view| changes.fixed_rows::<3>(3 * view).dot(&self.normal));
        self.distance_mm + own - other
    }
}

/// Compares the views, and returns one result for each. `given` holds the offset that each view has already. The `fine`
/// strips show the middle of some views a second time.
pub fn compare(strips: &[Strip], fine: &[Strip], given: &[V3]) -> Vec<Agreement> {
    let mut agreements = vec![Agreement::default(); given.len()];
    for _ in 0..4 {
        let offsets: Vec<V3> = given.iter().zip(&agreements).map(|(given, found)| given + found.offset).collect();
        let mut matches = matches(strips, &offsets, MAX_SAG_MM, ROWS);
        let shared = |matches: &[Match], view: usize| matches.iter().filter(|one| one.views.contains(&view)).count();
        let checked: Vec<bool> = (0..given.len()).map(|view| shared(&matches, view) >= QUORUM).collect();
        matches.retain(|one| one.views.iter().all(|&view| checked[view]));
        let changes = solve(&matches, given.len(), |view| view > 0);
        for (view, agreement) in agreements.iter_mut().enumerate() {
            let left = matches.iter().filter(|one| one.views.contains(&view)).map(|one| one.left(&changes).abs());
            agreement.misfit_mm = median(&mut left.collect::<Vec<f64>>());
            agreement.offset += changes.fixed_rows::<3>(3 * view);
        }
        for view in 0..given.len() {
            let closed =
                |one: &Match| (agreements[one.views[0]].offset - agreements[one.views[1]].offset).dot(&one.normal);
            let squares: f64 =
                matches.iter().filter(|one| one.views.contains(&view)).map(|one| closed(one).powi(2)).sum();
            agreements[view].closed_mm = (squares / shared(&matches, view).max(1) as f64).sqrt();
        }
        if changes.iter().all(|change| change.abs() < 0.002) {
            break;
        }
    }
    if agreements.iter().any(|agreement| agreement.misfit_mm.is_none()) {
        let offsets: Vec<V3> = given.iter().zip(&agreements).map(|(given, found)| given + found.offset).collect();
        // On a sharp nose only a few lines have a point that two views share, so every line is searched.
        let rough = [strips, fine].map(|strips| matches(strips, &offsets, f64::INFINITY, usize::MAX));
        for (view, agreement) in
            agreements.iter_mut().enumerate().filter(|(_, agreement)| agreement.misfit_mm.is_none())
        {
            let mut distances: Vec<f64> = rough
                .iter()
                .flatten()
                .filter(|one| one.views.contains(&view))
                .map(|one| one.distance_mm.abs())
                .collect();
            agreement.misfit_mm = median(&mut distances).filter(|_| distances.len() >= QUORUM);
        }
    }
    if agreements.len() > 2 {
        let along = |axis: usize| median(&mut agreements.iter().map(|view| view.offset[axis]).collect::<Vec<f64>>());
        let usual = V3::from_fn(|axis, _| along(axis).unwrap_or(0.0));
        for view in agreements.iter_mut() {
            view.usual = usual;
        }
        blame_one_view(strips, given, &mut agreements);
    }
    agreements
}

/// Gives the whole correction to a single view, if moving that view alone explains all the distances.
///
/// A direction that is not observable for a view counts as 0 in the median. So the median alone could spread one view's
/// error over the views that are right.
fn blame_one_view(strips: &[Strip], given: &[V3], agreements: &mut [Agreement]) {
    if agreements.iter().all(|view| view.correction() == V3::zeros()) {
        return;
    }
    let offsets: Vec<V3> = given.iter().zip(&*agreements).map(|(given, found)| given + found.offset).collect();
    let mut matches = matches(strips, &offsets, MAX_SAG_MM, ROWS);
    for one in &mut matches {
        let [own, other] = one.views.map(|view| agreements[view].offset);
        one.distance_mm -= (own - other).dot(&one.normal);
    }
    let Some((culprit, correction)) = single_offset(&matches, agreements.len()) else { return };
    let usual = if culprit == 0 { -correction } else { V3::zeros() };
    for (view, agreement) in agreements.iter_mut().enumerate() {
        agreement.offset = if view == culprit { usual + correction } else { usual };
        agreement.usual = usual;
    }
}

/// Finds a view whose offset alone removes the distances as well as offsets of all views would. Returns that view and
/// its offset. If several views qualify, the one with the smallest offset is chosen.
fn single_offset(matches: &[Match], views: usize) -> Option<(usize, V3)> {
    let misfit = |view: usize, changes: &DVector<f64>| {
        matches.iter().filter(|one| one.views.contains(&view)).map(|one| one.left(changes).abs()).sum::<f64>()
    };
    let all_moved = solve(matches, views, |view| view > 0);
    let alone = |culprit: usize| {
        let changes = solve(matches, views, |view| view == culprit);
        let explains = (0..views).all(|view| misfit(view, &changes) <= EXPLAINS_RATIO * misfit(view, &all_moved));
        explains.then(|| (culprit, changes.fixed_rows::<3>(3 * culprit).into_owned()))
    };
    (0..views).filter_map(alone).min_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))
}

fn matches(strips: &[Strip], offsets: &[V3], max_sag: f64, most_rows: usize) -> Vec<Match> {
    let of_strip = |strip: &Strip| {
        let rows = (0..strip.lines.len()).step_by(strip.lines.len().div_ceil(most_rows));
        let facets =
            rows.flat_map(|row| (0..strip.columns()).filter_map(move |column| strip.facet(row, column, max_sag)));
        let least_facing = strip.least_facing();
        let mut found = Vec::new();
        for (point, normal) in facets.filter(|(_, normal)| normal.dot(&strip.outlook()) > least_facing) {
            for other in strips.iter().filter(|other| other.view() != strip.view()) {
                let views = [strip.view(), other.view()];
                let facing = normal.dot(&other.outlook());
                let height = (facing > least_facing)
                    .then(|| other.height_above(point + offsets[views[0]] - offsets[views[1]], max_sag));
                found.extend(height.flatten().map(|height| Match { views, normal, distance_mm: height * facing }));
            }
        }
        found
    };
    strips.par_iter().flat_map_iter(of_strip).collect()
}

/// Solves for the change of each view's offset, as three rows per view, by iteratively reweighted least squares. Only
/// the views for which `is_free` holds may change.
fn solve(matches: &[Match], views: usize, is_free: impl Fn(usize) -> bool) -> DVector<f64> {
    let mut changes = DVector::zeros(3 * views);
    for _ in 0..if matches.is_empty() { 0 } else { 8 } {
        let mut normal = DMatrix::zeros(3 * views, 3 * views);
        let mut right = DVector::zeros(3 * views);
        let mut totals = vec![0.0; views];
        for one in matches {
            let weight = one.left(&changes).abs().max(NOISE_MM).recip();
            let free = || one.views.into_iter().zip([1.0, -1.0]).filter(|&(view, _)| is_free(view));
            for (i, sign) in free() {
                totals[i] += weight;
                right.fixed_rows_mut::<3>(3 * i).axpy(-sign * weight * one.distance_mm, &one.normal, 1.0);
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The first side view shares only the flat top with the first view, and the second a shoulder too.
    fn matches_with(errors: [V3; 3]) -> Vec<Match> {
        let one = |i: u32| {
            let (view, angle) = if i.is_multiple_of(2) { (1, 0.0) } else { (2, 0.004 * f64::from(i)) };
            let normal = V3::new(0.0, angle.sin(), angle.cos());
            let noise = 0.003 * f64::from(7 * i).sin();
            Match { views: [view, 0], normal, distance_mm: (errors[view] - errors[0]).dot(&normal) + noise }
        };
        (0..200).map(one).collect()
    }

    #[test]
    fn the_one_view_that_lies_aside_is_found_though_another_does_not_show_its_direction() {
        let error = V3::new(0.0, 0.014, -0.019);
        for culprit in [0, 2] {
            let errors = [0, 1, 2].map(|view| if view == culprit { error } else { V3::zeros() });
            let (view, correction) = single_offset(&matches_with(errors), 3).unwrap();
            assert!(view == culprit && (correction + error).norm() < 0.002, "{view} {correction}");
        }
        assert!(single_offset(&matches_with([V3::zeros(), -error, error]), 3).is_none());
    }
}
