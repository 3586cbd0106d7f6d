//! The outline of a thin slab of points, as a ball finds it that rolls round them.

use std::f64::consts::TAU;

use recontour_geometry::spatial::PointIndex;
use recontour_geometry::{Interval, V2};

/// The ball's radius, as a share of the slab's size. It bridges holes of twice that, and follows a hollow flank.
const BALL_SHARE: f64 = 0.06;
const FEWEST_POINTS: usize = 40;
/// An outline that is longer than this many times the slab's size has gone through a hole and round the inside.
const LONGEST_RATIO: f64 = 3.6;

/// A closed outline that runs counter-clockwise.
#[derive(Clone)]
pub struct Hull(pub Vec<V2>);

impl Hull {
    /// Returns `None` if the points do not close round an area.
    pub fn of(points: &[V2]) -> Option<Self> {
        let first = (0..points.len()).min_by(|&a, &b| points[a].x.total_cmp(&points[b].x))?;
        let [width, height] = [0, 1].map(|axis| Interval::around(points.iter().map(|point| point[axis])).length());
        let size_mm = width.hypot(height);
        let radius_mm = BALL_SHARE * size_mm;
        let index = PointIndex::new(&points.iter().map(|&point| point.into()).collect::<Vec<_>>());
        let mut corners = Vec::new();
        let mut is_passed = vec![false; points.len()];
        let (mut at, mut to_ball) = (first, -V2::x());
        while !std::mem::replace(&mut is_passed[at], true) {
            corners.push(points[at]);
            // The ball turns about this corner until it meets another point.
            let meeting = |other: usize| {
                let half = 0.5 * (points[other] - points[at]);
                let outwards = V2::new(half.y, -half.x).try_normalize(1e-9)?;
                let ball = half + outwards * (radius_mm * radius_mm - half.norm_squared()).max(0.0).sqrt();
                let turn_rad = to_ball.perp(&ball).atan2(to_ball.dot(&ball));
                Some(((turn_rad + 1e-9).rem_euclid(TAU), other, ball - 2.0 * half))
            };
            let near = index.within(points[at].into(), 2.0 * radius_mm).into_iter().filter_map(meeting);
            (_, at, to_ball) = near.min_by(|a, b| a.0.total_cmp(&b.0))?;
        }
        let hull = Self(corners);
        let length_mm: f64 = hull.sides().map(|(from, to)| (to - from).norm()).sum();
        let is_whole = at == first && points.len() >= FEWEST_POINTS && length_mm < LONGEST_RATIO * size_mm;
        (is_whole && hull.area_mm2() > 0.0).then_some(hull)
    }

    fn sides(&self) -> impl Iterator<Item = (V2, V2)> {
        self.0.iter().copied().zip(self.0.iter().copied().cycle().skip(1))
    }

    pub fn area_mm2(&self) -> f64 {
        0.5 * self.sides().map(|(from, to)| from.perp(&to)).sum::<f64>()
    }

    /// Returns the two corners that lie furthest apart, the blunter first.
    pub fn edges(&self) -> [V2; 2] {
        const NEAR_SHARE: f64 = 0.1;
        let farthest = |from: V2| {
            self.0.iter().copied().max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm())).unwrap_or(from)
        };
        let one = farthest(farthest(self.0[0]));
        let other = farthest(one);
        // An edge is as blunt as the blade is thick where it leaves a small circle round that edge.
        let reach_mm = NEAR_SHARE * (other - one).norm();
        let thickness_mm = |edge: V2| {
            let crossing = |(from, to): (V2, V2)| {
                let [from_mm, to_mm] = [from, to].map(|corner| (corner - edge).norm() - reach_mm);
                (from_mm * to_mm < 0.0).then(|| from.lerp(&to, from_mm / (from_mm - to_mm)))
            };
            let crossings: Vec<V2> = self.sides().filter_map(crossing).collect();
            crossings.iter().map(|crossing| (crossing - crossings[0]).norm()).fold(0.0, f64::max)
        };
        if thickness_mm(one) >= thickness_mm(other) { [one, other] } else { [other, one] }
    }
}
