//! One rotary axis.

use nalgebra::{Unit, UnitQuaternion};
use recontour_geometry::V3;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub enum Letter {
    #[serde(alias = "a")]
    A,
    #[serde(alias = "b")]
    B,
    #[serde(alias = "c")]
    C,
}

impl Letter {
    pub const ALL: [Self; 3] = [Self::A, Self::B, Self::C];

    pub fn char(self) -> char {
        ['A', 'B', 'C'][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["A", "B", "C"][self as usize]
    }

    /// The direction that ISO 841 gives an axis of this letter.
    pub fn direction(self) -> V3 {
        V3::ith(self as usize, 1.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Carries {
    Work,
    Tool,
}

/// A rotary axis as it lies while both rotary axes are at zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RotaryAxis {
    pub letter: Letter,
    pub carries: Carries,
    /// The unit vector about which a positive angle turns the tool, as seen from the work.
    pub direction: V3,
    /// A point of the axis. It is in machine coordinates if the axis carries the work, and counts from the spindle's
    /// gauge point if it carries the tool.
    pub point_mm: V3,
    /// Whether the control counts the axis in the opposite sense.
    pub reversed: bool,
}

impl RotaryAxis {
    /// The factor between the control's angle and that of ISO 841.
    pub fn sign(&self) -> f64 {
        if self.reversed { -1.0 } else { 1.0 }
    }

    pub fn rotation(&self, degrees: f64) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&Unit::new_unchecked(self.direction), degrees.to_radians())
    }

    /// Returns the angle in degrees by which `from` must turn about this axis to come nearest to `to`.
    pub fn angle_between(&self, from: V3, to: V3) -> f64 {
        let sine = self.direction.dot(&from.cross(&to));
        let cosine = from.dot(&to) - self.direction.dot(&from) * self.direction.dot(&to);
        sine.atan2(cosine).to_degrees()
    }

    /// Returns the distance of a point from the axis.
    pub fn radius(&self, point: V3) -> f64 {
        (point - self.point_mm).cross(&self.direction).norm()
    }

    /// Returns the farthest that a point gets along the unit vector `towards`, as it goes round the axis.
    pub fn farthest(&self, point: V3, towards: V3) -> f64 {
        let centre = self.point_mm + self.direction * (point - self.point_mm).dot(&self.direction);
        centre.dot(&towards) + self.radius(point) * self.direction.cross(&towards).norm()
    }
}
