//! The clearance rules: the least distance that each part of the tool must keep from each obstacle.

use recontour_geometry::Interval;

use crate::SetupSheet;
use crate::scene::Obstacle;
use crate::solids::Rod;

const RAPID_CLEARANCE_MM: f64 = 0.5;
const SHANK_CLEARANCE_MM: f64 = 0.2;
/// The clearance of holder and spindle from every obstacle, and of the whole tool from the fixture and the table.
const CLEARANCE_MM: f64 = 1.0;
/// The length of the spindle, above the holder, that is checked for collisions.
pub const SPINDLE_LENGTH_MM: f64 = 300.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Body {
    /// The whole tool while it must not cut, which is at rapid or with the spindle off.
    Idle,
    /// The tool from one diameter above its tip upwards. It is checked while the tool cuts.
    Shank,
    Tool,
    Holder,
    Spindle,
}

pub struct ClearanceRule {
    pub body: Body,
    pub rod: Rod,
    pub obstacle: Obstacle,
    pub needed_mm: f64,
}

impl ClearanceRule {
    pub fn all(sheet: SetupSheet) -> Vec<Self> {
        let SetupSheet { machine, cutter, .. } = sheet;
        // Heights are measured along the tool axis from the centre of the ball.
        let radius_mm = cutter.radius();
        let holder_face = cutter.stickout_mm - radius_mm;
        let spindle_face = holder_face + cutter.holder_length_mm.unwrap_or(sheet.tool_length() - cutter.stickout_mm);
        let rod = |low, high, radius_mm, is_round| Rod { heights: Interval::new(low, high), radius_mm, is_round };
        let tool = rod(0.0, holder_face, radius_mm, true);
        let shank = rod(radius_mm, holder_face, radius_mm, true);
        let holder = rod(holder_face, spindle_face, 0.5 * cutter.holder_diameter(), false);
        let spindle_top = spindle_face + SPINDLE_LENGTH_MM;
        let spindle = machine.spindle.diameter_mm.map(|across| rod(spindle_face, spindle_top, 0.5 * across, false));

        let mut rules = Vec::new();
        let mut keep_off = |body: Body, rod: Rod, obstacles: &[Obstacle], needed_mm: f64| {
            rules.extend(obstacles.iter().map(|&obstacle| Self { body, rod, obstacle, needed_mm }));
        };
        let mut surroundings = vec![Obstacle::Fixture, Obstacle::Table, Obstacle::Unexplained];
        surroundings.extend(sheet.neighbours.map(|_| Obstacle::Neighbours));
        surroundings.extend((0..machine.bodies.len()).map(Obstacle::Body));
        let everything = [&surroundings[..], &[Obstacle::Workpiece]].concat();
        keep_off(Body::Idle, tool, &[Obstacle::Workpiece], RAPID_CLEARANCE_MM);
        keep_off(Body::Holder, holder, &everything, CLEARANCE_MM);
        keep_off(Body::Tool, tool, &surroundings, CLEARANCE_MM);
        if let Some(spindle) = spindle {
            keep_off(Body::Spindle, spindle, &everything, CLEARANCE_MM);
        }
        keep_off(Body::Shank, shank, &[Obstacle::Workpiece], SHANK_CLEARANCE_MM);
        for (shoulder_radius_mm, height_mm) in cutter.shoulders() {
            let shoulder = rod(height_mm - radius_mm, holder_face, shoulder_radius_mm, false);
            keep_off(Body::Tool, shoulder, &surroundings, CLEARANCE_MM);
            keep_off(Body::Shank, shoulder, &[Obstacle::Workpiece], SHANK_CLEARANCE_MM);
            keep_off(Body::Idle, shoulder, &[Obstacle::Workpiece], RAPID_CLEARANCE_MM);
        }
        rules
    }

    pub fn holds_while(&self, is_cutting: bool) -> bool {
        self.body != if is_cutting { Body::Idle } else { Body::Shank }
    }
}
