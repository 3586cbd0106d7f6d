//! Finds the blade's position along its chord from its thickness. The flanks open like a wedge, so a blade that sits
//! forward is thicker at every depth.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::stats::{median, middle_of_range, robust_line, spread};
use recontour_geometry::{Interval, V2};

use crate::edge::fit::SEARCH_DISTANCE_MM;
use crate::edge::sample::Sample;
use crate::part::nominal::Nominal;
use crate::part::outline::SIDES;

const SLABS: f64 = 24.0;
/// The depths that count, as shares of the model's reach. Further forward, erosion thins the flanks most.
const DEPTH_SHARES: Interval = Interval::new(0.45, 0.98);
const BIN_MM: f64 = 0.5;
const FEWEST_POINTS: usize = 3;
const FEWEST_SLABS: usize = 6;
/// The most iterations of the estimate. Each one compares the thickness at the depths corrected by the one before.
const ROUNDS: usize = 4;
/// A result with more uncertainty than this is discarded. The flanks are then too nearly parallel to fix the position.
const MOST_DOUBT_MM: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Wedge {
    /// How far the blade sits forward at `s` = 0, and how that changes with `s`.
    line: (f64, f64),
    /// How much thicker a flank is for each millimetre of depth.
    pub slope: f64,
    pub doubt_mm: f64,
}

impl Wedge {
    /// Measures the wedge, or returns `None` if the flanks do not fix the position. `samples` must be sorted by `s`. A
    /// flank may lie up to `tolerance_mm` from the model's.
    pub fn measure(nominal: &Nominal, samples: &[Sample], tolerance_mm: f64) -> Option<Self> {
        let mut wedge = None::<Self>;
        let slab_mm = nominal.edge.domain().length() / SLABS;
        for _ in 0..ROUNDS {
            let of_slab = |(_, samples): (i32, &[Sample])| {
                let s = samples[samples.len() / 2].s;
                let (more_mm, slope) = further_forward(nominal, samples)?;
                Some(((s, wedge.map_or(0.0, |wedge| wedge.forward(s)) + more_mm), slope))
            };
            let placed = in_place(nominal, samples, wedge);
            let found = slabs(&placed, slab_mm, |sample| sample.s).into_par_iter().filter_map(of_slab);
            let (places, mut slopes): (Vec<(f64, f64)>, Vec<f64>) = found.unzip();
            let line = robust_line(&places).filter(|_| places.len() >= FEWEST_SLABS)?;
            let slope = median(&mut slopes)?;
            let scatter_mm = spread(places.iter().map(|(s, forward)| forward - line.0 - line.1 * s))?;
            let found = Self { line, slope, doubt_mm: tolerance_mm / slope + 2.0 * scatter_mm };
            let has_settled =
                places.iter().all(|&(s, _)| (found.forward(s) - wedge.map_or(0.0, |it| it.forward(s))).abs() < 0.05);
            wedge = Some(found);
            if has_settled {
                break;
            }
        }
        wedge.filter(|wedge| wedge.doubt_mm < MOST_DOUBT_MM)
    }

    pub fn forward(&self, s: f64) -> f64 {
        self.line.0 + self.line.1 * s
    }
}

/// Returns the samples near the edge, shifted in depth to where they would lie if the blade sat as drawn.
pub fn in_place(nominal: &Nominal, samples: &[Sample], wedge: Option<Wedge>) -> Vec<Sample> {
    let placed = |&Sample { s, point, order }: &Sample| {
        let point = point + V2::x() * wedge.map_or(0.0, |wedge| wedge.forward(s));
        let (middle, half) = (0.0..nominal.reach_mm).contains(&point.x).then(|| nominal.camber(s, point.x))?;
        ((point.y - middle).abs() < half + SEARCH_DISTANCE_MM).then_some(Sample { s, point, order })
    };
    samples.par_iter().filter_map(placed).collect()
}

/// Returns how much further forward one slab's thickness puts the blade, in millimetres, and the flank slope on which
/// that estimate rests.
fn further_forward(nominal: &Nominal, samples: &[Sample]) -> Option<(f64, f64)> {
    let behind = samples.iter().filter(|sample| DEPTH_SHARES.contains(sample.point.x / nominal.reach_mm));
    let mut moment = 0.0;
    let mut inertia = 0.0;
    let mut slopes = 0.0;
    for (_, cell) in binned(behind.map(|sample| (bin(sample.point.x, BIN_MM), sample))) {
        if let Some((excess_mm, slope)) = excess(nominal, &cell) {
            moment += slope * excess_mm;
            inertia += slope * slope;
            slopes += slope.abs();
        }
    }
    (inertia > 0.0).then(|| ((moment / inertia).clamp(-SEARCH_DISTANCE_MM, SEARCH_DISTANCE_MM), inertia / slopes))
}

/// How much thicker each flank of one cell is than the model's, and the model's slope there.
fn excess(nominal: &Nominal, cell: &[&Sample]) -> Option<(f64, f64)> {
    let offset = |&&Sample { s, point, .. }: &&Sample| {
        let (middle, half) = nominal.camber(s, point.x);
        (point.y - middle, half)
    };
    let offsets: Vec<(f64, f64)> = cell.iter().map(offset).collect();
    let split = middle_of_range(&mut offsets.iter().map(|(across, _)| *across).collect::<Vec<f64>>())?;
    let [low, high] = SIDES.map(|side| {
        let own = offsets.iter().filter(|(across, _)| side * (across - split) > 0.0);
        let mut outside: Vec<f64> = own.map(|(across, half)| side * across - half).collect();
        median(&mut outside).filter(|_| outside.len() >= FEWEST_POINTS)
    });
    let Sample { s, point, .. } = cell[cell.len() / 2];
    let excess_mm = 0.5 * (low? + high?);
    let [before, behind] = SIDES.map(|way| nominal.camber(*s, point.x + way * 0.5 * BIN_MM).1);
    // If only one flank was seen, the split gives two halves with no thickness between them. Such a cell is dropped.
    (excess_mm.abs() < 0.6 * before).then_some((excess_mm, (behind - before) / BIN_MM))
}
