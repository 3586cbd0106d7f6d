//! Turns trimmed faces into one mesh.
//!
//! 1. Each edge is sampled once, for all the faces that share it (`edges`).
//! 2. Each face projects those samples onto its surface (`chart`), and so learns which parameters it covers (`region`).
//! 3. Lines of constant u and v are added until every covered cell is flat enough (`grid`), and the edges gain a
//!    sample wherever they cross one.
//! 4. Grid nodes and edge samples are triangulated (`triangles`), and points that faces share are welded (`weld`).

mod chart;
mod edges;
mod grid;
mod region;
mod triangles;
mod weld;

use chart::Chart;
use edges::Edges;
use grid::Grid;
use recontour_geometry::V3;
use region::Region;
use weld::Mesh;

use crate::Model;
use crate::error::{Budget, Error, Result};
use crate::face::Face;
use crate::vector::{confine, lerp};

/// The work allowed for meshing one model, counted in poles visited. It amounts to some ten seconds.
const MAX_WORK: usize = 2_000_000_000;

/// What all stages share.
struct Job {
    /// The length of a micrometre in the file's unit. The declared unit may be wrong, so a model smaller than 100 mm is
    /// treated as if it measured 100 mm, and one larger than a metre as if it measured a metre.
    micron: f64,
    work: Budget,
}

impl Job {
    /// Returns how far the mesh may deviate where a chord of length `chord` stands off the shape by `sag`. The
    /// tolerance is 0.5 µm up to a radius of curvature of 4 mm, and rises with the radius to at most 1.8 µm.
    fn tolerance(&self, chord: f64, sag: f64) -> f64 {
        let radius = chord * chord / (8.0 * sag).max(f64::MIN_POSITIVE);
        confine(radius / 8000.0, [0.5 * self.micron, 1.8 * self.micron])
    }
}

pub fn mesh(faces: &[Face], unit_mm: f64) -> Result<Model> {
    if faces.is_empty() {
        return Err(Error::no_faces());
    }
    let work = Budget::new(MAX_WORK);
    let size = size(faces, &work)?;
    let job = Job { micron: confine(1e-3 / unit_mm, [size * 1e-6, size * 1e-5]), work };

    let mut edges = Edges::default();
    let mut plans = Vec::new();
    for face in faces {
        let mut plan = || {
            let loops = edges.register(face, &job)?;
            let chart = Chart::new(&face.surface, &edges.points(&loops), edges::seam(&loops).is_some(), &job)?;
            let region = Region::new(&chart, &edges, &loops)?;
            let grid = Grid::fit(&chart, &region)?;
            let crossings = grid.crossings(&chart, &region, &loops)?;
            Ok((loops, chart, grid, crossings))
        };
        plans.push(plan().map_err(|error: Error| error.at(&face.place))?);
    }
    edges.add(plans.iter().flat_map(|(.., crossings)| crossings), &job)?;

    let mut mesh = Mesh::new(job.micron / 4.0);
    for (face, (loops, chart, grid, _)) in faces.iter().zip(&plans) {
        Region::new(chart, &edges, loops)
            .and_then(|region| triangles::add(&mut mesh, chart, &region, grid, face.flipped))
            .map_err(|error| error.at(&face.place))?;
    }
    mesh.finish(unit_mm)
}

/// Estimates the diagonal of the model's bounding box, in the file's unit.
fn size(faces: &[Face], work: &Budget) -> Result<f64> {
    let mut low = [f64::INFINITY; 3];
    let mut high = [f64::NEG_INFINITY; 3];
    let steps = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];
    for Face { place, surface, loops, .. } in faces {
        work.spend(36 * (surface.cost() + loops.iter().flatten().map(|edge| edge.cost()).sum::<usize>()))?;
        let mut points: Vec<_> = loops.iter().flatten().flat_map(|edge| steps.map(|s| edge.at(s))).collect();
        if points.is_empty() {
            let [u, v] = surface.domain;
            points.extend(steps.iter().flat_map(|&a| steps.map(|b| surface.at([lerp(u, a), lerp(v, b)])[0])));
        }
        for point in points {
            if !point.iter().all(|x| x.abs() < 1e12) {
                return Err(Error::damaged("the face has no finite extent").at(place));
            }
            for k in 0..3 {
                (low[k], high[k]) = (low[k].min(point[k]), high[k].max(point[k]));
            }
        }
    }
    Some(V3::from(low).metric_distance(&V3::from(high))).filter(|&size| size > 1e-12).ok_or_else(Error::no_faces)
}
