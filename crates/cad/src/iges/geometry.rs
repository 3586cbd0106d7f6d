//! The curves and surfaces of IGES, each with its own transformation applied.

use std::f64::consts::TAU;

use recontour_geometry::V3;
use recontour_geometry::nurbs::{KnotVector, Pole};

use super::syntax::Entity;
use crate::curve::{Curve, Piece};
use crate::error::{OrDamaged, Result};
use crate::surface::{Shape, Surface};
use crate::vector::{Placement, confine};

/// Returns the combined placement of the entity's chain of transformation matrices (type 124).
pub fn placement(entity: &Entity) -> Result<Placement> {
    if entity.entry.transform == 0 {
        return Ok(Placement::IDENTITY);
    }
    let matrix = entity.follow(entity.entry.transform)?;
    if matrix.entry.kind != 124 {
        return Err(entity.damaged("its transformation is not a matrix"));
    }
    let rows = matrix.numbers(1, 12)?;
    let column = |k: usize| V3::new(rows[k], rows[4 + k], rows[8 + k]);
    Ok(placement(&matrix)?.after(&Placement { axes: [0, 1, 2].map(column), origin: column(3) }))
}

/// Reads a knot vector that starts at parameter `next`, and advances `next` past it.
fn basis(entity: &Entity, next: &mut usize, poles: usize, degree: usize) -> Result<KnotVector> {
    let knots = entity.numbers(*next, poles + degree + 1)?.to_vec();
    *next += knots.len();
    KnotVector::new(degree, knots, poles).or_damaged().map_err(|error| error.at(entity.entry.place()))
}

/// Reads `count` weights and then `count` points, starting at parameter `next`, and advances `next` past them.
fn poles(entity: &Entity, next: &mut usize, count: usize) -> Result<Vec<Pole>> {
    let weights = entity.numbers(*next, count)?.to_vec();
    let points = entity.numbers(*next + count, 3 * count)?.as_chunks().0.iter().copied().map(V3::from).collect();
    *next += 4 * count;
    Pole::weigh(points, Some(weights), count).or_damaged().map_err(|error| error.at(entity.entry.place()))
}

/// Reads the parameter range at `index`. If that is missing or empty, returns the whole domain of `basis`.
fn range(entity: &Entity, index: usize, basis: &KnotVector) -> [f64; 2] {
    let given = entity.numbers(index, 2).map(|ends| [0, 1].map(|k| confine(ends[k], basis.domain())));
    given.ok().filter(|[from, to]| from < to).unwrap_or(basis.domain())
}

/// Returns the range of angles, in radians, that runs anticlockwise from one angle to the other. Equal angles give a
/// full turn.
fn sweep([from, to]: [f64; 2]) -> [f64; 2] {
    let (from, turn) = (if from < -1e-9 { from + TAU } else { from }, (to - from).rem_euclid(TAU));
    [from, from + if turn < 1e-9 { TAU } else { turn }]
}

pub fn curve(entity: &Entity) -> Result<Piece> {
    let chain = |pieces: Vec<Piece>| {
        entity.file.visits.spend(30 * pieces.len())?;
        if pieces.is_empty() { Err(entity.damaged("the curve is empty")) } else { Ok(Curve::Chain(pieces).whole()) }
    };
    let piece = match entity.entry.kind {
        100 => {
            let n = entity.numbers(1, 7)?;
            let radius = (n[3] - n[1]).hypot(n[4] - n[2]);
            let angles = [3, 5].map(|k| (n[k + 1] - n[2]).atan2(n[k] - n[1]));
            Curve::Ellipse(V3::new(n[1], n[2], n[0]), [V3::x() * radius, V3::y() * radius]).over(sweep(angles))
        }
        102 => {
            let mut pieces = Vec::new();
            for k in 0..entity.count(1)? {
                let link = entity.child(2 + k)?;
                // A composite curve may list points (types 116 and 132) among its links. They are skipped.
                if !matches!(link.entry.kind, 116 | 132) {
                    pieces.push(curve(&link)?);
                }
            }
            chain(pieces)?
        }
        104 => conic(entity)?,
        106 => {
            let planar = entity.count(1)? == 1;
            let count = entity.count(2)?;
            let stride = if entity.count(1)? == 3 { 6 } else { 3 };
            let point = |k: usize| {
                if planar {
                    Ok(V3::new(entity.number(4 + 2 * k)?, entity.number(5 + 2 * k)?, entity.number(3)?))
                } else {
                    entity.vector(3 + stride * k)
                }
            };
            chain(Piece::polyline(&(0..count).map(point).collect::<Result<Vec<_>>>()?))?
        }
        110 => Piece::segment(entity.vector(1)?, entity.vector(4)?),
        126 => {
            let mut next = 7;
            let basis = basis(entity, &mut next, entity.count(1)? + 1, entity.count(2)?)?;
            let poles = poles(entity, &mut next, basis.poles())?;
            let range = range(entity, next, &basis);
            Curve::Spline(basis, poles).over(range)
        }
        _ => return Err(entity.unsupported()),
    };
    Ok(if entity.entry.transform == 0 { piece } else { piece.placed(&placement(entity)?) })
}

