//! Splits a scan into platform, clean blade and weld.

use recontour_geometry::stats::{median, subsample};
use recontour_geometry::{Interval, V2, V3};
use recontour_refusal::weld::WeldRefusal;

use super::grid::Grid;
use super::location::{END_BAND_MM, Location, Touch};
use super::relief::{Relief, ReliefSample};
use crate::part::WeldPart;
use crate::part::face::Face;

/// The core of a weld stands at least this high above the model, and well out of tolerance, at `CORE_SAMPLES` connected
/// samples or more.
const CORE_HEIGHT_MM: f64 = 0.1;
const CORE_SAMPLES: usize = 12;
/// The weld's toe is followed outwards from the core while it stands higher above the blade than the first number, for
/// at most the distance that the second gives.
pub const TOE_MM: (f64, f64) = (0.025, 2.0);
/// A hollow of up to this radius inside a weld counts as part of the weld.
const HOLLOW_RADIUS_MM: f64 = 2.5;
/// The seam reaches this far on each side of the toe. It does not count as clean blade, and it need not have the
/// machining allowance.
const SEAM_MM: f64 = 0.5;
/// A scan with fewer clean samples than this is refused.
const MIN_CLEAN: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    Platform,
    Clean(Face),
    /// An edge that may be worn. It is held against its tolerance, but is not fitted.
    Worn(Face),
    /// The band along the weld's toe. The rim of the end face counts as seam too.
    Seam,
    Weld,
}

#[derive(Clone, Copy)]
pub struct Spot {
    /// The point in the scan's frame.
    pub point: V3,
    pub s: f64,
    pub t: f64,
    pub region: Region,
}

impl Spot {
    pub fn is_clean(&self) -> bool {
        matches!(self.region, Region::Clean(_))
    }

    pub fn touch(&self, blade: &WeldPart, location: &Location) -> Option<Touch> {
        if self.region == Region::Platform {
            return location.touch(blade, self.point);
        }
        let point = location.to_model(self.point);
        let foot = blade.airfoil.chart.foot_near(point, V2::new(self.s, self.t));
        Some(Touch { point, height_mm: foot.height_mm, normal: foot.normal, place: Some(V2::new(foot.s, foot.t)) })
    }
}

/// Classifies the scan, and returns a mask and a list of spots. The mask marks the cells that are cut, which are the
/// weld and its seam. The list has one spot for each of the relief's samples, in order, followed by the platform's
/// spots.
pub fn split(
    blade: &WeldPart,
    location: &Location,
    relief: &Relief,
    points: &[V3],
) -> Result<(Vec<bool>, Vec<Spot>), WeldRefusal> {
    let WeldPart { file, airfoil, .. } = blade;
    let grid = blade.grid();
    let core =
        CORE_HEIGHT_MM.max(1.5 * Face::ALL.map(|face| blade.tolerance_of(face).high).into_iter().fold(0.0, f64::max));
    let mut weld = found(grid, relief, core);
    let mut repaired = grid.grown(&weld, SEAM_MM);
    if !file.weld.region.is_empty() {
        repaired = (0..grid.cells()).map(|cell| is_given(blade, cell)).collect();
        weld.iter_mut().zip(&repaired).for_each(|(weld, repaired)| *weld &= repaired);
    }
    if !weld.contains(&true) {
        return Err(WeldRefusal::NoWeld { height_mm: core });
    }
    let inner = grid.shrunk(&weld, SEAM_MM);
    let region = |s: f64, t: f64| match grid.cell(s, t).filter(|_| s < airfoil.levels.high - END_BAND_MM) {
        Some(cell) if repaired[cell] && blade.wear_allowed_mm(t).is_some() => Region::Seam,
        Some(cell) if inner[cell] => Region::Weld,
        Some(cell) if repaired[cell] => Region::Seam,
        _ if s < blade.platform_level() => Region::Platform,
        Some(_) if blade.wear_allowed_mm(t).is_some() => Region::Worn(airfoil.face(t)),
        Some(_) => Region::Clean(airfoil.face(t)),
        None => Region::Seam,
    };
    let spot = |&ReliefSample { point, s, t, .. }: &ReliefSample| Spot { point, s, t, region: region(s, t) };
    let mut spots: Vec<Spot> = relief.samples.iter().map(spot).collect();
    let clean = spots.iter().filter(|spot| spot.is_clean()).count();
    if clean < MIN_CLEAN {
        return Err(WeldRefusal::TooLittleClean { points: clean });
    }
    // The platform's points are thinned about as much as the airfoil's. Points of a clamp are left out by their
    // distance from the model.
    let is_on_platform = |point: &V3| {
        location.to_model(*point).dot(&airfoil.span) < airfoil.levels.low
            && location.touch(blade, *point).is_some_and(|touch| touch.height_mm.abs() < 3.0 * blade.tolerance_mm)
    };
    let platform = subsample(points, 2 * spots.len()).into_iter().filter(is_on_platform);
    spots.extend(platform.map(|point| Spot { point, s: airfoil.levels.low, t: 0.0, region: Region::Platform }));
    Ok((repaired, spots))
}

