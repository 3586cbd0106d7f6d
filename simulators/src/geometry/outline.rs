//! A blade's section as a closed polygon, and its two ends.
//!
//! The *apex* of an end is where the camber line leaves the polygon. Near the end, the camber line
//! is taken as the line through the middles of two cuts across the section, 1 and 2 mm deep; deeper
//! ones would follow the bulb of a turbine blade. Unlike an extreme point, the apex stays put on a flattened nose.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4};

use super::{Vec2, locate};

/// A counter-clockwise polygon. Places on it are given by arc length, which wraps.
#[derive(Debug, Clone)]
pub(crate) struct Outline {
    /// The first point is repeated at the end.
    points: Vec<Vec2>,
    arcs: Vec<f64>,
}

/// The leading or the trailing end of a section.
#[derive(Debug, Clone, Copy)]
pub(crate) struct End {
    /// The apex's arc length along the outline.
    pub arc: f64,
    pub apex: Vec2,
    /// The unit vector along the camber line that points out of the section.
    pub direction: Vec2,
    /// Half the section's thickness at the shallower of the two cuts across it, in millimetres.
    pub half_width: f64,
}

impl Outline {
    /// Closes `points` into a polygon. Returns `None` if there are fewer than three, or the perimeter is negligible.
    pub fn new(mut points: Vec<Vec2>) -> Option<Self> {
        points.push(*points.first()?);
        let mut arcs = Vec::with_capacity(points.len());
        let mut arc = 0.0;
        arcs.push(arc);
        for pair in points.windows(2) {
            arc += (pair[1] - pair[0]).norm();
            arcs.push(arc);
        }
        (points.len() > 3 && arc > 1e-4).then_some(Self { points, arcs })
    }

    pub fn points(&self) -> &[Vec2] {
        &self.points[..self.points.len() - 1]
    }

