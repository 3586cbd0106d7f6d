//! Nearest-point queries.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use parry3d_f64::math::Vector;
use parry3d_f64::query::{PointQuery, PointQueryWithLocation, Ray, RayCast};
use parry3d_f64::shape::TriMesh;

use crate::V3;
use crate::mesh::Mesh;

pub struct PointIndex<const K: usize>(Option<ImmutableKdTree<f64, K>>);

impl<const K: usize> PointIndex<K> {
    pub fn new(points: &[[f64; K]]) -> Self {
        Self(if points.is_empty() { None } else { ImmutableKdTree::new_from_slice(points).ok() })
    }

    /// The index of the nearest point and its distance.
    pub fn nearest(&self, to: [f64; K]) -> Option<(usize, f64)> {
        let found = self.0.as_ref()?.query(&to).nearest_one::<SquaredEuclidean<f64>>().execute();
        Some((found.item as usize, found.distance.sqrt()))
    }

    /// Returns the indices of all points that are nearer than `radius` to `centre`, in rising order.
    pub fn within(&self, centre: [f64; K], radius: f64) -> Vec<usize> {
        let Some(tree) = &self.0 else { return Vec::new() };
        let found = tree.query(&centre).within::<SquaredEuclidean<f64>>(radius * radius).unsorted().execute();
        let mut indices: Vec<usize> = found.into_iter().map(|one| one.item as usize).collect();
        indices.sort_unstable();
        indices
    }

    /// Returns the index and the distance of each of the `count` nearest points, nearest first.
    pub fn several(&self, to: [f64; K], count: NonZero<usize>) -> Vec<(usize, f64)> {
        let Some(tree) = &self.0 else { return Vec::new() };
        let found = tree.query(&to).nearest_n::<SquaredEuclidean<f64>>(count).execute();
        found.into_iter().map(|one| (one.item as usize, one.distance.sqrt())).collect()
    }
}

pub struct MeshIndex(Option<TriMesh>);

impl MeshIndex {
    pub fn new(mesh: &Mesh) -> Self {
        let vertices = mesh.vertices.iter().map(|v| Vector::new(v.x, v.y, v.z)).collect();
        Self(TriMesh::new(vertices, mesh.triangles.clone()).ok())
    }

    /// The nearest point, and the unit normal of its face.
    pub fn nearest(&self, to: V3) -> Option<(V3, V3)> {
        let mesh = self.0.as_ref()?;
        let (found, (face, _)) = mesh.project_local_point_and_get_location(Vector::new(to.x, to.y, to.z), false);
        Some((V3::from(found.point.to_array()), V3::from(mesh.triangle(face).normal()?.to_array())))
    }

    /// Whether a point lies inside the closed mesh, whichever way its faces point.
    pub fn contains(&self, point: V3) -> bool {
        let Some(mesh) = &self.0 else { return false };
        // A point is inside if a ray from it crosses the mesh an odd number of times. The ray has an odd direction,
        // along which no model has its edges.
        let mut from = Vector::new(point.x, point.y, point.z);
        let way = Vector::new(0.5403, 0.3217, 0.7775);
        let crossings = std::iter::from_fn(|| {
            let hit = mesh.cast_local_ray(&Ray::new(from, way), f64::MAX, false)?;
            from += way * (hit + 1e-6);
            Some(())
        });
        crossings.take(1000).count() % 2 == 1
    }

    /// The distance to the nearest face; infinite if there is none.
    pub fn distance(&self, to: V3) -> f64 {
        let to = Vector::new(to.x, to.y, to.z);
        self.0.as_ref().map_or(f64::INFINITY, |mesh| (mesh.project_local_point(to, true).point - to).length())
    }
}
