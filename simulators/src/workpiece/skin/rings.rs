//! Lays out rings of rays, each at one depth, from a spine in the middle of the blade to its surface.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use nalgebra::Complex;

use super::levels::Levels;
use crate::geometry::{Frame, Mesh, Outline, Solid, Vec2, Vec3, interpolate};

pub(crate) const RAYS_PER_SIDE: usize = 320;
pub(crate) const RAYS: usize = 2 * RAYS_PER_SIDE;
/// The rings less than this many millimetres below the tip face form the *crown*, which cutting may take off whole.
pub(crate) const CROWN_DEPTH: f64 = 2.0;
/// The crown has rings up to this many millimetres above the tip face, for weld beads and cladding.
const HEADROOM: f64 = 1.2;
/// The crown extrapolates the lean and twist of this many millimetres of the span below it.
const TREND_BASE: f64 = 6.0;
const PITCH: f64 = 0.25;
const FINE_PITCH: f64 = 0.1;
/// Rings are at the fine pitch down to this depth, in millimetres.
const FINE_DEPTH: f64 = 6.0;
/// How far cutting can take either edge back, in millimetres.
const REACH: f64 = 2.0;
/// Rays crowd round an edge as if its half-width were at most this many millimetres, since a weld may hide a fine edge.
const FINEST_EDGE: f64 = 0.25;
/// A ray aims at a corner of the outline if the chord between rays would miss that corner by more than this many
/// millimetres.
const CORNER_ERROR: f64 = 3e-4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ray {
    pub origin: Vec3,
    pub tip: Vec3,
}

#[derive(Debug, Clone)]
pub(crate) struct Ring {
    pub depth: f64,
    /// The rays, in counter-clockwise order from the nose's apex. Rays `k` and `RAYS - k` share their origin.
    pub rays: Vec<Ray>,
}

/// Lays out the rings of `mesh` from hub to tip. The fine pitch is used near the tip, and at the depths `fine`. The
/// rays' tips are only points to aim at, near the surface.
pub(crate) fn lay_out(mesh: &Mesh, fine: Range<f64>) -> Option<Vec<Ring>> {
    let levels = Levels::new(mesh);
    let vertices = mesh.points().map(|point| [point.x, point.y, -levels.depth(point)]).collect();
    let flat = Solid::new(Mesh { vertices, triangles: mesh.triangles.clone() });
    let outline = |depth: f64| flat.outline(&Frame::TABLE.raised(-depth));
    let whole = |depth: &f64| {
        outline(*depth).zip(outline(depth - 0.3)).is_some_and(|(it, above)| it.perimeter() > 0.98 * above.perimeter())
    };
    let deepest = [0.001, 0.01, 0.05, 0.2, 0.5, 1.0, 2.0].map(|inset| levels.length - inset).into_iter().find(whole)?;
    let ring = |depth: f64, fan: &[[Vec2; 2]]| {
        let rays = fan.iter().map(|ends| ends.map(|end| levels.point(end, depth)));
        Ring { depth, rays: rays.map(|[origin, tip]| Ray { origin, tip }).collect() }
    };

    let mut depths = Vec::new();
    let mut depth = CROWN_DEPTH;
    while depth < deepest - FINE_PITCH / 2.0 {
        depths.push(depth);
        depth += if depth < FINE_DEPTH || fine.contains(&depth) { FINE_PITCH } else { PITCH.max(deepest / 800.0) };
    }
    depths.push(deepest);
    let mut rings: Vec<_> =
        depths.iter().rev().filter_map(|&depth| Some(ring(depth, &fan(&outline(depth)?)))).collect();

    let base = fan(&outline(CROWN_DEPTH)?);
    let below = fan(&outline(CROWN_DEPTH + TREND_BASE)?);
    let complex = |point: Vec2| Complex::new(point.x, point.y);
    let [[nose, tail], [lower_nose, lower_tail]] =
        [&base, &below].map(|fan| [0, RAYS_PER_SIDE].map(|k| complex(fan[k][0])));
    let trend = |point: Vec2| {
        let lower = lower_nose + (complex(point) - nose) * (lower_tail - lower_nose) / (tail - nose);
        (point - Vec2::new(lower.re, lower.im)) / TREND_BASE
    };
    // The crown's rings are offset by half a pitch, so that none lies in the tip face.
    for rise in (0..).map(|k| (f64::from(k) + 0.5) * FINE_PITCH).take_while(|rise| *rise < CROWN_DEPTH + HEADROOM) {
        let fan: Vec<_> = base.iter().map(|ends| ends.map(|end| end + trend(end) * rise)).collect();
        rings.push(ring(CROWN_DEPTH - rise, &fan));
    }
    rings.iter().flat_map(|ring| &ring.rays).all(|ray| (ray.tip + ray.origin).norm().is_finite()).then_some(rings)
}

/// Each ray's origin and tip. Half the rays are evenly spread, and a quarter close in on each edge.
fn fan(outline: &Outline) -> Vec<[Vec2; 2]> {
    let nose = outline.nose();
    let tail = outline.tail(&nose);
    let length = outline.perimeter() / 2.0;
    let left = outline.way(nose.arc, tail.arc);
    let sides = [left / length, left / length - 2.0];
    let crowd = |arc: f64, width: f64| {
        let width = width.min(FINEST_EDGE);
        0.1 * (arc / width).atan() / FRAC_PI_2 + 0.15 * (arc / width).ln_1p() / (length / width).ln_1p()
    };
    let knots: Vec<f64> = (0..=400).map(|k| length * (f64::from(k) / 400.0 * FRAC_PI_2).sin().powi(2)).collect();
    let weight = |arc: &f64| 0.5 * arc / length + crowd(*arc, nose.half_width) - crowd(length - arc, tail.half_width);
    let weights: Vec<f64> = knots.iter().map(weight).collect();
    let [front, rear] = [nose, tail].map(|end| (REACH + 2.0 * end.half_width).min(length / 3.0));

    let mut origins = vec![nose.apex; RAYS];
    let mut arcs = vec![0.0; RAYS + 1];
    for k in 0..=RAYS_PER_SIDE {
        let share = k as f64 / RAYS_PER_SIDE as f64;
        let arc = interpolate(&weights, &knots, weights[0] + (weights[400] - weights[0]) * share);
        let held = arc.clamp(front, length - rear);
        let origin = sides.iter().map(|side| outline.at(nose.arc + side * held)).sum::<Vec2>() / 2.0;
        (origins[k], origins[(RAYS - k) % RAYS]) = (origin, origin);
        (arcs[k], arcs[RAYS - k]) = (sides[0] * arc, 2.0 * length + sides[1] * arc);
    }
    let mut tips: Vec<_> = arcs[..RAYS].iter().map(|arc| (outline.at(nose.arc + arc), CORNER_ERROR)).collect();
    for (vertex, &corner) in outline.points().iter().enumerate() {
        let arc = outline.way(nose.arc, outline.arc_of(vertex));
        let next = arcs.partition_point(|&knot| knot <= arc).clamp(1, RAYS);
        let [before, after] = [next - 1, next].map(|k| outline.at(nose.arc + arcs[k]));
        let error = ((after - before).perp(&(corner - before)) / (after - before).norm()).abs();
        let nearest = &mut tips[if arc - arcs[next - 1] < arcs[next] - arc { next - 1 } else { next % RAYS }];
        if error > nearest.1 {
            *nearest = (corner, error);
        }
    }
    origins.into_iter().zip(tips).map(|(origin, (tip, _))| [origin, tip]).collect()
}