    pub fn perimeter(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    pub fn arc_of(&self, vertex: usize) -> f64 {
        self.arcs[vertex]
    }

    /// The arc length from one place to another, going counter-clockwise.
    pub fn way(&self, from: f64, to: f64) -> f64 {
        (to - from).rem_euclid(self.perimeter())
    }

    pub fn at(&self, arc: f64) -> Vec2 {
        let (index, share) = locate(&self.arcs, self.way(0.0, arc));
        self.points[index].lerp(&self.points[index + 1], share)
    }

    pub fn vertex_near(&self, arc: f64) -> usize {
        let (index, share) = locate(&self.arcs, self.way(0.0, arc));
        (index + usize::from(share > 0.5)) % self.points().len()
    }

    /// The nearest point of the outline, and the outward normal there.
    pub fn nearest(&self, point: Vec2) -> (Vec2, Vec2) {
        let mut best = (f64::INFINITY, point, Vec2::y());
        for pair in self.points.windows(2) {
            let side = pair[1] - pair[0];
            let foot = pair[0] + side * ((point - pair[0]).dot(&side) / side.norm_squared()).clamp(0.0, 1.0);
            // A side of no length gives NaN, and so never wins.
            let distance = (point - foot).norm_squared();
            if distance < best.0 {
                best = (distance, foot, side);
            }
        }
        (best.1, Vec2::new(best.2.y, -best.2.x).normalize())
    }

    /// The leading end, which faces roughly +y.
    pub fn nose(&self) -> End {
        self.end(Vec2::y())
    }

    /// The end opposite `nose`.
    pub fn tail(&self, nose: &End) -> End {
        let across = self.at(nose.arc + self.perimeter() / 2.0) - nose.apex;
        self.end(across.try_normalize(0.0).unwrap_or(-nose.direction))
    }

    /// The radius of the circle that turns through 90° in the same arc as the outline around the apex.
    pub fn nose_radius(&self, nose: &End) -> f64 {
        let step = nose.half_width / 100.0;
        let arc_to_45 = |side: f64| {
            let steps = (1..1000).find(|&k| self.turn(nose, side, f64::from(k) * step, 10.0 * step) >= FRAC_PI_4);
            f64::from(steps.unwrap_or(1000)) * step
        };
        (arc_to_45(1.0) + arc_to_45(-1.0)) / FRAC_PI_2
    }

    /// The arc lengths at which the rounded part of the nose begins and ends. On each side it ends where the outline
    /// has turned by 60° or more and its curvature has fallen to a quarter of the nose's. A stout nose curves on into
    /// its flanks, so the part is limited to 3 mm from the apex, or to 1.2 nose radii if that is more.
    pub fn rounded_part(&self, nose: &End) -> [f64; 2] {
        let radius = self.nose_radius(nose);
        let window = 0.4 * radius;
        [-1.0, 1.0].map(|side| {
            let turn = |arc| self.turn(nose, side, arc, window);
            let falls_off = |&arc: &f64| {
                let curvature = (turn(arc + window / 2.0) - turn(arc - window / 2.0)) / window;
                turn(arc) >= FRAC_PI_3 && curvature < 0.25 / radius
            };
            let length = (1..400).map(|k| f64::from(k) * radius / 100.0).find(falls_off);
            nose.arc + side * length.unwrap_or(4.0 * radius).min((1.2 * radius).max(3.0))
        })
    }

    /// The angle in radians by which the outline has turned away from perpendicular to the camber line. It is taken at
    /// `arc` from the apex on `side`, where +1 is counter-clockwise. A chord of length `window` stands in for the
    /// tangent.
    fn turn(&self, nose: &End, side: f64, arc: f64, window: f64) -> f64 {
        let [before, after] = [-0.5, 0.5].map(|half| self.at(nose.arc + side * (arc + half * window)));
        let chord = after - before;
        (-chord.dot(&nose.direction)).atan2(side * nose.direction.perp(&chord))
    }

    fn end(&self, facing: Vec2) -> End {
        let deepest = self.perimeter() / 12.0;
        let tip = self.farthest(facing);
        let mut end = End { arc: self.arcs[tip], apex: self.points[tip], direction: facing, half_width: 0.0 };
        let mut middle = None;
        for _ in 0..6 {
            let depth = deepest.min(1.0);
            let tip = self.farthest(end.direction);
            let cut = |depth| self.cut_across(tip, end.direction, depth);
            let (Some([a, b]), Some([c, d])) = (cut(depth), cut(2.0 * depth)) else { break };
            end.half_width = (a - b).norm() / 2.0;
            middle = Some((a + b) / 2.0);
            // A sliver at an oblique end face has no camber line to speak of.
            match (a + b - c - d).try_normalize(0.0) {
                Some(direction) if direction.dot(&facing) > 0.3 => end.direction = direction,
                _ => break,
            }
        }
        if let Some(arc) = middle.and_then(|middle| self.exit(middle, end.direction)) {
            (end.arc, end.apex) = (arc, self.at(arc));
        }
        end.half_width = end.half_width.max(deepest / 1000.0);
        end
    }

    fn farthest(&self, direction: Vec2) -> usize {
        let reaches = self.points().iter().map(|point| point.dot(&direction)).enumerate();
        reaches.fold((0, f64::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best }).0
    }

    /// The two points at which the outline first gets `depth` behind vertex `tip`, one for each way round. Depth is
    /// measured against `direction`.
    fn cut_across(&self, tip: usize, direction: Vec2, depth: f64) -> Option<[Vec2; 2]> {
        let count = self.points().len();
        let behind = |point: Vec2| (self.points[tip] - point).dot(&direction);
        let walk = |step: usize| {
            let vertex = |k: usize| self.points[(tip + k * step) % count];
            let k = (1..count).find(|&k| behind(vertex(k)) >= depth)?;
            let a = vertex(k - 1);
            let b = vertex(k);
            Some(a.lerp(&b, (depth - behind(a)) / (behind(b) - behind(a))))
        };
        Some([walk(1)?, walk(count - 1)?])
    }

    /// The arc length at which the line through `point` along `direction` last leaves the outline.
    fn exit(&self, point: Vec2, direction: Vec2) -> Option<f64> {
        let crossings = self.points.windows(2).zip(self.arcs.windows(2)).filter_map(|(pair, arcs)| {
            let [a, b] = [pair[0], pair[1]].map(|end| direction.perp(&(end - point)));
            (a <= 0.0 && b > 0.0).then(|| {
                let share = a / (a - b);
                (pair[0].lerp(&pair[1], share).dot(&direction), arcs[0] + (arcs[1] - arcs[0]) * share)
            })
        });
        crossings.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, arc)| arc)
    }
}
