//! One narrow strip of the surface along the span, as a row of scan lines.

use recontour_geometry::stats::{median, spread};
use recontour_geometry::{Interval, V2};

/// The fewest points that make a line. The longest reflection has four points, so it cannot fill a whole line.
pub const LINE_POINTS: usize = 5;
/// Points that lie further apart than this along the span are of different scan lines.
const SAME_LINE_MM: f64 = 0.015;
/// A cloud that has no scan lines is cut into pieces of this length.
const LONGEST_LINE_MM: f64 = 0.04;
/// A point is kept only if it agrees with two other points, among this many to either side of it in the rail.
const COMPANY: usize = 5;
/// Two points agree if their levels differ by less than this, plus what a wall of `WALL_SLOPE` adds between them. The
/// sum is capped at `LOOSEST_AGREEMENT_MM`.
const AGREEMENT_MM: f64 = 0.05;
const WALL_SLOPE: f64 = 1.5;
const LOOSEST_AGREEMENT_MM: f64 = 0.3;
/// No scan that can be cut by has its lines further apart.
const WIDEST_SPACING_MM: f64 = 1.0;
/// A rail needs at least this many lines. With fewer, a line has no surroundings to be compared with.
const FEWEST_LINES: usize = 8;

/// A measured point, or the median of the points of one scan line.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub s: f64,
    /// How far the reading lies into the material, from any reference that is smooth along the span.
    pub inward_mm: f64,
    /// Where the reading lies in its section.
    pub at: V2,
}

pub struct Rail {
    /// The measured points, sorted by `s`. Isolated points are left out.
    pub points: Vec<Reading>,
    pub lines: Vec<Reading>,
    /// The usual distance between lines.
    pub spacing_mm: f64,
    /// The standard deviation of a line about its two neighbours, from noise and roughness.
    pub sigma_mm: f64,
}

impl Rail {
    /// Builds a rail from `readings`, which must be sorted by `s`. Returns `None` if they make too few lines.
    pub fn new(readings: &[Reading]) -> Option<Self> {
        let points: Vec<Reading> =
            (0..readings.len()).filter(|&i| has_company(readings, i)).map(|i| readings[i]).collect();
        let lines = lines(&points);
        if lines.len() < FEWEST_LINES {
            return None;
        }
        let spacing_mm = median(&mut lines.array_windows().map(|[a, b]| b.s - a.s).collect::<Vec<f64>>())?;
        let off_chord = |[a, b, c]: &[Reading; 3]| {
            b.inward_mm - Interval::new(a.inward_mm, c.inward_mm).at((b.s - a.s) / (c.s - a.s).max(f64::EPSILON))
        };
        // The chord through two lines adds half of one line's variance.
        let sigma_mm = spread(lines.array_windows().map(off_chord))? / 1.5_f64.sqrt();
        Some(Self { points, lines, spacing_mm, sigma_mm })
    }

    pub fn lines_in(&self, stretch: Interval) -> &[Reading] {
        within(&self.lines, stretch)
    }

    pub fn points_in(&self, stretch: Interval) -> &[Reading] {
        within(&self.points, stretch)
    }
}

/// Returns the length of the voids between these rising places, of which half of the span has longer ones. Scan lines
/// that cross a leaning edge at a slant count as several lines each, so a rail's spacing can be far less than this.
pub fn usual_void_mm(places: &[f64]) -> f64 {
    let mut voids: Vec<f64> =
        places.array_windows().map(|[low, high]| high - low).filter(|&void| void < WIDEST_SPACING_MM).collect();
    voids.sort_unstable_by(f64::total_cmp);
    let mut left_mm = 0.5 * voids.iter().sum::<f64>();
    let is_middle = |void: &f64| {
        left_mm -= void;
        left_mm <= 0.0
    };
    voids.into_iter().find(is_middle).unwrap_or(0.0)
}

fn within(readings: &[Reading], stretch: Interval) -> &[Reading] {
    let from = &readings[readings.partition_point(|reading| reading.s < stretch.low)..];
    &from[..from.partition_point(|reading| reading.s <= stretch.high)]
}

fn has_company(readings: &[Reading], index: usize) -> bool {
    let own = readings[index];
    let agrees = |other: &&Reading| {
        let tolerance = (AGREEMENT_MM + WALL_SLOPE * (other.s - own.s).abs()).min(LOOSEST_AGREEMENT_MM);
        (other.inward_mm - own.inward_mm).abs() < tolerance
    };
    let near = &readings[index.saturating_sub(COMPANY)..readings.len().min(index + COMPANY + 1)];
    // The point agrees with itself too.
    near.iter().filter(agrees).nth(2).is_some()
}

fn lines(mut points: &[Reading]) -> Vec<Reading> {
    let mut lines = Vec::new();
    let mut values = Vec::new();
    while points.len() >= LINE_POINTS {
        let begins_another =
            |&i: &usize| points[i].s - points[i - 1].s > SAME_LINE_MM || points[i].s - points[0].s > LONGEST_LINE_MM;
        let count = (LINE_POINTS..points.len()).find(begins_another).unwrap_or(points.len());
        let (line, rest) = points.split_at(count);
        lines.extend(median_of(line, &mut values));
        points = rest;
    }
    lines
}

/// Returns the median of the readings, taken separately for each coordinate. `values` is a scratch buffer.
pub(super) fn median_of(readings: &[Reading], values: &mut Vec<f64>) -> Option<Reading> {
    let mut of = |field: fn(&Reading) -> f64| {
        values.clear();
        values.extend(readings.iter().map(field));
        median(values)
    };
    Some(Reading {
        s: of(|it| it.s)?,
        inward_mm: of(|it| it.inward_mm)?,
        at: V2::new(of(|it| it.at.x)?, of(|it| it.at.y)?),
    })
}
