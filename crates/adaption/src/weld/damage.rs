//! Finds sharp damage on a welded blade, and detects a scan that shows one surface twice.
//!
//! The medians of the relief smooth both away, so this module works on the single points. They are searched as they
//! would lie after the cut. A pore or an undercut that reaches below the target is then a hollow, like any dent or
//! notch beside the weld.

use rayon::prelude::*;
use recontour_geometry::bins::{bin, binned, slabs};
use recontour_geometry::stats::median;
use recontour_geometry::{Interval, V2, bisect};
use recontour_refusal::Refusal;
use recontour_refusal::damage::DamageRefusal;
use recontour_refusal::mismatch::Mismatch;
use recontour_refusal::weld::WeldRefusal;

use super::grid::Grid;
use super::location::END_BAND_MM;
use super::relief::{Relief, ReliefPoint};
use crate::damage::marks::{Allowance, GAP_SPACINGS, Mark, NARROWEST_GAP_MM, REACHES_MM, Sense};
use crate::damage::rail::{Rail, Reading};
use crate::damage::sites::RAIL_WIDTH_MM;
use crate::damage::{layers, marks, sites};
use crate::edge::damage::LEAST_DEPTH_MM;
use crate::edge::site::Kind;
use crate::part::WeldPart;

/// A doubled surface is looked for in patches of this length along the span and `PATCH_COLUMNS` grid columns in width.
const PATCH_MM: f64 = 8.0;
const PATCH_COLUMNS: i32 = 3;
/// The fewest patches of a strip that must show two layers. A displaced view is doubled all along the span, while a
/// weld's beads make two layers only by chance.
const FEWEST_PATCHES: usize = 2;
/// A cell is on a wall if its height differs from a neighbour's by more than this multiple of the layers' separation.
/// On a wall along the span, the sensor's own rows of points make layers, and the difference is twice their separation
/// or more. A displaced view makes a difference of one separation at most.
const WALL_SEPARATIONS: f64 = 1.5;
/// A weld hides the surface beside its toe from the sensor for about this far.
const SHADOW_MM: f64 = 1.5;
/// The views of a scan begin at different places along the span, all within this distance of the first. Gaps this near
/// to the ends of the scan are ignored.
const RAGGED_MM: f64 = 3.0;

pub struct WeldSite {
    pub kind: Kind,
    pub s: f64,
    pub t: f64,
    pub width_mm: f64,
    /// The depth along the surface normal. A notch through the edge is deeper than this when measured along the chord.
    pub depth_mm: f64,
    pub is_root_seen: bool,
    /// Whether the site lies in the region that is cut.
    pub is_in_repair: bool,
}

impl WeldSite {
    /// Tells whether it lies on an edge that may be worn as deeply.
    pub fn is_left_to_wear_limit(&self, blade: &WeldPart) -> bool {
        self.is_root_seen && self.depth_mm <= blade.lack_allowed_mm(self.s, self.t)
    }
}

pub struct WeldDamage {
    pub sites: Vec<WeldSite>,
    /// The range of `s` that was searched.
    pub searched: Interval,
    /// The width of the narrowest hollow that the scan could have shown everywhere. `least_depth_mm` is the depth of
    /// the shallowest.
    pub least_width_mm: f64,
    pub least_depth_mm: f64,
}

/// Refuses a scan in which one view is displaced from another, so that the surface appears as two layers.
pub fn check_layers(grid: Grid, relief: &Relief) -> Result<(), Mismatch> {
    let strips = binned(relief.points.iter().map(|point| ((point.cell % grid.columns) as i32 / PATCH_COLUMNS, point)));
    let of_strip = |(_, points): &(i32, Vec<&ReliefPoint>)| {
        let patches = slabs(points, PATCH_MM, |point| point.s);
        let of_patch = |(_, patch): &(i32, &[&ReliefPoint])| {
            let apart_mm = separation_mm(grid, patch.iter().copied())?;
            let is_off_walls = |point: &&ReliefPoint| step_mm(grid, relief, point.cell) <= WALL_SEPARATIONS * apart_mm;
            separation_mm(grid, patch.iter().copied().filter(is_off_walls))
        };
        let mut found: Vec<f64> = patches.iter().filter_map(of_patch).collect();
        let is_doubled = found.len() >= FEWEST_PATCHES && 2 * found.len() > patches.len();
        Some((median(&mut found).filter(|_| is_doubled)?, points[points.len() / 2].cell))
    };
    match strips.par_iter().filter_map(of_strip).max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((apart_mm, cell)) => Err(Mismatch::Doubled {
            place: format!("on the {}", grid.airfoil.face(grid.middle(cell).1).name()),
            apart_mm,
        }),
        None => Ok(()),
    }
}

