//! Five-axis finishing of the target with a ball-end mill.
//!
//! Passes run along the span, all one way, from each flank's run-out up to the nose. The tool leans
//! towards the nose, so the dead centre of the ball stays over surface that is already cut. Each pass
//! is entered and left on a tangent arc, and the tool returns above the blade at rapid.

use rayon::prelude::*;

use super::orient::Orienter;
use super::{Move, Speed};
use crate::adapt::target::Target;
use crate::geometry::frames::{Table, Transform, Workpiece};
use crate::geometry::kinematics::Rotary;
use crate::geometry::polyline::thin;
use crate::geometry::surface::Surface;
use crate::geometry::{Interval, V2, V3};
use crate::part::file::{Cutting, Milling, PartFile};
use crate::part::nominal::SIDES;

/// The `t` at which the two flanks' passes meet.
const NOSE: f64 = 0.5;
/// The spacing of the points from which a pass is thinned.
const SAMPLE_STEP: f64 = 0.25;
/// The most that a rotary axis turns in one cutting move, in degrees; the tip's path then holds the centre's.
const CUTTING_TURN: f64 = 0.5;
const LINK_TURN: f64 = 5.0;
const ARC_RADIUS: f64 = 2.0;
const ARC_DEG: [f64; 4] = [5.0, 15.0, 35.0, 60.0];
/// Rapids keep this far from the uncut blade.
const LINK_HEIGHT: f64 = 2.0;
/// The path starts and ends this far out along the tool's axis.
const APPROACH: f64 = 30.0;

pub struct Finishing {
    pub moves: Vec<Move>,
    pub passes: usize,
}

/// One pass along the span.
#[derive(Clone, Copy)]
struct Pass {
    t: f64,
    /// The sense of `t` in which the tool leans and the passes advance.
    lean: f64,
    from: f64,
    to: f64,
}

struct Planner<'a> {
    surface: &'a Surface<V3>,
    cutting: &'a Cutting,
    radius: f64,
    link_height: f64,
    placement: &'a Transform<Workpiece, Table>,
    orienter: Orienter,
}

pub fn plan(
    target: &Target,
    file: &PartFile,
    placement: &Transform<Workpiece, Table>,
    a_travel: Interval,
) -> Finishing {
    let (surface, cutting) = (&target.surface, &file.cutting);
    let (stretch, radius) = (surface.along.domain(), file.tool.radius());
    let sampled = stretch.divided(10).into_iter().flat_map(|s| (0..=40).map(move |j| V2::new(s, f64::from(j) / 40.0)));
    let axes: Vec<V3> = sampled.map(|at| placement.direction(surface.tangents(at.x, at.y).normal())).collect();
    let span = placement.direction(surface.at(stretch.high, NOSE) - surface.at(stretch.low, NOSE));
    let (orienter, link_height) = (Orienter::new(&axes, span, a_travel), target.deepest_cut.max(0.0) + LINK_HEIGHT);
    let planner = Planner { surface, cutting, radius, link_height, placement, orienter };

    let passes: Vec<Pass> = SIDES.into_iter().flat_map(|side| planner.passes(side)).collect();
    let with_link = |i: usize| {
        let link = passes.get(i + 1).map(|&next| planner.link(passes[i], next));
        planner.cut(passes[i]).into_iter().chain(link.into_iter().flatten())
    };
    let mut moves: Vec<Move> = (0..passes.len()).into_par_iter().flat_map_iter(with_link).collect();
    let withdrawn = |at: &Move| {
        let axis = placement.inverse().direction(at.rotary.tool_axis());
        Move { centre: at.centre + axis * APPROACH, speed: Speed::Rapid, ..*at }
    };
    let (first, last) = (moves.first().map(withdrawn), moves.last().map(withdrawn));
    moves.splice(..0, first);
    moves.extend(last);
    Finishing { moves, passes: passes.len() }
}

