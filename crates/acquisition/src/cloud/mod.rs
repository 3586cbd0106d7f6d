//! The filter chain, which turns a scan's raster into points in the workpiece frame.
//!
//! The steps run in this order. Error codes are removed, then reflections along and across the laser line, then heights
//! outside the sensor's accurate band. The heights are smoothed over 3×3 cells, and transformed by the axes' positions.
//! Each view is moved by its configured offset and by the offset found from its overlap with the others. Last, the
//! points are cropped to the bounding box.

mod grid;
mod overlap;
mod reflections;
mod strip;
pub mod views;

use std::ops::Range;

use rayon::prelude::*;
use recontour_formats::ParseError;
use recontour_formats::cloud::ScanPoint;
use recontour_formats::settings::{require, require_finite, require_rising};
use recontour_geometry::table::Table;
use recontour_geometry::{Interval, V3};
use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};
use recontour_machine::sensor::DEFAULT_BAND_MM;
use recontour_refusal::Refusal;
use serde::Deserialize;

use self::grid::HeightGrid;
pub use self::grid::SmoothingKernel;
pub use self::overlap::Agreement;
use self::strip::CleanedLines;
pub use self::strip::Strip;
use crate::setup::ScanSetup;
use crate::{Line, RawScan};

/// A reflection displaces at most this many points of a line. A wider run is the floor of a notch.
const WIDEST_REFLECTION: usize = 5;
/// Runs along the line are counted in points of this spacing. A finer sensor has more points in the same run.
const COUNTED_PITCH_MM: f64 = 0.05;
const FINEST_PITCH_MM: f64 = 0.001;

/// The views of a scan with more views than this are not compared. No planned scan has this many.
const MAX_COMPARED: usize = 32;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Filter {
    /// Whether invalid points are removed. If not, they stay in the eight-column export, with their error code as the
    /// value.
    pub remove_error_codes: bool,
    /// The jump in height that marks a reflection while the tilt is at zero.
    pub reflection_mm: f64,
    /// The jump in height that marks a reflection at any other tilt.
    pub tilted_reflection_mm: f64,
    /// The longest run of points along the laser line that counts as a reflection. 0 turns the step off.
    pub run_along_line: usize,
    /// The longest run of points across neighbouring lines that counts as a reflection. 0 turns the step off.
    pub run_across_lines: usize,
    /// Heights farther than this from the reference distance are less accurate, and are dropped.
    pub band_mm: f64,
    pub smoothing: SmoothingKernel,
    /// An offset for each view, in the order of the views. It is added to the view's points in the workpiece frame.
    pub view_offsets_mm: Vec<[f64; 3]>,
    /// Whether views are compared where they overlap.
    pub match_views: bool,
    /// The furthest that the comparison may move a view.
    pub max_view_offset_mm: f64,
    pub crop: Crop,
}

/// Strips that were cleaned while their scan went on.
#[derive(Default)]
pub struct Cleaned(Vec<(Vec<Line>, CleanedLines)>);

pub struct Filtered {
    pub points: Vec<ScanPoint>,
    /// All that the sensor has seen, including what lies outside its accurate band or the crop.
    pub sighted: Vec<V3>,
    /// The result of the comparison for each view, except the views of the trailing edge. It is empty if the views were
    /// not compared.
    pub views: Vec<Agreement>,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            remove_error_codes: true,
            reflection_mm: 0.2,
            tilted_reflection_mm: 0.4,
            run_along_line: WIDEST_REFLECTION,
            run_across_lines: 1,
            smoothing: SmoothingKernel::None,
            view_offsets_mm: Vec::new(),
            band_mm: DEFAULT_BAND_MM,
            match_views: true,
            max_view_offset_mm: 0.05,
            crop: Crop::Edge,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(
    rename_all = "lowercase",
    expecting = "crop must be \"none\", \"edge\", or { min_mm = [x, y, z], max_mm = [x, y, z] }"
)]
pub enum Crop {
    None,
    /// The box round the part's edge that the scan was planned for.
    Edge,
    #[serde(untagged)]
    Box {
        min_mm: [f64; 3],
        max_mm: [f64; 3],
    },
}

impl Filter {
    pub fn check(&self) -> Result<(), ParseError> {
        require("reflection_mm", self.reflection_mm, 0.01..=50.0)?;
        require("tilted_reflection_mm", self.tilted_reflection_mm, 0.01..=50.0)?;
        require("run_along_line", self.run_along_line, 0..=50)?;
        require("run_across_lines", self.run_across_lines, 0..=50)?;
        require("band_mm", self.band_mm, 1.0..=50.0)?;
        require("max_view_offset_mm", self.max_view_offset_mm, 0.001..=0.5)?;
        require_finite("view_offsets_mm", self.view_offsets_mm.as_flattened())?;
        let Crop::Box { min_mm, max_mm } = self.crop else { return Ok(()) };
        (0..3).try_for_each(|axis| require_rising("crop", [min_mm[axis], max_mm[axis]]))
    }

