//! Lofts a stack of sections into a closed mesh.
//!
//! Neighbouring sections are joined where they are equally far round from their own apex, so a
//! swept or twisted nose is followed, not cut across.

use std::f64::consts::FRAC_PI_2;

use super::{Frame, Mesh, Outline, interpolate};

/// How points are spread along one side of a section, from the nose's apex to the tail's.
///
/// Of the points, 45 % go round the nose, at equal angles as seen from one half-width inside it. Another 35 % thin out
/// geometrically behind the nose, 12 % are evenly spread, and 8 % close in on the tail.
pub(crate) struct Spacing {
    arcs: Vec<f64>,
    shares: Vec<f64>,
}

impl Spacing {
    const KNOTS_PER_HALF: u32 = 48;

    pub fn new(length: f64, half_width: f64) -> Self {
        let length = length.max(1e-9);
        let growth = |arc: f64| (arc / half_width).ln_1p();
        let step = growth(length / 2.0) / f64::from(Self::KNOTS_PER_HALF);
        let knot = |k: u32| half_width * (f64::from(k) * step).exp_m1();
        let rear = (0..=Self::KNOTS_PER_HALF).rev().map(|k| length - knot(k));
        let arcs: Vec<_> = (0..Self::KNOTS_PER_HALF).map(knot).chain(rear).collect();

        let whole = growth(length);
        let weight = |&arc: &f64| {
            0.45 * (arc / half_width).atan() / FRAC_PI_2
                + 0.35 * growth(arc) / whole
                + 0.12 * arc / length
                + 0.08 * (1.0 - growth(length - arc) / whole)
        };
        let total = weight(&length);
        Self { shares: arcs.iter().map(|arc| weight(arc) / total).collect(), arcs }
    }

    /// The arc length from the nose's apex within which `share` of the points lie.
    pub fn arc(&self, share: f64) -> f64 {
        interpolate(&self.shares, &self.arcs, share)
    }

    fn share(&self, arc: f64) -> f64 {
        interpolate(&self.arcs, &self.shares, arc)
    }
}

/// The vertex indices of one side from nose to tail, each with its share of the way by [`Spacing`].
type Side = Vec<(u32, f64)>;

/// Joins outlines that lie at rising z of `frame`, and caps the first and last.
pub(crate) fn loft(frame: &Frame, sections: impl IntoIterator<Item = (f64, Outline)>) -> Mesh {
    let mut mesh = Mesh::default();
    let mut below: Option<[Side; 2]> = None;
    for (z, outline) in sections {
        let [left, right] = sides(&outline, mesh.vertices.len());
        mesh.vertices.extend(outline.points().iter().map(|point| <[f64; 3]>::from(frame.table(point.push(z)))));
        match &below {
            Some([lower_left, lower_right]) => {
                zip(lower_left, &left, &mut mesh.triangles);
                zip(&right, lower_right, &mut mesh.triangles);
            }
            None => zip(&right, &left, &mut mesh.triangles),
        }
        below = Some([left, right]);
    }
    if let Some([left, right]) = below {
        zip(&left, &right, &mut mesh.triangles);
    }
    mesh
}

/// Splits `outline` into its counter-clockwise and its clockwise side. Vertices are numbered from `first`.
fn sides(outline: &Outline, first: usize) -> [Side; 2] {
    let count = outline.points().len();
    let nose = outline.nose();
    let apex = outline.vertex_near(nose.arc);
    let to_tail = ((outline.vertex_near(outline.tail(&nose).arc) + count - apex) % count).max(1);
    [(1, to_tail), (count - 1, count - to_tail)].map(|(step, steps)| {
        let vertex = |k: usize| (apex + k * step) % count;
        let way = |k: usize| {
            let start = outline.arc_of(apex);
            let here = outline.arc_of(vertex(k));
            if step == 1 { outline.way(start, here) } else { outline.way(here, start) }
        };
        let spacing = Spacing::new(way(steps), nose.half_width);
        (0..=steps).map(|k| ((first + vertex(k)) as u32, spacing.share(way(k)))).collect()
    })
}

/// Fills the strip between two sides with triangles that run along `a` and against `b`.
fn zip(a: &Side, b: &Side, triangles: &mut Vec<[u32; 3]>) {
    let mut i = 0;
    let mut j = 0;
    while i + 1 < a.len() || j + 1 < b.len() {
        let middle = |side: &Side, k: usize| side.get(k + 1).map_or(f64::INFINITY, |next| side[k].1 + next.1);
        let p = a[i].0;
        let q = b[j].0;
        let next = if j + 1 == b.len() || middle(a, i) <= middle(b, j) {
            i += 1;
            a[i].0
        } else {
            j += 1;
            b[j].0
        };
        // The two sides of a cap share their end vertices, which would give degenerate triangles.
        if p != q && next != p && next != q {
            triangles.push([p, next, q]);
        }
    }
}