fn is_given(blade: &WeldPart, cell: usize) -> bool {
    let (s, t) = blade.grid().middle(cell);
    let [span, depth] = blade.airfoil.place(s.min(blade.airfoil.levels.high - 0.01), t);
    let holds = |[low, high]: [f64; 2], value: f64| Interval::new(low, high).contains(value);
    let regions = &blade.file.weld.region;
    regions.iter().any(|region| holds(region.span_mm, span) && region.depth_mm.is_none_or(|range| holds(range, depth)))
}

/// Flood fill: marks every cell that can be reached from the cells in `open` through cells for which `passes` holds.
/// Returns the cells that it has marked.
fn flood(grid: Grid, marked: &mut [bool], mut open: Vec<usize>, passes: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut added = Vec::new();
    while let Some(cell) = open.pop() {
        for next in grid.neighbours(cell).filter(|&next| passes(next)) {
            if !std::mem::replace(&mut marked[next], true) {
                open.push(next);
                added.push(next);
            }
        }
    }
    added
}

/// Returns the mask of the welded cells, out to the weld's toe. `core` is the least height of a weld's core, in
/// millimetres.
fn found(grid: Grid, relief: &Relief, core: f64) -> Vec<bool> {
    let is_above = |cell: usize, least: f64| relief.height(cell).is_some_and(|height| height > least);
    let mut has_sample = vec![false; grid.cells()];
    relief.samples.iter().filter_map(|it| grid.cell(it.s, it.t)).for_each(|cell| has_sample[cell] = true);
    let mut seen = vec![false; grid.cells()];
    let mut weld = vec![false; grid.cells()];
    for cell in (0..grid.cells()).filter(|&cell| is_above(cell, core) && grid.is_on_blade(cell)) {
        let patch = flood(grid, &mut seen, vec![cell], |next| is_above(next, core));
        if patch.iter().filter(|&&cell| has_sample[cell] && grid.is_on_blade(cell)).count() >= CORE_SAMPLES {
            for cell in patch {
                weld[cell] = true;
            }
        }
    }
    let mut rest: Vec<f64> =
        (0..grid.cells()).filter(|&cell| !weld[cell]).filter_map(|cell| relief.height(cell)).collect();
    let usual = median(&mut rest).unwrap_or(0.0);
    let near = grid.grown(&weld, TOE_MM.1);
    let cores = (0..grid.cells()).filter(|&cell| weld[cell]).collect();
    flood(grid, &mut weld, cores, |cell| near[cell] && is_above(cell, usual + TOE_MM.0));
    // Past the end face, each column repeats its last cell on the blade.
    let last = (grid.rows_on_blade - 1) * grid.columns;
    (last + grid.columns..grid.cells()).for_each(|cell| weld[cell] = weld[last + cell % grid.columns]);
    grid.shrunk(&grid.grown(&weld, HOLLOW_RADIUS_MM), HOLLOW_RADIUS_MM)
}
