//! The nominal blade's end face, which may be oblique or conical.
//!
//! It is a height along the span over two coordinates: `c` along the tip's chord, and `v` across its camber line.

use std::collections::HashMap;

use nalgebra::Matrix2;
use recontour_geometry::curve::{Curve, CurveFit, Smoothing};
use recontour_geometry::knots::Knots;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::scatter::area;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::{Interval, V2, V3};

/// The cosine of the largest angle between an end face's normal and the span axis.
const MAX_LEAN_COS: f64 = 0.8;
/// A face that lies this much lower than the rest is the floor of a pocket.
const LEAST_POCKET_MM: f64 = 0.2;

pub struct Tip {
    /// The unit vectors along the chord, across it and along the span. They form a right-handed frame.
    axes: [V3; 3],
    camber: Curve<f64>,
    height: Curve<f64>,
    /// The face's slope across the camber line, as a function of `c`.
    slope: Curve<f64>,
    /// The greatest distance of the model's own end face from this fitted one.
    pub misfit_mm: f64,
    /// How far the floor of a pocket lies below the face, if there is one.
    pub(super) floor_depth_mm: Option<f64>,
}

impl Tip {
    /// Fits the end face of a mesh. A model that is open at the tip is taken to end square to the span.
    pub fn find(mesh: &Mesh, span: V3, facing: V3) -> Self {
        let extent = mesh.extent(span);
        let aside = span.cross(&facing);
        let is_end = |&&triangle: &&[u32; 3]| {
            mesh.normal(triangle).dot(&span).abs() > MAX_LEAN_COS
                && mesh.corners(triangle).iter().all(|corner| corner.dot(&span) > extent.at(0.7))
        };
        let (face, floor) = split_off_floor(mesh, mesh.triangles.iter().filter(is_end).copied().collect(), span);
        let ends = face.into_iter().map(|triangle| mesh.corners(triangle));
        let mut points: Vec<(V3, f64)> =
            ends.flat_map(|corners| corners.map(|corner| (corner, area(corners)))).collect();
        if points.is_empty() {
            let last = mesh.vertices.iter().filter(|vertex| vertex.dot(&span) > extent.high - 0.01 * extent.length());
            points = last.map(|vertex| (vertex + span * (extent.high - vertex.dot(&span)), 1.0)).collect();
        }
        let flat = |point: &V3| V2::new(point.dot(&facing), point.dot(&aside));
        let total: f64 = points.iter().map(|(_, weight)| weight).sum();
        let mean = points.iter().map(|(point, weight)| flat(point) * *weight).sum::<V2>() / total;
        let moments =
            points.iter().map(|(point, weight)| (flat(point) - mean) * (flat(point) - mean).transpose() * *weight);
        let moments: Matrix2<f64> = moments.sum();
        let angle = 0.5 * (2.0 * moments.m12).atan2(moments.m11 - moments.m22);
        let chord = facing * angle.cos() + aside * angle.sin();
        let axes = [chord, span.cross(&chord), span];

        let along = Interval::around(points.iter().map(|(point, _)| point.dot(&chord))).grown(1e-3);
        let fit = |value: &dyn Fn(V3) -> f64| {
            let mut fit = CurveFit::new(Knots::new(along.divided(6)));
            for &(point, weight) in points.iter() {
                fit.add(point.dot(&chord), value(point), weight);
            }
            fit.solve(Smoothing::fairing(0.02 * along.length()))
        };
        let camber = fit(&|point| point.dot(&axes[1]));
        let height = fit(&|point| point.dot(&span));
        let mut slope = CurveFit::new(Knots::new(along.divided(6)));
        for &(point, weight) in &points {
            let c = point.dot(&chord);
            let v = point.dot(&axes[1]) - camber.at(c);
            slope.add(c, if v.abs() > 1e-3 { (point.dot(&span) - height.at(c)) / v } else { 0.0 }, weight * v * v);
        }
        let slope = slope.solve(Smoothing::fairing(0.03 * along.length()));
        let mut tip = Self { axes, camber, height, slope, misfit_mm: 0.0, floor_depth_mm: None };
        tip.misfit_mm =
            points.iter().map(|&(point, _)| (point.dot(&span) - tip.level(point)).abs()).fold(0.0, f64::max);
        let depths_mm = floor.iter().flat_map(|&triangle| mesh.corners(triangle)).map(|corner| -tip.beyond(corner));
        tip.floor_depth_mm = depths_mm.reduce(f64::max);
        tip
    }

    pub fn chord(&self) -> Interval {
        self.height.domain()
    }

    /// A point's `c` and `v`.
    pub fn flatten(&self, point: V3) -> V2 {
        let c = point.dot(&self.axes[0]);
        V2::new(c, point.dot(&self.axes[1]) - self.camber.at(c))
    }

    pub fn place(&self, c: f64, v: f64) -> V3 {
        let [chord, across, span] = self.axes;
        chord * c
            + across * (self.camber.at(c) + v)
            + span * (self.height.at(c) + self.slope.at(self.chord().clamp(c)) * v)
    }

    /// Returns the face's coordinate along the span, directly above or below a point.
    pub fn level(&self, point: V3) -> f64 {
        let at = self.flatten(point);
        self.place(at.x, at.y).dot(&self.axes[2])
    }

    /// How far beyond the face a point lies, along the span.
    pub fn beyond(&self, point: V3) -> f64 {
        point.dot(&self.axes[2]) - self.level(point)
    }
}

/// Divides the triangles that face along the span into the end face, which hangs together with the highest of them, and
/// the floor of a pocket, which lies lower than all of that face that is near.
fn split_off_floor(mesh: &Mesh, triangles: Vec<[u32; 3]>, span: V3) -> (Vec<[u32; 3]>, Vec<[u32; 3]>) {
    let vertex = |index: u32| mesh.vertices[index as usize];
    let mut touching: HashMap<u32, Vec<[u32; 3]>> = HashMap::new();
    for triangle in &triangles {
        triangle.iter().for_each(|&corner| touching.entry(corner).or_default().push(*triangle));
    }
    let corners = triangles.iter().flatten().copied();
    let mut open: Vec<u32> =
        corners.max_by(|&a, &b| vertex(a).dot(&span).total_cmp(&vertex(b).dot(&span))).into_iter().collect();
    let mut top = Vec::new();
    while let Some(corner) = open.pop() {
        if let Some(round) = touching.remove(&corner) {
            top.push(vertex(corner));
            open.extend(round.as_flattened());
        }
    }
    let flat = |point: V3| <[f64; 3]>::from(point - span * point.dot(&span));
    let index = PointIndex::new(&top.iter().copied().map(flat).collect::<Vec<_>>());
    let is_lower = |&corner: &u32| {
        let nearest = index.nearest(flat(vertex(corner))).filter(|_| touching.contains_key(&corner));
        nearest.is_some_and(|(nearest, _)| (top[nearest] - vertex(corner)).dot(&span) > LEAST_POCKET_MM)
    };
    triangles.into_iter().partition(|triangle| !triangle.iter().all(is_lower))
}
