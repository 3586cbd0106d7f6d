//! The angles that give a wanted tool axis.
//!
//! The turn cannot change the angle between the tool and its own direction, which is the pole. So that angle decides
//! the tilt, to one side or the other, and the turn does the rest. With the tool along the pole, any turn will do.

use recontour_geometry::V3;
use recontour_geometry::axes::{Rotary, wrapped};

use super::Chain;

/// Which of the two solutions is meant: the one whose tilt is above that of the pole, or the one below it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Above,
    Below,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Above, Self::Below];

    pub fn other(self) -> Self {
        if self == Self::Above { Self::Below } else { Self::Above }
    }
}

impl Chain {
    /// The tilt at which the tool is nearest to the pole.
    pub fn pole_tilt(&self) -> f64 {
        self.tilt.angle_between(V3::z(), self.turn.direction)
    }

    /// The sine of the angle between a tool axis and the pole. Where it is small, a small change of the tool axis needs
    /// a large turn.
    pub fn off_pole(&self, axis: V3) -> f64 {
        axis.cross(&self.turn.direction).norm()
    }

    /// Returns the angles, each within ±180°, that point the tool along the unit vector `axis` of the table frame. If
    /// the machine cannot point it so, as a 45° table cannot from below, it comes as near as it can.
    pub fn solution(&self, axis: V3, side: Side) -> Rotary {
        let pole = self.turn.direction;
        // On the sphere of directions, the pole, the tilt's own direction and the tool form a triangle. The law of
        // haversines gives its angle at the tilt's direction, and stays exact near the pole.
        let to_pole = self.tilt.direction.angle(&pole);
        let to_tool = self.tilt.direction.angle(&V3::z());
        let haversine = |angle: f64| (0.5 * angle).sin().powi(2);
        let opposite = self.off_pole(axis).atan2(axis.dot(&pole));
        let share = (haversine(opposite) - haversine(to_pole - to_tool)) / (to_pole.sin() * to_tool.sin());
        let away = 2.0 * share.clamp(0.0, 1.0).sqrt().asin().to_degrees();

        let tilt = self.pole_tilt() + if side == Side::Above { away } else { -away };
        let turn = self.turn.angle_between(self.tilt.rotation(tilt) * V3::z(), axis);
        Rotary { tilt: if tilt.abs() > 180.0 { wrapped(tilt, 360.0) } else { tilt }, turn }
    }

    /// Keeps the turn, and chooses the tilt that brings the tool nearest to `axis`, which is in the table frame.
    pub fn tilted_towards(&self, axis: V3, turn: f64) -> Rotary {
        Rotary { tilt: self.tilt.angle_between(V3::z(), self.turn.rotation(-turn) * axis), turn }
    }
}
