//! The readers and the writer, on shapes whose true form is known.

mod export;
mod fuzz;
mod iges;
mod limits;
mod step;

use std::collections::HashSet;

use recontour_cad::Model;

type Point = [f64; 3];

fn corners(model: &Model) -> impl Iterator<Item = [Point; 3]> {
    model.triangles.iter().map(|triangle| triangle.map(|id| model.vertices[id as usize]))
}

fn doubled_normal([a, b, c]: [Point; 3]) -> Point {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]))
}

fn area(model: &Model) -> f64 {
    corners(model).map(doubled_normal).map(|[x, y, z]| x.hypot(y).hypot(z) / 2.0).sum()
}

/// Positive if the triangles face outwards.
fn volume(model: &Model) -> f64 {
    corners(model)
        .map(|triangle| {
            triangle[0][2] * doubled_normal(triangle)[2]
                + triangle[0][1] * doubled_normal(triangle)[1]
                + triangle[0][0] * doubled_normal(triangle)[0]
        })
        .sum::<f64>()
        / 6.0
}

fn is_closed(model: &Model) -> bool {
    let sides: HashSet<_> = model.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    sides.len() == 3 * model.triangles.len() && sides.iter().all(|&(a, b)| sides.contains(&(b, a)))
}

/// The greatest distance from the true shape, over the corners, the middles of the sides and the centres.
fn deviation(model: &Model, distance: impl Fn(Point) -> f64) -> f64 {
    let blends = [[1.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [1.0 / 3.0; 3]];
    let points =
        corners(model).flat_map(|[a, b, c]| blends.map(|[p, q, r]| [0, 1, 2].map(|k| p * a[k] + q * b[k] + r * c[k])));
    points.map(|point| distance(point).abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual / expected - 1.0).abs() < 2e-3, "{actual} is not {expected}");
}
