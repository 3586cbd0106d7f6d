//! Simulates how a program removes the material that stands on the target.
//!
//! The ball shortens a dexel whose top it sweeps over. It leaves an overhang standing, which errs towards material.

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::sphere_tree::sphere_around;
use recontour_geometry::stock::{DEXELS_PER_GROUP, Dexel, LEAST_CHIP_MM, Row, Stock};

use crate::motion::Segment;

/// The number of cuts that share one bounding sphere. A row of dexels that is far from the sphere skips them all.
const CUTS_PER_RUN: usize = 16;
/// The lowest height, relative to the target, to which a dexel is cut. Gouges are found by `sweep`, and beside a tip
/// there is only air.
const FLOOR_MM: f64 = -0.01;

/// The greatest value of a figure, and where it is.
#[derive(Clone, Copy, Default)]
pub struct Worst {
    pub mm: f64,
    pub at: V3,
    /// The number of the block that last cut at this place, if any did.
    pub number: Option<usize>,
}

impl Worst {
    fn or(self, other: Self) -> Self {
        if other.mm > self.mm { other } else { self }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Removal {
    /// The thickest material that is left on the target after the program.
    pub left: Worst,
    /// The highest ridge between two passes, measured from the higher of the two valleys beside it.
    pub scallop: Worst,
    /// The greatest depth of cut: the height of the material that one move meets, above the surface that the move
    /// makes.
    pub depth: Worst,
}

/// A segment that cuts.
pub struct Cut<'a> {
    pub segment: &'a Segment,
    /// The gap between the ball and the target, at the start and at the end of the segment.
    pub lifts_mm: [f64; 2],
}

pub fn cut_stock(stock: &Stock, cuts: &[Cut], radius: f64) -> Removal {
    let ends = |run: &[Cut]| sphere_around(run.iter().flat_map(|cut| [cut.segment.from.centre, cut.segment.to.centre]));
    let runs: Vec<(&[Cut], (V3, f64))> = cuts.chunks(CUTS_PER_RUN).map(|run| (run, ends(run))).collect();
    let of_row = |row: &Row| {
        let is_near = |low: f64, high: f64| low < row.levels.high + radius && high > row.levels.low - radius;
        let near = runs.iter().filter(|(_, (centre, reach))| {
            let level = centre.dot(&row.along);
            is_near(level - reach, level + reach)
        });
        let near = near.flat_map(|&(run, _)| run).filter(|cut| {
            let from = cut.segment.from.centre.dot(&row.along);
            let to = cut.segment.to.centre.dot(&row.along);
            is_near(from.min(to), from.max(to))
        });
        cut_row(row, near, radius)
    };
    let both = |a: Removal, b: Removal| Removal {
        left: a.left.or(b.left),
        scallop: a.scallop.or(b.scallop),
        depth: a.depth.or(b.depth),
    };
    stock.rows.par_iter().map(of_row).reduce(Removal::default, both)
}

fn cut_row<'a>(row: &Row, cuts: impl Iterator<Item = &'a Cut<'a>>, radius: f64) -> Removal {
    let mut tops: Vec<Worst> = row
        .dexels
        .iter()
        .map(|dexel| Worst { mm: dexel.length_mm, at: dexel.at(dexel.length_mm), number: None })
        .collect();
    let mut depth = Worst::default();
    for &Cut { segment, lifts_mm } in cuts {
        let from = segment.from.centre;
        let way = segment.to.centre - segment.from.centre;
        let per_length = way / way.norm_squared().max(1e-18);
        let passing = |point: V3| {
            let share = (point - from).dot(&per_length).clamp(0.0, 1.0);
            (share, (point - from - way * share).norm_squared())
        };
        let groups = row.dexels.chunks(DEXELS_PER_GROUP).zip(tops.chunks_mut(DEXELS_PER_GROUP)).zip(&row.spheres);
        for ((dexels, tops), _) in groups.filter(|(_, (centre, reach))| passing(*centre).1 < (radius + reach).powi(2)) {
            for (dexel, top) in dexels.iter().zip(tops) {
                let (share, distance_squared) = passing(top.at);
                if distance_squared >= radius * radius {
                    continue;
                }
                let mm = entry(dexel, segment, radius).max(FLOOR_MM).min(top.mm);
                let number = Some(segment.number);
                if top.mm - mm > LEAST_CHIP_MM {
                    let lift = lifts_mm[0] + share * (lifts_mm[1] - lifts_mm[0]);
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

/// Returns the height along a dexel at which it enters the volume that the ball sweeps over a segment. The height is
/// infinite if the dexel misses that volume.
fn entry(dexel: &Dexel, segment: &Segment, radius: f64) -> f64 {
    let lowest = |away: V3, direction: V3| {
        let a = direction.norm_squared();
        let b = away.dot(&direction);
        let square = b * b - a * (away.norm_squared() - radius * radius);
        (square >= 0.0 && a > 1e-12).then(|| (-b - square.sqrt()) / a)
    };
    let from = segment.from.centre;
    let to = segment.to.centre;
    let side = (to - from).try_normalize(1e-9).and_then(|along| {
        let square_on = |vector: V3| vector - along * vector.dot(&along);
        let is_between =
            |&height: &f64| (dexel.at(height) - from).dot(&along) * (dexel.at(height) - to).dot(&along) <= 0.0;
        lowest(square_on(dexel.foot - from), square_on(dexel.direction)).filter(is_between)
    });
    let at_ends = || [from, to].into_iter().filter_map(|end| lowest(dexel.foot - end, dexel.direction));
    side.unwrap_or_else(|| at_ends().fold(f64::INFINITY, f64::min))
}

/// Walks down from a ridge at `height` for as long as the dexels' tops do not rise, and returns the valley's height.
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
