//! The content of `view.json`, from which the operator page draws a job in 3D. docs/formats.md describes it.

use std::collections::HashMap;

use recontour_adaption::part::Part;
use recontour_cam::toolpath::Move;
use recontour_geometry::V3;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::polyline::thin;
use recontour_machine::Speed;
use serde::{Deserialize, Serialize};

use crate::figure::State;
use crate::report::Report;

const FORMAT: u32 = 1;
const MAX_TRIANGLES: usize = 60_000;
const MAX_PASSES: usize = 120;
/// How far a drawn pass may stray from the real one.
const SAG_MM: f64 = 0.02;

type DrawnPoint = [f32; 3];

#[derive(Deserialize, Serialize)]
pub struct View {
    format: u32,
    span: DrawnPoint,
    up: DrawnPoint,
    nominal: DrawnNominal,
    surfaces: Vec<DrawnSurface>,
    /// The path of the ball cutter's centre, with one list for each drawn pass.
    path: Vec<Vec<DrawnPoint>>,
}

#[derive(Deserialize, Serialize)]
struct DrawnNominal {
    vertices: Vec<DrawnPoint>,
    triangles: Vec<[u32; 3]>,
}

/// A measured surface as a grid of points. Each row has `columns` points and runs round the edge.
#[derive(Deserialize, Serialize)]
struct DrawnSurface {
    name: State,
    columns: usize,
    points: Vec<Option<DrawnPoint>>,
    deviation_um: Vec<Option<i32>>,
}

impl View {
    /// Builds the view of a job. Before the scan there are no report and no moves, and the view has only the model.
    pub fn new(part: &Part, report: Option<&Report>, moves: &[Move]) -> Self {
        let model = &part.file().nominal;
        let mesh = coarsened(&part.solid().mesh);
        let surface = |sheet: &super::figure::Sheet| {
            let map = sheet.map.as_ref()?;
            let points = map.places.iter().flatten().map(|at| at.map(place)).collect();
            let columns = map.deviation_um.first()?.len();
            Some(DrawnSurface { name: sheet.state, columns, points, deviation_um: map.deviation_um.concat() })
        };
        Self {
            format: FORMAT,
            span: place(model.span_axis.vector()),
            up: place(model.facing()),
            nominal: DrawnNominal {
                vertices: mesh.vertices.into_iter().map(place).collect(),
                triangles: mesh.triangles,
            },
            surfaces: report.iter().flat_map(|report| &report.inspection).filter_map(surface).collect(),
            path: passes(moves),
        }
    }
}

fn place(point: V3) -> DrawnPoint {
    point.map(|value| ((1e3 * value).round() / 1e3) as f32).into()
}

fn passes(moves: &[Move]) -> Vec<Vec<DrawnPoint>> {
    let all: Vec<&[Move]> = moves.split(|to| to.speed == Speed::Rapid).filter(|pass| pass.len() > 1).collect();
    let drawn = |pass: &&[Move]| {
        let centres: Vec<V3> = pass.iter().map(|to| to.centre).collect();
        thin(&centres, SAG_MM, |_, _| true).into_iter().map(|i| place(centres[i])).collect()
    };
    all.iter().step_by(all.len().div_ceil(MAX_PASSES).max(1)).map(drawn).collect()
}

/// Merges the vertices that share a cell of a grid, and widens the grid until few enough triangles are left.
fn coarsened(mesh: &Mesh) -> Mesh {
    let mut coarse = mesh.clone();
    let mut cell = 0.05;
    while coarse.triangles.len() > MAX_TRIANGLES {
        let mut numbers = HashMap::new();
        let mut vertices = Vec::new();
        let number = |&vertex: &V3| {
            *numbers.entry(vertex.map(|value| (value / cell).floor() as i64)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        };
        let merged: Vec<u32> = coarse.vertices.iter().map(number).collect();
        let triangles = coarse.triangles.iter().map(|corners| corners.map(|corner| merged[corner as usize]));
        coarse = Mesh { vertices, triangles: triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect() };
        cell *= 1.5;
    }
    coarse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_sample_opens() {
        let view: View = serde_json::from_str(include_str!("../../../tests/samples/view-1.json")).unwrap();
        let cut = &view.surfaces[1];
        assert_eq!((view.format, cut.name, cut.points.len() % cut.columns), (1, State::Cut, 0));
        assert!(cut.points.len() == cut.deviation_um.len() && !view.path.is_empty());
    }

    #[test]
    fn a_fine_model_keeps_its_shape_in_few_triangles() {
        let ring = |z: u32| (0..400).map(move |i| f64::from(i).to_radians() * 0.9).map(move |angle| (angle, z));
        let point = |(angle, z): (f64, u32)| V3::new(10.0 * angle.cos(), 10.0 * angle.sin(), 0.1 * f64::from(z));
        let fine = Mesh::tube(&(0..300).map(|z| ring(z).map(point).collect()).collect::<Vec<_>>());
        let coarse = coarsened(&fine);
        assert!((MAX_TRIANGLES / 4..=MAX_TRIANGLES).contains(&coarse.triangles.len()));
        assert!((coarse.volume() / fine.volume() - 1.0).abs() < 0.02);
    }
}
