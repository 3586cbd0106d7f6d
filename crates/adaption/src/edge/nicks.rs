//! Nick depth: how far the nose lies below the robust trend of its surroundings, along its normal.

use rayon::prelude::*;
use recontour_geometry::stats::running_line;
use recontour_geometry::{Interval, V2};

use super::worn::Worn;

const STEP_MM: f64 = 0.25;
/// A nick's depth is taken from the trend of the edge this far to either side.
const SURROUNDINGS_MM: f64 = 7.0;
/// The τ of the lines along which nicks are looked for: the tip, the shoulders, and between them.
const RAILS_TAU: [f64; 5] = [-1.2, -0.6, 0.0, 0.6, 1.2];

/// The nick depth at evenly spaced stations, in millimetres. A station that was not scanned has none.
pub struct Nicks {
    stretch: Interval,
    depths: Vec<Option<f64>>,
}

impl Nicks {
    pub fn find(worn: &Worn, stretch: Interval) -> Self {
        let on_rails = |s: f64| {
            let section = worn.section(s);
            let with_normal = |tau: f64| {
                let run = (section.at(tau + 0.3) - section.at(tau - 0.3)).normalize();
                section.is_scanned(tau).then(|| (section.at(tau), V2::new(-run.y, run.x)))
            };
            RAILS_TAU.into_iter().map(with_normal).collect::<Option<Vec<(V2, V2)>>>()
        };
        let sections: Vec<_> = stretch.stepped(STEP_MM).into_par_iter().map(on_rails).collect();
        let in_run = |run: &[Option<Vec<(V2, V2)>>]| {
            let mut depths = vec![None; run.len()];
            for rail in 0..RAILS_TAU.len() {
                let points: Vec<(V2, V2)> = run.iter().flatten().map(|section| section[rail]).collect();
                let [x, y] = [0, 1].map(|axis| {
                    let values: Vec<f64> = points.iter().map(|(point, _)| point[axis]).collect();
                    running_line(&values, (SURROUNDINGS_MM / STEP_MM) as usize)
                });
                for (i, (point, normal)) in points.iter().enumerate() {
                    depths[i] = Some((V2::new(x[i], y[i]) - point).dot(normal).max(depths[i].unwrap_or(0.0)));
                }
            }
            depths
        };
        Self { stretch, depths: sections.chunk_by(|a, b| a.is_some() == b.is_some()).flat_map(in_run).collect() }
    }

    /// Returns the greater depth of the two stations either side of `s`, so that no nick's floor is stepped over.
    pub fn depth(&self, s: f64) -> Option<f64> {
        let place = (s - self.stretch.low) / self.stretch.length() * (self.depths.len() - 1) as f64;
        let at = |place: f64| self.depths[(place as usize).min(self.depths.len() - 1)];
        Some(at(place.floor())?.max(at(place.ceil())?))
    }
}
