//! Surfaces. Planes are extruded lines; cylinders, cones, spheres and tori are revolved lines and circles.
//!
//! Parameters follow STEP, so the cross product of the u and v tangents is STEP's normal.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, TAU};
use std::rc::Rc;

use recontour_geometry::V3;
use recontour_geometry::nurbs::{KnotVector, Pole, surface_at};

use crate::curve::{Curve, Piece, UNBOUNDED};
use crate::error::{Error, Result};
use crate::vector::{Direction, Placement, confine, lerp};

const MAX_OFFSETS: usize = 3;

#[derive(Debug)]
pub enum Shape {
    Spline([KnotVector; 2], Vec<Pole>),
    /// A curve swept along a vector. The curve's parameter is u, and it moves by the vector for each unit of v.
    Extrusion(Rc<Curve>, V3),
    /// A profile revolved about the unit `axis` through `origin`. The profile's parameter is v, and u is the angle in
    /// radians.
    Revolution {
        profile: Rc<Curve>,
        origin: V3,
        axis: V3,
    },
    /// Straight lines, along v, between equal fractions of two pieces.
    Ruled([Piece; 2]),
    /// A surface moved along its normal.
    Offset(Surface, f64),
}

#[derive(Clone, Debug)]
pub struct Surface {
    shape: Rc<Shape>,
    /// The ranges of u and v. A range is infinite only in a direction in which the surface is straight.
    pub domain: [[f64; 2]; 2],
    placement: Placement,
}

impl Surface {
    pub fn new(shape: Shape, domain: [[f64; 2]; 2]) -> Self {
        Self { shape: Rc::new(shape), domain, placement: Placement::IDENTITY }
    }

    pub fn plane(frame: &Placement) -> Self {
        Self::new(Shape::Extrusion(Rc::new(Curve::Line(frame.origin, frame.axes[0])), frame.axes[1]), [UNBOUNDED; 2])
    }

    pub fn revolved(profile: Piece, origin: V3, axis: V3) -> Self {
        Self::new(Shape::Revolution { profile: profile.curve, origin, axis: axis.unit() }, [[0.0, TAU], profile.range])
    }

    /// Creates a cone that has this radius at the frame's origin. `half_angle` is in radians, and zero gives a
    /// cylinder.
    pub fn cone(frame: &Placement, radius: f64, half_angle: f64) -> Self {
        let [x, _, z] = frame.axes;
        let slope = half_angle.tan();
        let range = match slope {
            1e-6.. => [-radius / slope, f64::INFINITY],
            ..-1e-6 => [f64::NEG_INFINITY, -radius / slope],
            _ => UNBOUNDED,
        };
        Self::revolved(Curve::Line(frame.origin + x * radius, z + x * slope).over(range), frame.origin, z)
    }

    pub fn sphere(frame: &Placement, radius: f64) -> Self {
        Self::torus(frame, 0.0, radius, [-FRAC_PI_2, FRAC_PI_2])
    }

    pub fn torus(frame: &Placement, major: f64, minor: f64, range: [f64; 2]) -> Self {
        let [x, _, z] = frame.axes;
        Self::revolved(Curve::Ellipse(frame.origin + x * major, [x * minor, z * minor]).over(range), frame.origin, z)
    }

    /// Creates the surface that lies `distance` along this one's normal. The nesting of offsets is limited, because
    /// each level makes an evaluation five times as expensive.
    pub fn offset(self, distance: f64) -> Result<Self> {
        if self.offsets() == MAX_OFFSETS {
            return Err(Error::unsupported(&format!("a surface that is offset more than {MAX_OFFSETS} times")));
        }
        let domain = self.domain;
        Ok(Self::new(Shape::Offset(self, distance), domain))
    }

    fn offsets(&self) -> usize {
        if let Shape::Offset(base, _) = &*self.shape { 1 + base.offsets() } else { 0 }
    }

    pub fn placed(self, placement: &Placement) -> Self {
        Self { placement: placement.after(&self.placement), ..self }
    }

