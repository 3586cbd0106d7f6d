//! The material that stands on the target, as dexels, and what a program makes of it.
//!
//! A dexel is a needle of material. Three fixed bundles of them would meet a nose at every slant, so here each
//! has a direction of its own: it stands on the target along the normal, and reaches up to the measured surface.
//! Its length is then the material left, with no error from the spacing. Dexels stand in rows round the edge.
//! Rows, and the dexels of each row, are staggered so that they cannot fall into step with a program's passes.
//!
//! The ball shortens a dexel whose top it sweeps over. It leaves an overhang standing, which errs towards material.

use rayon::prelude::*;

use super::motion::Segment;
use super::solids::sphere_around;
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::geometry::{Interval, V3, bisect};

/// The spacing of rows, and of dexels in a row; on a very large target there are no more than `MOST` of either.
pub const ROW_STEP: f64 = 0.5;
pub const PITCH: f64 = 0.025;
const MOST: f64 = 1200.0;
/// The most that neighbours diverge, in radians.
pub const FAN: f64 = 0.04;
/// The places in a row at which the measured surface is looked up.
const SITES: usize = 160;
/// Dexels are passed over this many at a time.
const GROUP: usize = 16;
/// Taking off less than this is rubbing, and has no depth of cut.
const LEAST_CHIP: f64 = 0.0005;
/// A dexel is not followed further below the target: a gouge is found elsewhere, and beside a tip there is only air.
const FLOOR: f64 = -0.01;

#[derive(Clone, Copy)]
pub struct Dexel {
    pub t: f64,
    pub foot: V3,
    pub direction: V3,
    /// Before the cut; negative where the target is in the air.
    pub length: f64,
}

impl Dexel {
    fn at(&self, height: f64) -> V3 {
        self.foot + self.direction * height
    }

    /// The height at which it enters the room that a ball sweeps.
    fn entry(&self, segment: &Segment, radius: f64) -> f64 {
        let lowest = |away: V3, direction: V3| {
            let (a, b) = (direction.norm_squared(), away.dot(&direction));
            let square = b * b - a * (away.norm_squared() - radius * radius);
            (square >= 0.0 && a > 1e-12).then(|| (-b - square.sqrt()) / a)
        };
        let (from, to) = (segment.from.centre, segment.to.centre);
        let side = (to - from).try_normalize(1e-9).and_then(|along| {
            let square_on = |vector: V3| vector - along * vector.dot(&along);
            let is_between =
                |&height: &f64| (self.at(height) - from).dot(&along) * (self.at(height) - to).dot(&along) <= 0.0;
            lowest(square_on(self.foot - from), square_on(self.direction)).filter(is_between)
        });
        let at_ends = || [from, to].into_iter().filter_map(|end| lowest(self.foot - end, self.direction));
        side.unwrap_or_else(|| at_ends().fold(f64::INFINITY, f64::min))
    }
}

pub struct Row {
    s: f64,
    /// The direction in which it is thin, and how far it extends that way.
    along: V3,
    levels: Interval,
    dexels: Vec<Dexel>,
    /// A sphere round each group.
    spheres: Vec<(V3, f64)>,
}

pub struct Stock {
    rows: Vec<Row>,
}

/// The greatest value of a figure, and where it is.
#[derive(Clone, Copy, Default)]
pub struct Worst {
    pub mm: f64,
    pub at: V3,
    /// The block that cut there last, if any did.
    pub number: Option<usize>,
}

impl Worst {
    fn or(self, other: Self) -> Self {
        if other.mm > self.mm { other } else { self }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Removal {
    /// Material that stands on the target afterwards.
    pub left: Worst,
    /// A ridge between two passes, above the higher of their floors.
    pub scallop: Worst,
    /// How high the material that one move meets stands above the surface that it makes.
    pub depth: Worst,
}

/// A segment that cuts.
pub struct Cut<'a> {
    pub segment: &'a Segment,
    /// How far the ball is above the target at its two ends.
    pub lifts: [f64; 2],
}

impl Stock {
    pub fn of(mut rows: Vec<Row>) -> Self {
        rows.retain(|row| !row.dexels.is_empty());
        Self { rows }
    }

