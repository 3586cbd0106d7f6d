//! Finds the angles and the approaches with which the probe reaches a list of places.
//!
//! The rotary axes stand still during a touch, and turning them costs a retraction. So a few directions of the stylus
//! are tried for each place, and the places are then probed direction by direction.

use rayon::prelude::*;
use recontour_adaption::probed::{Aim, Round};
use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::Point;
use recontour_machine::chain::Side;
use recontour_machine::probe::{Clearance, Probe, ProbeMove, ProbePath};
use recontour_machine::{Machine, Scene};
use recontour_refusal::Refusal;

/// The angles by which the stylus may lean from the round's own direction, towards the side that it touches.
const LEANS_DEG: [f64; 2] = [20.0, 40.0];
/// The rapid from the retract height ends this far up the stylus from the first start.
const ENTRY_MM: f64 = 25.0;
/// The heights up the stylus at which the probe tries to go from one start to the next.
const LIFTS_MM: [f64; 4] = [3.0, 8.0, 16.0, ENTRY_MM];

/// One way to probe a place, in machine coordinates.
#[derive(Clone, Copy)]
struct Touch {
    /// The index of its angles among those that are tried.
    stance: usize,
    rotary: Rotary,
    from: V3,
    to: V3,
    /// The direction from the ball to the spindle.
    up: V3,
}

impl Touch {
    fn lifted(&self, by_mm: f64) -> V3 {
        self.from + self.up * by_mm
    }
}

struct Planner<'a> {
    machine: &'a Machine,
    probe: &'a Probe,
    scene: &'a Scene,
    clearance: Clearance<'a>,
}

/// Plans one round. A place that cannot be reached is left out, since the fit tells whether the others will do. If most
/// cannot, the round is refused.
pub fn plan(machine: &Machine, probe: &Probe, scene: &Scene, round: &Round, run: u32) -> Result<ProbePath, Refusal> {
    let planner = Planner { machine, probe, scene, clearance: Clearance::new(machine, probe, scene) };
    let stances = planner.stances(round);
    let tried: Vec<_> = round.aims.par_iter().map(|aim| planner.best_touch(aim, &stances)).collect();
    let mut touches: Vec<Touch> = tried.iter().flatten().copied().collect();
    if let Some(Err(refusal)) = tried.into_iter().find(Result::is_err) {
        if 2 * touches.len() <= round.aims.len() {
            return Err(refusal);
        }
        tracing::warn!("{} places are left out: {refusal}", round.aims.len() - touches.len());
    }
    touches.sort_by_key(|touch| touch.stance);

    let mut moves = Vec::new();
    let mut last: Option<Touch> = None;
    for touch in touches {
        match last.and_then(|last| planner.link(&last, &touch)) {
            Some(corners) => moves.extend(corners.into_iter().map(ProbeMove::Approach)),
            None => {
                moves.extend(last.iter().flat_map(leave));
                moves.push(ProbeMove::Enter { rotary: touch.rotary, over: touch.lifted(ENTRY_MM) });
            }
        }
        moves.extend([ProbeMove::Approach(touch.from), ProbeMove::Measure(touch.to)]);
        last = Some(touch);
    }
    moves.extend(last.iter().flat_map(leave));
    Ok(ProbePath { run, moves })
}

fn leave(touch: &Touch) -> [ProbeMove; 2] {
    [ProbeMove::Approach(touch.lifted(ENTRY_MM)), ProbeMove::Retract]
}

/// Angles that are tried, with the side of the workpiece that they suit. That side is zero for the round's own direction.
struct Stance {
    rotary: Rotary,
    side: V3,
}

impl Planner<'_> {
    fn stances(&self, round: &Round) -> Vec<Stance> {
        let sideways = round.stylus.cross(&round.across).try_normalize(1e-6);
        let sides = sideways.into_iter().flat_map(|it| [it.cross(&round.stylus), round.stylus.cross(&it), it, -it]);
        let leaning = LEANS_DEG.into_iter().flat_map(|degrees| sides.clone().map(move |side| (degrees, side)));
        let chain = &self.machine.kinematics;
        let stance = |(degrees, side): (f64, V3)| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let axis = self.scene.placement().direction(round.stylus * cos + side * sin);
            let solutions = Side::BOTH.map(|side| chain.solution(axis, side).map(f64::round));
            // If neither can be reached, the refusal names the axis that is past its travel.
            let rotary =
                solutions.into_iter().find(|&rotary| self.machine.reaches(rotary, 0.0)).unwrap_or(solutions[0]);
            Stance { rotary, side }
        };
        [(0.0, V3::zeros())].into_iter().chain(leaning).map(stance).collect()
    }

    /// Takes the round's own direction if it will do, or else the least lean towards the side that is touched.
    fn best_touch(&self, aim: &Aim, stances: &[Stance]) -> Result<Touch, Refusal> {
        let upright = self.touch(aim, 0, stances[0].rotary);
        let suiting = stances.iter().enumerate().filter(|(_, stance)| stance.side.dot(&aim.normal) > 0.3);
        upright.or_else(|refusal| {
            suiting.into_iter().find_map(|(index, stance)| self.touch(aim, index, stance.rotary).ok()).ok_or(refusal)
        })
    }

    fn touch(&self, aim: &Aim, stance: usize, rotary: Rotary) -> Result<Touch, Refusal> {
        let Self { machine, probe, .. } = self;
        let slides = |height_mm: f64| {
            let centre = Point::new(aim.centre + aim.normal * height_mm);
            let on_table = self.scene.placement().point(centre).coordinates();
            machine.kinematics.reaching(on_table, rotary, probe.length_mm).linear
        };
        let up = machine.kinematics.head(rotary).direction(V3::z());
        let from = slides(probe.clearance_mm + aim.recess_mm);
        let touch = Touch { stance, rotary, from, to: slides(-probe.search_mm), up };
        let over = touch.lifted(ENTRY_MM);
        let retracted = V3::new(over.x, over.y, machine.travel.retract_z_mm);

        let [x, y, z] = aim.centre.into();
        let place = || format!("probing at {x:.1}, {y:.1}, {z:.1}");
        [touch.to, from, over]
            .into_iter()
            .try_for_each(|linear| machine.check_travel(Axes { linear, rotary }, place))?;
        let is_clear = || {
            self.clearance.of_stroke(rotary, from, touch.to)?;
            self.clearance.of_approach(rotary, over, from)?;
            self.clearance.of_approach(rotary, retracted, over)
        };
        is_clear().map(|()| touch).map_err(|collision| collision.at(place()))
    }

    /// Returns the corners of a clear way between two starts, if there is one without a retraction.
    fn link(&self, last: &Touch, next: &Touch) -> Option<Vec<V3>> {
        let lifted = LIFTS_MM.map(|lift_mm| vec![last.lifted(lift_mm), next.lifted(lift_mm)]);
        let is_clear = |corners: &Vec<V3>| {
            let way = [&[last.from], &corners[..], &[next.from]].concat();
            way.array_windows().all(|&[from, to]| self.clearance.of_approach(next.rotary, from, to).is_ok())
        };
        [Vec::new()].into_iter().chain(lifted).filter(|_| last.stance == next.stance).find(is_clear)
    }
}
