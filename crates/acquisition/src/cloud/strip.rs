//! Raster lines that follow one another, as a patch of surface.

use recontour_geometry::V3;
use recontour_geometry::frames::{Point, SensorFrame, Transform, WorkpieceFrame};

use super::grid::HeightGrid;
use crate::Line;
use crate::setup::ScanSetup;

/// Of the points along a line, every this many is kept for the check of collisions.
const SIGHTED_STRIDE: usize = 4;

/// The heights of some lines, without their reflections.
pub(super) struct CleanedLines {
    /// The heights within the sensor's accurate band, smoothed.
    pub accurate: HeightGrid,
    pub unbanded: HeightGrid,
}

pub struct Strip<'a> {
    pub lines: &'a [Line],
    grid: HeightGrid,
    unbanded: HeightGrid,
    setup: &'a ScanSetup,
    poses: Vec<Transform<SensorFrame, WorkpieceFrame>>,
}

impl<'a> Strip<'a> {
    /// Creates a strip. `lines` must not be empty.
    pub(super) fn new(setup: &'a ScanSetup, lines: &'a [Line], heights: CleanedLines) -> Self {
        let poses = lines.iter().map(|line| setup.station.sensor_to_workpiece(line.view, line.axes)).collect();
        Self { lines, grid: heights.accurate, unbanded: heights.unbanded, setup, poses }
    }

    /// Samples all that the strip shows, at any distance from the sensor, in the workpiece frame.
    pub(super) fn sighted(&self) -> impl Iterator<Item = V3> {
        let of_row = move |row: usize| {
            let point = move |column: usize| Some(V3::new(self.x_mm(column), 0.0, self.unbanded.get(row, column)?));
            (0..self.columns()).step_by(SIGHTED_STRIDE).filter_map(point).map(move |seen| self.placed(row, seen))
        };
        (0..self.lines.len()).flat_map(of_row)
    }

    pub fn view(&self) -> usize {
        self.lines[0].view as usize
    }

    pub fn columns(&self) -> usize {
        self.setup.devices.columns
    }

    pub fn x_mm(&self, column: usize) -> f64 {
        self.setup.x_mm(column)
    }

    /// Returns the point at this row and column in the sensor's frame, or `None` if it has no valid height.
    pub fn seen(&self, row: usize, column: usize) -> Option<V3> {
        Some(V3::new(self.setup.x_mm(column), 0.0, self.grid.get(row, column)?))
    }

    /// Transforms a point of this row from the sensor's frame to the workpiece frame.
    pub fn placed(&self, row: usize, seen: V3) -> V3 {
        self.poses[row].point(Point::new(seen)).coordinates()
    }

    /// Returns the direction from the surface towards the sensor's head, in the workpiece frame.
    pub fn outlook(&self) -> V3 {
        self.poses[0].direction(V3::z())
    }

    /// Returns the cosine of the steepest angle of incidence at which the sensor's points are reliable.
    pub(super) fn least_facing(&self) -> f64 {
        self.setup.station.mounting.sound_incidence_deg.to_radians().cos()
    }

    /// Returns a point and its outward normal in the workpiece frame. Returns `None` if a neighbour is missing, or if
    /// the surface deviates by more than `max_sag` millimetres from the straight lines between columns.
    pub(super) fn facet(&self, row: usize, column: usize, max_sag: f64) -> Option<(V3, V3)> {
        let at = |row: usize, column: usize| self.seen(row, column).map(|seen| self.placed(row, seen));
        let point = at(row, column)?;
        let left = at(row, column.checked_sub(1)?)?;
        let right = at(row, column + 1)?;
        let normal =
            (right - left).cross(&(at(row + 1, column)? - at(row.checked_sub(1)?, column)?)).try_normalize(0.0)?;
        let is_resolved = (left + right - 2.0 * point).norm() < 8.0 * max_sag;
        is_resolved.then(|| (point, normal * normal.dot(&self.outlook()).signum()))
    }

    /// Returns how far a point of the workpiece frame lies above this surface, in millimetres along the laser beam.
    pub(super) fn height_above(&self, point: V3, max_sag: f64) -> Option<f64> {
        let local =
            |pose: &Transform<SensorFrame, WorkpieceFrame>| pose.inverse().point(Point::new(point)).coordinates();
        let ahead = local(&self.poses[0]).y > 0.0;
        let next = self.poses.partition_point(|pose| (local(pose).y > 0.0) == ahead);
        let before = local(self.poses.get(next.checked_sub(1)?)?);
        let after = local(self.poses.get(next)?);
        let from = before.z - self.height(next - 1, before.x, max_sag)?;
        let to = after.z - self.height(next, after.x, max_sag)?;
        Some(from + (to - from) * before.y / (before.y - after.y))
    }

    /// Interpolates a row's height at `x`, on the cubic through the four columns round `x`. Returns `None` if one of
    /// them is missing, or if the surface bends more than `max_sag` allows.
    fn height(&self, row: usize, x: f64, max_sag: f64) -> Option<f64> {
        let place = (x - self.setup.x_mm(0)) / (self.setup.x_mm(1) - self.setup.x_mm(0));
        let first = (place as usize).checked_sub(1)?;
        let t = place.fract();
        let at = |step: usize| self.grid.get(row, first.checked_add(step).filter(|&column| column < self.columns())?);
        let a = at(0)?;
        let b = at(1)?;
        let c = at(2)?;
        let d = at(3)?;
        let bends = [a - 2.0 * b + c, b - 2.0 * c + d];
        let sag = t * (1.0 - t) * ((2.0 - t) * bends[0] + (1.0 + t) * bends[1]) / 6.0;
        bends.iter().all(|bend| bend.abs() < 8.0 * max_sag).then_some(b + t * (c - b) - sag)
    }
}