/// Returns the distance between two layers among the points of a patch, or `None` if they do not form two layers.
fn separation_mm<'a>(grid: Grid, points: impl Iterator<Item = &'a ReliefPoint>) -> Option<f64> {
    // Each column's median is subtracted from its heights, since the located model may lie askew round an edge.
    let columns = binned(points.map(|point| ((point.cell % grid.columns) as i32, point.height_mm)));
    let levelled = |(_, mut heights): (i32, Vec<f64>)| {
        let level = median(&mut heights).unwrap_or(0.0);
        heights.into_iter().map(move |height| height - level)
    };
    layers::separation_mm(&mut columns.into_iter().flat_map(levelled).collect::<Vec<f64>>())
}

/// Returns the greater of the differences in height between a cell and its two neighbours round the section.
fn step_mm(grid: Grid, relief: &Relief, cell: usize) -> f64 {
    let row_start = cell - cell % grid.columns;
    let neighbours = [1, grid.columns - 1].map(|further| row_start + (cell + further) % grid.columns);
    let step_to = |neighbour: usize| Some((relief.height(neighbour)? - relief.height(cell)?).abs());
    neighbours.into_iter().filter_map(step_to).fold(0.0, f64::max)
}

impl WeldDamage {
    /// Searches a scan for hollows and for gaps at the leading edge. `repaired` marks the cells that are cut. `relief`
    /// has heights above the target, and `noise_mm` is their scatter.
    pub fn find(blade: &WeldPart, repaired: &[bool], relief: &Relief, noise_mm: f64) -> Self {
        let airfoil = &blade.airfoil;
        let grid = blade.grid();
        let on_flanks = relief.points.iter().filter(|point| point.s < airfoil.levels.high - END_BAND_MM);
        let readings = on_flanks.filter_map(|point| {
            let height = relief.height(point.cell)? + point.above_cell_mm;
            let as_cut = if repaired[point.cell] { height.min(0.0) } else { height };
            // The arc length is signed and counted from the leading edge, which lies in the middle of rail 0.
            let arc = point.arc_mm - if point.arc_mm > airfoil.arc(0.5) { airfoil.girth() } else { 0.0 };
            Some((
                bin(arc + 0.5 * RAIL_WIDTH_MM, RAIL_WIDTH_MM),
                Reading { s: point.s, inward_mm: -as_cut, at: V2::new(arc, 0.0) },
            ))
        });
        let rails: Vec<(i32, Rail)> = binned(readings)
            .into_par_iter()
            .filter_map(|(number, readings)| Some((number, Rail::new(&readings)?)))
            .collect();

        // Points of the weld were clamped to the target above, so they have no scatter to derive a threshold from. The
        // scan's noise sets a minimum instead.
        let least_depth_mm = LEAST_DEPTH_MM.max(airfoil.fairing_mm).max(2.5 * noise_mm);
        let allowance =
            Allowance { depth_mm: least_depth_mm, slope: 0.02, curvature_per_mm: 0.02, reach_mm: REACHES_MM[1] };
        let hollows = |(_, rail): &(i32, Rail)| {
            let inner = Interval::around(rail.lines.iter().map(|line| line.s)).grown(-END_BAND_MM);
            marks::find(rail, &allowance, Sense::Hollow).into_iter().filter(move |mark| inner.contains(mark.deepest.s))
        };
        let site = |marks: &Vec<Mark>| {
            let worst = marks.iter().max_by(|a, b| a.depth_mm.total_cmp(&b.depth_mm))?;
            let is_at_edge = marks.iter().any(|mark| mark.deepest.at.x.abs() < 0.5 * RAIL_WIDTH_MM);
            let s = worst.deepest.s;
            let arc = worst.deepest.at.x.rem_euclid(airfoil.girth());
            let t = bisect(0.0, 1.0, 1e-5, |t| airfoil.arc(t) >= arc);
            sites::outgrows_reflection(&marks.iter().collect::<Vec<_>>()).then(|| WeldSite {
                kind: if is_at_edge { Kind::Notch } else { Kind::Dent },
                s,
                t,
                width_mm: Interval::around(marks.iter().flat_map(|mark| [mark.stretch.low, mark.stretch.high]))
                    .length(),
                depth_mm: worst.depth_mm,
                is_root_seen: worst.is_root_seen,
                is_in_repair: grid.cell(s, t).is_some_and(|cell| repaired[cell]),
            })
        };
        let marks: Vec<Mark> = rails.par_iter().flat_map_iter(hollows).collect();
        let mut sites: Vec<WeldSite> = sites::join(marks, |mark| mark).iter().filter_map(site).collect();
        sites.extend(gaps(grid, repaired, &rails));
        sites.sort_by(|a, b| a.s.total_cmp(&b.s));

        let searched = Interval::around(rails.iter().flat_map(|(_, rail)| &rail.lines).map(|line| line.s));
        let searched = if searched.length() > 0.0 { searched } else { airfoil.levels };
        let spacing_mm = median(&mut rails.iter().map(|(_, rail)| rail.spacing_mm).collect::<Vec<f64>>());
        let least_width_mm =
            spacing_mm.map_or(searched.length(), |spacing_mm| (GAP_SPACINGS * spacing_mm).max(2.0 * RAIL_WIDTH_MM));
        Self { sites, searched, least_width_mm, least_depth_mm }
    }

