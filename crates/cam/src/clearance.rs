//! The planner's own view of what the tool must stay away from. The verifier is never asked.

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::stock::StockModel;
use recontour_machine::clearance::ClearanceRule;
use recontour_machine::{Scene, SetupSheet, Speed, ToolPose};

/// The planner multiplies each required clearance by this factor, because it checks only sampled poses.
const SAFETY_FACTOR: f64 = 1.5;

pub struct Clearance {
    scene: Scene,
    rules: Vec<ClearanceRule>,
}

impl Clearance {
    /// Sets up the collision checks for one blade, as it is before the cut.
    pub fn new(sheet: SetupSheet, model: &StockModel) -> Self {
        let scene = Scene::of_blade(sheet, model.uncut.clone(), model.unexplained.clone());
        Self { scene, rules: ClearanceRule::all(sheet) }
    }

    /// Whether the tool keeps every clearance, times the safety factor. At rapid the ball must clear the blade too. The
    /// ball's `centre` and the tool `axis` are in the workpiece frame, and `rotary` gives that axis.
    pub fn is_clear(&self, centre: V3, axis: V3, rotary: Rotary, speed: Speed) -> bool {
        self.rules.iter().filter(|rule| rule.holds_while(speed == Speed::Feed)).all(|rule| {
            let wanted_mm = SAFETY_FACTOR * rule.needed_mm;
            let pose = self.scene.facing(rule.obstacle, ToolPose { centre, axis }, rotary);
            self.scene.distance(&rule.rod, rule.obstacle, pose, wanted_mm) >= wanted_mm
        })
    }
}
