//! Chooses the rotary axes for wanted tool axes, smoothly even where they pass through the pole.
//!
//! At the pole the turn is undetermined, and following the wanted axis exactly would spin it by half a turn. So on a
//! path that comes near the pole, the turn holds the span along the tilt's own direction while the tilt swings through,
//! and takes its share only as the tool leaves the pole. The error this leaves lies along the span, at right angles to
//! the tool's inclination, and so adds to that inclination.

use recontour_geometry::axes::{Rotary, wrapped};
use recontour_geometry::{Interval, V3, smoothstep};
use recontour_machine::Machine;
use recontour_machine::chain::Side;

/// The sine of the angle from the pole within which a path counts as passing through it.
const NEAR_POLE_SIN: f64 = 0.5;
/// While swinging, the turn stays at home within the first of these tilts from the pole, and is exact past the second.
const BLENDED_DEG: Interval = Interval::new(10.0, 70.0);

#[derive(Clone, Copy)]
pub struct Orienter<'a> {
    machine: &'a Machine,
    /// The turn about which the path stays.
    home: f64,
    strategy: Strategy,
}

#[derive(Clone, Copy)]
enum Strategy {
    /// The tilt passes through `pole_tilt`, and the turn stays near home.
    Swinging { pole_tilt: f64 },
    /// One solution serves the whole path, and the turn goes round.
    Turning(Side),
}

impl<'a> Orienter<'a> {
    /// Chooses the strategy for a path. `axes` are tool axes sampled over the whole path, and `span` is the edge's mean
    /// direction. All are in the table frame.
    pub fn new(machine: &'a Machine, axes: &[V3], span: V3) -> Self {
        let chain = &machine.kinematics;
        let Some(near_pole) = axes.iter().find(|&&axis| chain.off_pole(axis) < NEAR_POLE_SIN) else {
            return Self::turning(machine, axes);
        };
        let pole = chain.turn.direction * near_pole.dot(&chain.turn.direction).signum();
        let strategy = Strategy::Swinging { pole_tilt: chain.tilted_towards(pole, 0.0).tilt };
        // The span may run either way along the tilt's direction.
        let nearest = wrapped(chain.turn.angle_between(chain.tilt.direction, span), 180.0);
        let homes = [nearest, nearest + 180.0].map(|home| within(machine, home));
        best(homes.map(|home| Self { machine, home, strategy }), axes)
    }

    /// Chooses one solution for tool `axes` that keep away from the pole.
    pub fn turning(machine: &'a Machine, axes: &[V3]) -> Self {
        let mean = axes.iter().sum::<V3>().try_normalize(0.0).unwrap_or(V3::z());
        let on = |side: Side| {
            let home = within(machine, machine.kinematics.solution(mean, side).turn);
            Self { machine, home, strategy: Strategy::Turning(side) }
        };
        best([on(roomier_side(machine)), on(roomier_side(machine).other())], axes)
    }

    /// Returns the orienter that gives the same tool axes with the turn half round.
    pub fn turned_round(self) -> Self {
        let strategy = match self.strategy {
            Strategy::Turning(side) => Strategy::Turning(side.other()),
            swinging @ Strategy::Swinging { .. } => swinging,
        };
        Self { home: within(self.machine, self.home + 180.0), strategy, ..self }
    }

    pub fn rotary(self, axis: V3) -> Rotary {
        let chain = &self.machine.kinematics;
        match self.strategy {
            Strategy::Turning(side) => self.near_home(chain.solution(axis, side)),
            Strategy::Swinging { pole_tilt } => {
                let from_pole = wrapped(chain.tilted_towards(axis, self.home).tilt - pole_tilt, 360.0).abs();
                let share = smoothstep((from_pole - BLENDED_DEG.low) / BLENDED_DEG.length());
                chain.tilted_towards(axis, self.home + share * (self.exact(axis).turn - self.home))
            }
        }
    }

    /// Chooses the angles for a 3+2 move, in which the span should stay along one axis of the spindle's housing. If the
    /// machine cannot reach them, it gives the other solution for the same tool axis.
    pub fn indexed(self, axis: V3) -> Rotary {
        let chain = &self.machine.kinematics;
        // A slanted tilt takes the tool round a cone, so the turn cannot stay at home.
        let is_square = chain.tilt.direction.dot(&chain.turn.direction).abs() < 0.1;
        let first = match self.strategy {
            Strategy::Turning(_) => self.rotary(axis),
            Strategy::Swinging { .. } if is_square || chain.off_pole(axis) < BLENDED_DEG.low.to_radians().sin() => {
                chain.tilted_towards(axis, self.home)
            }
            Strategy::Swinging { .. } => self.exact(axis),
        };
        reachable(self.machine, first)
    }

    /// Returns the solution whose turn is nearer to home.
    fn exact(self, axis: V3) -> Rotary {
        let [above, below] = Side::BOTH.map(|side| self.near_home(self.machine.kinematics.solution(axis, side)));
        if (above.turn - self.home).abs() <= (below.turn - self.home).abs() { above } else { below }
    }

