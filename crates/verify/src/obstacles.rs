//! What a program must stay out of: the target, the sound blade around it, and all that stands on the table.

use recontour_geometry::V3;
use recontour_geometry::spatial::PointIndex;
use recontour_geometry::stock::StockModel;
use recontour_machine::{Scene, SetupSheet};

pub struct Obstacles<'a> {
    /// The radius of the tool's ball.
    pub radius_mm: f64,
    pub model: &'a StockModel<'a>,
    pub scene: Scene,
    parent: PointIndex<3>,
}

impl<'a> Obstacles<'a> {
    pub fn new(sheet: SetupSheet, model: &'a StockModel<'a>) -> Self {
        let parent = || PointIndex::new(&model.parent.iter().map(|&point| point.into()).collect::<Vec<_>>());
        let (scene, parent) = rayon::join(|| Scene::of_blade(sheet, model.uncut.clone()), parent);
        Self { radius_mm: sheet.cutter.radius(), model, scene, parent }
    }

    /// Returns the signed distance in millimetres from a point to the target. It is negative inside the target.
    pub fn target_distance(&self, point: V3) -> f64 {
        (self.model.target_distance)(point)
    }

    pub fn parent_distance(&self, point: V3) -> f64 {
        self.parent.nearest(point.into()).map_or(f64::INFINITY, |(_, distance)| distance)
    }
}
