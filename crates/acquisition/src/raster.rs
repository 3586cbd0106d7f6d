//! Puts profiles on an even raster along the motion axis, without rounding any position.
//!
//! Each raster line takes the profiles within half a step of it. Where profiles are sparser than that, it takes the
//! nearest one on each side. Straight lines are fitted through their heights and through their poses, and evaluated at
//! the raster position. So dense profiles are averaged, sparse ones are interpolated, and nothing is extrapolated.

use recontour_geometry::V3;
use recontour_geometry::axes::Axes;
use recontour_geometry::stats::LineFit;
use recontour_hal::Simd;

use crate::Line;
use crate::merge::Merger;
use crate::ring::Ring;

/// How many lines the raster holds. That is enough for three views of one metre at a step of 0.25 mm.
const MAX_LINES: usize = 12_288;
/// How many lines the fine raster holds. That is enough for three views of one metre at a step of 0.05 mm.
const MAX_FINE_LINES: usize = 5 * MAX_LINES;
/// The most profiles that are kept per raster step. A slower scan is thinned to this density.
const PER_STEP: usize = 512;
/// Profiles farther apart than this many steps leave a gap between them.
const MAX_BRIDGE_STEPS: f64 = 2.0;
/// The steepest slope of the surface along the motion that merging allows for, as rise over run.
const MAX_SLOPE: f64 = 1.0;
/// The scatter of heights that merging allows for noise, on top of that from the slope.
const NOISE_MM: f64 = 0.05;

/// The pass that is being rastered.
#[derive(Clone, Copy)]
struct RasterPass {
    view: u32,
    /// The direction of the motion along its axis: 1 or −1.
    sense: f64,
    /// The position of the next line to make, along the direction of the motion. Despite the name, it is in raster
    /// steps.
    next_step: f64,
}

pub struct Raster {
    step_mm: f64,
    pass: Option<RasterPass>,
    /// Recent profiles, each with its place in steps along the pass.
    recent: Ring<(f64, Axes)>,
    lines: Ring<(u32, i64, Axes, V3)>,
    lost_lines: u64,
    /// How many lines belong to views that [`Self::finished_view`] has returned already.
    handed_on: usize,
    merger: Merger,
}

impl Raster {
    pub fn new(step: f64, columns: usize, simd: Simd) -> Self {
        Self::holding(MAX_LINES, step, columns, simd)
    }

    /// Creates a raster with five times as many lines, so that it holds a scan of the same length at a fifth of the
    /// step.
    pub fn fine(step: f64, columns: usize, simd: Simd) -> Self {
        Self::holding(MAX_FINE_LINES, step, columns, simd)
    }

    fn holding(lines: usize, step_mm: f64, columns: usize, simd: Simd) -> Self {
        let recent = Ring::new(PER_STEP + 4, columns);
        let lines = Ring::new(lines, columns);
        Self { step_mm, pass: None, recent, lines, lost_lines: 0, handed_on: 0, merger: Merger::new(columns, simd) }
    }

    /// Adds a profile. `sweep` is the unit vector along which the raster counts.
    pub fn push(&mut self, view: u32, sweep: V3, axes: Axes, velocity: V3, heights: &[i32]) {
        let sense = sweep.dot(&velocity).signum();
        let place = sense * sweep.dot(&axes.linear) / self.step_mm;
        let advance = self.recent.tags().back().map(|(last, _)| place - last);
        let goes_on = |pass: &RasterPass| {
            pass.view == view && pass.sense == sense && advance.is_some_and(|by| by.abs() <= MAX_BRIDGE_STEPS)
        };
        let mut pass = match self.pass.filter(goes_on) {
            Some(_) if advance.is_some_and(|by| by < 1.0 / PER_STEP as f64) => return,
            Some(pass) => pass,
            None => {
                self.recent.clear();
                RasterPass { view, sense, next_step: place.floor() + 1.0 }
            }
        };
        self.recent.push((place, axes), heights);
        let first = pass.next_step;
        while pass.next_step + 0.5 <= place {
            self.make_line(pass, velocity);
            pass.next_step += 1.0;
        }
        if pass.next_step > first {
            // The profile before this one lies over half a step short of the next line, so no earlier one is needed.
            self.recent.keep_last(2);
        }
        self.pass = Some(pass);
    }

