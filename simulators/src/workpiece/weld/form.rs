//! Measures a re-contoured weld, only for judging results. The true surface is compared with the bent ideal one, along
//! the ideal's normals.

use crate::geometry::{Solid, Vec3};
use crate::workpiece::Capsule;

/// The true surface is looked for this many millimetres to either side of the ideal one. Where none is found, the blade
/// counts as cut this deep.
const RANGE: f64 = 2.0;
/// The step at the weld's toe is measured between places at most this many millimetres apart.
const STEP_BASE: f64 = 1.0;

/// What is left of a weld, in millimetres. The last 0.3 mm of the flanks and edges do not count.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WeldForm {
    /// The most material that stands above the ideal blade where the weld was.
    pub left: f64,
    /// The deepest cut below the ideal blade where the weld was.
    pub cut_into_weld: f64,
    /// The deepest cut below the ideal blade elsewhere.
    pub cut_into_parent: f64,
    /// The largest difference in deviation between places up to 1 mm apart on the two sides of the weld's toe.
    pub step: f64,
    /// How far a clad tip's end face stands beyond (+) or short of (-) the nominal one, at its worst point. It is 0 for
    /// other welds.
    pub length_error: f64,
}

/// A point of the ideal blade, in the table frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Station {
    pub point: Vec3,
    pub normal: Vec3,
    /// How far the point lies inside the weld's toe, in millimetres. It is negative on the parent metal.
    pub within_toe: f64,
}

impl Station {
    fn deviation(&self, actual: &Solid) -> f64 {
        // A short search is quick, and nearly always enough.
        let nearest = |range: f64| {
            let mut nearest = None::<f64>;
            actual.each_exit(self.point - self.normal * range, self.point + self.normal * range, |share| {
                let height = (2.0 * share - 1.0) * range;
                nearest = nearest.filter(|best| best.abs() < height.abs()).or(Some(height));
            });
            nearest
        };
        nearest(0.01).or_else(|| nearest(RANGE)).unwrap_or_else(|| -self.distance(actual))
    }

    /// The distance to the nearest triangle edge of `actual`. It is used where the normal misses the surface, as it
    /// does beside a sharp corner.
    fn distance(&self, actual: &Solid) -> f64 {
        let within = |range: f64| {
            let mut least = f64::INFINITY;
            actual.any_along(self.point, self.point, range, |[a, b, c]| {
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    least = least.min(Capsule::new(from, to, 0.0).axis_distance_squared(self.point));
                }
                false
            });
            Some(least.sqrt()).filter(|least| *least <= range)
        };
        [0.01, 0.1, 0.5, RANGE].into_iter().find_map(within).unwrap_or(RANGE)
    }
}

pub(super) fn measure(wall: &[Station], end_face: &[Station], actual: &Solid) -> WeldForm {
    let measured = wall.iter().map(|station| (station, station.deviation(actual)));
    let (weld, parent): (Vec<_>, Vec<_>) = measured.partition(|(station, _)| station.within_toe > 0.0);
    let most = |side: &[(&Station, f64)], sign: f64| side.iter().map(|(_, by)| sign * by).fold(0.0, f64::max);
    let [inner, outer] = [&weld, &parent].map(|side| {
        let by_toe = side.iter().filter(|(station, _)| station.within_toe.abs() <= STEP_BASE);
        by_toe.map(|&(station, deviation)| (*station, deviation)).collect::<Vec<_>>()
    });
    let mut step = 0.0_f64;
    for (a, here) in &inner {
        for (b, there) in &outer {
            // Places on opposite flanks of a thin edge are not neighbours.
            if (here - there).abs() > step && (a.point - b.point).norm() <= STEP_BASE && a.normal.dot(&b.normal) > 0.0 {
                step = (here - there).abs();
            }
        }
    }
    let lengths = end_face.iter().map(|station| station.deviation(actual));
    WeldForm {
        left: most(&weld, 1.0),
        cut_into_weld: most(&weld, -1.0),
        cut_into_parent: most(&parent, -1.0),
        step,
        length_error: lengths.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0),
    }
}
