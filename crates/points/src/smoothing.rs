//! An adaptive bilateral filter.
//!
//! Each point moves along its normal to a mean of its neighbours, weighted by their distance and by their height. Both
//! widths come from the cloud: its spacing there, and its noise. Where the neighbours scatter about their plane by more
//! than noise does, they lie on an edge or a nose, and the move fades out.

use crate::neighbours::Near;
use crate::plane::{plane_of, widened};
use crate::tree::Tree;
use crate::{Cloud, Progress};

/// A point's move fades from full to none between these ratios of the local RMS scatter to the cloud's noise.
const FADE: [f64; 2] = [1.4, 2.0];
/// The standard deviation of the Gaussian weight for a neighbour's height, as a multiple of the cloud's noise.
const HEIGHT: f64 = 4.0;

impl Cloud {
    /// Smooths each point over its `count` nearest neighbours. Returns the cloud's noise in millimetres, which is the
    /// median RMS scatter of the neighbourhoods about their planes.
    pub fn smooth(&mut self, count: usize, progress: Progress) -> f64 {
        let tree = Tree::new(&self.points);
        let mut scatters = tree.each(count, &|done| progress(0.4 * done), |near| plane_of(near).scatter as f32);
        let Some(middle) = scatters.len().checked_sub(1).map(|last| last / 2) else { return 0.0 };
        let noise = f64::from(*scatters.select_nth_unstable_by(middle, f32::total_cmp).1).sqrt().max(1e-6);
        drop(scatters);
        let moved = |near: &[Near]| -> [f32; 3] {
            let plane = plane_of(near);
            let reach = near.iter().map(|one| one.distance).fold(1e-12, f32::max);
            let mut sum = 0.0;
            let mut total = 0.0;
            for one in near {
                let height = widened(one.offset).dot(&plane.normal) as f32;
                let weight = (-one.distance / reach - 0.5 * (height / (HEIGHT * noise) as f32).powi(2)).exp();
                (sum, total) = (sum + weight * height, total + weight);
            }
            let strength = ((FADE[1] - plane.scatter.sqrt() / noise) / (FADE[1] - FADE[0])).clamp(0.0, 1.0);
            (plane.normal * strength * f64::from(sum / total)).cast().into()
        };
        let moves = tree.each(count, &|done| progress(0.4 + 0.6 * done), moved);
        self.points.iter_mut().zip(moves).for_each(|(point, by)| *point += widened(by));
        noise
    }
}
