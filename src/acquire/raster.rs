//! Puts profiles on an even raster along the motion axis, without rounding any position.
//!
//! Each raster line takes the profiles within half a step of it, or its two neighbours where they are
//! sparser than that. Per column, heights far from their median are dropped as reflections, and a
//! straight line through the rest is read off at the raster position; the pose likewise. So dense
//! profiles are averaged, sparse ones interpolated, and nothing is extrapolated.

use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};

use super::Line;
use super::ring::Ring;
use super::setup::MotionAxis;
use crate::geometry::V3;
use crate::geometry::kinematics::Axes;
use crate::geometry::stats::LineFit;

/// Three views of a metre at 0.25 mm.
const MAX_LINES: usize = 12_288;
/// Profiles kept per step; a slower scan is thinned to this.
const PER_STEP: usize = 64;
/// Profiles farther apart than this many steps leave a gap between them.
const MAX_BRIDGE: f64 = 2.0;
/// The steepest surface along the motion, and what noise may add, in millimetres.
const MAX_SLOPE: f64 = 1.0;
const NOISE: f64 = 0.05;

/// The pass that is being rastered.
#[derive(Clone, Copy)]
struct Pass {
    view: u32,
    /// 1 or −1: the sense of the motion.
    sense: f64,
    /// The next line to make, in steps along that sense.
    next: f64,
}

pub struct Raster {
    motion: MotionAxis,
    step: f64,
    pass: Option<Pass>,
    /// Recent profiles, each with its place in steps along the pass.
    recent: Ring<(f64, Axes)>,
    lines: Ring<(u32, i64, Axes)>,
    lost_lines: u64,
    line: Vec<i32>,
}

impl Raster {
    pub fn new(motion: MotionAxis, step: f64, columns: usize) -> Self {
        let (recent, lines) = (Ring::new(PER_STEP + 4, columns), Ring::new(MAX_LINES, columns));
        Self { motion, step, pass: None, recent, lines, lost_lines: 0, line: vec![0; columns] }
    }

    pub fn push(&mut self, view: u32, axes: Axes, velocity: V3, heights: &[i32]) {
        let sense = self.motion.of(velocity).signum();
        let place = sense * self.motion.of(axes.linear) / self.step;
        let advance = self.recent.iter().next_back().map(|((last, _), _)| place - last);
        let goes_on =
            |pass: &Pass| pass.view == view && pass.sense == sense && advance.is_some_and(|by| by.abs() <= MAX_BRIDGE);
        let mut pass = match self.pass.filter(goes_on) {
            Some(_) if advance.is_some_and(|by| by < 1.0 / PER_STEP as f64) => return,
            Some(pass) => pass,
            None => {
                self.recent.clear();
                Pass { view, sense, next: place.floor() + 1.0 }
            }
        };
        self.recent.push((place, axes), heights);
        while pass.next + 0.5 <= place {
            self.make_line(pass);
            pass.next += 1.0;
        }
        self.pass = Some(pass);
    }

    fn make_line(&mut self, pass: Pass) {
        let offset = |index: usize| self.recent.get(index).map(|((place, _), _)| place - pass.next);
        let count_before = |limit: f64| (0..self.recent.len()).take_while(|&i| offset(i) < Some(limit)).count();
        let middle = count_before(0.0);
        let taken = count_before(-0.5).min(middle.saturating_sub(1))..count_before(0.5).max(middle + 1);
        let mut rows = [(0.0, Axes::default(), &[][..]); PER_STEP + 4];
        let mut count = 0;
        for ((place, axes), heights) in taken.filter_map(|index| self.recent.get(index)) {
            rows[count] = (place - pass.next, axes, heights);
            count += 1;
        }
        let rows = &rows[..count];
        let Some((first, last)) = rows.first().zip(rows.last()) else { return };

        let scatter = (NOISE + MAX_SLOPE * 0.5 * (last.0 - first.0) * self.step) * HEIGHT_UNITS_PER_MM;
        for (column, height) in self.line.iter_mut().enumerate() {
            *height = merge(rows.iter().map(|&(offset, _, heights)| (offset, heights[column])), scatter);
        }
        let linear = V3::from_fn(|axis, _| {
            let mut fit = LineFit::default();
            rows.iter().for_each(|&(offset, axes, _)| fit.add(offset, axes.linear[axis], 1.0));
            fit.solve().map_or(f64::NAN, |(value, _)| value)
        });
        let tag = (pass.view, (pass.sense * pass.next) as i64, Axes { linear, rotary: first.1.rotary });
        self.lost_lines += u64::from(self.lines.push(tag, &self.line));
    }

