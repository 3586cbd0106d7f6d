//! Judges a finishing program, ours or not, against one blade.

use rayon::prelude::*;
use recontour_cutting::Angles;

use super::clearance::Rule;
use super::engagement::Engagement;
use super::figures::Program;
use super::motion::{Motion, Segment};
use super::obstacles::Obstacles;
use super::stock::{Cut, Removal, Stock, Worst};
use super::sweep::{self, MAX_GOUGE};
use super::{Place, Pose, read, welded};
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::Axes;
use crate::geometry::{Interval, V3};
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::{Room, Speed, Surroundings};
use crate::weld::Restored;

/// How near the retracted tool may come to the blade while the table turns.
const INDEX_CLEARANCE: f64 = 20.0;
/// Two programs cut the same path if the ball's centres and the axes, in radians, differ by no more than this.
const SAME_PLACE: f64 = 0.0015;
const SAME_AXIS: f64 = 1e-4;
/// The planner keeps this many times each clearance, since it looks only here and there.
const CAUTION: f64 = 1.5;

pub struct Verifier<'a> {
    setup: &'a Setup,
    obstacles: Obstacles<'a>,
    rules: Vec<Rule>,
    stock: Stock,
    deepest: f64,
}

/// A program that has been read, and keeps within the machine's travel.
pub struct Reading<'a> {
    dialect: Dialect,
    name: &'a str,
    first_block: usize,
    moves: usize,
    ends_at: Axes,
    motion: Motion,
}

fn place(dialect: Dialect, name: &str) -> impl Fn(usize) -> String + Sync {
    let unit = if dialect == Dialect::Clsf { "line" } else { "block" };
    move |number| format!("{unit} {number} of {name}")
}

/// A program that has passed.
pub struct Proof {
    pub figures: Program,
    /// Where it leaves the machine.
    pub ends_at: Axes,
    motion: Motion,
}

impl<'a> Verifier<'a> {
    pub fn new(setup: &'a Setup, worn: &Worn, target: &'a Target) -> Self {
        let (obstacles, stock) = rayon::join(|| Obstacles::new(setup, worn, target), || Stock::new(worn, target));
        Self { setup, obstacles, rules: Rule::all(setup), deepest: stock.deepest(), stock }
    }

    pub fn of_weld(setup: &'a Setup, restored: &'a Restored) -> Self {
        let (obstacles, stock) = rayon::join(|| welded::obstacles(setup, restored), || welded::stock(restored));
        Self { setup, obstacles, rules: Rule::all(setup), deepest: stock.deepest(), stock }
    }

    /// For passes at these angles, by the name of what they cut.
    pub fn engagement(&self, flanks: &[(&str, Angles)]) -> Option<Engagement> {
        Engagement::predict(&self.setup.part.file, &self.stock, flanks)
    }

    /// `name` is the program's in messages.
    pub fn judge(&self, dialect: Dialect, name: &str, text: &str) -> Result<Proof, Refusal> {
        self.prove(self.read(dialect, name, text)?, None)
    }

