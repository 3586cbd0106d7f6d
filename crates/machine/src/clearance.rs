//! Which part of the tool must stay how far from what.

use recontour_geometry::Interval;

use crate::SetupSheet;
use crate::scene::Obstacle;
use crate::solids::Rod;

const RAPID_CLEARANCE_MM: f64 = 0.5;
const SHANK_CLEARANCE_MM: f64 = 0.2;
/// For holder and spindle, and for the whole tool from fixture and table.
const CLEARANCE_MM: f64 = 1.0;
/// How much of the spindle is checked.
const SPINDLE_LENGTH_MM: f64 = 300.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Body {
    /// The whole tool, while it must not cut.
    Idle,
    /// From one diameter above the tip, while the tool cuts.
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
    pub fn all(SetupSheet { machine, cutter, .. }: SetupSheet) -> Vec<Self> {
        // Heights count from the ball's centre.
        let radius_mm = cutter.radius();
        let holder_face = cutter.stickout_mm - radius_mm;
        let spindle_face = holder_face + cutter.holder_length_mm.unwrap_or(machine.programs.holder_mm);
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
        let everything = [Obstacle::Fixture, Obstacle::Table, Obstacle::Workpiece];
        keep_off(Body::Idle, tool, &[Obstacle::Workpiece], RAPID_CLEARANCE_MM);
        keep_off(Body::Holder, holder, &everything, CLEARANCE_MM);
        keep_off(Body::Tool, tool, &[Obstacle::Fixture, Obstacle::Table], CLEARANCE_MM);
        if let Some(spindle) = spindle {
            keep_off(Body::Spindle, spindle, &everything, CLEARANCE_MM);
        }
        keep_off(Body::Shank, shank, &[Obstacle::Workpiece], SHANK_CLEARANCE_MM);
        rules
    }

    pub fn holds_while(&self, is_cutting: bool) -> bool {
        self.body != if is_cutting { Body::Idle } else { Body::Shank }
    }
}
