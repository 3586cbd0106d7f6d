//! Chooses A and C for a program that gives tool axes, as a post-processor would.

use recontour_geometry::axes::{Rotary, wrapped};
use recontour_geometry::{Interval, V3};

/// Below this tilt, a tool vector with seven decimals hardly determines C, so C keeps its value.
const POLE_DEG: f64 = 0.005;

pub struct RotarySolver {
    a_travel: Interval,
    /// The sign that A takes when the table first tilts.
    sign: f64,
    has_chosen: bool,
}

impl RotarySolver {
    pub fn new(a_travel: Interval, sign: f64) -> Self {
        Self { a_travel, sign, has_chosen: false }
    }

    /// Whether `sign` has decided a move, so that the other sign could give a different result.
    pub fn has_chosen(&self) -> bool {
        self.has_chosen
    }

    /// Returns A and C for a tool `axis` in the table frame. Of the two solutions it prefers the one within travel, and
    /// then the one nearer to `held`, the current angles.
    pub fn rotary(&mut self, axis: V3, held: Rotary) -> Rotary {
        let tilt = axis.xy().norm().atan2(axis.z).to_degrees();
        if tilt < POLE_DEG {
            return Rotary::tilted_towards(axis, held.c);
        }
        let [one, other] = [self.sign, -self.sign].map(|sign| {
            let c = (sign * axis.x).atan2(-sign * axis.y).to_degrees();
            Rotary { a: sign * tilt, c: held.c + wrapped(c - held.c, 360.0) }
        });
        if held.a.abs() < POLE_DEG && !std::mem::replace(&mut self.has_chosen, true) {
            return one;
        }
        let cost = |to: Rotary| (!self.a_travel.contains(to.a), held.distance(to));
        if cost(other) < cost(one) { other } else { one }
    }
}
