//! Chooses the rotary axes for a program that gives tool axes, as a post-processor would.

use recontour_geometry::V3;
use recontour_geometry::axes::{Rotary, wrapped};
use recontour_machine::Machine;
use recontour_machine::chain::Side;

/// This near to the pole, a tool vector with seven decimals hardly determines the turn, so the turn keeps its value.
const POLE_DEG: f64 = 0.005;
/// The most by which the machine may miss a tool vector. Seven decimals leave far less.
const MISS_DEG: f64 = 0.01;

pub struct RotarySolver<'a> {
    machine: &'a Machine,
    /// The solution that is taken where the program first leaves the choice open.
    side: Side,
    has_chosen: bool,
    /// The tilt near which the program asks to start, with the sign of the control.
    pub first_tilt_deg: Option<f64>,
}

impl<'a> RotarySolver<'a> {
    pub fn new(machine: &'a Machine, side: Side) -> Self {
        Self { machine, side, has_chosen: false, first_tilt_deg: None }
    }

    /// Whether `side` has decided a move, so that the other side could give a different result.
    pub fn has_chosen(&self) -> bool {
        self.has_chosen
    }

    /// Returns the angles for a tool `axis` in the table frame. Of the two solutions it prefers the one within travel,
    /// and then the one nearer to `held`, the current angles. Those are `None` until the program has set them.
    pub fn rotary(&mut self, axis: V3, held: Option<Rotary>) -> Result<Rotary, String> {
        let chain = &self.machine.kinematics;
        let is_at_pole = |axis: V3| chain.off_pole(axis) < POLE_DEG.to_radians();
        let is_open = held.is_none_or(|held| is_at_pole(chain.tool_axis(held)));
        let is_first = held.is_none();
        let held = held.unwrap_or_default();
        if is_at_pole(axis) {
            return Ok(chain.tilted_towards(axis, held.turn));
        }
        let [one, other] = [self.side, self.side.other()].map(|side| {
            let solution = chain.solution(axis, side);
            Rotary { turn: held.turn + wrapped(solution.turn - held.turn, 360.0), ..solution }
        });
        if chain.tool_axis(one).angle(&axis).to_degrees() > MISS_DEG {
            return Err("this machine cannot point the tool that way; place the part otherwise".into());
        }
        if let Some(tilt_deg) = self.first_tilt_deg.filter(|_| is_first) {
            let miss_deg = |to: Rotary| (chain.to_control(to).both()[0] - tilt_deg).abs();
            return Ok(if miss_deg(other) < miss_deg(one) { other } else { one });
        }
        if is_open && !std::mem::replace(&mut self.has_chosen, true) {
            return Ok(one);
        }
        let cost = |to: Rotary| (!self.machine.reaches(to, 0.0), held.distance(to));
        Ok(if cost(other) < cost(one) { other } else { one })
    }
}
