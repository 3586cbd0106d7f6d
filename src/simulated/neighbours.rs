//! Stands the other airfoils of a part, and its hub, round the simulator's blade.

use std::collections::HashMap;

use recontour_cam::Setup;
use recontour_geometry::bins::bin;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::moved;
use recontour_geometry::sphere_tree::sphere_around;
use recontour_simulators::{Error, Workpiece};

use super::on_table;

/// So many of the nearest airfoils keep every triangle. The rest have one corner in each cube of this edge.
const EXACT_AIRFOILS: usize = 4;
const COARSE_CUBE_MM: f64 = 1.5;

/// Returns the workpiece among its neighbours, which are as designed. An airfoil of a blisk has no clamp of its own.
pub fn among_neighbours(setup: &Setup, workpiece: Workpiece) -> Result<Workpiece, Error> {
    let Some((airfoils, chosen)) = setup.part.file().airfoils.as_ref().zip(setup.airfoil.as_ref()) else {
        return Ok(workpiece);
    };
    let model = &setup.part.solid().mesh;
    let (centre, _) = sphere_around(model.vertices.iter().copied());
    let mut places = airfoils.others(chosen.number);
    places.sort_by(|a, b| (moved(a, centre) - centre).norm().total_cmp(&(moved(b, centre) - centre).norm()));
    let coarse = coarsened(model);
    let mut all = airfoils.hub().unwrap_or(Mesh { vertices: Vec::new(), triangles: Vec::new() });
    for (rank, place) in places.iter().enumerate() {
        all.append(&if rank < EXACT_AIRFOILS { model } else { &coarse }.mapped(|vertex| moved(place, vertex)));
    }
    let workpiece = if airfoils.axis().is_some() { workpiece.unclamped() } else { workpiece };
    workpiece.among(&on_table(setup, &all))
}

/// Merges the corners that share a cube, and drops the triangles that collapse.
fn coarsened(mesh: &Mesh) -> Mesh {
    let mut vertices = Vec::new();
    let mut cubes = HashMap::new();
    let mut numbers = Vec::new();
    for &vertex in &mesh.vertices {
        numbers.push(*cubes.entry(vertex.map(|along| bin(along, COARSE_CUBE_MM))).or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        }));
    }
    let merged = mesh.triangles.iter().map(|corners| corners.map(|corner| numbers[corner as usize]));
    Mesh { vertices, triangles: merged.filter(|[a, b, c]| a != b && b != c && c != a).collect() }
}
