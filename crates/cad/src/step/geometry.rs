//! The points, curves and surfaces of ISO 10303-42. `radian` is always the file's unit of angle, in radians.

use std::f64::consts::TAU;

use recontour_geometry::V3;
use recontour_geometry::nurbs::{KnotVector, Pole};

use super::entity::{Entity, Field};
use crate::curve::{Curve, Piece, UNBOUNDED};
use crate::error::{OrDamaged, Result};
use crate::surface::{Shape, Surface};
use crate::vector::{Direction, Placement};

/// Reads a point, a direction, or a vector with its magnitude.
pub fn vector(field: Field) -> Result<V3> {
    let entity = field.entity()?;
    match entity.kind {
        "VECTOR" => Ok(vector(entity.get(1))?.unit() * entity.get(2).number()?),
        "VERTEX_POINT" => vector(entity.get(1)),
        "CARTESIAN_POINT" | "DIRECTION" => match entity.get(1).each(Field::number)?[..] {
            [x, y] => Ok(V3::new(x, y, 0.0)),
            [x, y, z] => Ok(V3::new(x, y, z)),
            _ => Err(entity.damaged("it does not have three coordinates")),
        },
        _ => Err(entity.unsupported()),
    }
}

pub fn frame(entity: Entity) -> Result<Placement> {
    let axis = |index: usize, default: V3| match entity.get(index) {
        field if field.is_reference() => vector(field),
        _ => Ok(default),
    };
    let (z, x) = match entity.kind {
        "AXIS1_PLACEMENT" | "AXIS2_PLACEMENT_3D" => (axis(2, V3::z())?, axis(3, V3::x())?),
        "AXIS2_PLACEMENT_2D" => (V3::z(), axis(2, V3::x())?),
        _ => return Err(entity.unsupported()),
    };
    if z.norm() == 0.0 {
        return Err(entity.damaged("its axis has no direction"));
    }
    Ok(Placement::frame(vector(entity.get(1))?, z, x))
}

/// A B-spline's attributes, whether it is written as one type or as several.
struct Spline<'a> {
    /// The attributes that hold the degrees and then the poles.
    net: Entity<'a>,
    /// The attributes that hold the multiplicities and then the knots. It is `None` if `form` implies the knots.
    knots: Option<Entity<'a>>,
    weights: Option<Field<'a>>,
    form: &'static str,
}

impl<'a> Spline<'a> {
    /// Views an entity as a B-spline, if it is one. `noun` is `CURVE` or `SURFACE`. `inherited` is the number of
    /// attributes that precede the knots when the entity is written as one type.
    fn of(entity: Entity<'a>, noun: &str, inherited: usize) -> Option<Self> {
        let part = |prefix: &str, suffix: &str| entity.part(&format!("{prefix}_{noun}{suffix}"));
        let knots = part("B_SPLINE", "_WITH_KNOTS");
        let form = ["BEZIER", "UNIFORM", "QUASI_UNIFORM"].into_iter().find(|form| part(form, "").is_some());
        let weights = part("RATIONAL_B_SPLINE", "").map(|part| part.get(0));
        if entity.is_complex() {
            return Some(Self { net: part("B_SPLINE", "")?, knots, weights, form: form.unwrap_or("") });
        }
        let form = form.or(knots.map(|_| ""))?;
        Some(Self { net: entity.skip(1), knots: knots.map(|part| part.skip(inherited)), weights, form })
    }

    fn basis(&self, axis: usize, axes: usize, poles: usize) -> Result<KnotVector> {
        let degree = (self.net.get(axis).number()? as usize).min(1000);
        let mut knots = Vec::new();
        if let Some(lists) = self.knots {
            for (repeats, knot) in
                lists.get(axis).each(Field::number)?.iter().zip(lists.get(axes + axis).each(Field::number)?)
            {
                knots.extend(std::iter::repeat_n(knot, (*repeats as usize).min(32)));
                if knots.len() > poles + degree + 1 {
                    return Err(self
                        .net
                        .damaged(format!("it has too many knots for {poles} poles of degree {degree}")));
                }
            }
        } else {
            knots.extend((0..=poles + degree).map(|k| match self.form {
                "UNIFORM" => k as f64 - degree as f64,
                "BEZIER" => (k.min(poles).saturating_sub(1) / degree.max(1)) as f64,
                _ => k.min(poles).saturating_sub(degree) as f64,
            }));
        }
        KnotVector::new(degree, knots, poles).or_damaged().map_err(|error| error.at(self.net.place()))
    }
}

