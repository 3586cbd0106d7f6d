//! Finds what a scan shows beside the blade: jaws, a platform, neighbouring blades.
//!
//! A scan also holds stray points, where nothing is. They lie scattered in space, while the points of a real thing lie
//! on a surface, or at least close together.

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::plane::Plane;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::voxels::VoxelGrid;

/// The scan is thinned to one point in each cube of this edge. It is half of the tool's least clearance.
const CUBE_MM: f64 = 0.5;
/// A point this near to one of the blade's own belongs to the blade.
const ON_BLADE_MM: f64 = 1.0;
/// Points count as neighbours from this distance off the blade on. Without those under `ON_BLADE_MM`, the outermost
/// stray points would form a thin shell, and pass for a surface.
const OFF_BLADE_MM: f64 = 0.5;
/// Points farther than this from the blade are out of the reach of tool and spindle.
const REACH_MM: f64 = 1000.0;
/// A cube with this many points holds something, whatever its shape.
const DENSE_POINTS: usize = 8;
/// A point lies on a surface if this many others lie within `PATCH_MM`, and all of them within `FLAT_MM` of one plane
/// as their root mean square. That finds surfaces that are scanned at up to 1.3 mm between points.
const PATCH_POINTS: usize = 12;
const PATCH_MM: f64 = 3.0;
const FLAT_MM: f64 = 0.12;
/// A thing's corners and rims are neither flat nor dense, but they lie this near to a place that is.
const RIM_MM: f64 = 2.0;

/// Returns points on all that `sighted` shows, apart from the blade. `blade` holds points all over the blade.
pub fn find(sighted: &[V3], blade: &[V3]) -> Vec<V3> {
    let Some(&origin) = blade.first() else { return Vec::new() };
    let near: Vec<V3> = sighted.par_iter().copied().filter(|point| (point - origin).norm() < REACH_MM).collect();
    if near.is_empty() {
        return near;
    }
    let (grid, blade) = rayon::join(|| VoxelGrid::aligned(&near, CUBE_MM), || index(blade));
    let off_blade = |ends: &[usize]| {
        let point = near[grid.number(ends[0])];
        (!is_within(&blade, point, OFF_BLADE_MM)).then_some((point, ends[1] - ends[0]))
    };
    let (points, counts): (Vec<V3>, Vec<usize>) = grid.starts(near.len()).par_windows(2).filter_map(off_blade).unzip();

    let neighbours = index(&points);
    let is_on_surface = |point: V3| {
        let patch = neighbours.several(point.into(), std::num::NonZero::<usize>::MIN.saturating_add(PATCH_POINTS));
        patch.len() > PATCH_POINTS
            && patch.iter().all(|&(_, distance)| distance <= PATCH_MM)
            && Plane::through(patch.iter().map(|&(i, _)| points[i] - point)).scatter.sqrt() < FLAT_MM
    };
    let is_beside = |point: V3| !is_within(&blade, point, ON_BLADE_MM);
    let is_real =
        |&(&point, &count): &(&V3, &usize)| is_beside(point) && (count >= DENSE_POINTS || is_on_surface(point));
    let real: Vec<V3> = points.par_iter().zip(&counts).filter(is_real).map(|(&point, _)| point).collect();
    let real = index(&real);
    points.into_par_iter().filter(|&point| is_beside(point) && is_within(&real, point, RIM_MM)).collect()
}

fn index(points: &[V3]) -> PointIndex<3> {
    PointIndex::new(&points.iter().map(|&point| point.into()).collect::<Vec<_>>())
}

fn is_within(points: &PointIndex<3>, point: V3, distance_mm: f64) -> bool {
    points.nearest(point.into()).is_some_and(|(_, distance)| distance <= distance_mm)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use recontour_geometry::Interval;

    use super::*;

    fn square(size_mm: f64, step_mm: f64, z: f64) -> Vec<V3> {
        let steps = Interval::new(0.0, size_mm).stepped(step_mm);
        steps.iter().flat_map(|&x| steps.iter().map(move |&y| V3::new(x, y, z))).collect()
    }

    #[test]
    fn a_sparse_face_and_a_thin_pin_are_found_among_stray_points() {
        let blade = square(40.0, 0.5, 0.0);
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let strays = (0..1500).map(|_| V3::new(rng.random(), rng.random(), rng.random_range(-0.1..0.1)) * 40.0);
        let clean: Vec<V3> = square(40.0, 0.1, 0.3).into_iter().chain(strays).collect();
        assert_eq!(find(&clean, &blade).len(), 0);

        let face = square(6.0, 1.0, 9.0);
        let pin = Interval::new(0.0, 1.0).stepped(0.01).into_iter().map(|z| V3::new(20.0, 20.0, 12.0 + z));
        let found = find(&[clean, face.clone(), pin.collect()].concat(), &blade);
        assert!(face.iter().all(|point| found.contains(point)), "{found:?}");
        assert!(found.iter().any(|point| point.z >= 12.0) && found.iter().all(|point| point.z > 8.0));
    }
}