    pub fn apply(&self, scan: &RawScan) -> Filtered {
        self.finish(scan, Cleaned::default())
    }

    /// Runs the filter steps that need only one view, and adds the result to `cleaned`.
    pub fn clean_view(&self, view: &[Line], pitch_mm: f64, cleaned: &mut Cleaned) {
        cleaned.0.extend(view.chunk_by(follows).map(|lines| (lines.to_vec(), self.clean(lines, pitch_mm))));
    }

    /// Filters a scan as [`Self::apply`] does, but reuses the strips that are in `cleaned` already.
    pub fn finish(&self, scan: &RawScan, cleaned: Cleaned) -> Filtered {
        let strips = self.strips_with(scan, cleaned);
        let narrowed = scan.setup.narrowed();
        let count = scan.lines.iter().map(|line| line.view as usize + 1).max().unwrap_or(0);
        let given: Vec<V3> =
            (0..count).map(|view| self.view_offsets_mm.get(view).copied().unwrap_or_default().into()).collect();
        let compared = scan.setup.station.rear.map_or(count, |rear| count.min(rear.first as usize));
        let runs: Vec<&[Line]> = scan.fine_lines.chunk_by(follows).collect();
        let fine_strips: Vec<Strip> = runs
            .into_par_iter()
            .map(|lines| Strip::new(&narrowed, lines, self.clean(lines, narrowed.pitch_mm())))
            .collect();
        let views = if self.match_views && (2..=MAX_COMPARED).contains(&compared) {
            let [coarse, fine] = [&strips, &fine_strips].map(|all| all.partition_point(|it| it.view() < compared));
            overlap::compare(&strips[..coarse], &fine_strips[..fine], &given[..compared])
        } else {
            Vec::new()
        };
        tracing::debug!("compared the views: {views:.4?}");

        let points_of = |coarse: &[Strip]| {
            let view = coarse[0].view();
            let offset = given[view] + views.get(view).map_or(V3::zeros(), Agreement::correction);
            let fine: Vec<&Strip> = fine_strips.iter().filter(|strip| strip.view() == view).collect();
            self.view_points(&scan.setup, coarse, &fine, offset)
        };
        let by_view: Vec<Vec<ScanPoint>> = strips.par_chunk_by(|a, b| a.view() == b.view()).map(points_of).collect();
        Filtered { points: by_view.concat(), sighted: strips.par_iter().flat_map_iter(Strip::sighted).collect(), views }
    }

    /// Returns the points of one view in the workpiece frame. Where the view has `fine` strips, they replace the middle
    /// columns of the `coarse` strips.
    fn view_points(&self, setup: &ScanSetup, coarse: &[Strip], fine: &[&Strip], offset: V3) -> Vec<ScanPoint> {
        let station = &setup.station;
        let first = &coarse[0].lines[0];
        let bounds = match self.crop {
            Crop::None => None,
            Crop::Edge => Some(
                station.rear.filter(|rear| first.view >= rear.first).map_or(station.edge_box_mm, |rear| rear.box_mm),
            ),
            Crop::Box { min_mm, max_mm } => Some([min_mm, max_mm]),
        };
        let is_inside = |point: V3| bounds.is_none_or(|[min, max]| point >= V3::from(min) && point <= V3::from(max));
        let mut points = Vec::new();
        let mut add = |strip: &Strip, row: usize, number: u32, left_out: &Range<usize>| {
            let line = &strip.lines[row];
            for (column, &raw) in line.heights.iter().enumerate().filter(|(column, _)| !left_out.contains(column)) {
                let (seen, value) = match (strip.seen(row, column), Invalid::from_code(raw)) {
                    (Some(seen), _) => (seen, seen.z),
                    (None, Some(invalid)) if !self.remove_error_codes => {
                        (V3::x() * strip.x_mm(column), error_value(invalid))
                    }
                    (None, _) => continue,
                };
                let position = strip.placed(row, seen) + offset;
                if is_inside(position) {
                    points.push(ScanPoint {
                        position,
                        rotary: line.axes.rotary,
                        line: number,
                        area: line.view + 1,
                        value,
                    });
                }
            }
        };

        let place = |line: &Line| station.sweep(line.view, line.axes).dot(&line.axes.linear);
        let covered: Vec<Interval> = fine.iter().map(|strip| Interval::around(strip.lines.iter().map(place))).collect();
        let mut numbers = Vec::new();
        for strip in coarse {
            for (row, line) in strip.lines.iter().enumerate() {
                let number = line.index.abs_diff(first.index) as u32 + 1;
                let is_covered = covered.iter().any(|stretch| stretch.contains(place(line)));
                add(strip, row, number, &if is_covered { setup.fine_columns() } else { 0..0 });
                numbers.push((place(line), f64::from(number)));
            }
        }
        // A fine line takes the line number of the nearest coarse line.
        let numbers = Table::new(numbers);
        for strip in fine {
            for (row, line) in strip.lines.iter().enumerate() {
                add(strip, row, numbers.at(place(line)).round() as u32, &(0..0));
            }
        }
        points
    }

