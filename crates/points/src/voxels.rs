//! Voxel reduction.

use rayon::prelude::*;
use recontour_geometry::voxels::VoxelGrid;

use crate::plane::widened;
use crate::{Cloud, V3};

impl Cloud {
    /// Replaces the points in each cube of side `edge` by their mean. Filled points count only in a cube that has no
    /// measured point.
    pub fn reduce(&mut self, edge: f64) {
        let cells = VoxelGrid::new(&self.points, edge);
        let measured = self.measured();
        let starts = cells.starts(self.points.len());
        let mean = |ends: &[usize]| {
            // Within a cube the points' indices rise, so measured points come first.
            let numbers = (ends[0]..ends[1]).map(|place| cells.number(place));
            let first = cells.number(ends[0]);
            let numbers = numbers.filter(|&number| number < measured || first >= measured);
            let (sum, count) =
                numbers.clone().fold((V3::zeros(), 0.0), |(sum, count), i| (sum + self.points[i], count + 1.0));
            let normal = self.normals.get(first).map(|&first| {
                let alike = |normal: V3| normal * 1_f64.copysign(normal.dot(&widened(first)));
                numbers.map(|i| alike(widened(self.normals[i]))).sum::<V3>().normalize().cast().into()
            });
            (sum / count, normal, first >= measured)
        };
        let mut means: Vec<(V3, Option<[f32; 3]>, bool)> = starts.par_windows(2).map(mean).collect();
        if self.filled > 0 {
            means.sort_by_key(|&(.., is_filled)| is_filled);
        }
        *self = Self {
            points: means.iter().map(|&(point, ..)| point).collect(),
            normals: means.iter().filter_map(|&(_, normal, _)| normal).collect(),
            filled: means.iter().filter(|&&(.., is_filled)| is_filled).count(),
        };
    }
}