    pub fn new(worn: &Worn, target: &Target) -> Self {
        let stretch = target.surface.along.domain().within(worn.nominal.edge.domain());
        let count = (stretch.length() / ROW_STEP).ceil().clamp(1.0, MOST);
        let row = |i: u32| {
            // Multiples of these two fill 0 to 1 evenly, and apart from each other.
            let [along, across] = [0.754_877_666, 0.569_840_291].map(|step: f64| (step * f64::from(i)).fract());
            Row::new(worn, target, stretch.at((f64::from(i) + along) / count), across)
        };
        Self { rows: (0..count as u32).into_par_iter().map(row).collect() }
    }

    /// The most material that stands on the target.
    pub fn deepest(&self) -> f64 {
        self.rows.iter().flat_map(|row| &row.dexels).map(|dexel| dexel.length).fold(0.0, f64::max)
    }

    /// The share of the area with material on it that has less than `height`, and where that lies along an axis.
    pub fn thinner_than(&self, height: f64, axis: V3) -> (f64, Interval) {
        let pairs = self.rows.iter().flat_map(|row| row.dexels.array_windows()).filter(|[a, _]| a.length > LEAST_CHIP);
        let (thin, width) =
            (pairs.clone().filter(|[a, _]| a.length < height), |[a, b]: &[Dexel; 2]| (b.foot - a.foot).norm());
        let share = thin.clone().map(width).sum::<f64>() / pairs.map(width).sum::<f64>().max(1e-9);
        (share.abs(), Interval::around(thin.map(|[a, _]| a.foot.dot(&axis))))
    }

    /// The `s` of each row that has material above a height, in a range of `t`.
    pub fn standing(&self, across: Interval, height: f64) -> Vec<f64> {
        let has_material = |row: &&Row| {
            let from = &row.dexels[row.dexels.partition_point(|dexel| dexel.t < across.low)..];
            from.iter().take_while(|dexel| dexel.t <= across.high).any(|dexel| dexel.length > height)
        };
        self.rows.iter().filter(has_material).map(|row| row.s).collect()
    }

    pub fn cut(&self, cuts: &[Cut], radius: f64) -> Removal {
        let ends =
            |run: &[Cut]| sphere_around(run.iter().flat_map(|cut| [cut.segment.from.centre, cut.segment.to.centre]));
        let runs: Vec<(&[Cut], (V3, f64))> = cuts.chunks(GROUP).map(|run| (run, ends(run))).collect();
        let cut_row = |row: &Row| {
            let is_near = |low: f64, high: f64| low < row.levels.high + radius && high > row.levels.low - radius;
            let near = runs.iter().filter(|(_, (centre, reach))| {
                let level = centre.dot(&row.along);
                is_near(level - reach, level + reach)
            });
            let near = near.flat_map(|&(run, _)| run).filter(|cut| {
                let (from, to) = (cut.segment.from.centre.dot(&row.along), cut.segment.to.centre.dot(&row.along));
                is_near(from.min(to), from.max(to))
            });
            row.cut(near, radius)
        };
        let both = |a: Removal, b: Removal| Removal {
            left: a.left.or(b.left),
            scallop: a.scallop.or(b.scallop),
            depth: a.depth.or(b.depth),
        };
        self.rows.par_iter().map(cut_row).reduce(Removal::default, both)
    }
}

impl Row {
    fn new(worn: &Worn, target: &Target, s: f64, stagger: f64) -> Self {
        let (frame, section) = (worn.nominal.edge.frame(s), worn.section(s));
        let rooted = |t: f64, length: f64| {
            let on = target.surface.tangents(s, t);
            Dexel { t, foot: on.point, direction: on.normal(), length }
        };
        let measured = |t: f64| {
            let dexel = rooted(t, 0.0);
            let cover = |height: f64| section.cover(frame.flatten(dexel.at(height)));
            let length = match cover(0.0) {
                none if none <= 0.0 => none,
                some => {
                    let mut heights = (0..12).map(|doubled| (1.2 * some + 0.001) * f64::from(1 << doubled));
                    let outside = heights.find(|&height| cover(height) <= 0.0).unwrap_or(some);
                    bisect(0.0, outside, 0.0005, |height| cover(height) <= 0.0)
                }
            };
            Dexel { length, ..dexel }
        };
        let sites: Vec<Dexel> = Interval::new(0.0, 1.0).divided(SITES).into_iter().map(measured).collect();
        let around: f64 = sites.array_windows().map(|[a, b]| (b.foot - a.foot).norm()).sum();
        let (pitch, mut dexels, mut next) = (PITCH.max(around / MOST), Vec::new(), stagger);
        for [a, b] in sites.array_windows() {
            let room = ((b.foot - a.foot).norm() / pitch).max((b.direction - a.direction).norm() / FAN);
            while next < room {
                let between = |a: f64, b: f64| a + (b - a) * next / room;
                dexels.push(rooted(between(a.t, b.t), between(a.length, b.length)));
                next += 1.0;
            }
            next -= room;
        }
        Self::of(s, frame.along, dexels)
    }

