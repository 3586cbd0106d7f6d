//! Finds holes by their rims, and fills them by moving least squares.
//!
//! A point is on a rim if its neighbours leave a wide angle empty. A rim's surroundings are taken as heights over one
//! plane, and each new point lies on the quadric that fits the nearest of them best.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use nalgebra::Vector6;
use rayon::prelude::*;
use recontour_geometry::least_squares::NormalEquations;
use recontour_geometry::plane::Plane;

use crate::neighbours::Near;
use crate::plane::{plane_of, widened, widest_gap};
use crate::tree::Tree;
use crate::{Cloud, Progress, V3, clusters};

const NEIGHBOURS: usize = 24;
/// A point is on a rim if its neighbours leave more than this angle empty, in radians.
const RIM_ANGLE: f64 = 0.75 * PI;
/// A cluster of fewer rim points than this is ignored.
const MIN_RIM: usize = 6;
/// A hole is left open if a quadric misses its surroundings by this share of its width.
const MISFIT: f64 = 0.04;
/// The most surrounding points to which a hole's quadrics are fitted, and the most grid steps across its fill.
const MOST: (usize, f64) = (400, 200.0);

/// The outcome of filling a cloud's holes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Holes {
    /// The number of holes that were filled.
    pub filled: usize,
    /// The number of rims that were left open as too wide or too curved. The scan's own border counts as one.
    pub open: usize,
}

impl Cloud {
    /// Fills the holes that are at most `widest` millimetres wide.
    pub fn fill_holes(&mut self, widest: f64, progress: Progress) -> Holes {
        let tree = Tree::new(&self.points);
        let rim_reach = |near: &[Near]| {
            let [x, y] = plane_of(near).axes();
            let gap = widest_gap(near.iter().map(|one| [x, y].map(|axis| widened(one.offset).dot(&axis))));
            if gap > RIM_ANGLE { near.iter().map(|one| one.distance).fold(0.0, f32::max).sqrt() } else { 0.0 }
        };
        let reaches = tree.each(NEIGHBOURS, progress, rim_reach);
        let (on_rims, mut reaches): (Vec<V3>, Vec<f32>) =
            self.points.iter().zip(reaches).filter(|it| it.1 > 0.0).unzip();
        reaches.sort_unstable_by(f32::total_cmp);
        let reach = reaches.get(reaches.len() / 2).map_or(widest, |&reach| f64::from(reach));
        let mut rims = BTreeMap::<u32, Vec<V3>>::new();
        for (label, &point) in clusters::label(&on_rims, reach.max(1e-4), &|_| {}).into_iter().zip(&on_rims) {
            rims.entry(label).or_default().push(point);
        }
        // The spacing of the points follows from the neighbours' density. At a rim, they cover half a disc.
        let spacing = reach * (0.5 * PI / NEIGHBOURS as f64).sqrt();
        let rims: Vec<Vec<V3>> = rims.into_values().filter(|rim| rim.len() >= MIN_RIM).collect();
        let fills: Vec<Option<Vec<V3>>> = rims.par_iter().map(|rim| self.fill(&tree, rim, widest, spacing)).collect();
        let count = self.points.len();
        let filled = fills.iter().flatten().filter(|fill| !fill.is_empty()).count();
        self.points.extend(fills.iter().flatten().flatten());
        (self.filled, self.normals) = (self.filled + self.points.len() - count, Vec::new());
        Holes { filled, open: fills.iter().filter(|fill| fill.is_none()).count() }
    }

    fn fill(&self, tree: &Tree, rim: &[V3], widest: f64, spacing: f64) -> Option<Vec<V3>> {
        let centre = rim.iter().sum::<V3>() / rim.len() as f64;
        let radius = rim.iter().map(|point| (point - centre).norm()).fold(spacing, f64::max);
        if 2.0 * (radius - spacing) > widest {
            return None;
        }
        let mut found = Vec::new();
        let mut around = Vec::new();
        for &point in rim {
            tree.nearest(tree.place(point), NEIGHBOURS, f32::INFINITY, &mut found);
            around.extend(found.iter().map(|(_, entry)| entry.number as usize));
        }
        around.sort_unstable();
        around.dedup();
        let around = around.iter().step_by(around.len().div_ceil(MOST.0)).map(|&i| (self.points[i] - centre) / radius);
        let plane = Plane::through(around.clone());
        let [x, y] = plane.axes();
        let flat = |offset: V3| V3::new(offset.dot(&x), offset.dot(&y), offset.dot(&plane.normal));
        let around: Vec<V3> = around.map(flat).collect();
        let rim: Vec<V3> = rim.iter().map(|it| flat(it - centre) / radius).collect();

        let steps = (radius / spacing).min(0.5 * MOST.1).ceil() as i32;
        let mut points = Vec::new();
        let sites = || (-steps..=steps).map(|step| f64::from(step) / f64::from(steps));
        for (u, v) in sites().flat_map(|u| sites().map(move |v| (u, v))) {
            if widest_gap(rim.iter().map(|on| [on.x - u, on.y - v])) >= 0.9 * PI {
                continue;
            }
            let (height, misfit) =
                quadric(&around, u, v).filter(|&(_, misfit)| misfit < 2.0 * MISFIT + 0.2 * spacing / radius)?;
            let point = centre + (x * u + y * v + plane.normal * height) * radius;
            tree.nearest(tree.place(point), 1, (0.9 * spacing + misfit * radius).powi(2) as f32, &mut found);
            points.extend(found.is_empty().then_some(point));
        }
        Some(points)
    }
}

/// Fits a quadric to the points `around`, weighted by their nearness to (u, v). Returns its height at (u, v), and the
/// weighted RMS of the points' residuals.
fn quadric(around: &[V3], u: f64, v: f64) -> Option<(f64, f64)> {
    let mut equations = NormalEquations::new(1e-9);
    let mut squares = 0.0;
    for point in around {
        let x = point.x - u;
        let y = point.y - v;
        let terms = Vector6::new(1.0, x, y, x * x, x * y, y * y);
        let weight = (-(x * x + y * y)).exp();
        equations.observe(terms, point.z, weight);
        squares += weight * point.z * point.z;
    }
    let solved = equations.solve()?;
    Some((solved[0], ((squares - solved.dot(&equations.right)).max(0.0) / equations.matrix[(0, 0)]).sqrt()))
}
