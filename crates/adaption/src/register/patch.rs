//! Evenly thinned clouds with their normals, and the principal axes of a patch of one.

use nalgebra::{Matrix3, Rotation3, SVector};
use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::plane::Plane;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stats::subsample;
use recontour_geometry::voxels::VoxelGrid;

use super::registration::Pose;

/// A thinned scan that still has more points than this is thinned again, with a wider spacing.
const MAX_POINTS: usize = 400_000;
/// A point with fewer neighbours than this is dropped as an outlier.
const MIN_NEIGHBOURS: usize = 7;

/// A point of a surface, with its normal. The sign of the normal is arbitrary.
#[derive(Clone, Copy)]
pub struct OrientedPoint {
    pub at: V3,
    pub normal: V3,
}

/// A spatial index that finds the points within a fixed radius of any place.
pub struct Balls {
    radius: f64,
    spots: Vec<OrientedPoint>,
    index: PointIndex<3>,
}

impl Balls {
    pub fn new(spots: impl IntoIterator<Item = OrientedPoint>, radius: f64) -> Self {
        let spots: Vec<OrientedPoint> = spots.into_iter().collect();
        let index = PointIndex::new(&spots.iter().map(|spot| spot.at.into()).collect::<Vec<_>>());
        Self { radius, spots, index }
    }

    fn around(&self, centre: V3) -> Vec<OrientedPoint> {
        self.index.within(centre.into(), self.radius).into_iter().map(|i| self.spots[i]).collect()
    }
}

fn centroid(spots: &[OrientedPoint]) -> V3 {
    spots.iter().map(|spot| spot.at).sum::<V3>() / spots.len() as f64
}

/// Returns the principal direction of these vectors, whatever their signs.
fn main_direction(vectors: impl Iterator<Item = V3>) -> Option<V3> {
    let eigen = vectors.map(|v| v * v.transpose()).sum::<Matrix3<f64>>().try_symmetric_eigen(1e-12, 100)?;
    Some(eigen.eigenvectors.column(eigen.eigenvalues.imax()).into())
}

/// A scan thinned to one measured point in each cube of a voxel grid, with isolated points removed.
pub struct Thinned {
    pub spots: Vec<OrientedPoint>,
}

impl Thinned {
    /// Thins a cloud with cubes of side `spacing`. `gap` is how far apart the scan's lines may lie. Both are in
    /// millimetres.
    pub fn new(cloud: &[V3], spacing: f64, gap: f64) -> Self {
        // Each cube's point is chosen by a hash of its index. The first point would always belong to the first scan
        // line through the cube, and the far end of the scan would be lost.
        let lot = |index: usize| (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let drawn = VoxelGrid::aligned(cloud, spacing).one_per_cube(cloud.len(), lot);
        let spots: Vec<OrientedPoint> =
            drawn.into_iter().map(|index| OrientedPoint { at: cloud[index], normal: V3::zeros() }).collect();
        if spots.len() > MAX_POINTS {
            return Self::new(cloud, 1.5 * spacing, gap);
        }
        let balls = Balls::new(spots.iter().copied(), (2.5 * spacing).max(1.25 * gap));
        let with_normal = |&OrientedPoint { at, .. }: &OrientedPoint| {
            let near = Some(balls.around(at)).filter(|near| near.len() >= MIN_NEIGHBOURS)?;
            Some(OrientedPoint { at, normal: Plane::through(near.iter().map(|spot| spot.at - at)).normal })
        };
        Self { spots: spots.par_iter().filter_map(with_normal).collect() }
    }

    pub fn subsample(&self, count: usize) -> Vec<OrientedPoint> {
        subsample(&self.spots, count)
    }
}

/// The surface inside a ball about a point of an edge. It has the shape of a folded half disc.
#[derive(Clone, Copy)]
pub struct Patch {
    pub tip: V3,
    /// The transform from the patch's own frame, whose origin is its centroid and whose axes are along, depth and
    /// across. The signs of along and across may both be wrong.
    pub frame: Pose,
    /// Six lengths that no rigid motion changes. They tell a nose from a trailing edge or from the border of a scan.
    pub shape: SVector<f64, 6>,
}

impl Patch {
    pub fn about(balls: &Balls, tip: V3) -> Option<Self> {
        let spots = Some(balls.around(tip)).filter(|spots| spots.len() >= 5 * MIN_NEIGHBOURS)?;
        let centre = centroid(&spots);
        let across = main_direction(spots.iter().map(|spot| spot.normal))?;
        let aside = (centre - tip).dot(&across);
        let depth = (centre - tip - across * aside).try_normalize(0.08 * balls.radius)?;
        let axes = Rotation3::from_basis_unchecked(&[depth.cross(&across), depth, across]);
        let local = || spots.iter().map(|spot| axes.inverse_transform_vector(&(spot.at - centre)));
        let spread = (local().map(|p| p.component_mul(&p)).sum::<V3>() / spots.len() as f64).map(f64::sqrt);
        let widening = local().map(|p| p.y * p.z.abs()).sum::<f64>() / spots.len() as f64 / spread.y.max(1e-9);
        let shape = [(centre - tip).dot(&depth), aside.abs(), spread.x, spread.y, 2.0 * spread.z, 4.0 * widening];
        Some(Self { tip, frame: Pose::from_parts(centre.into(), axes.into()), shape: shape.into() })
    }

    /// Returns the patch about the foremost point near this patch's `tip`, which moves the patch towards the edge's
    /// ridge.
    pub fn at_ridge(&self, balls: &Balls) -> Option<Self> {
        let along = self.frame * V3::x();
        let depth = self.frame * V3::y();
        let near = balls.around(self.tip).into_iter().map(|spot| spot.at);
        let abreast = near.filter(|point| (point - self.tip).dot(&along).abs() < 0.15 * balls.radius);
        Self::about(balls, abreast.min_by(|a, b| a.dot(&depth).total_cmp(&b.dot(&depth)))?)
    }
}
