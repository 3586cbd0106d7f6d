//! Nearest-point queries.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use parry3d_f64::math::Vector;
use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::TriMesh;

use super::V3;
use super::mesh::Mesh;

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
}

pub struct MeshIndex(Option<TriMesh>);

impl MeshIndex {
    pub fn new(mesh: &Mesh) -> Self {
        let vertices = mesh.vertices.iter().map(|v| Vector::new(v.x, v.y, v.z)).collect();
        Self(TriMesh::new(vertices, mesh.triangles.clone()).ok())
    }

    /// The distance to the nearest face; infinite if there is none.
    pub fn distance(&self, to: V3) -> f64 {
        let to = Vector::new(to.x, to.y, to.z);
        self.0.as_ref().map_or(f64::INFINITY, |mesh| (mesh.project_local_point(to, true).point - to).length())
    }
}