    pub fn read<'n>(&self, dialect: Dialect, name: &'n str, text: &str) -> Result<Reading<'n>, Refusal> {
        let place = place(dialect, name);
        let steps = read::steps(dialect, self.setup, text, &place)?;
        let Some((first, last)) = steps.first().zip(steps.last()) else {
            return Err(Refusal::Unverifiable { place: name.into(), cause: "it makes no move".into() });
        };
        let motion = Motion::of(self.setup, &steps, &place)?;
        Ok(Reading { dialect, name, first_block: first.block, moves: steps.len(), ends_at: last.axes, motion })
    }

    /// If the program's cuts follow those of a `proven` one, they are not swept again.
    pub fn prove(&self, reading: Reading, proven: Option<&Proof>) -> Result<Proof, Refusal> {
        let Reading { dialect, name, first_block, moves, ends_at, motion } = reading;
        let place = place(dialect, name);
        let inherited = proven.and_then(|proven| self.inherit(proven, &motion));
        let wanted = |segment: &Segment| inherited.is_none() || !segment.cuts();
        let found = sweep::check(&self.obstacles, &self.rules, &motion.segments, &wanted, &place)?;
        self.check_retracted(place(first_block))?;
        let cutting = match inherited {
            Some(figures) => figures,
            None => self.cut(&motion, &place)?,
        };
        let figures = Program {
            passes: motion.segments.array_windows().filter(|[from, to]| !from.cuts() && to.cuts()).count(),
            moves,
            feed_minutes: motion.feed_seconds / 60.0,
            cycle_minutes: (motion.feed_seconds + motion.rapid_seconds) / 60.0,
            rotary_deg_per_s: self.check_turning(&motion, &place)?,
            gouge_mm: found.gouge.max(cutting.gouge_mm),
            rapid_clearance_mm: found.rapid,
            shank_clearance_mm: found.shank.min(cutting.shank_clearance_mm),
            holder_clearance_mm: found.holder.min(cutting.holder_clearance_mm),
            ..cutting
        };
        Ok(Proof { figures, ends_at, motion })
    }

    /// The proven program's figures, made worse by as much as this one strays, if they are then still within limits.
    fn inherit(&self, proven: &Proof, motion: &Motion) -> Option<Program> {
        let (stray, mut figures) = (motion.strays_from(&proven.motion, SAME_PLACE, SAME_AXIS)?, proven.figures.clone());
        figures.gouge_mm += stray;
        figures.left_mm += stray;
        (figures.gouge_mm <= MAX_GOUGE && figures.left_mm <= self.setup.part.file.cutting.max_left()).then_some(figures)
    }

    /// How far the ball is above the target.
    fn lift(&self, pose: Pose) -> f64 {
        self.obstacles.target_distance(pose.centre) - self.obstacles.radius
    }

    /// Cuts the stock, and gives the figures that come of it.
    fn cut(&self, motion: &Motion, place: Place) -> Result<Program, Refusal> {
        let (file, segments) = (&self.setup.part.file, &motion.segments);
        let is_needed = |i: usize| segments[i..].iter().take(2).any(Segment::cuts);
        let lift = |i: usize| if is_needed(i) { self.lift(segments[i].to) } else { 0.0 };
        let lifts: Vec<f64> = (0..segments.len()).into_par_iter().map(lift).collect();
        let cut = |(i, segment): (usize, _)| Cut { segment, lifts: [lifts[i.saturating_sub(1)], lifts[i]] };
        let cuts: Vec<Cut> = segments.iter().enumerate().map(cut).filter(|cut| cut.segment.cuts()).collect();
        let Removal { left, scallop, depth } = self.stock.cut(&cuts, self.obstacles.radius);

        // Where no block has cut, the one that comes nearest is named.
        let located = |worst: Worst| {
            let distance = |segment: &&Segment| segment.distance_squared(worst.at);
            let nearest = || Some(segments.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?.number);
            (place(worst.number.or_else(nearest).unwrap_or(0)), worst.at.dot(&self.obstacles.span_axis))
        };
        let limit_mm = file.cutting.max_left();
        if left.mm > limit_mm {
            let (place, span_mm) = located(left);
            return Err(Refusal::MaterialLeft { place, span_mm, left_mm: left.mm, limit_mm });
        }
        let limit_mm = file.cutting.max_scallop();
        if scallop.mm > limit_mm {
            let (place, span_mm) = located(scallop);
            return Err(Refusal::Scallop { place, span_mm, height_mm: scallop.mm, limit_mm });
        }
        let limit_mm = file.tool.max_depth();
        if depth.mm > limit_mm {
            let (place, span_mm) = located(depth);
            return Err(Refusal::CutTooDeep { place, span_mm, depth_mm: depth.mm, limit_mm });
        }
        Ok(Program {
            deepest_cut_mm: self.deepest,
            left_mm: left.mm,
            scallop_mm: scallop.mm,
            depth_of_cut_mm: depth.mm,
            shank_clearance_mm: sweep::SIGHT,
            holder_clearance_mm: sweep::SIGHT,
            ..Program::default()
        })
    }

    /// The fastest that A or C turns at feed. In the air the control may slow down; in the cut that leaves a mark.
    fn check_turning(&self, motion: &Motion, place: Place) -> Result<f64, Refusal> {
        let (speeds, mut fastest) = (&self.setup.machine.speeds, 0.0_f64);
        for segment in motion.cuts() {
            let limits = [('A', speeds.a_deg_per_s), ('C', speeds.c_deg_per_s)];
            for (deg_per_s, (axis, limit)) in segment.turning.into_iter().zip(limits) {
                if deg_per_s <= limit {
                    fastest = fastest.max(deg_per_s);
                } else if self.lift(segment.from).min(self.lift(segment.to)) < self.deepest {
                    return Err(Refusal::TurnsTooFast { place: place(segment.number), axis, deg_per_s, limit });
                }
            }
        }
        Ok(fastest)
    }

    /// However the table stands when the program starts, the blade stays inside a sphere about the A axis,
    /// and so does the fixture. The retracted tool must clear it.
    fn check_retracted(&self, place: String) -> Result<(), Refusal> {
        let Setup { machine, part, placement } = self.setup;
        let (kinematics, placement) = (&machine.kinematics, placement.transform());
        let pivot = V3::from(kinematics.a_pivot_mm) - V3::from(kinematics.table_centre_mm);
        let room = machine.travel.retract_z_mm - self.setup.tool_length() - kinematics.a_pivot_mm[2] - pivot.y.abs();
        let gap = |point: V3| room - (point - V3::z() * pivot.z).norm();
        let blade = part.nominal.mesh.vertices.iter().map(|&vertex| placement.point(Point::new(vertex)).coordinates());
        let corners = part.file.fixture.iter().flat_map(|block| {
            (0..8).map(|corner: usize| V3::from_fn(|axis, _| [block.min_mm, block.max_mm][(corner >> axis) & 1][axis]))
        });
        let gaps =
            [("the blade", Interval::around(blade.map(gap))), ("the fixture", Interval::around(corners.map(gap)))];
        match gaps.into_iter().find(|(_, gaps)| gaps.low < INDEX_CLEARANCE) {
            Some((with, gaps)) => {
                let (what, gap_mm) = ("the retracted tool, as the table turns,", gaps.low.max(0.0));
                Err(Refusal::Collision { place, what, with, gap_mm, needed_mm: INDEX_CLEARANCE })
            }
            None => Ok(()),
        }
    }
}

impl Surroundings for Verifier<'_> {
    fn deepest(&self) -> f64 {
        self.deepest
    }

    fn standing(&self, across: Interval, height: f64) -> Vec<f64> {
        self.stock.standing(across, height)
    }
}

impl Room for Verifier<'_> {
    fn has_room(&self, centre: V3, axis: V3, speed: Speed) -> bool {
        self.rules.iter().filter(|rule| rule.holds_while(speed == Speed::Feed)).all(|rule| {
            let wanted = CAUTION * rule.needed;
            self.obstacles.gap(&rule.rod, rule.obstacle, Pose { centre, axis }, wanted) >= wanted
        })
    }
}
