//! The nominal model as a whole: root, platform and airfoil.

use std::sync::OnceLock;

use recontour_geometry::V3;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::spatial::MeshIndex;

/// The spacing of the points that stand for the blade's body in collision checks.
pub const BODY_SPACING_MM: f64 = 0.6;

/// The model as a mesh in the workpiece frame. The data derived from it is costly, so it is built on first use.
pub struct SolidModel {
    pub mesh: Mesh,
    index: OnceLock<MeshIndex>,
    body: OnceLock<Vec<V3>>,
}

impl SolidModel {
    pub fn new(mesh: Mesh) -> Self {
        Self { mesh, index: OnceLock::new(), body: OnceLock::new() }
    }

    /// Points all over the model, [`BODY_SPACING_MM`] apart.
    pub fn body(&self) -> &[V3] {
        self.body.get_or_init(|| self.mesh.sampled(BODY_SPACING_MM))
    }

    /// Returns the spatial index that finds the nearest place on the model to any point.
    pub fn index(&self) -> &MeshIndex {
        self.index.get_or_init(|| MeshIndex::new(&self.mesh))
    }
}
