//! The hollows and mounds of one rail.
//!
//! A line is suspect if it stands out of the median of its surroundings, at any of three widths. Unlike a smooth fit, a
//! median neither follows a notch nor swings back beside it. From the suspects the walls are followed up to their rims,
//! and the depth is taken from a straight line over those, as an inspector would lay a straightedge.

use std::ops::Range;

use recontour_geometry::Interval;
use recontour_geometry::stats::median;

use super::rail::{LINE_POINTS, Rail, Reading, median_of};

/// The three half widths of the surroundings over which medians are taken. Each median ignores a feature that is
/// narrower than its reach.
pub const REACHES_MM: [f64; 3] = [0.5, 1.5, 4.5];
/// A line must stand out by this many standard deviations to be suspect. A scan has some 100,000 lines in all its
/// rails, and noise alone must make none of them suspect.
const SIGMAS: f64 = 4.5;
/// A wall is followed while it rises over any of these lengths. The longer ones lead out of a round bottom.
const WALL_BASES_MM: [f64; 3] = [0.12, 0.5, 1.0];
/// A wall's slope is measured over at least this length before it is extrapolated to the root.
const ROOT_BASE_MM: f64 = 0.04;
/// A wall ends where its slope is gentler than a blend's. That threshold is capped at this slope, however steep blends
/// may be.
const STEEPEST_RIM: f64 = 0.15;
/// A root that crosses the rail obliquely lies within this distance of the deepest line, along the span.
const OBLIQUE_REACH_MM: f64 = 0.12;
/// Such a root lies at most this far below the depth found from the line's median.
const OBLIQUE_DEPTH_MM: f64 = 0.1;
/// The straightedge rests on this much of the surface beyond each rim.
const REST_MM: f64 = 0.6;
/// At least this share of the points at a root must lie off the surface. Any others show that the surface is still
/// there.
const AGREEING_SHARE: f64 = 0.75;
/// Lines that lie more than this many spacings apart have a gap between them.
pub const GAP_SPACINGS: f64 = 2.5;
/// The narrowest gap that counts: three lines of the usual sensor.
pub const NARROWEST_GAP_MM: f64 = 0.15;
/// A mark only one or two lines wide still counts as seen if it is shallower than this, and the lines are less than
/// twice this far apart.
const SCRATCH_MM: f64 = 0.06;

/// The limits within which an irregularity does not count as damage.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// Anything shallower than this is not damage.
    pub depth_mm: f64,
    /// The steepest slope of a blend. A shape within this slope and `curvature_per_mm` is a blend, not damage.
    pub slope: f64,
    pub curvature_per_mm: f64,
    /// The largest of [`REACHES_MM`] that is searched. Anything wider is not damage.
    pub reach_mm: f64,
}

impl Allowance {
    /// The least depth that counts on a rail.
    pub fn least_mm(&self, rail: &Rail) -> f64 {
        self.depth_mm.max(SIGMAS * rail.sigma_mm)
    }

