//! A surface with a spatial index, for projecting any point onto it.

use crate::box_tree::BoxTree;
use crate::surface::Surface;
use crate::{V2, V3};

pub struct Chart {
    pub surface: Surface<V3>,
    seeds: BoxTree,
    places: Vec<V2>,
}

/// The projection of a point onto a surface. Past its border, the surface is taken to go on flat.
#[derive(Clone, Copy, Default)]
pub struct Foot {
    pub s: f64,
    pub t: f64,
    /// The point's signed distance from the surface, along the normal.
    pub height_mm: f64,
    pub normal: V3,
}

impl Chart {
    /// Indexes a surface. Searches start from the grid of `stations` in `s` and `sites` in `t`. The grid's spacing must
    /// be less than the solid's thickness.
    pub fn new(surface: Surface<V3>, stations: &[f64], sites: &[f64]) -> Self {
        let places: Vec<V2> = stations.iter().flat_map(|&s| sites.iter().map(move |&t| V2::new(s, t))).collect();
        let seeds = BoxTree::new(places.iter().map(|at| surface.at(at.x, at.y)));
        Self { surface, seeds, places }
    }

    pub fn foot(&self, point: V3) -> Foot {
        let seed = self.seeds.nearest(point).map(|(seed, _)| self.places[seed]);
        self.foot_near(point, seed.unwrap_or_default())
    }

    pub fn foot_near(&self, point: V3, start: V2) -> Foot {
        let at = self.surface.foot(point, start);
        let on = self.surface.tangents(at.x, at.y);
        let normal = on.normal();
        Foot { s: at.x, t: at.y, height_mm: (point - on.point).dot(&normal), normal }
    }

    /// Returns the point that lies `height` millimetres along the normal from the surface at (`s`, `t`).
    pub fn above(&self, s: f64, t: f64, height: f64) -> V3 {
        let on = self.surface.tangents(s, t);
        on.point + on.normal() * height
    }
}
