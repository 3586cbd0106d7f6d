//! From solids, shells and surface sets down to faces.

use super::entity::Entity;
use super::geometry::{self, vector};
use crate::curve::Piece;
use crate::error::Result;
use crate::face::{Edge, Face, reversed};

/// The visits charged for each face and edge kept, which bounds their memory.
const KEEPING: usize = 60;

/// Adds the faces of a representation's item. Points, curves, axes and datum planes have none.
pub fn collect(item: Entity, flipped: bool, radian: f64, faces: &mut Vec<Face>) -> Result<()> {
    if item.is_complex() {
        let mut solid = false;
        if let Some(part) = item.part("MANIFOLD_SOLID_BREP") {
            collect(part.child(0)?, flipped, radian, faces)?;
            solid = true;
        }
        for void in item.part("BREP_WITH_VOIDS").map_or(Ok(Vec::new()), |part| part.get(0).entities())? {
            collect(void, flipped, radian, faces)?;
        }
        if !solid && item.part("SURFACE").or(item.part("B_SPLINE_SURFACE")).is_some() {
            faces.push(free_surface(item, radian)?);
        }
        return Ok(());
    }
    let (children, flipped) = match item.kind {
        "MANIFOLD_SOLID_BREP" | "FACETED_BREP" => (vec![item.child(1)?], flipped),
        "BREP_WITH_VOIDS" => ([vec![item.child(1)?], item.get(2).entities()?].concat(), flipped),
        "SHELL_BASED_SURFACE_MODEL"
        | "FACE_BASED_SURFACE_MODEL"
        | "CONNECTED_FACE_SET"
        | "CLOSED_SHELL"
        | "OPEN_SHELL"
        | "GEOMETRIC_SET" => (item.get(1).entities()?, flipped),
        "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
            (vec![item.child(2)?], flipped == item.get(3).flag()?)
        }
        "ADVANCED_FACE" | "FACE_SURFACE" => return face(item, flipped, radian).map(|face| faces.push(face)),
        "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" | "COMPOSITE_CURVE_ON_SURFACE" | "POINT_ON_SURFACE" => return Ok(()),
        kind if kind.ends_with("_SURFACE")
            || kind.starts_with("SURFACE_OF")
            || kind.starts_with("B_SPLINE_SURFACE") =>
        {
            return free_surface(item, radian).map(|face| faces.push(face));
        }
        kind if ["FACE", "SOLID", "SHELL"].iter().any(|word| kind.split('_').any(|part| part == *word))
            && !kind.contains("WIREFRAME") =>
        {
            return Err(item.unsupported());
        }
        _ => return Ok(()),
    };
    children.into_iter().try_for_each(|child| collect(child, flipped, radian, faces))
}

fn face(entity: Entity, flipped: bool, radian: f64) -> Result<Face> {
    entity.file.visits.spend(KEEPING)?;
    let (surface, opposed) = geometry::surface(entity.child(2)?, radian)?;
    let with_surface = entity.get(3).flag()? != opposed;
    let loops = entity.get(1).each(|bound| {
        let bound = bound.entity()?;
        let edges = ring(bound.child(1)?, radian)?;
        Ok(if bound.get(2).flag()? == with_surface { edges } else { reversed(edges) })
    })?;
    Ok(Face { place: entity.place(), surface, loops, flipped: flipped == with_surface })
}

fn ring(entity: Entity, radian: f64) -> Result<Vec<Edge>> {
    match entity.kind {
        "VERTEX_LOOP" => Ok(Vec::new()),
        "POLY_LOOP" => {
            let mut points = entity.get(1).each(vector)?;
            entity.file.visits.spend(KEEPING * points.len())?;
            points.extend(points.first().copied());
            Ok(Piece::polyline(&points).into_iter().map(|side| Edge::new(side, None)).collect())
        }
        "EDGE_LOOP" => entity.get(1).each(|used| edge(used.entity()?, radian)).map(in_order),
        _ => Err(entity.unsupported()),
    }
}

/// Sorts a loop's edges, which some writers list out of order. Each edge is then followed by one that starts where it
/// ends, if there is one.
fn in_order(mut edges: Vec<Edge>) -> Vec<Edge> {
    for k in 1..edges.len() {
        let end = edges[k - 1].ends()[1];
        if let Some(next) = edges[k..].iter().take(1000).position(|edge| edge.ends()[0] == end) {
            edges[k..=k + next].rotate_right(1);
        }
    }
    edges
}

fn edge(entity: Entity, radian: f64) -> Result<Edge> {
    match entity.kind {
        "ORIENTED_EDGE" => {
            let edge = edge(entity.child(3)?, radian)?;
            Ok(if entity.get(4).flag()? { edge } else { edge.reversed() })
        }
        "EDGE_CURVE" => {
            entity.file.visits.spend(KEEPING)?;
            let ends = [vector(entity.get(1))?, vector(entity.get(2))?];
            Ok(Edge::with_ends(geometry::edge(entity.child(3)?, ends, entity.get(4).flag()?, radian)?, ends))
        }
        _ => Err(entity.unsupported()),
    }
}

/// Makes a face of a surface that belongs to no shell.
fn free_surface(entity: Entity, radian: f64) -> Result<Face> {
    entity.file.visits.spend(5 * KEEPING)?;
    let bounded = entity.kind == "CURVE_BOUNDED_SURFACE";
    let basis = if bounded { entity.child(1)? } else { entity };
    let (mut surface, flipped) = geometry::surface(basis, radian)?;
    let mut loops = Vec::new();
    if bounded {
        for boundary in entity.get(2).entities()? {
            let links = geometry::curve(boundary, radian)?.whole().links();
            entity.file.visits.spend(KEEPING * links.len())?;
            loops.push(links.into_iter().map(|link| Edge::new(link, None)).collect());
        }
    }
    if !bounded || entity.get(3).flag()? {
        if basis.kind == "RECTANGULAR_TRIMMED_SURFACE" {
            surface.domain = geometry::rectangle(basis, radian)?;
        }
        loops.push(Edge::outline(&surface).map_err(|error| error.at(entity.place()))?);
    }
    Ok(Face { place: entity.place(), surface, loops, flipped })
}
