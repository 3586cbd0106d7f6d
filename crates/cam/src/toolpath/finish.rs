//! Five-axis finishing of the target with a ball-end mill.
//!
//! Passes run along the span, all one way, from each flank's run-out up to the nose. The tool leans
//! towards the nose, so the dead centre of the ball stays over surface that is already cut. Each pass
//! is entered and left on a tangent arc, and the tool returns above the blade at rapid.
//!
//! Material that is too deep for one cut is first roughed off in even layers, parallel to the target. A trial cut ends
//! with such a layer, and has no finishing passes.

use rayon::prelude::*;
use recontour_adaption::edge::target::Target;
use recontour_adaption::part::cutting::{Cutting, Milling};
use recontour_adaption::part::outline::SIDES;
use recontour_geometry::stock::Stock;
use recontour_geometry::surface::Surface;
use recontour_geometry::{Interval, V2, V3};
use recontour_machine::Speed;

use super::contact::{Contact, ContactPath, Thinning};
use super::moves::{LAYER_SCALLOP_SHARE, LINK_HEIGHT_MM};
use super::tilt::{APEX_T, Aim, Task};
use super::{Move, moves};
use crate::Setup;
use crate::clearance::Clearance;

/// The spacing of the points from which a pass is thinned.
const SAMPLE_STEP_MM: f64 = 0.25;
/// The most that a rotary axis turns in one cutting move. With so small a turn, the ball's centre keeps to its path
/// when the tool tip does.
const CUTTING_TURN_DEG: f64 = 0.5;
const ARC_RADIUS_MM: f64 = 2.0;
const ARC_DEG: [f64; 4] = [5.0, 15.0, 35.0, 60.0];
/// A roughing pass starts and ends this far from the material, and is not broken for a shorter gap than `BRIDGE_MM`.
const RUN_UP_MM: f64 = 1.5;
const BRIDGE_MM: f64 = 12.0;
/// The spacing, in tool radii, of the passes at which the tool is checked for collisions.
const CHECKED_STEP_RADII: f64 = 0.08;
/// The scallops that are tried for a trial cut's last layer. It takes the first with which the trial is no longer than
/// its share of the finishing passes. The shares are those of the first trial and of the second.
const TRIAL_SCALLOPS_MM: [f64; 5] = [0.002, 0.003, 0.005, 0.008, 0.012];
const TRIAL_LENGTH_SHARES: [f64; 2] = [0.21, 0.17];
/// A second trial leaves out what it would take too little from for a scan to tell.
const LEAST_TRIAL_REMOVAL_MM: f64 = 0.008;
/// The scallop of the layer before it, as a share of the last one's thickness.
const TRIAL_SCALLOP_SHARE: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct TrialCut {
    /// What it leaves on the target.
    pub stock_mm: f64,
    pub is_first: bool,
}

impl TrialCut {
    /// Returns the height of its highest layer.
    fn top_mm(self) -> f64 {
        if self.is_first { 2.0 * self.stock_mm } else { self.stock_mm }
    }
}

/// One pass along the span.
#[derive(Clone, Copy)]
struct MillingPass {
    t: f64,
    /// The direction in `t`, +1 or −1, in which the tool leans and the passes advance.
    lean: f64,
    from: f64,
    to: f64,
    /// The height of the pass above the target. It is zero for a finishing pass.
    height_mm: f64,
}

/// Lays out the passes.
struct PassLayout<'a> {
    surface: &'a Surface<V3>,
    cutting: &'a Cutting,
    radius_mm: f64,
}

/// Turns passes into contact paths.
struct EdgePlanner<'a> {
    task: &'a Task<'a>,
    aim: Aim<'a>,
    chord_tolerance_mm: f64,
}

/// Plans the finishing cut, or a trial cut.
pub fn plan(
    setup: &Setup,
    target: &Target,
    stock: &Stock,
    clearance: &Clearance,
    trial: Option<TrialCut>,
) -> Vec<Move> {
    let surface = &target.surface;
    let file = setup.part.file();
    let cutting = &file.cutting;
    let radius_mm = file.tool.radius();
    let layout = PassLayout { surface, cutting, radius_mm };
    let sides = SIDES.map(|side| layout.passes(side, cutting.scallop_mm, cutting.stepover_mm));
    let mut passes = layout.roughing(stock, file.tool.max_depth(), trial.map_or(0.0, TrialCut::top_mm));
    passes.extend(match trial {
        Some(trial) => layout.trial(stock, trial, length_mm(&sides.concat())),
        None => sides.concat(),
    });

    let tried = sides.iter().flat_map(|side| layout.spaced(side, CHECKED_STEP_RADII * radius_mm));
    let mut sites: Vec<f64> = tried.map(|pass| pass.t).collect();
    sites.sort_by(f64::total_cmp);
    sites.dedup();
    let task = Task {
        surface,
        placement: setup.placement.transform(),
        clearance,
        machine: &setup.machine,
        radius_mm,
        inclination_deg: cutting.inclination_deg,
        link_height_mm: stock.deepest().max(target.deepest_cut_mm) + LINK_HEIGHT_MM,
        overrun_mm: ARC_RADIUS_MM,
    };
    let planner =
        EdgePlanner { task: &task, aim: Aim::choose(&task, &sites), chord_tolerance_mm: cutting.chord_tolerance_mm };

    let with_link = |i: usize| {
        let mut path = planner.cut(passes[i]);
        if let Some(&next) = passes.get(i + 1) {
            path.add_link(planner.link(passes[i], next));
        }
        moves::from_path(setup, &path, |axis| planner.aim.orienter.rotary(axis))
    };
    let mut moves: Vec<Move> = (0..passes.len()).into_par_iter().flat_map_iter(with_link).collect();
    moves::approach(setup, &mut moves);
    let mut moves = moves::divide_long_turns(&moves);
    moves::limit_feeds(setup, &mut moves);
    moves
}

