//! Chooses A and C for wanted tool axes, smoothly even where they pass through A = 0.
//!
//! There C is undetermined, and following the wanted axis exactly would spin the table by half a turn.
//! So on a path that comes near A = 0, C holds the span along the machine's X while A swings through,
//! and takes its share only as the tilt grows. The error this leaves lies along the span, at right
//! angles to the tool's inclination, and so adds to that inclination.

use recontour_geometry::axes::{Rotary, wrapped};
use recontour_geometry::{Interval, V3, smoothstep};

/// The sine of the tilt below which a path counts as passing through A = 0.
const NEAR_POLE_SIN: f64 = 0.5;

#[derive(Clone, Copy)]
pub enum Orienter {
    /// C stays near `home`, and A takes either sign.
    Swinging { home: f64 },
    /// A keeps one sign, and C goes round.
    Turning { home: f64, sign: f64 },
}

impl Orienter {
    /// Chooses the strategy for a path. `axes` are tool axes sampled over the whole path, and `span` is the edge's mean
    /// direction. All are in the table frame.
    pub fn new(axes: &[V3], span: V3, a_travel: Interval) -> Self {
        if axes.iter().any(|axis| axis.xy().norm() < NEAR_POLE_SIN) {
            return Self::Swinging { home: wrapped(span.y.atan2(span.x).to_degrees(), 180.0) };
        }
        Self::turning(axes, a_travel)
    }

    /// Builds the `Turning` strategy, for tool `axes` that keep away from A = 0.
    pub fn turning(axes: &[V3], a_travel: Interval) -> Self {
        let sign = if a_travel.high >= -a_travel.low { 1.0 } else { -1.0 };
        Self::Turning { home: exact_c(axes.iter().sum::<V3>() * sign), sign }
    }

    pub fn rotary(self, axis: V3) -> Rotary {
        let c = match self {
            Self::Turning { home, sign } => home + wrapped(exact_c(axis * sign) - home, 360.0),
            Self::Swinging { home } => {
                let tilt = Rotary::tilted_towards(axis, home).a.abs();
                home + smoothstep((tilt - 10.0) / 60.0) * wrapped(exact_c(axis) - home, 180.0)
            }
        };
        Rotary::tilted_towards(axis, c)
    }

    /// Chooses A and C for a 3+2 move, in which the span should stay along one linear axis.
    pub fn indexed(self, axis: V3) -> Rotary {
        match self {
            Self::Swinging { home } => Rotary::tilted_towards(axis, home),
            Self::Turning { .. } => self.rotary(axis),
        }
    }
}

/// Chooses A and C for a path that circles the pole at A = 0 many times. A keeps its sign, and C takes the shorter way
/// from move to move.
pub struct Follower {
    sign: f64,
    c: f64,
}

impl Follower {
    pub fn new(a_travel: Interval) -> Self {
        Self { sign: if a_travel.high >= -a_travel.low { 1.0 } else { -1.0 }, c: 0.0 }
    }

    pub fn rotary(&mut self, axis: V3) -> Rotary {
        if axis.xy().norm() > 1e-6 {
            self.c += wrapped(exact_c(axis * self.sign) - self.c, 360.0);
        }
        Rotary::tilted_towards(axis, self.c)
    }
}

/// The C at which a positive A reaches `axis`.
fn exact_c(axis: V3) -> f64 {
    axis.x.atan2(-axis.y).to_degrees()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn follow(axis: impl Fn(f64) -> V3, span: V3, travel: Interval) -> Vec<(V3, Rotary)> {
        let axes: Vec<V3> = (-85..=85).map(|degrees| axis(f64::from(degrees).to_radians()).normalize()).collect();
        let orienter = Orienter::new(&axes, span, travel);
        let path: Vec<(V3, Rotary)> = axes.into_iter().map(|axis| (axis, orienter.rotary(axis))).collect();
        assert!(path.windows(2).all(|pair| pair[0].1.distance(pair[1].1) < 1.1));
        path
    }

    #[test]
    fn passing_beside_the_pole_does_not_spin_the_table() {
        let path = follow(|angle| V3::new(0.05, angle.sin(), angle.cos()), V3::x(), Interval::new(-120.0, 120.0));
        assert!(path.iter().all(|(axis, rotary)| rotary.c.abs() < 4.0 && rotary.tool_axis().angle(axis) < 0.051));
        assert!(path[0].1.a > 84.0 && path[0].1.tool_axis().angle(&path[0].0) < 1e-9 && path[170].1.a < -84.0);
    }

    #[test]
    fn an_upright_blade_is_followed_exactly_on_the_side_that_a_can_reach() {
        let path = follow(|angle| V3::new(-angle.sin(), angle.cos(), 0.1), V3::z(), Interval::new(-110.0, 10.0));
        assert!(path.iter().all(|(axis, rotary)| rotary.a < -80.0 && rotary.tool_axis().angle(axis) < 1e-7));
    }
}