    pub fn of(s: f64, along: V3, dexels: Vec<Dexel>) -> Self {
        let ends = |dexel: &Dexel| [dexel.foot, dexel.at(dexel.length)];
        let spheres = dexels.chunks(GROUP).map(|group| sphere_around(group.iter().flat_map(ends))).collect();
        let levels = Interval::around(dexels.iter().flat_map(ends).map(|point| point.dot(&along)));
        Self { s, along, levels, dexels, spheres }
    }

    fn cut<'a>(&self, cuts: impl Iterator<Item = &'a Cut<'a>>, radius: f64) -> Removal {
        let mut tops: Vec<Worst> = self
            .dexels
            .iter()
            .map(|dexel| Worst { mm: dexel.length, at: dexel.at(dexel.length), number: None })
            .collect();
        let mut depth = Worst::default();
        for &Cut { segment, lifts } in cuts {
            let (from, way) = (segment.from.centre, segment.to.centre - segment.from.centre);
            let per_length = way / way.norm_squared().max(1e-18);
            let passing = |point: V3| {
                let share = (point - from).dot(&per_length).clamp(0.0, 1.0);
                (share, (point - from - way * share).norm_squared())
            };
            let groups = self.dexels.chunks(GROUP).zip(tops.chunks_mut(GROUP)).zip(&self.spheres);
            for ((dexels, tops), _) in
                groups.filter(|(_, (centre, reach))| passing(*centre).1 < (radius + reach).powi(2))
            {
                for (dexel, top) in dexels.iter().zip(tops) {
                    let (share, distance_squared) = passing(top.at);
                    if distance_squared >= radius * radius {
                        continue;
                    }
                    let (mm, number) = (dexel.entry(segment, radius).max(FLOOR).min(top.mm), Some(segment.number));
                    if top.mm - mm > LEAST_CHIP {
                        let lift = lifts[0] + share * (lifts[1] - lifts[0]);
                        depth = depth.or(Worst { mm: top.mm - lift, at: top.at, number });
                    }
                    *top = Worst { mm, at: dexel.at(mm), number };
                }
            }
        }
        let machined = tops.split(|top| top.number.is_none());
        let scallop = machined.map(highest_ridge).fold(Worst::default(), Worst::or);
        Removal { left: tops.into_iter().fold(Worst::default(), Worst::or), scallop, depth }
    }
}

/// The height at which the tops stop falling.
fn floor<'a>(mut height: f64, tops: impl Iterator<Item = &'a Worst>) -> f64 {
    for top in tops {
        if top.mm > height {
            break;
        }
        height = top.mm;
    }
    height
}

fn highest_ridge(tops: &[Worst]) -> Worst {
    let ridge = |i: usize| {
        let higher = floor(tops[i].mm, tops[..i].iter().rev()).max(floor(tops[i].mm, tops[i..].iter()));
        Worst { mm: tops[i].mm - higher, ..tops[i] }
    };
    let is_peak = |&i: &usize| tops[i].mm >= tops[i - 1].mm.max(tops[i + 1].mm);
    (1..tops.len().saturating_sub(1)).filter(is_peak).map(ridge).fold(Worst::default(), Worst::or)
}