fn length_mm(passes: &[MillingPass]) -> f64 {
    passes.iter().map(|pass| (pass.to - pass.from).abs()).sum()
}

impl PassLayout<'_> {
    /// Lays out the passes of one side. They are so close that neither the stepover nor the scallop height is exceeded
    /// anywhere.
    fn passes(&self, side: f64, scallop: f64, stepover_mm: f64) -> Vec<MillingPass> {
        const DIFFERENCE_STEP: f64 = 1e-3;
        let stretch = self.surface.along.domain();
        let stations = stretch.divided(24);
        let step_at = |t: f64| {
            let allowed = |&s: &f64| {
                let here = self.surface.tangents(s, t);
                let next = self.surface.tangents(s, t + DIFFERENCE_STEP);
                let speed = here.across.norm();
                let curvature = here.normal().angle(&next.normal()) / (DIFFERENCE_STEP * speed);
                let for_scallop = (8.0 * scallop / (curvature + 1.0 / self.radius_mm)).sqrt();
                for_scallop.min(stepover_mm) / speed
            };
            Interval::around(stations.iter().map(allowed)).low.max(1e-4)
        };
        // With the spindle turning clockwise, climb milling has the uncut material on the feed's right.
        // Normals are (along × across), so on a pass that advances in +t that means feeding towards −s.
        let lean = -side;
        let climb = self.cutting.milling == Milling::Climb;
        let (from, to) = if (lean > 0.0) == climb { (stretch.high, stretch.low) } else { (stretch.low, stretch.high) };
        let next = |&t: &f64| {
            let step = step_at(t).min(step_at(t + lean * step_at(t)));
            (t != APEX_T).then(|| if (APEX_T - t).abs() > step { t + lean * step } else { APEX_T })
        };
        std::iter::successors(Some(APEX_T + 0.5 * side), next)
            .map(|t| MillingPass { t, lean, from, to, height_mm: 0.0 })
            .collect()
    }

    /// Thins out a side's passes. It keeps the first, the last, and enough between them that the ball's centres on
    /// neighbouring passes are at most `step` millimetres apart.
    fn spaced(&self, passes: &[MillingPass], step: f64) -> Vec<MillingPass> {
        let stations = self.surface.along.domain().divided(24);
        let centre = |s: f64, pass: &MillingPass| {
            let at = self.surface.tangents(s, pass.t);
            at.point + at.normal() * self.radius_mm
        };
        let are_near =
            |a: &MillingPass, b: &MillingPass| stations.iter().all(|&s| (centre(s, a) - centre(s, b)).norm() <= step);
        let mut kept: Vec<MillingPass> = Vec::new();
        for (i, pass) in passes.iter().enumerate() {
            if !kept.last().zip(passes.get(i + 1)).is_some_and(|(last, next)| are_near(last, next)) {
                kept.push(*pass);
            }
        }
        kept
    }

    /// Lays out the roughing passes, layer by layer from the top, for a last cut that lies `floor_mm` above the target.
    fn roughing(&self, stock: &Stock, max_depth: f64, floor_mm: f64) -> Vec<MillingPass> {
        let scallop = LAYER_SCALLOP_SHARE * max_depth;
        let finest = scallop.min(self.cutting.scallop_mm);
        let step = (8.0 * self.radius_mm * scallop).sqrt();
        let sides = SIDES.map(|side| self.spaced(&self.passes(side, finest, self.cutting.stepover_mm), step));
        let heights = moves::layers(stock.deepest() - floor_mm, max_depth);
        heights.flat_map(|height_mm| self.layer(&sides, stock, floor_mm + height_mm, 0.0)).collect()
    }

    /// Lays out a trial cut, as finely as its share of `finishing_mm` of passes allows. The first trial has a layer
    /// before its last, so that this one is thin, and bends the blade much as the finishing cut will.
    fn trial(&self, stock: &Stock, trial: TrialCut, finishing_mm: f64) -> Vec<MillingPass> {
        let layer = |scallop: f64, height_mm: f64| {
            let sides = SIDES.map(|side| self.passes(side, scallop, f64::INFINITY));
            self.layer(&sides, stock, height_mm, if trial.is_first { 0.0 } else { LEAST_TRIAL_REMOVAL_MM })
        };
        let first = trial.is_first.then(|| layer(TRIAL_SCALLOP_SHARE * trial.stock_mm, trial.top_mm()));
        let longest_mm = TRIAL_LENGTH_SHARES[usize::from(!trial.is_first)] * finishing_mm;
        let mut passes = Vec::new();
        for scallop in TRIAL_SCALLOPS_MM {
            passes = [first.clone().unwrap_or_default(), layer(scallop, trial.stock_mm)].concat();
            if length_mm(&passes) <= longest_mm {
                break;
            }
        }
        passes
    }

    /// Raises the passes of both sides to a height, and keeps only their stretches in which more than `least_mm` of
    /// material stands above it.
    fn layer(&self, sides: &[Vec<MillingPass>; 2], stock: &Stock, height_mm: f64, least_mm: f64) -> Vec<MillingPass> {
        let mut passes = Vec::new();
        for (side, i) in sides.iter().flat_map(|side| (0..side.len()).map(move |i| (side, i))) {
            let pass = side[i];
            let neighbours = &side[i.saturating_sub(1)..side.len().min(i + 2)];
            let standing = stock.standing(Interval::around(neighbours.iter().map(|pass| pass.t)), height_mm + least_mm);
            let over = |run: &[f64]| {
                let run = Interval::around(run.iter().copied()).grown(RUN_UP_MM);
                let Interval { low, high } = run.within(self.surface.along.domain());
                let (from, to) = if pass.from < pass.to { (low, high) } else { (high, low) };
                MillingPass { from, to, height_mm, ..pass }
            };
            let mut runs: Vec<MillingPass> = standing.chunk_by(|a, b| b - a < BRIDGE_MM).map(over).collect();
            if pass.from > pass.to {
                runs.reverse();
            }
            passes.extend(runs);
        }
        passes
    }
}

