//! Feed override and feed hold, as the rate at which *program time* passes.
//!
//! Everything that the machine does is laid out in program time, so positions, block numbers and
//! what the sensor sees all slow down together. So do rapids, dwells and tool changes. The rate
//! moves to a new value at a constant slope.

use std::collections::VecDeque;

/// The seconds that the rate takes to change by 100 %.
const RAMP: f64 = 0.2;

/// A change of override or feed hold. From `time` on, the rate ramps from `rate` to its target and stays there. The
/// target is `setting`, or 0 if `held`. `program` is the program time at `time`.
#[derive(Debug, Clone, Copy)]
struct Knot {
    time: f64,
    program: f64,
    rate: f64,
    setting: f64,
    held: bool,
}

impl Knot {
    const FIRST: Self = Self { time: 0.0, program: 0.0, rate: 1.0, setting: 1.0, held: false };

    fn advanced_to(self, time: f64) -> Self {
        let change = if self.held { 0.0 } else { self.setting } - self.rate;
        let elapsed = time - self.time;
        let ramping = elapsed.clamp(0.0, change.abs() * RAMP);
        // The rate is exactly its target at the ramp's end, so that a held machine stands quite still.
        let rate = self.rate + if ramping < change.abs() * RAMP { (ramping / RAMP).copysign(change) } else { change };
        let program = self.program + ramping * (self.rate + rate) / 2.0 + (elapsed - ramping) * rate;
        Self { time, program, rate, ..self }
    }
}

#[derive(Default)]
pub(crate) struct Warp {
    /// The changes, in order of time.
    knots: VecDeque<Knot>,
}

impl Warp {
    pub fn program_time(&self, time: f64) -> f64 {
        self.at(time).program
    }

    pub fn is_held(&self, time: f64) -> bool {
        self.at(time).held
    }

    /// The override last set; 1 is the programmed speed.
    pub fn setting(&self) -> f64 {
        self.knots.back().unwrap_or(&Knot::FIRST).setting
    }

    pub fn set(&mut self, now: f64, setting: f64) {
        self.push(Knot { setting, ..self.at(now) });
    }

    pub fn hold(&mut self, now: f64, held: bool) {
        self.push(Knot { held, ..self.at(now) });
    }

    fn push(&mut self, knot: Knot) {
        while self.knots.get(1).is_some_and(|next| next.time < knot.time - super::timeline::MEMORY) {
            self.knots.pop_front();
        }
        self.knots.push_back(knot);
    }

    fn at(&self, time: f64) -> Knot {
        let last = self.knots.partition_point(|knot| knot.time <= time).checked_sub(1);
        last.map_or(Knot::FIRST, |index| self.knots[index]).advanced_to(time)
    }
}
