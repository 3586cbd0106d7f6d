//! Keeps the ball, the stem, the probe's body and the spindle off all that stands in the machine.

use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::{Interval, V3};
use recontour_refusal::Refusal;
use recontour_refusal::probe::ProbeRefusal;

use super::Probe;
use crate::clearance::SPINDLE_LENGTH_MM;
use crate::scene::Obstacle;
use crate::solids::Rod;
use crate::{Machine, Scene, ToolPose};

/// The ball passes the model by this much, except when it measures.
const BALL_CLEARANCE_MM: f64 = 0.8;
/// The stem's clearance from the model, which leaves room for a weld and for a blade that is bent.
const STEM_CLEARANCE_MM: f64 = 1.0;
const CLEARANCE_MM: f64 = 2.0;
/// The least step along a move, and the greatest.
const STEP_MM: [f64; 2] = [0.1, 50.0];
const BALL: &str = "the probe's ball";

pub struct Collision {
    pub part: &'static str,
    pub what: &'static str,
    pub gap_mm: f64,
    pub needed_mm: f64,
}

struct Rule {
    part: &'static str,
    rod: Rod,
    obstacle: Obstacle,
    needed_mm: f64,
}

pub struct Clearance<'a> {
    scene: &'a Scene,
    length_mm: f64,
    ball: Rod,
    rules: Vec<Rule>,
}

impl<'a> Clearance<'a> {
    pub fn new(machine: &Machine, probe: &Probe, scene: &'a Scene) -> Self {
        let rod = |low, high, across_mm: f64, is_round| Rod {
            heights: Interval::new(low, high),
            radius_mm: 0.5 * across_mm,
            is_round,
        };
        let ball = rod(0.0, 0.0, probe.ball_mm, true);
        let mut surroundings = vec![Obstacle::Fixture, Obstacle::Table, Obstacle::Neighbours];
        surroundings.extend((0..machine.bodies.len()).map(Obstacle::Body));
        let everything = [&surroundings[..], &[Obstacle::Workpiece]].concat();

        let mut rules = Vec::new();
        let mut keep_off = |part: &'static str, rod: Rod, obstacles: &[Obstacle], needed_mm: f64| {
            rules.extend(obstacles.iter().map(|&obstacle| Rule { part, rod, obstacle, needed_mm }));
        };
        keep_off(BALL, ball, &[Obstacle::Workpiece], BALL_CLEARANCE_MM);
        let stem = rod(probe.ball_mm, probe.stylus_mm, probe.stem_mm, true);
        keep_off("the stylus", stem, &[Obstacle::Workpiece], STEM_CLEARANCE_MM);
        keep_off("the stylus", rod(0.0, probe.stylus_mm, probe.ball_mm, true), &surroundings, CLEARANCE_MM);
        let body = rod(probe.stylus_mm, probe.length_mm, probe.body_mm, false);
        keep_off("the probe's body", body, &everything, CLEARANCE_MM);
        if let Some(across_mm) = machine.spindle.diameter_mm {
            let spindle = rod(probe.length_mm, probe.length_mm + SPINDLE_LENGTH_MM, across_mm, false);
            keep_off("the spindle", spindle, &everything, CLEARANCE_MM);
        }
        Self { scene, length_mm: probe.length_mm, ball, rules }
    }

    /// Checks a move of the slides that must meet nothing.
    pub fn of_approach(&self, rotary: Rotary, from: V3, to: V3) -> Result<(), Collision> {
        self.rules.iter().try_for_each(|rule| self.sweep(rule, rotary, from, to))
    }

    /// Checks a measuring move, and returns the way to the touch that the model lets expect. Up to there the stem must
    /// clear the model. All else must be clear up to the move's end, since the blade may be missing.
    pub fn of_stroke(&self, rotary: Rotary, from: V3, to: V3) -> Result<f64, Collision> {
        let length_mm = (to - from).norm();
        let at = |way_mm: f64| from.lerp(&to, way_mm / length_mm.max(1e-9));
        let gap_mm = |way_mm: f64| self.gap_mm(&self.ball, Obstacle::Workpiece, rotary, at(way_mm));
        let mut way_mm = 0.0;
        while way_mm < length_mm && gap_mm(way_mm) > 0.0 {
            way_mm = length_mm.min(way_mm + gap_mm(way_mm).max(STEP_MM[0]));
        }
        for rule in &self.rules {
            let end = match (rule.obstacle, rule.part) {
                (Obstacle::Workpiece, BALL) => from,
                (Obstacle::Workpiece, _) if rule.rod.is_round => at(way_mm),
                _ => to,
            };
            self.sweep(rule, rotary, from, end)?;
        }
        Ok(way_mm)
    }

    /// Returns the ball's centre and the stylus's direction, in the scene's workpiece frame.
    pub fn pose(&self, rotary: Rotary, linear: V3) -> ToolPose {
        self.scene.tool_pose(Axes { linear, rotary }, self.length_mm)
    }

    fn gap_mm(&self, rod: &Rod, obstacle: Obstacle, rotary: Rotary, linear: V3) -> f64 {
        let pose = self.scene.facing(obstacle, self.pose(rotary, linear), rotary);
        self.scene.distance(rod, obstacle, pose, STEP_MM[1])
    }

    fn sweep(&self, rule: &Rule, rotary: Rotary, from: V3, to: V3) -> Result<(), Collision> {
        let &Rule { part, ref rod, obstacle, needed_mm } = rule;
        let length_mm = (to - from).norm();
        let mut way_mm = 0.0;
        loop {
            let gap_mm = self.gap_mm(rod, obstacle, rotary, from.lerp(&to, way_mm / length_mm.max(1e-9)));
            if gap_mm < needed_mm {
                return Err(Collision { part, what: self.scene.name(obstacle), gap_mm: gap_mm.max(0.0), needed_mm });
            }
            if way_mm >= length_mm {
                return Ok(());
            }
            way_mm = length_mm.min(way_mm + (gap_mm - needed_mm).max(STEP_MM[0]));
        }
    }
}

impl Collision {
    pub fn at(self, place: String) -> Refusal {
        let Self { part, what, gap_mm, needed_mm } = self;
        ProbeRefusal::TooClose { place, part, what, gap_mm, needed_mm }.into()
    }
}