    fn make_line(&mut self, pass: RasterPass, velocity: V3) {
        let tags = self.recent.tags();
        let count_before = |limit: f64| tags.partition_point(|(place, _)| place - pass.next_step < limit);
        let middle = count_before(0.0);
        let taken = count_before(-0.5).min(middle.saturating_sub(1))..count_before(0.5).max(middle + 1).min(tags.len());
        let Some(last) = taken.clone().next_back() else { return };

        let scatter = NOISE_MM + MAX_SLOPE * 0.5 * (tags[last].0 - tags[taken.start].0) * self.step_mm;
        let row = |i: usize| ((tags[taken.start + i].0 - pass.next_step) as f32, self.recent.heights(taken.start + i));
        let heights = self.merger.merge(taken.len(), row, scatter);
        let mut fits = [LineFit::default(); 3];
        for (place, axes) in tags.range(taken.clone()) {
            fits.iter_mut().zip(&axes.linear).for_each(|(fit, &value)| fit.add(place - pass.next_step, value, 1.0));
        }
        let linear = V3::from_fn(|axis, _| fits[axis].solve().map_or(f64::NAN, |(value, _)| value));
        let axes = Axes { linear, rotary: tags[taken.start].1.rotary };
        let tag = (pass.view, (pass.sense * pass.next_step) as i64, axes, velocity);
        self.lost_lines += u64::from(self.lines.push(tag, heights));
    }

    pub fn lost_lines(&self) -> u64 {
        self.lost_lines
    }

    pub fn lines(&self) -> Vec<Line> {
        self.copied(0..self.lines.len())
    }

    /// Returns the lines of a view as soon as a later view has begun. Each view is returned only once.
    pub fn finished_view(&mut self) -> Option<Vec<Line>> {
        let first = self.handed_on;
        let tags = self.lines.tags();
        let view = Some(tags.get(first)?.0).filter(|&view| tags.back().is_some_and(|last| last.0 != view))?;
        self.handed_on += tags.range(first..).take_while(|tag| tag.0 == view).count();
        Some(self.copied(first..self.handed_on))
    }

    fn copied(&self, lines: std::ops::Range<usize>) -> Vec<Line> {
        let line = |((view, index, axes, velocity), heights): (_, &[i32])| Line {
            view,
            index,
            axes,
            velocity,
            heights: heights.to_vec(),
        };
        lines.filter_map(|line| self.lines.get(line)).map(line).collect()
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        (self.pass, self.lost_lines, self.handed_on) = (None, 0, 0);
    }
}

#[cfg(test)]
mod tests {
    use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};

    use super::*;

    /// Scans a slope of 0.2, with `spoil` changing heights by profile number.
    fn scan(places: impl Iterator<Item = f64>, sense: f64, spoil: impl Fn(usize, i32) -> i32) -> Vec<Line> {
        let mut raster = Raster::new(0.25, 1, Simd::detect());
        for (i, x) in places.enumerate() {
            let axes = Axes { linear: V3::new(sense * x, 2.0 * sense * x, 0.0), ..Axes::default() };
            raster.push(
                0,
                V3::x(),
                axes,
                V3::x() * sense,
                &[spoil(i, (0.2 * sense * x * HEIGHT_UNITS_PER_MM).round() as i32)],
            );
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
        for (spacing, sense) in [(0.0002, 1.0), (0.0007, 1.0), (0.053, -1.0), (0.41, 1.0), (0.41, -1.0)] {
            let lines = scan((0..).map(|i| 0.01 + f64::from(i) * spacing).take_while(|&x| x < 10.2), sense, |_, z| z);
            assert!((38..=40).contains(&lines.len()), "{} lines at {spacing}", lines.len());
            assert!(lines.windows(2).all(|pair| pair[1].index - pair[0].index == sense as i64));
            assert_exact(&lines);
        }
    }

    #[test]
    fn a_view_is_handed_on_once_the_next_has_begun() {
        let mut raster = Raster::new(0.25, 1, Simd::detect());
        let mut finished = Vec::new();
        for (view, i) in (0..3).flat_map(|view| (0..50).map(move |i| (view, i))) {
            let axes = Axes { linear: V3::x() * 0.1 * f64::from(i), ..Axes::default() };
            raster.push(view, V3::x(), axes, V3::x(), &[i]);
            finished.extend(raster.finished_view());
        }
        let lines = raster.lines();
        assert_eq!(finished, lines.chunk_by(|a, b| a.view == b.view).take(2).collect::<Vec<_>>());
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
