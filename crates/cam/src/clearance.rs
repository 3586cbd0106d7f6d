//! The planner's own view of what the tool must stay away from. The verifier is never asked.

use recontour_geometry::V3;
use recontour_machine::clearance::ClearanceRule;
use recontour_machine::{Scene, SetupSheet, Speed, ToolPose};

/// The planner multiplies each required clearance by this factor, because it checks only sampled poses.
const SAFETY_FACTOR: f64 = 1.5;

pub struct Clearance {
    scene: Scene,
    rules: Vec<ClearanceRule>,
}

impl Clearance {
    /// Sets up the collision checks for one blade. `blade` holds points on its surface before the cut.
    pub fn new(sheet: SetupSheet, blade: &[V3]) -> Self {
        Self { scene: Scene::of_blade(sheet, blade.to_vec()), rules: ClearanceRule::all(sheet) }
    }

    /// Whether the tool keeps every clearance, times the safety factor. At rapid the ball must clear the blade too. The
    /// ball's `centre` and the tool `axis` are in the workpiece frame.
    pub fn is_clear(&self, centre: V3, axis: V3, speed: Speed) -> bool {
        self.rules.iter().filter(|rule| rule.holds_while(speed == Speed::Feed)).all(|rule| {
            let wanted_mm = SAFETY_FACTOR * rule.needed_mm;
            self.scene.distance(&rule.rod, rule.obstacle, ToolPose { centre, axis }, wanted_mm) >= wanted_mm
        })
    }
}