    pub fn is_bounded(&self) -> bool {
        self.domain.as_flattened().iter().all(|bound| bound.is_finite())
    }

    /// Returns the point and the tangents in u and v.
    pub fn at(&self, [u, v]: [f64; 2]) -> [V3; 3] {
        let [point, by_u, by_v] = match &*self.shape {
            Shape::Spline(bases, poles) => surface_at(bases, poles, [u, v]),
            Shape::Extrusion(curve, step) => {
                let [point, tangent] = curve.at(u);
                [point + *step * v, tangent, *step]
            }
            Shape::Revolution { profile, origin, axis } => {
                let [point, tangent] = profile.at(v);
                let (sin, cos) = u.sin_cos();
                let turn = |w: V3| w + w.across(*axis) * (cos - 1.0) + axis.cross(&w) * sin;
                let radial = turn(point - *origin);
                [*origin + radial, axis.cross(&radial), turn(tangent)]
            }
            Shape::Ruled(rails) => {
                let [[a, along_a], [b, along_b]] = rails.each_ref().map(|Piece { curve, range }| {
                    let [point, tangent] = curve.at(lerp(*range, u));
                    [point, tangent * (range[1] - range[0])]
                });
                [a.lerp(&b, v), along_a.lerp(&along_b, v), b - a]
            }
            Shape::Offset(base, distance) => base.offset_at([u, v], *distance),
        };
        [self.placement.point(point), self.placement.direction(by_u), self.placement.direction(by_v)]
    }

    /// Evaluates the offset of this surface by `distance`. The tangents are finite differences: they only steer
    /// searches, so they need not be exact.
    fn offset_at(&self, uv: [f64; 2], distance: f64) -> [V3; 3] {
        let moved = |uv: [f64; 2]| {
            let [point, by_u, by_v] = self.at(uv);
            point + by_u.cross(&by_v).unit() * distance
        };
        let [by_u, by_v] = [0, 1].map(|axis| {
            let range = self.domain[axis];
            let step = 1e-6 * (range[1] - range[0]).min(1e3);
            let [mut before, mut after] = [uv; 2];
            (before[axis], after[axis]) = (confine(uv[axis] - step, range), confine(uv[axis] + step, range));
            (moved(after) - moved(before)) * (1.0 / (after[axis] - before[axis]))
        });
        [moved(uv), by_u, by_v]
    }

    /// Returns the values of one parameter that divide the surface into smooth, simple spans. Some may lie outside the
    /// domain.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let along = |curve: &Rc<Curve>| {
            let piece = Piece { curve: curve.clone(), range: self.domain[axis] };
            piece.breaks().into_iter().map(|s| lerp(piece.range, s)).filter(|t| t.is_finite()).collect()
        };
        match (&*self.shape, axis) {
            (Shape::Spline(bases, _), _) => bases[axis].breaks(),
            (Shape::Extrusion(curve, _), 0) | (Shape::Revolution { profile: curve, .. }, 1) => along(curve),
            (Shape::Revolution { .. }, _) => (0..16).map(|k| self.domain[0][0] + f64::from(k) * FRAC_PI_8).collect(),
            (Shape::Ruled(rails), 0) => rails.iter().flat_map(Piece::breaks).collect(),
            (Shape::Offset(base, _), _) => base.breaks(axis),
            (Shape::Extrusion(..) | Shape::Ruled(_), _) => Vec::new(),
        }
    }

    /// Returns the work of one evaluation, counted in poles (control points) visited.
    pub fn cost(&self) -> usize {
        match &*self.shape {
            Shape::Spline([u, v], _) => 8 + (u.degree.max(v.degree) + 1).pow(2),
            Shape::Extrusion(curve, _) | Shape::Revolution { profile: curve, .. } => 8 + curve.cost(),
            Shape::Ruled([a, b]) => a.curve.cost() + b.curve.cost(),
            Shape::Offset(base, _) => base.cost().saturating_mul(5).min(1 << 30),
        }
    }
}