    /// Refuses a blade with a hollow in the region that is cut, or with a hollow beside it that is, or may be, deeper
    /// than the tolerance. A gap in the scan of the leading edge is refused too.
    pub fn check(&self, blade: &WeldPart) -> Result<(), Refusal> {
        let airfoil = &blade.airfoil;
        let tolerance = blade.tolerance_mm;
        let refusal = |site: &WeldSite| -> Option<Refusal> {
            let place = airfoil.name(site.s, site.t);
            let width_mm = site.width_mm;
            let depth_mm = site.depth_mm;
            match site.kind {
                Kind::Gap => {
                    Some(DamageRefusal::NoseNotSeen { span_mm: airfoil.place(site.s, site.t)[0], width_mm }.into())
                }
                _ if site.is_left_to_wear_limit(blade) => None,
                _ if site.is_in_repair => Some(WeldRefusal::Underfilled { place, by_mm: depth_mm }.into()),
                kind => (depth_mm > tolerance || !site.is_root_seen)
                    .then(|| DamageRefusal::BesideWeld { kind: kind.name(), place, width_mm, depth_mm }.into()),
            }
        };
        self.sites.iter().find_map(refusal).map_or(Ok(()), Err)
    }

    /// Returns the refusal for a notch or dent beside the weld that is deeper than the tolerance, if there is one.
    pub fn beside_weld(mut self, blade: &WeldPart) -> Option<Refusal> {
        self.sites.retain(|site| !site.is_in_repair && site.depth_mm > blade.tolerance_mm);
        self.check(blade).err()
    }
}

/// Finds the stretches in which the sensor saw the flanks behind the leading edge, but not the edge itself.
fn gaps(grid: Grid, repaired: &[bool], rails: &[(i32, Rail)]) -> Vec<WeldSite> {
    let Some((_, edge)) = rails.iter().find(|(number, _)| *number == 0) else { return Vec::new() };
    let least_mm = NARROWEST_GAP_MM.max(GAP_SPACINGS * edge.spacing_mm);
    let is_blind = |gap: &Interval| {
        let is_cut = |s: f64| grid.cell(s, 0.0).is_some_and(|cell| repaired[cell]);
        let [before, after] = [gap.low - SHADOW_MM, gap.high + SHADOW_MM].map(is_cut);
        let behind = rails.iter().filter(|(number, _)| (1..=10).contains(&number.abs()));
        let seen = behind.filter(|(_, rail)| !rail.lines_in(gap.grown(-0.25 * gap.length())).is_empty());
        before == after && seen.count() >= 3
    };
    let site = |gap: Interval| WeldSite {
        kind: Kind::Gap,
        s: gap.at(0.5),
        t: 0.0,
        width_mm: gap.length(),
        depth_mm: 0.0,
        is_root_seen: false,
        is_in_repair: false,
    };
    let gaps = edge.points.array_windows().map(|[a, b]| Interval::new(a.s, b.s)).filter(|gap| gap.length() > least_mm);
    let inner = Interval::around(edge.lines.iter().map(|line| line.s)).grown(-RAGGED_MM);
    gaps.filter(|gap| inner.contains(gap.at(0.5))).filter(is_blind).map(site).collect()
}
