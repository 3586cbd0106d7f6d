//! The filter chain, from a scan's raster to points in the workpiece frame.
//!
//! In order: error codes, reflections along and across the laser line, 3×3 smoothing, the transform
//! by A and C, each view's offset, and the bounding box.

mod grid;
mod reflections;

use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};
use serde::Deserialize;

use self::grid::Grid;
pub use self::grid::Smoothing;
use crate::acquire::{Line, RawScan};
use crate::formats::Flaw;
use crate::formats::cloud::ScanPoint;
use crate::formats::settings::{require, require_finite, require_rising};
use crate::geometry::V3;
use crate::geometry::frames::Point;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Filter {
    /// If off, invalid points stay in the eight-column export, with their code as the value.
    pub remove_error_codes: bool,
    /// The jump in height that marks a reflection, with the table level and with it tilted.
    pub reflection_mm: f64,
    pub tilted_reflection_mm: f64,
    /// The longest run of points that counts as a reflection; 0 turns the step off.
    pub run_along_line: usize,
    pub run_across_lines: usize,
    pub smoothing: Smoothing,
    /// Added to the points of the first, second, … view.
    pub view_offsets_mm: Vec<[f64; 3]>,
    pub crop: Crop,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            remove_error_codes: true,
            reflection_mm: 0.2,
            tilted_reflection_mm: 0.4,
            run_along_line: 5,
            run_across_lines: 1,
            smoothing: Smoothing::None,
            view_offsets_mm: Vec::new(),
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
    pub fn check(&self) -> Result<(), Flaw> {
        require("reflection_mm", self.reflection_mm, 0.01..=50.0)?;
        require("tilted_reflection_mm", self.tilted_reflection_mm, 0.01..=50.0)?;
        require("run_along_line", self.run_along_line, 0..=50)?;
        require("run_across_lines", self.run_across_lines, 0..=50)?;
        require_finite("view_offsets_mm", self.view_offsets_mm.as_flattened())?;
        let Crop::Box { min_mm, max_mm } = self.crop else { return Ok(()) };
        (0..3).try_for_each(|axis| require_rising("crop", [min_mm[axis], max_mm[axis]]))
    }

    pub fn apply(&self, scan: &RawScan) -> Vec<ScanPoint> {
        let bounds = match self.crop {
            Crop::None => None,
            Crop::Edge => Some(scan.setup.station.edge_box_mm),
            Crop::Box { min_mm, max_mm } => Some([min_mm, max_mm]),
        };
        let is_inside = |point: V3| bounds.is_none_or(|[min, max]| point >= V3::from(min) && point <= V3::from(max));
        let mut points = Vec::new();
        for view in scan.lines.chunk_by(|a, b| a.view == b.view) {
            let offset = V3::from(self.view_offsets_mm.get(view[0].view as usize).copied().unwrap_or_default());
            // Only lines that follow one another on the raster are neighbours.
            for strip in view.chunk_by(|a, b| a.index.abs_diff(b.index) == 1) {
                let grid = self.clean(strip);
                for (row, line) in strip.iter().enumerate() {
                    let to_workpiece = scan.setup.sensor_to_workpiece(line.axes);
                    let (number, area) = (line.index.abs_diff(view[0].index) as u32 + 1, line.view + 1);
                    for (column, &raw) in line.heights.iter().enumerate() {
                        let (height, value) = match (grid.get(row, column), Invalid::from_code(raw)) {
                            (Some(height), _) => (height, height),
                            (None, Some(invalid)) if !self.remove_error_codes => (0.0, error_value(invalid)),
                            (None, _) => continue,
                        };
                        let seen = Point::new(V3::new(scan.setup.x_mm(column), 0.0, height));
                        let position = to_workpiece.point(seen).coordinates() + offset;
                        if is_inside(position) {
                            points.push(ScanPoint { position, rotary: line.axes.rotary, line: number, area, value });
                        }
                    }
                }
            }
        }
        points
    }

    fn clean(&self, strip: &[Line]) -> Grid {
        let height = |&raw: &i32| Invalid::from_code(raw).is_none().then(|| f64::from(raw) / HEIGHT_UNITS_PER_MM);
        let mut grid = Grid::new(strip[0].heights.len(), strip.iter().flat_map(|line| &line.heights).map(height));
        let jump = if strip[0].axes.rotary.a.abs() < 0.01 { self.reflection_mm } else { self.tilted_reflection_mm };
        grid.for_rows(|row| reflections::remove(row, jump, self.run_along_line));
        grid.for_columns(|column| reflections::remove(column, jump, self.run_across_lines));
        grid.smoothed(self.smoothing)
    }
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
mod tests {
    use super::*;
    use crate::acquire::Counts;
    use crate::acquire::rig::setup;
    use crate::geometry::kinematics::{Axes, Rotary};

    /// Two views of a level plane, the second with the table tilted by 90°.
    fn scan() -> RawScan {
        let line = |(view, index): (u32, i64)| {
            let rotary = Rotary { a: 90.0 * f64::from(view), c: 0.0 };
            Line { view, index, axes: Axes { linear: V3::new(index as f64, 0.0, -300.0), rotary }, heights: vec![0; 8] }
        };
        let lines = (0..2).flat_map(|view| (0..5).map(move |index| (view, index))).map(line).collect();
        RawScan { setup: setup(8), lines, counts: Counts::default() }
    }

    #[test]
    fn views_are_turned_offset_and_cropped() {
        let filter = Filter { view_offsets_mm: vec![[0.0; 3], [0.0, 0.5, 0.0]], crop: Crop::None, ..Filter::default() };
        let points = filter.apply(&scan());
        // The sensor's origin is 50 mm above the A axis, which lies 50 mm above the table.
        assert!((points[0].position - V3::new(0.0, -0.2, 100.0)).norm() < 1e-9);
        assert!((points[40].position - V3::new(0.0, -49.5, 49.8)).norm() < 1e-9);
        assert_eq!((points.len(), points[79].line, points[79].area, points[79].rotary.a), (80, 5, 2, 90.0));
        let crop = Crop::Box { min_mm: [0.5, -1.0, 90.0], max_mm: [2.5, 1.0, 110.0] };
        assert_eq!(Filter { crop, ..filter }.apply(&scan()).len(), 16);
    }

    #[test]
    fn each_cleaning_step_can_be_turned_off() {
        let mut scan = scan();
        scan.lines[0].heights[..4].copy_from_slice(&Invalid::ALL.map(Invalid::code));
        (1..4).for_each(|line| scan.lines[line].heights[5..7].fill(30_000));
        scan.lines[7].heights.fill(50_000);
        let count = |filter: Filter| Filter { crop: Crop::None, ..filter }.apply(&scan).len();
        assert_eq!(count(Filter::default()), 80 - 4 - 6 - 8);
        assert_eq!(count(Filter { run_along_line: 0, ..Filter::default() }), 80 - 4 - 8);
        assert_eq!(count(Filter { run_across_lines: 0, ..Filter::default() }), 80 - 4 - 6);
        let kept = Filter { remove_error_codes: false, crop: Crop::None, ..Filter::default() }.apply(&scan);
        assert_eq!(
            kept[..4].iter().map(|point| point.value).collect::<Vec<_>>(),
            [-999.999, -999.998, -999.997, -999.996]
        );
        assert_eq!(measured(&kept).len(), 80 - 4 - 6 - 8);
    }
}
