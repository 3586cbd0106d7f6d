//! Euclidean clustering: two points are of one cluster if steps no longer than a gap lead from one to the other.
//!
//! The grid's cubes have the gap as their diagonal, so all points in one cube belong together. Only whole cubes then
//! need to be joined.

use rayon::prelude::*;
use recontour_geometry::voxels::VoxelGrid;

use crate::tree::Tree;
use crate::{Cloud, Progress, V3};

/// Whether any point of `some` lies within `gap` of any point of `others`.
fn meet(some: &[V3], others: &[V3], gap: f64) -> bool {
    let is_near = |a: &V3, b: &V3| (a - b).norm_squared() <= gap * gap;
    if some.len().min(others.len()) < 256 {
        return some.iter().any(|a| others.iter().any(|b| is_near(a, b)));
    } else if some.iter().zip(others).any(|(a, b)| is_near(a, b)) {
        return true;
    }
    // Comparing all pairs of two crowded cubes that do not meet would take quadratic time, so a tree is used.
    let tree = Tree::new(others);
    let mut found = Vec::new();
    some.iter().any(|a| {
        tree.nearest(tree.place(*a), 1, (1.001 * gap * gap) as f32, &mut found);
        found.iter().any(|(_, nearest)| is_near(a, &others[nearest.number as usize]))
    })
}

/// Returns the label of each point's cluster. Labels start at 0, and are not consecutive.
pub fn label(points: &[V3], gap: f64, progress: Progress) -> Vec<u32> {
    let cells = VoxelGrid::new(points, gap / 3_f64.sqrt());
    let starts = cells.starts(points.len());
    let count = starts.len() - 1;
    let [along_x, along_y] = cells.strides;
    // The points are copied into cube order first. Fetched one by one as they are compared, the points of a large cloud
    // would each miss the cache.
    let sorted: Vec<V3> = (0..points.len()).into_par_iter().map(|place| points[cells.number(place)]).collect();
    let members = |cube: usize| &sorted[starts[cube]..starts[cube + 1]];
    // The cubes are joined in a union-find structure, in which each cube points towards its cluster's root.
    let mut parents: Vec<u32> = (0..count as u32).collect();
    let root = |parents: &mut [u32], mut cube: usize| {
        while parents[cube] as usize != cube {
            parents[cube] = parents[parents[cube] as usize];
            cube = parents[cube] as usize;
        }
        cube
    };
    // Adjacent cubes are tried first. After that, few of the cubes that are two steps apart are still unjoined.
    for reach in [1, 2] {
        let rows = (0..=reach)
            .flat_map(|x| (0..=2 * reach).map(move |y| (x * along_x + y * along_y).checked_sub(reach * along_y)));
        // The cubes' keys rise, so the search for each row of neighbours resumes where it stopped for the last cube.
        let mut rows: Vec<(u128, usize)> = rows.flatten().map(|offset| (offset, 0)).collect();
        for cube in 0..count {
            let key = cells.key(starts[cube]);
            for (offset, first) in &mut rows {
                while *first < count && cells.key(starts[*first]) + reach < key + *offset {
                    *first += 1;
                }
                for other in (*first..count).take_while(|&other| cells.key(starts[other]) <= key + *offset + reach) {
                    let [own, its] = [cube, other].map(|cube| root(&mut parents, cube));
                    if own != its && meet(members(cube), members(other), gap) {
                        parents[own.max(its)] = own.min(its) as u32;
                    }
                }
            }
            if cube % 65_536 == 0 {
                progress(0.5 * (reach as f64 - 1.0 + cube as f64 / count as f64));
            }
        }
    }
    let mut labels = vec![0; points.len()];
    for cube in 0..count {
        let label = root(&mut parents, cube) as u32;
        (starts[cube]..starts[cube + 1]).for_each(|place| labels[cells.number(place)] = label);
    }
    labels
}

impl Cloud {
    /// Removes each cluster that has fewer than `share` times the points of the largest. `gap` is the longest step
    /// within a cluster. Returns the number of points removed.
    pub fn remove_small_clusters(&mut self, gap: f64, share: f64, progress: Progress) -> usize {
        let labels = label(&self.points, gap, progress);
        let mut sizes = vec![0_u32; self.points.len()];
        for &label in labels.iter() {
            sizes[label as usize] += 1;
        }
        let least = share * f64::from(sizes.iter().copied().max().unwrap_or(0));
        self.keep(&labels.iter().map(|&label| f64::from(sizes[label as usize]) >= least).collect::<Vec<bool>>())
    }
}
