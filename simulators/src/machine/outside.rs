//! Axes that an outside control moves.

use std::collections::VecDeque;

use super::kinematics::{Pose, nearest_turn};
use crate::geometry::Vec3;

/// The most reports that are kept. That is two minutes at 1 kHz, which is more than the sensor's buffer holds.
const CAPACITY: usize = 120_000;

/// The poses that were reported, by rising time.
#[derive(Default)]
pub(super) struct Track(VecDeque<(f64, Pose)>);

impl Track {
    /// Adds a report of X, Y, Z, A and C. It is ignored if it is not finite, or no later than the last.
    pub fn push(&mut self, time: f64, axes @ [x, y, z, a, c]: [f64; 5]) {
        if axes.iter().all(|value| value.is_finite()) && self.0.back().is_none_or(|(last, _)| *last < time) {
            if self.0.len() == CAPACITY {
                self.0.pop_front();
            }
            self.0.push_back((time, Pose { gauge: Vec3::new(x, y, z), tilt: a, turn: c }));
        }
    }

    /// The pose at `time`, or `None` if there are no reports. It is interpolated linearly between reports, with C going
    /// the shorter way. Before the first report and after the last it is constant.
    pub fn at(&self, time: f64) -> Option<Pose> {
        let next = self.0.partition_point(|(reported, _)| *reported <= time);
        let &(start, from) = self.0.get(next.saturating_sub(1))?;
        let Some(&(end, to)) = self.0.get(next).filter(|_| next > 0) else { return Some(from) };
        let share = (time - start) / (end - start);
        let between = |from: f64, to: f64| from + (to - from) * share;
        let tilt = between(from.tilt, to.tilt);
        let turn = between(from.turn, nearest_turn(to.turn, from.turn));
        Some(Pose { gauge: from.gauge.lerp(&to.gauge, share), tilt, turn })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_are_joined_by_lines_and_old_ones_forgotten() {
        let mut track = Track::default();
        assert_eq!(track.at(0.0), None);
        for (time, x, c) in [(1.0, 0.0, 359.0), (2.0, 8.0, 3.0), (1.5, 99.0, 0.0), (3.0, f64::NAN, 0.0)] {
            track.push(time, [x, 0.0, 0.0, -x, c]);
        }
        let at = |time| track.at(time).map(|pose| (pose.gauge.x, pose.tilt, pose.turn)).unwrap();
        assert_eq!([0.0, 1.25, 9.0].map(at), [(0.0, 0.0, 359.0), (2.0, -2.0, 360.0), (8.0, -8.0, 3.0)]);
        (0..CAPACITY).for_each(|k| track.push(4.0 + k as f64, [0.0; 5]));
        assert_eq!((track.0.len(), track.0[0].0), (CAPACITY, 4.0));
    }
}