    pub fn lost_lines(&self) -> u64 {
        self.lost_lines
    }

    pub fn lines(&self) -> Vec<Line> {
        self.lines
            .iter()
            .map(|((view, index, axes), heights)| Line { view, index, axes, heights: heights.to_vec() })
            .collect()
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        (self.pass, self.lost_lines) = (None, 0);
    }
}

/// One column's height at offset 0, or an invalid code unless most profiles, on both sides, agree.
fn merge(column: impl Iterator<Item = (f64, i32)> + Clone, scatter: f64) -> i32 {
    let (mut valid, mut count, mut all, mut code) = ([0; PER_STEP + 4], 0, 0, Invalid::Excluded.code());
    for (_, height) in column.clone() {
        all += 1;
        if Invalid::from_code(height).is_some() {
            code = height;
        } else {
            valid[count] = height;
            count += 1;
        }
    }
    if 2 * count <= all {
        return code;
    }
    valid[..count].sort_unstable();
    let median = 0.5 * (f64::from(valid[(count - 1) / 2]) + f64::from(valid[count / 2]));
    let (mut fit, mut before, mut after) = (LineFit::default(), 0, 0);
    for (offset, height) in column.filter(|&(_, height)| (f64::from(height) - median).abs() <= scatter) {
        fit.add(offset, f64::from(height), 1.0);
        if offset < 0.0 { before += 1 } else { after += 1 }
    }
    let agreed = before > 0 && after > 0 && 2 * (before + after) > all;
    fit.solve().filter(|_| agreed).map_or(code, |(height, _)| height.round() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Scans a slope of 0.2, with `spoil` changing heights by profile number.
    fn scan(places: impl Iterator<Item = f64>, sense: f64, spoil: impl Fn(usize, i32) -> i32) -> Vec<Line> {
        let mut raster = Raster::new(MotionAxis::X, 0.25, 1);
        for (i, x) in places.enumerate() {
            let axes = Axes { linear: V3::new(sense * x, 2.0 * sense * x, 0.0), ..Axes::default() };
            raster.push(0, axes, V3::x() * sense, &[spoil(i, (0.2 * sense * x * HEIGHT_UNITS_PER_MM).round() as i32)]);
        }
        raster.lines()
    }

    fn assert_exact(lines: &[Line]) {
        for line in lines {
            let x = line.index as f64 * 0.25;
            assert!((line.axes.linear - V3::new(x, 2.0 * x, 0.0)).norm() < 1e-9);
            assert!((f64::from(line.heights[0]) - 0.2 * x * HEIGHT_UNITS_PER_MM).abs() <= 1.0, "{line:?}");
        }
    }

    #[test]
    fn dense_and_sparse_profiles_land_exactly_on_the_raster_in_either_direction() {
        for (spacing, sense) in [(0.0007, 1.0), (0.053, -1.0), (0.41, 1.0), (0.41, -1.0)] {
            let lines = scan((0..).map(|i| 0.01 + f64::from(i) * spacing).take_while(|&x| x < 10.2), sense, |_, z| z);
            assert!((38..=40).contains(&lines.len()), "{} lines at {spacing}", lines.len());
            assert!(lines.windows(2).all(|pair| pair[1].index - pair[0].index == sense as i64));
            assert_exact(&lines);
        }
    }

    #[test]
    fn a_passing_reflection_or_dropout_leaves_no_trace() {
        let spoil = |i: usize, z: i32| [z, z, z + 80_000, z, z, z, Invalid::NoPeak.code(), z, z][i % 9];
        assert_exact(&scan((0..300).map(|i| 0.01 + f64::from(i) * 0.031), 1.0, spoil));
    }

    #[test]
    fn gaps_and_error_codes_are_not_filled() {
        let places = (0..200).map(|i| f64::from(i) * 0.05).filter(|x| !(4.0..5.0).contains(x));
        let lines = scan(places, 1.0, |_, _| Invalid::DeadZone.code());
        assert!(lines.len() > 30 && lines.iter().all(|line| !(16..20).contains(&line.index)));
        assert!(lines.iter().all(|line| line.heights == [Invalid::DeadZone.code()]));
    }
}