    fn near_home(self, rotary: Rotary) -> Rotary {
        Rotary { turn: self.home + wrapped(rotary.turn - self.home, 360.0), ..rotary }
    }
}

/// Returns the orienter that leaves fewer tool axes out of travel, or else the first.
fn best<'a>([first, second]: [Orienter<'a>; 2], axes: &[V3]) -> Orienter<'a> {
    let missed = |it: &Orienter| axes.iter().filter(|&&axis| !it.machine.reaches(it.rotary(axis), 0.0)).count();
    std::cmp::min_by_key(first, second, missed)
}

/// Adds whole turns to a turn, so that it lies as near as it can to the middle of its travel.
fn within(machine: &Machine, turn: f64) -> f64 {
    let [_, range] = machine.rotary_ranges();
    let middle = 0.5 * range.low + 0.5 * range.high;
    middle + wrapped(turn - middle, 360.0)
}

/// Returns the side of the pole on which the tilt has more travel.
fn roomier_side(machine: &Machine) -> Side {
    let [range, _] = machine.rotary_ranges();
    let pole_tilt = machine.kinematics.pole_tilt();
    if range.high - pole_tilt >= pole_tilt - range.low { Side::Above } else { Side::Below }
}

/// Returns these angles if the machine reaches them, and otherwise any that it does reach for the same tool axis.
pub fn reachable(machine: &Machine, rotary: Rotary) -> Rotary {
    let axis = machine.kinematics.tool_axis(rotary);
    let solutions = Side::BOTH.map(|side| machine.kinematics.solution(axis, side));
    let others = [rotary].into_iter().chain(solutions).map(|it| Rotary { turn: within(machine, it.turn), ..it });
    // Views are planned to whole degrees.
    [rotary].into_iter().chain(others).find(|it| machine.reaches(it.map(f64::round), 0.0)).unwrap_or(rotary)
}

/// Chooses the angles for a path that circles the pole many times. One solution serves throughout, and the turn takes
/// the shorter way from move to move.
pub struct Follower<'a> {
    machine: &'a Machine,
    side: Side,
    turn: f64,
}

impl<'a> Follower<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        Self { machine, side: roomier_side(machine), turn: 0.0 }
    }

    pub fn rotary(&mut self, axis: V3) -> Rotary {
        let chain = &self.machine.kinematics;
        let solution = chain.solution(axis, self.side);
        if chain.off_pole(axis) > 1e-6 {
            self.turn += wrapped(solution.turn - self.turn, 360.0);
        }
        Rotary { turn: self.turn, ..solution }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns each wanted axis with its angles and the angle by which they miss it.
    fn follow(machine: &Machine, axis: impl Fn(f64) -> V3, span: V3) -> Vec<(Rotary, f64)> {
        let axes: Vec<V3> = (-85..=85).map(|degrees| axis(f64::from(degrees).to_radians()).normalize()).collect();
        let orienter = Orienter::new(machine, &axes, span);
        let solved =
            |axis: V3| (orienter.rotary(axis), machine.kinematics.tool_axis(orienter.rotary(axis)).angle(&axis));
        let path: Vec<(Rotary, f64)> = axes.into_iter().map(solved).collect();
        assert!(path.windows(2).all(|pair| pair[0].0.distance(pair[1].0) < 1.1));
        path
    }

    #[test]
    fn passing_beside_the_pole_does_not_spin_the_table() {
        for (name, home) in [("ac-table", 0.0), ("bc-table", 90.0), ("fork-head", 90.0)] {
            let path = follow(&Machine::example(name, &[]), |angle| V3::new(0.05, angle.sin(), angle.cos()), V3::x());
            assert!(
                path.iter().all(|(rotary, miss)| (rotary.turn.abs() - home).abs() < 4.0 && *miss < 0.051),
                "{name}"
            );
            assert!(path[0].0.tilt * path[170].0.tilt < -84.0 * 84.0 && path[0].1 < 1e-7, "{name}");
        }
    }

    #[test]
    fn an_upright_blade_is_followed_exactly_on_the_side_that_the_tilt_can_reach() {
        let machine = Machine::simulated(&[("[-120.0, 120.0]", "[-110.0, 10.0]")]);
        let path = follow(&machine, |angle| V3::new(-angle.sin(), angle.cos(), 0.1), V3::z());
        assert!(path.iter().all(|(rotary, miss)| rotary.tilt < -80.0 && *miss < 1e-7));
    }

    #[test]
    fn a_limited_turn_decides_between_the_two_solutions() {
        let machine = Machine::simulated(&[("retract_z_mm", "c_deg = [-100.0, 100.0]\nretract_z_mm")]);
        let path = follow(&machine, |angle| V3::new(-angle.sin(), angle.cos(), 0.1), V3::z());
        assert!(path.iter().all(|(rotary, miss)| machine.reaches(*rotary, 0.0) && rotary.tilt < 0.0 && *miss < 1e-7));
    }
}