/// Reads a conic arc (type 104), which is part of Ax² + Bxy + Cy² + Dx + Ey + F = 0.
fn conic(entity: &Entity) -> Result<Piece> {
    let n = entity.numbers(1, 11)?;
    let a = n[0];
    let b = n[1];
    let c = n[2];
    let d = n[3];
    let e = n[4];
    let f = n[5];
    let z = n[6];
    let ends = [7, 9].map(|k| V3::new(n[k], n[k + 1], z));
    let value = |p: V3| a * p.x * p.x + b * p.x * p.y + c * p.y * p.y + d * p.x + e * p.y + f;
    let determinant = 4.0 * a * c - b * b;
    if determinant > 1e-12 * (a * a + c * c) {
        let centre = V3::new((b * e - 2.0 * c * d) / determinant, (b * d - 2.0 * a * e) / determinant, z);
        let (sin, cos) = (b.atan2(a - c) / 2.0).sin_cos();
        let radii = [[cos, sin], [-sin, cos]]
            .map(|[x, y]| V3::new(x, y, 0.0) * (-value(centre) / (a * x * x + b * x * y + c * y * y)).sqrt());
        let angles = ends.map(|end| radii.map(|r| (end - centre).dot(&r) / r.dot(&r))).map(|[x, y]| y.atan2(x));
        return Ok(Curve::Ellipse(centre, radii).over(sweep(angles)));
    }
    // A parabola or hyperbola becomes a rational quadratic whose middle pole is where the end tangents meet.
    let [g, h] = ends.map(|p| V3::new(2.0 * a * p.x + b * p.y + d, b * p.x + 2.0 * c * p.y + e, 0.0));
    let along = V3::z().cross(&g);
    let apex = ends[0] + along * ((ends[1] - ends[0]).dot(&h) / along.dot(&h));
    let weight = (-value(ends[0].lerp(&ends[1], 0.5)) / value(apex)).sqrt();
    let poles = vec![Pole(ends[0], 1.0), Pole(apex * weight, weight), Pole(ends[1], 1.0)];
    Ok(Curve::Spline(KnotVector::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], 3).or_damaged()?, poles).whole())
}

/// Reads a surface. Also returns the map from the entity's parameters to the surface's. If that map is a reflection,
/// the entity's normal and the surface's are opposed.
pub fn surface(entity: &Entity) -> Result<(Surface, Placement)> {
    let mut parameters = Placement::IDENTITY;
    // The analytic surfaces point at a location, an axis and, in form 1, a reference direction.
    let frame = |axis: Option<usize>, reference: usize| -> Result<Placement> {
        let read = |index: usize| entity.child(index)?.vector(1);
        let x = if entity.entry.form == 1 { read(reference)? } else { V3::x() };
        Ok(Placement::frame(read(1)?, axis.map_or(Ok(V3::z()), read)?, x))
    };
    let surface = match entity.entry.kind {
        108 => {
            let normal = entity.vector(1)?;
            Surface::plane(&Placement::frame(normal * (entity.number(4)? / normal.dot(&normal)), normal, V3::x()))
        }
        118 => {
            let first = curve(&entity.child(1)?)?;
            let second = curve(&entity.child(2)?)?;
            let second = if entity.count(3)? == 1 { second.reversed() } else { second };
            Surface::new(Shape::Ruled([first, second]), [[0.0, 1.0]; 2])
        }
        120 => {
            let axis = curve(&entity.child(1)?)?;
            let mut surface = Surface::revolved(curve(&entity.child(2)?)?, axis.at(0.0), axis.at(1.0) - axis.at(0.0));
            let from = entity.number(3)?;
            let to = entity.number(4)?;
            surface.domain[0] = [from, if to - from > TAU - 1e-5 { from + TAU } else { to }];
            parameters.axes.swap(0, 1);
            surface
        }
        122 => {
            let directrix = curve(&entity.child(1)?)?;
            let step = entity.vector(2)? - directrix.at(0.0);
            let [from, to] = directrix.range;
            (parameters.origin, parameters.axes[0]) = (V3::x() * from, V3::x() * (to - from));
            Surface::new(Shape::Extrusion(directrix.curve, step), [[from, to], [0.0, 1.0]])
        }
        128 => {
            let mut next = 10;
            let counts = [entity.count(1)? + 1, entity.count(2)? + 1];
            let bases = [
                basis(entity, &mut next, counts[0], entity.count(3)?)?,
                basis(entity, &mut next, counts[1], entity.count(4)?)?,
            ];
            let listed = poles(entity, &mut next, counts[0] * counts[1])?;
            let poles = (0..listed.len()).map(|k| listed[k % counts[1] * counts[0] + k / counts[1]]).collect();
            let domain = [0, 1].map(|axis| range(entity, next + 2 * axis, &bases[axis]));
            Surface::new(Shape::Spline(bases, poles), domain)
        }
        140 => {
            let base;
            (base, parameters) = surface(&entity.child(5)?)?;
            base.offset(entity.number(4)? * if parameters.mirrors() { -1.0 } else { 1.0 })?
        }
        190 => Surface::plane(&frame(Some(2), 3)?),
        192 => Surface::cone(&frame(Some(2), 4)?, entity.number(3)?, 0.0),
        194 => Surface::cone(&frame(Some(2), 5)?, entity.number(3)?, entity.number(4)?.to_radians()),
        196 => Surface::sphere(&frame((entity.entry.form == 1).then_some(3), 4)?, entity.number(2)?),
        198 => Surface::torus(&frame(Some(2), 5)?, entity.number(3)?, entity.number(4)?, [0.0, TAU]),
        _ => return Err(entity.unsupported()),
    };
    if matches!(entity.entry.kind, 192..=198) {
        let degrees = if entity.entry.kind < 196 { 1 } else { 2 };
        for axis in parameters.axes[..degrees].iter_mut() {
            *axis *= 1f64.to_radians();
        }
    }
    Ok((surface.placed(&placement(entity)?), parameters))
}