    /// Refuses a scan whose views do not overlap, or do not agree.
    pub fn judge(&self, views: &[Agreement]) -> Result<(), Refusal> {
        Self::judge_overlap(views).and_then(|()| self.judge_agreement(views))
    }

    /// Refuses a scan in which a view does not overlap the others.
    pub fn judge_overlap(views: &[Agreement]) -> Result<(), Refusal> {
        match views.iter().rposition(|view| view.misfit_mm.is_none()) {
            Some(index) => Err(Refusal::ViewAlone { view: index + 1 }),
            None => Ok(()),
        }
    }

    /// Refuses views that are too far apart to be trusted, even when moved together.
    pub fn judge_agreement(&self, views: &[Agreement]) -> Result<(), Refusal> {
        let limit_mm = self.max_view_offset_mm;
        let scatter = |view: &Agreement| view.misfit_mm.unwrap_or(0.0);
        let apart = |view: &Agreement| view.offset.norm().max(view.correction().norm()).max(3.0 * scatter(view));
        let worst = (1..).zip(views).max_by(|a, b| apart(a.1).total_cmp(&apart(b.1)));
        let Some((view, found)) = worst.filter(|(_, found)| apart(found) > limit_mm) else { return Ok(()) };
        // An offset that does not stand out from the scatter is not worth reporting, so the scatter is reported
        // instead.
        let offsets = (1..).zip(views).map(|(view, found)| (view, found.correction().norm()));
        Err(match offsets.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((view, offset_mm)) if offset_mm > limit_mm => Refusal::ViewsDisagree { view, offset_mm, limit_mm },
            _ => Refusal::ViewsScatter { view, scatter_mm: scatter(found), limit_mm },
        })
    }

    /// Returns the cleaned raster as strips. Only lines that follow one another in one pass belong to the same strip.
    pub fn strips<'a>(&self, scan: &'a RawScan) -> Vec<Strip<'a>> {
        self.strips_with(scan, Cleaned::default())
    }

    fn strips_with<'a>(&self, scan: &'a RawScan, Cleaned(mut cleaned): Cleaned) -> Vec<Strip<'a>> {
        let known = |lines: &'a [Line]| {
            (lines, cleaned.iter().position(|(same, _)| same == lines).map(|found| cleaned.swap_remove(found).1))
        };
        let strip = |(lines, grid): (_, Option<CleanedLines>)| {
            Strip::new(&scan.setup, lines, grid.unwrap_or_else(|| self.clean(lines, scan.setup.pitch_mm())))
        };
        scan.lines.chunk_by(follows).map(known).collect::<Vec<_>>().into_par_iter().map(strip).collect()
    }

    fn clean(&self, strip: &[Line], pitch_mm: f64) -> CleanedLines {
        let fineness = COUNTED_PITCH_MM / pitch_mm.clamp(FINEST_PITCH_MM, COUNTED_PITCH_MM);
        let [longest, widest] =
            [self.run_along_line, WIDEST_REFLECTION].map(|run| (run as f64 * fineness).round() as usize);
        let height = |&raw: &i32| Invalid::from_code(raw).is_none().then(|| f64::from(raw) / HEIGHT_UNITS_PER_MM);
        let mut grid = HeightGrid::new(strip[0].heights.len(), strip.iter().flat_map(|line| &line.heights).map(height));
        let jump = if strip[0].axes.rotary.tilt.abs() < 0.01 { self.reflection_mm } else { self.tilted_reflection_mm };
        grid.for_rows(|row| reflections::remove(row, jump, longest));
        let before = grid.clone();
        grid.for_columns(|column| reflections::remove(column, jump, self.run_across_lines));
        grid.for_rows_beside(&before, |row, before| reflections::restore_notches(row, before, widest));
        let unbanded = grid.clone();
        grid.for_rows(|row| row.iter_mut().for_each(|height| *height = height.filter(|z| z.abs() <= self.band_mm)));
        CleanedLines { accurate: grid.smoothed(self.smoothing), unbanded }
    }
}

fn follows(a: &Line, b: &Line) -> bool {
    a.view == b.view && a.index.abs_diff(b.index) == 1 && a.velocity.dot(&b.velocity) > 0.0
}

/// The values by which the sensor's own software marks invalid points.
fn error_value(invalid: Invalid) -> f64 {
    match invalid {
        Invalid::NoPeak => -999.999,
        Invalid::Excluded => -999.998,
        Invalid::DeadZone => -999.997,
        Invalid::JudgementWait => -999.996,
    }
}

/// The positions of the points that were measured.
pub fn measured(points: &[ScanPoint]) -> Vec<V3> {
    points.iter().filter(|point| point.is_valid()).map(|point| point.position).collect()
}

#[cfg(test)]
mod tests;