/// Reads the whole underlying curve, of which an edge or a trimmed curve uses a part.
pub fn curve(entity: Entity, radian: f64) -> Result<Curve> {
    if let Some(spline) = Spline::of(entity, "CURVE", 6) {
        let points = spline.net.get(1).each(vector)?;
        let basis = spline.basis(0, 1, points.len())?;
        let weights = spline.weights.map(|list| list.each(Field::number)).transpose()?;
        let poles =
            Pole::weigh(points, weights, basis.poles()).or_damaged().map_err(|error| error.at(entity.place()))?;
        return Ok(Curve::Spline(basis, poles));
    }
    let chain = |pieces: Vec<Piece>| {
        if pieces.is_empty() { Err(entity.damaged("the curve is empty")) } else { Ok(Curve::Chain(pieces)) }
    };
    match entity.kind {
        "LINE" => Ok(Curve::Line(vector(entity.get(1))?, vector(entity.get(2))?)),
        "CIRCLE" | "ELLIPSE" => {
            let Placement { axes: [x, y, _], origin } = frame(entity.child(1)?)?;
            let second = entity.get(if entity.kind == "CIRCLE" { 2 } else { 3 });
            Ok(Curve::Ellipse(origin, [x * entity.get(2).number()?, y * second.number()?]))
        }
        "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
            curve(entity.child(1)?, radian)
        }
        "POLYLINE" => chain(Piece::polyline(&entity.get(1).each(vector)?)),
        "TRIMMED_CURVE" => chain(vec![trimmed(entity, radian)?]),
        "COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE" | "BOUNDARY_CURVE" | "OUTER_BOUNDARY_CURVE" => {
            chain(entity.get(1).each(|segment| {
                let segment = segment.entity()?;
                let piece = curve(segment.child(2)?, radian)?.whole();
                Ok(if segment.get(1).flag()? { piece } else { piece.reversed() })
            })?)
        }
        _ => {
            entity.part("SURFACE_CURVE").map_or_else(|| Err(entity.unsupported()), |part| curve(part.child(0)?, radian))
        }
    }
}

/// Reads the piece of a curve between two vertices. A parabola or hyperbola is converted to the rational quadratic that
/// equals it between them.
pub fn edge(entity: Entity, ends: [V3; 2], forwards: bool, radian: f64) -> Result<Piece> {
    match entity.kind {
        "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" => edge(entity.child(1)?, ends, forwards, radian),
        "TRIMMED_CURVE" => edge(entity.child(1)?, ends, forwards == entity.get(4).flag()?, radian),
        "PARABOLA" | "HYPERBOLA" => {
            let frame = frame(entity.child(1)?)?;
            let a = entity.get(2).number()?;
            let [from, to] = ends.map(|end| frame.inverse().point(end)[1]);
            let (middle, weight) = if entity.kind == "PARABOLA" {
                ([from * to / (4.0 * a), from.midpoint(to), 0.0], 1.0)
            } else {
                let b = entity.get(3).number()?;
                let [from, to] = [from, to].map(|y| (y / b).asinh());
                let t = from.midpoint(to);
                let weight = ((to - from) / 2.0).cosh();
                ([a * t.cosh() / weight, b * t.sinh() / weight, 0.0], weight)
            };
            let poles =
                vec![Pole(ends[0], 1.0), Pole(frame.point(V3::from(middle)) * weight, weight), Pole(ends[1], 1.0)];
            Ok(Curve::Spline(KnotVector::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], 3).or_damaged()?, poles).whole())
        }
        _ => {
            let curve = curve(entity, radian)?;
            entity.file.visits.spend(20 + (curve.breaks().len() + 16) * curve.cost() / 16)?;
            Ok(curve.joining(ends, forwards))
        }
    }
}

fn trimmed(entity: Entity, radian: f64) -> Result<Piece> {
    let trims = [entity.get(2).each(Ok)?, entity.get(3).each(Ok)?];
    let forwards = entity.get(4).flag()?;
    if let [Some(&from), Some(&to)] = trims.each_ref().map(|trim| trim.iter().find(|field| field.is_reference())) {
        return edge(entity.child(1)?, [vector(from)?, vector(to)?], forwards, radian);
    }
    let basis = curve(entity.child(1)?, radian)?;
    let scale = if matches!(basis, Curve::Ellipse(..)) { radian } else { 1.0 };
    match trims.map(|trim| trim.iter().find_map(|field| field.number().ok())) {
        [Some(from), Some(to)] => Ok(basis.between([from * scale, to * scale], forwards)),
        _ => Err(entity.damaged("the curve's ends are not given")),
    }
}