impl EdgePlanner<'_> {
    /// Returns the tool's pose `height` millimetres above the surface, leaning by `lean` times the inclination.
    fn tool(&self, s: f64, t: f64, lean: f64, height: f64, speed: Speed) -> Contact {
        let at = self.task.surface.tangents(s, t);
        let normal = at.normal();
        Contact { point: at.point + normal * height, normal, axis: self.aim.axis(s, t, &at, lean), speed }
    }

    /// Builds the path of one pass, from above its entry to above its exit.
    fn cut(&self, pass: MillingPass) -> ContactPath {
        let shares = Interval::new(0.0, 1.0).stepped(SAMPLE_STEP_MM / (pass.to - pass.from).abs());
        let on_surface = |share: f64| {
            self.tool(pass.from + share * (pass.to - pass.from), pass.t, pass.lean, pass.height_mm, Speed::Feed)
        };
        let mut entry = self.arc(pass, pass.from, pass.to);
        entry.reverse();
        entry[0].speed = Speed::Rapid;
        let thinning = Thinning { tolerance_mm: self.chord_tolerance_mm, most_turn_deg: CUTTING_TURN_DEG };

        let mut path = ContactPath::default();
        path.add_corners(entry);
        path.add_cut(shares.into_iter().map(on_surface).collect(), thinning);
        path.add_corners(self.arc(pass, pass.to, pass.from));
        path
    }

    /// Builds the lead-out at the `end` of a pass: a tangent arc, then straight up to the height of the links. In
    /// reverse it serves as the lead-in.
    fn arc(&self, pass: MillingPass, end: f64, other_end: f64) -> Vec<Contact> {
        let at = self.task.surface.tangents(end, pass.t);
        let start = self.tool(end, pass.t, pass.lean, pass.height_mm, Speed::Feed);
        let onwards = at.along.normalize() * (end - other_end).signum();
        let arc = ARC_DEG.map(f64::to_radians).map(|angle| V2::new(angle.sin(), 1.0 - angle.cos()) * ARC_RADIUS_MM);
        let top = V2::new(arc[arc.len() - 1].x, self.task.link_height_mm - pass.height_mm);
        let shifted = |by: V2| Contact { point: start.point + onwards * by.x + start.normal * by.y, ..start };
        arc.into_iter().chain([top]).map(shifted).collect()
    }

    /// Builds the link from the end of one pass to the start of the next. It follows the blade at a safe height.
    fn link(&self, done: MillingPass, next: MillingPass) -> Vec<Contact> {
        // Each waypoint holds `s`, `t` and the lean. The lean changes over the nose, where there is the most room.
        let start = V3::new(done.to, done.t, done.lean);
        let end = V3::new(next.from, next.t, next.lean);
        let over_nose = [done.lean, next.lean].map(|lean| V3::new(done.to, APEX_T, lean));
        let stops =
            if done.lean == next.lean { vec![start, end] } else { vec![start, over_nose[0], over_nose[1], end] };
        let legs = stops.array_windows().filter(|[from, to]| from != to);
        let shares = Interval::new(0.0, 1.0).divided(100);
        let places = legs.flat_map(|[from, to]| shares.iter().map(|&share| from.lerp(to, share)));
        let above = |at: V3| self.tool(at.x, at.y, at.z, self.task.link_height_mm, Speed::Rapid);
        places.map(above).collect()
    }
}
