//! Which part of the tool must stay how far from what.

use super::motion::Segment;
use super::solids::Rod;
use crate::geometry::Interval;
use crate::machine::Setup;
use crate::toolpath::Speed;

const RAPID_CLEARANCE: f64 = 0.5;
const SHANK_CLEARANCE: f64 = 0.2;
/// For holder and spindle, and for the whole tool from fixture and table.
const CLEARANCE: f64 = 1.0;
/// How much of the spindle is checked.
const SPINDLE_LENGTH: f64 = 300.0;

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

#[derive(Clone, Copy, PartialEq)]
pub enum Obstacle {
    /// As it is before the cut.
    Blade,
    Fixture,
    Table,
}

pub struct Rule {
    pub body: Body,
    pub rod: Rod,
    pub obstacle: Obstacle,
    pub needed: f64,
}

impl Rule {
    pub fn all(setup: &Setup) -> Vec<Self> {
        let (tool, machine) = (&setup.part.file.tool, &setup.machine);
        let (radius, face) = (tool.radius(), tool.stickout_mm - tool.radius());
        let top = face + tool.holder_length_mm.unwrap_or(machine.programs.holder_mm);
        let rod = |low, high, radius, is_round| Rod { heights: Interval::new(low, high), radius, is_round };
        let (whole, shank) = (rod(0.0, face, radius, true), rod(radius, face, radius, true));
        let holder = (Body::Holder, rod(face, top, 0.5 * tool.holder_diameter(), false));
        let spindle = machine.spindle.diameter_mm.map(|across| rod(top, top + SPINDLE_LENGTH, 0.5 * across, false));

        let mut rules = Vec::new();
        for (body, rod) in [holder, (Body::Tool, whole)].into_iter().chain(spindle.map(|rod| (Body::Spindle, rod))) {
            let obstacles = [Obstacle::Fixture, Obstacle::Table, Obstacle::Blade].into_iter();
            let kept_off = obstacles.filter(|&obstacle| (body, obstacle) != (Body::Tool, Obstacle::Blade));
            rules.extend(kept_off.map(|obstacle| Self { body, rod, obstacle, needed: CLEARANCE }));
        }
        let off_blade = |body, rod, needed| Self { body, rod, obstacle: Obstacle::Blade, needed };
        rules.insert(0, off_blade(Body::Idle, whole, RAPID_CLEARANCE));
        rules.push(off_blade(Body::Shank, shank, SHANK_CLEARANCE));
        rules
    }

    pub fn holds_while(&self, cutting: bool) -> bool {
        self.body != if cutting { Body::Idle } else { Body::Shank }
    }

    /// The body, as a message names it.
    pub fn what(&self, segment: &Segment) -> &'static str {
        match self.body {
            Body::Idle if segment.speed == Speed::Rapid => "the tool at rapid",
            Body::Idle => "the tool, with the spindle off,",
            Body::Shank => "the tool's shank",
            Body::Tool => "the tool",
            Body::Holder => "the holder",
            Body::Spindle => "the spindle",
        }
    }
}