/// Reads a surface. Also returns whether the surface's normal is the reverse of the entity's.
pub fn surface(entity: Entity, radian: f64) -> Result<(Surface, bool)> {
    if let Some(spline) = Spline::of(entity, "SURFACE", 8) {
        let rows = spline.net.get(2).each(|row| row.each(vector))?;
        let bases = [spline.basis(0, 2, rows.len())?, spline.basis(1, 2, rows.first().map_or(0, Vec::len))?];
        let weights = spline.weights.map(|list| list.each(|row| row.each(Field::number))).transpose()?;
        let poles = Pole::weigh(rows.concat(), weights.map(|rows| rows.concat()), bases[0].poles() * bases[1].poles())
            .or_damaged();
        let domain = bases.each_ref().map(KnotVector::domain);
        return Ok((
            Surface::new(Shape::Spline(bases, poles.map_err(|error| error.at(entity.place()))?), domain),
            false,
        ));
    }
    let number = |index: usize| entity.get(index).number();
    let position = || frame(entity.child(1)?);
    let surface = match entity.kind {
        "PLANE" => Surface::plane(&position()?),
        "CYLINDRICAL_SURFACE" => Surface::cone(&position()?, number(2)?, 0.0),
        "CONICAL_SURFACE" => Surface::cone(&position()?, number(2)?, number(3)? * radian),
        "SPHERICAL_SURFACE" => Surface::sphere(&position()?, number(2)?),
        "TOROIDAL_SURFACE" => Surface::torus(&position()?, number(2)?, number(3)?, [0.0, TAU]),
        "DEGENERATE_TOROIDAL_SURFACE" => {
            let major = number(2)?;
            let minor = number(3)?;
            let major = if entity.get(4).flag()? { major } else { -major };
            let reach = (-major / minor).acos();
            Surface::torus(&position()?, major, minor, [-reach, reach])
        }
        "SURFACE_OF_LINEAR_EXTRUSION" => {
            let Piece { curve, range } = curve(entity.child(1)?, radian)?.whole();
            Surface::new(Shape::Extrusion(curve, vector(entity.get(2))?), [range, UNBOUNDED])
        }
        "SURFACE_OF_REVOLUTION" => {
            let axis = frame(entity.child(2)?)?;
            Surface::revolved(curve(entity.child(1)?, radian)?.whole(), axis.origin, axis.axes[2])
        }
        "OFFSET_SURFACE" => {
            let (base, reversed) = surface(entity.child(1)?, radian)?;
            let offset = base.offset(if reversed { -number(2)? } else { number(2)? });
            return Ok((offset.map_err(|error| error.at(entity.place()))?, reversed));
        }
        "RECTANGULAR_TRIMMED_SURFACE" => {
            let (base, reversed) = surface(entity.child(1)?, radian)?;
            return Ok((base, reversed != (entity.get(6).flag()? != entity.get(7).flag()?)));
        }
        _ => return Err(entity.unsupported()),
    };
    Ok((surface, false))
}

/// Returns the ranges of u and v that a rectangular trimmed surface keeps of its basis surface. They are needed when no
/// edges bound the face.
pub fn rectangle(entity: Entity, radian: f64) -> Result<[[f64; 2]; 2]> {
    let basis = entity.child(1)?;
    let angles = match basis.kind {
        "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" | "SURFACE_OF_REVOLUTION" => [true, false],
        "SPHERICAL_SURFACE" | "TOROIDAL_SURFACE" => [true, true],
        _ => [false, false],
    };
    let range = |axis: usize| -> Result<[f64; 2]> {
        let scale = if angles[axis] { radian } else { 1.0 };
        let [a, b] = [entity.get(2 + 2 * axis).number()? * scale, entity.get(3 + 2 * axis).number()? * scale];
        let [from, to] = if entity.get(6 + axis).flag()? { [a, b] } else { [b, a] };
        Ok(if angles[axis] && to <= from { [from, to + TAU] } else { [from.min(to), from.max(to)] })
    };
    Ok([range(0)?, range(1)?])
}