impl Planner<'_> {
    /// The passes of one side, so close that neither the stepover nor the scallop is exceeded anywhere.
    fn passes(&self, side: f64) -> Vec<Pass> {
        const PROBE: f64 = 1e-3;
        let stretch = self.surface.along.domain();
        let stations = stretch.divided(24);
        let step_at = |t: f64| {
            let allowed = |&s: &f64| {
                let (here, next) = (self.surface.tangents(s, t), self.surface.tangents(s, t + PROBE));
                let speed = here.across.norm();
                let curvature = here.normal().angle(&next.normal()) / (PROBE * speed);
                let for_scallop = (8.0 * self.cutting.scallop_mm / (curvature + 1.0 / self.radius)).sqrt();
                for_scallop.min(self.cutting.stepover_mm) / speed
            };
            Interval::around(stations.iter().map(allowed)).low.max(1e-4)
        };
        // With the spindle turning clockwise, climb milling has the uncut material on the feed's right.
        // Normals are (along × across), so on a pass that advances in +t that means feeding towards −s.
        let (lean, climb) = (-side, self.cutting.milling == Milling::Climb);
        let (from, to) = if (lean > 0.0) == climb { (stretch.high, stretch.low) } else { (stretch.low, stretch.high) };
        let next = |&t: &f64| {
            let step = step_at(t).min(step_at(t + lean * step_at(t)));
            (t != NOSE).then(|| if (NOSE - t).abs() > step { t + lean * step } else { NOSE })
        };
        std::iter::successors(Some(NOSE + 0.5 * side), next).map(|t| Pass { t, lean, from, to }).collect()
    }

    /// The tool `height` above the surface, leaning by `lean` times the inclination.
    fn tool(&self, s: f64, t: f64, lean: f64, height: f64, speed: Speed) -> Move {
        let at = self.surface.tangents(s, t);
        let (normal, (sin, cos)) = (at.normal(), (lean * self.cutting.inclination_deg).to_radians().sin_cos());
        let axis = normal * cos + normal.cross(&at.along).normalize() * sin;
        let rotary = self.orienter.rotary(self.placement.direction(axis));
        Move { centre: at.point + normal * (self.radius + height), rotary, speed, feed_share: 1.0 }
    }

    /// From above the entry to above the exit.
    fn cut(&self, pass: Pass) -> Vec<Move> {
        let shares = Interval::new(0.0, 1.0).stepped(SAMPLE_STEP / (pass.to - pass.from).abs());
        let on_surface =
            |share: f64| self.tool(pass.from + share * (pass.to - pass.from), pass.t, pass.lean, 0.0, Speed::Feed);
        let cut = thinned(shares.into_iter().map(on_surface).collect(), self.cutting.chord_tolerance_mm, CUTTING_TURN);
        let mut moves = self.arc(pass, pass.from, pass.to);
        moves.reverse();
        moves[0].speed = Speed::Rapid;
        moves.extend(cut);
        moves.extend(self.arc(pass, pass.to, pass.from));
        moves
    }

    /// Leaves the surface at the `end` of a pass: a tangent arc, then straight up to the links' height.
    fn arc(&self, pass: Pass, end: f64, other_end: f64) -> Vec<Move> {
        let (at, start) = (self.surface.tangents(end, pass.t), self.tool(end, pass.t, pass.lean, 0.0, Speed::Feed));
        let onwards = at.along.normalize() * (end - other_end).signum();
        let arc = ARC_DEG.map(f64::to_radians).map(|angle| V2::new(angle.sin(), 1.0 - angle.cos()) * ARC_RADIUS);
        let top = V2::new(arc[arc.len() - 1].x, self.link_height);
        arc.into_iter()
            .chain([top])
            .map(|p| Move { centre: start.centre + onwards * p.x + at.normal() * p.y, ..start })
            .collect()
    }

    /// From the end of one pass to the start of the next, following the blade at a safe height.
    fn link(&self, done: Pass, next: Pass) -> Vec<Move> {
        let above = |share: f64| {
            let between = |from: f64, to: f64| from + share * (to - from);
            let (s, t, lean) = (between(done.to, next.from), between(done.t, next.t), between(done.lean, next.lean));
            self.tool(s, t, lean, self.link_height, Speed::Rapid)
        };
        thinned(Interval::new(0.0, 1.0).divided(100).into_iter().map(above).collect(), 0.25, LINK_TURN)
    }
}

fn thinned(moves: Vec<Move>, tolerance: f64, most_turn: f64) -> Vec<Move> {
    let (centres, rotary): (Vec<V3>, Vec<Rotary>) = moves.iter().map(|at| (at.centre, at.rotary)).unzip();
    let steady = |i: usize, j: usize| (i..=j).all(|k| rotary[i].distance(rotary[k]) <= most_turn);
    thin(&centres, tolerance, steady).into_iter().map(|i| moves[i]).collect()
}
