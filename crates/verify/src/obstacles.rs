//! What a program must stay out of: the target, the sound blade around it, and all that stands on the table.

use recontour_geometry::V3;
use recontour_geometry::box_tree::BoxTree;
use recontour_geometry::stock::StockModel;
use recontour_machine::{Scene, SetupSheet};

pub struct Obstacles<'a> {
    /// The radius of the tool's ball.
    pub radius_mm: f64,
    /// How much deeper than programmed the ball may cut, and must still stay out of the target and the sound blade.
    pub margin_mm: f64,
    pub model: &'a StockModel<'a>,
    pub scene: Scene,
    parent: BoxTree,
    body: BoxTree,
}

impl<'a> Obstacles<'a> {
    pub fn new(sheet: SetupSheet, model: &'a StockModel<'a>) -> Self {
        let parent = || BoxTree::new(model.parent.iter().map(|line| line.point));
        let body = || BoxTree::new(model.body.iter().copied());
        let scene = || Scene::of_blade(sheet, model.uncut.clone(), model.unexplained.clone());
        let (scene, (parent, body)) = rayon::join(scene, || rayon::join(parent, body));
        Self { radius_mm: sheet.cutter.radius(), margin_mm: 0.0, model, scene, parent, body }
    }

    /// Returns the signed distance in millimetres from a point to the target. It is negative inside the target.
    pub fn target_distance(&self, point: V3) -> f64 {
        (self.model.target_distance)(point)
    }

    /// Returns the distance in millimetres from a point to the blade beside the target, between its samples too.
    pub fn parent_distance(&self, point: V3) -> f64 {
        let measured = self.parent.nearest(point).map(|(line, _)| self.model.parent[line].distance(point));
        let nearer = |(_, distance): (usize, f64)| (distance.powi(2) - self.model.body_gap_mm.powi(2)).max(0.0).sqrt();
        let nominal = self.body.nearest(point).map(nearer);
        measured.unwrap_or(f64::INFINITY).min(nominal.unwrap_or(f64::INFINITY))
    }
}