    /// Returns how far a blend may stand out from a median with this reach. That median equals the blend's level at
    /// half the reach.
    fn of_blend(&self, reach_mm: f64) -> f64 {
        (0.5 * reach_mm * self.slope).min(0.125 * reach_mm * reach_mm * self.curvature_per_mm)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sense {
    Hollow,
    Mound,
}

impl Sense {
    fn sign(self) -> f64 {
        if self == Self::Hollow { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Mark {
    pub sense: Sense,
    /// The stretch of `s` that the mark covers, from rim to rim.
    pub stretch: Interval,
    /// The deepest line.
    pub deepest: Reading,
    /// The depth at the root, which may lie between two lines. For a mound, this is the height.
    pub depth_mm: f64,
    /// The part of `depth_mm` that lies beyond the deepest line.
    pub unseen_mm: f64,
    /// Whether lines on both walls lead down to the root. If they do not, the mark may be of any depth.
    pub is_root_seen: bool,
    /// The lines that have half the depth or more.
    pub floor: Vec<Reading>,
    /// The points round the deepest line, without those that are far deeper still.
    pub at_root: Vec<Reading>,
}

pub fn find(rail: &Rail, allowance: &Allowance, sense: Sense) -> Vec<Mark> {
    let search = MarkSearch { rail, allowance, sense, least_mm: allowance.least_mm(rail) };
    let mut suspects = vec![false; rail.lines.len()];
    for reach_mm in REACHES_MM.into_iter().filter(|&reach_mm| reach_mm <= allowance.reach_mm) {
        // A median needs two lines to either side.
        search.flag(reach_mm.max(2.1 * rail.spacing_mm), &mut suspects);
    }
    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in (0..suspects.len()).filter(|&index| suspects[index]) {
        let run = search.rim(index, -1)..search.rim(index, 1) + 1;
        match runs.last_mut() {
            Some(last) if run.start <= last.end => *last = last.start.min(run.start)..last.end.max(run.end),
            _ => runs.push(run),
        }
    }
    runs.into_iter().filter_map(|run| search.mark(run)).collect()
}

struct MarkSearch<'a> {
    rail: &'a Rail,
    allowance: &'a Allowance,
    sense: Sense,
    least_mm: f64,
}

impl MarkSearch<'_> {
    /// Returns a reading's level, which grows into a hollow or out of a mound, whichever is being searched for.
    fn level(&self, reading: &Reading) -> f64 {
        self.sense.sign() * reading.inward_mm
    }

    fn flag(&self, reach_mm: f64, suspects: &mut [bool]) {
        let lines = &self.rail.lines;
        let scanned = Interval::new(lines[0].s, lines[lines.len() - 1].s);
        let threshold = self.least_mm + self.allowance.of_blend(reach_mm);
        let mut levels = Vec::new();
        let mut usual = |s: f64| {
            levels.clear();
            levels.extend(self.rail.lines_in(Interval::new(s, s).grown(reach_mm)).iter().map(|line| self.level(line)));
            median(&mut levels).unwrap_or(f64::INFINITY)
        };
        // Medians at a few nodes screen the lines first. Only a line that stands out from those gets a median of its
        // own.
        let nodes = scanned.stepped(0.5 * reach_mm);
        let at_nodes: Vec<f64> = nodes.iter().map(|&s| usual(s)).collect();
        for (line, suspect) in lines.iter().zip(suspects) {
            let next = nodes.partition_point(|&node| node <= line.s).clamp(1, nodes.len() - 1);
            if self.level(line) - at_nodes[next - 1].min(at_nodes[next]) > threshold {
                // Near an end the surroundings lie to one side, so a slope shifts their median. The threshold allows
                // for that.
                let lopsided = 0.5 * (reach_mm - (line.s - scanned.low).min(scanned.high - line.s)).max(0.0);
                *suspect |= self.level(line) - usual(line.s) > threshold + lopsided * self.allowance.slope;
            }
        }
    }

    /// Returns the first line that lies `base_mm` or more from line `index`, in the direction `way` (−1 or 1).
    fn beside(&self, index: usize, way: isize, base_mm: f64) -> Option<usize> {
        let lines = &self.rail.lines;
        let others = std::iter::successors(index.checked_add_signed(way), |other| other.checked_add_signed(way));
        others
            .take_while(|&other| other < lines.len())
            .find(|&other| (lines[other].s - lines[index].s).abs() >= base_mm)
    }

    /// The last line of the wall that rises from a suspect in one direction.
    fn rim(&self, mut index: usize, way: isize) -> usize {
        let lines = &self.rail.lines;
        let least_slope = (1.2 * self.allowance.slope).min(STEEPEST_RIM);
        let is_on_wall = |index: usize| {
            WALL_BASES_MM.into_iter().filter_map(|base_mm| self.beside(index, way, base_mm)).any(|outer| {
                let run = (lines[outer].s - lines[index].s).abs();
                self.level(&lines[index]) - self.level(&lines[outer]) > least_slope * run + 2.0 * self.rail.sigma_mm
            })
        };
        while is_on_wall(index) {
            index = index.saturating_add_signed(way);
        }
        index
    }

    /// The level of the surface as it would be without the mark, by `s`.
    fn straightedge(&self, stretch: Interval) -> Option<impl Fn(f64) -> f64 + use<>> {
        let rest_mm = REST_MM.max(2.1 * self.rail.spacing_mm);
        let beyond =
            [Interval::new(stretch.low - rest_mm, stretch.low), Interval::new(stretch.high, stretch.high + rest_mm)];
        let [before, after] = beyond.map(|rest| {
            let lines = Some(self.rail.lines_in(rest)).filter(|lines| lines.len() >= 2)?;
            median_of(lines, &mut Vec::new()).map(|middle| (middle.s, self.level(&middle)))
        });
        let (from, low) = before.or(after)?;
        let (to, high) = after.or(before)?;
        Some(move |s: f64| if to > from { Interval::new(low, high).at((s - from) / (to - from)) } else { low })
    }

    fn mark(&self, run: Range<usize>) -> Option<Mark> {
        let lines = &self.rail.lines;
        let spacing_mm = self.rail.spacing_mm;
        let surface = self.straightedge(Interval::new(lines[run.start].s, lines[run.end - 1].s))?;
        let depth = |reading: &Reading| self.level(reading) - surface(reading.s);
        let peak = run.clone().max_by(|&a, &b| depth(&lines[a]).total_cmp(&depth(&lines[b])))?;
        let seen_mm = Some(depth(&lines[peak])).filter(|&seen_mm| seen_mm > self.least_mm)?;

        let deeper_than = |least_mm: f64| lines[run.clone()].iter().filter(move |line| depth(line) > least_mm);
        let is_floor = |&index: &usize| depth(&lines[index]) > 0.5 * seen_mm;
        let floor =
            (run.start..=peak).rev().take_while(is_floor).last()?..=(peak..run.end).take_while(is_floor).last()?;
        let core = Interval::new(lines[*floor.start()].s, lines[*floor.end()].s).grown(0.45 * spacing_mm);
        let points = self.rail.points_in(core);
        let agreeing = points.iter().filter(|point| depth(point) > 0.25 * seen_mm).count();
        if agreeing < LINE_POINTS || (agreeing as f64) < AGREEING_SHARE * points.len() as f64 {
            return None;
        }

        let (unseen_mm, is_root_seen) = self.root(peak, &depth);
        let round_root =
            self.rail.points_in(Interval::new(lines[peak].s, lines[peak].s).grown(OBLIQUE_REACH_MM.max(spacing_mm)));
        let is_believed = |point: &&Reading| depth(point) < seen_mm + unseen_mm + OBLIQUE_DEPTH_MM;
        Some(Mark {
            at_root: round_root.iter().filter(is_believed).copied().collect(),
            sense: self.sense,
            stretch: Interval::around(deeper_than(0.5 * self.least_mm).map(|line| line.s)).grown(0.5 * spacing_mm),
            deepest: lines[peak],
            depth_mm: seen_mm + unseen_mm,
            unseen_mm,
            is_root_seen,
            floor: deeper_than(0.5 * seen_mm).copied().collect(),
        })
    }

    /// Returns how far below the deepest line the two walls meet, in millimetres, and whether both walls were seen.
    fn root(&self, peak: usize, depth: &dyn Fn(&Reading) -> f64) -> (f64, bool) {
        let lines = &self.rail.lines;
        let spacing_mm = self.rail.spacing_mm;
        let apart = |a: usize, b: usize| (lines[a].s - lines[b].s).abs();
        let slope =
            |inner: usize, outer: usize| ((depth(&lines[inner]) - depth(&lines[outer])) / apart(inner, outer)).max(0.0);
        let is_inside = |index: usize| depth(&lines[index]) > 0.5 * self.least_mm;
        let [before, after] = [-1, 1].map(|way| self.beside(peak, way, ROOT_BASE_MM));

        // The wall behind the deepest line goes on down, until it meets the one that comes from the next line.
        let towards = |way: isize, next: Option<usize>, behind: Option<usize>| {
            let down = behind.map_or(0.0, |behind| slope(peak, behind));
            let Some(next) = next else { return down * spacing_mm };
            let outer = self.beside(next, way, ROOT_BASE_MM);
            let up = match outer {
                Some(outer) if is_inside(outer) => slope(next, outer),
                _ => outer.map_or(0.0, |outer| slope(next, outer)).max(down),
            };
            down * (up - slope(peak, next)).max(0.0) * apart(peak, next) / (down + up).max(f64::EPSILON)
        };
        let unseen_mm = towards(1, after, before).max(towards(-1, before, after));

        // A corner of the blade has only one wall.
        let is_near = |next: usize| apart(peak, next) < ROOT_BASE_MM + GAP_SPACINGS * spacing_mm;
        let has_walls = [before, after].into_iter().flatten().all(|next| is_inside(next) && is_near(next));
        let is_scratch = depth(&lines[peak]) < SCRATCH_MM && spacing_mm < 2.0 * SCRATCH_MM;
        (unseen_mm, has_walls || is_scratch)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::{Rng, SeedableRng};
    use rand_distr::StandardNormal;
    use recontour_geometry::V2;
    use recontour_testing::seeded;

    use super::*;

    const ALLOWANCE: Allowance = Allowance { depth_mm: 0.02, slope: 0.1, curvature_per_mm: 0.1, reach_mm: 4.5 };

    /// The hollows of 30 mm of a sloping rail with ten points a line. `depth` takes `s` and the point's number.
    fn hollows(spacing: f64, depth: impl Fn(f64, usize) -> f64) -> Vec<Mark> {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let places = Interval::new(0.0, 30.0).stepped(spacing).into_iter().flat_map(|s| (0..10).map(move |i| (s, i)));
        let reading = |(s, i): (f64, usize)| {
            let noise = 0.005 * random.sample::<f64, _>(StandardNormal);
            Reading { s, inward_mm: 0.5 + 0.02 * s + depth(s, i) + noise, at: V2::zeros() }
        };
        find(&Rail::new(&places.map(reading).collect::<Vec<Reading>>()).unwrap(), &ALLOWANCE, Sense::Hollow)
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn a_root_between_two_lines_has_its_whole_depth(
            root in 10.0..20.0f64,
            walls in [0.35..1.5f64, 0.35..1.5f64],
            depth in 0.15..0.8f64,
        ) {
            let notch = |s: f64, _| depth * (1.0 - (s - root).abs() / walls[usize::from(s > root)]).max(0.0);
            let [mark] = &hollows(0.1, notch)[..] else { panic!() };
            prop_assert!(mark.is_root_seen && (mark.depth_mm - depth).abs() < 0.015, "{mark:?}");
            prop_assert!((mark.stretch.length() - walls[0] - walls[1]).abs() < 0.35, "{mark:?}");
        }
    }

    #[test]
    fn reflections_ripple_and_blends_are_no_marks() {
        let reflection = |s: f64, i: usize| if (s - 12.0).abs() < 0.11 && i < 6 { 0.6 } else { 0.0 };
        let blend = |s: f64, _| (0.6 - 0.08 * (s - 15.0).hypot(1.2)).max(0.0);
        assert!(hollows(0.05, reflection).is_empty() && hollows(0.05, blend).is_empty());
        assert!(hollows(0.05, |s, _| 0.02 * (2.0 * s).sin()).is_empty());
    }

    #[test]
    fn a_root_is_not_seen_by_one_line_nor_under_a_sheer_wall() {
        let narrow = |s: f64, _| (0.5 - (s - 15.1).abs() * 1.25).max(0.0);
        let torn = |s: f64, _| if s < 15.03 { (0.5 - 0.5 * (15.03 - s)).max(0.0) } else { 0.0 };
        for marks in [hollows(0.5, narrow), hollows(0.05, torn)] {
            assert!(matches!(marks[..], [Mark { is_root_seen: false, .. }]), "{marks:?}");
        }
    }
}
