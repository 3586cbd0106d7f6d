//! Polylines in space, addressed by arc length.

use crate::{Interval, V3};

pub struct Polyline {
    /// A closed line repeats its first point at the end.
    points: Vec<V3>,
    arcs: Vec<f64>,
    closed: bool,
}

impl Polyline {
    /// Builds a polyline, and drops repeated points. Returns `None` if fewer than three are left.
    pub fn new(mut points: Vec<V3>, closed: bool) -> Option<Self> {
        if closed {
            points.push(*points.first()?);
        }
        points.dedup_by(|a, b| (*a - *b).norm() < 1e-7);
        let arcs = arc_lengths(&points);
        (points.len() >= 3 + usize::from(closed)).then_some(Self { points, arcs, closed })
    }

    pub fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Each corner with its arc length.
    pub fn corners(&self) -> impl Iterator<Item = (f64, V3)> {
        self.arcs.iter().copied().zip(self.points.iter().copied())
    }

    /// Returns the point at an arc length. On a closed line the arc length wraps round. Past the ends of an open line
    /// the result is `None`.
    pub fn at(&self, arc: f64) -> Option<V3> {
        let arc = if self.closed { arc.rem_euclid(self.length()) } else { arc };
        Interval::new(0.0, self.length()).contains(arc).then(|| {
            let next = self.arcs.partition_point(|&at| at < arc).max(1);
            let share = (arc - self.arcs[next - 1]) / (self.arcs[next] - self.arcs[next - 1]);
            self.points[next - 1].lerp(&self.points[next], share)
        })
    }
}

/// Returns the arc length from the first point to each point, along the polyline through them all.
pub fn arc_lengths(points: &[V3]) -> Vec<f64> {
    let mut length = 0.0;
    let mut step = |i: usize| {
        length += (points[i] - points[i.saturating_sub(1)]).norm();
        length
    };
    (0..points.len()).map(&mut step).collect()
}

/// Simplifies a polyline by the Douglas-Peucker algorithm, and returns the indices of the points that are kept. The
/// chords between them stay within `tolerance` of all points. A chord between points `i` and `j` is also split where
/// `allowed(i, j)` is false.
pub fn thin(points: &[V3], tolerance: f64, allowed: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let Some(last) = points.len().checked_sub(1) else { return Vec::new() };
    let mut kept = vec![0];
    let mut ahead = if last > 0 { vec![last] } else { Vec::new() };
    while let (Some(&from), Some(&to)) = (kept.last(), ahead.last()) {
        let chord = points[to] - points[from];
        let off_chord = |i: usize| {
            let away = points[i] - points[from];
            (away - chord * (away.dot(&chord) / chord.norm_squared().max(1e-18)).clamp(0.0, 1.0)).norm()
        };
        match (from + 1..to).map(|i| (i, off_chord(i))).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, distance)) if distance > tolerance => ahead.push(farthest),
            Some(_) if !allowed(from, to) => ahead.push(from.midpoint(to)),
            _ => kept.extend(ahead.pop()),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arc_length_wraps_only_when_closed() {
        let square = vec![V3::zeros(), V3::x(), V3::x(), V3::new(1.0, 1.0, 0.0), V3::y()];
        assert_eq!(Polyline::new(square.clone(), true).unwrap().at(-0.5), Some(V3::y() * 0.5));
        assert_eq!(Polyline::new(square, false).unwrap().at(-0.5), None);
    }

    #[test]
    fn thinning_keeps_a_circle_within_tolerance() {
        let points: Vec<V3> =
            (0..=1000).map(|i| f64::from(i) * 0.003).map(|t| V3::new(t.cos(), t.sin(), 0.0)).collect();
        let kept = thin(&points, 1e-3, |_, _| true);
        assert!(kept.len() < 70 && kept[0] == 0 && kept[kept.len() - 1] == 1000);
        assert!(kept.windows(2).all(|pair| 1.0 - (0.5 * (points[pair[0]] + points[pair[1]])).norm() < 1.01e-3));
        assert!(thin(&points, 1.0, |i, j| j - i <= 10).windows(2).all(|pair| pair[1] - pair[0] <= 10));
    }
}
