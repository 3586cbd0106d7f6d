//! Points that do not belong: those that stand alone, and those of the fixture.

use rayon::prelude::*;

use crate::tree::Tree;
use crate::{Cloud, Progress, V3};

impl Cloud {
    /// Removes statistical outliers, and returns how many. Each point's mean distance to its `count` nearest
    /// neighbours, itself among them, is computed. A point is removed if that distance exceeds the cloud's mean by more
    /// than `sigmas` standard deviations.
    pub fn remove_outliers(&mut self, count: usize, sigmas: f64, progress: Progress) -> usize {
        let means: Vec<f32> = Tree::new(&self.points)
            .each(count, progress, |near| near.iter().map(|one| one.distance.sqrt()).sum::<f32>() / near.len() as f32);
        let all = means.iter().copied().map(f64::from);
        let total = means.len() as f64;
        let mean = all.clone().sum::<f64>() / total;
        let deviation = (all.clone().map(|own| (own - mean).powi(2)).sum::<f64>() / (total - 1.0).max(1.0)).sqrt();
        self.keep(&all.map(|own| own <= mean + sigmas * deviation).collect::<Vec<bool>>())
    }

    /// Removes all points that lie within `distance` of one of the `others`. Returns the number of points removed.
    pub fn remove_near(&mut self, others: &[V3], distance: f64) -> usize {
        let tree = Tree::new(others);
        let is_clear = |found: &mut Vec<_>, &point: &V3| {
            tree.nearest(tree.place(point), 1, distance.powi(2) as f32, found);
            found.is_empty()
        };
        self.keep(&self.points.par_iter().map_init(Vec::new, is_clear).collect::<Vec<bool>>())
    }
}
