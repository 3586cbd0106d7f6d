//! The triangle mesh in which workpieces enter and leave the simulator.

use super::Vec3;
use crate::Error;

const MAX_TRIANGLES: usize = 4_000_000;
const MAX_COORDINATE: f64 = 2000.0;

/// A closed surface in the table frame, in millimetres.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    /// The corners. Neighbouring triangles share them by index.
    pub vertices: Vec<[f64; 3]>,
    /// Indices into `vertices`, counter-clockwise seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// The enclosed volume in mm³; negative if the triangles face inwards.
    pub(crate) fn volume(&self) -> f64 {
        let tetrahedra = self.triangles.iter().map(|&triangle| {
            let [a, b, c] = self.corners(triangle);
            a.dot(&b.cross(&c))
        });
        tetrahedra.sum::<f64>() / 6.0
    }

    pub(crate) fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|index| self.vertices[index as usize].into())
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.vertices.iter().map(|&vertex| vertex.into())
    }

    /// Returns the same triangles, with each vertex moved by `map`.
    pub(crate) fn mapped(&self, map: impl Fn(Vec3) -> Vec3) -> Self {
        Self { vertices: self.points().map(|point| map(point).into()).collect(), triangles: self.triangles.clone() }
    }

    /// Returns the mesh without the vertices that no triangle uses.
    pub(crate) fn compacted(mut self) -> Self {
        let mut numbers = vec![None; self.vertices.len()];
        let mut vertices = Vec::new();
        for corner in self.triangles.as_flattened_mut() {
            *corner = *numbers[*corner as usize].get_or_insert_with(|| {
                vertices.push(self.vertices[*corner as usize]);
                vertices.len() as u32 - 1
            });
        }
        Self { vertices, ..self }
    }

    /// Refuses a mesh that would break the geometry code. Holes are found later, when sections do not close.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let problem = if self.triangles.len() > MAX_TRIANGLES {
            "it has more than 4 million triangles; tessellate it more coarsely"
        } else if self.triangles.as_flattened().iter().any(|&index| index as usize >= self.vertices.len()) {
            "a triangle refers to a vertex that does not exist"
        } else if !self.vertices.as_flattened().iter().all(|value| value.abs() <= MAX_COORDINATE) {
            "a vertex is not within 2 m of the table's centre; check the unit and the placement"
        } else if self.volume() <= 0.0 {
            "it is empty or its triangles face inwards"
        } else {
            return Ok(());
        };
        Err(Error::Mesh(problem))
    }
}
