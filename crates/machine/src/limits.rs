//! How far and how fast the axes go, and the sizes of spindle and table.

use recontour_geometry::Interval;
use recontour_geometry::axes::{Axes, Rotary};
use recontour_refusal::Refusal;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    Rapid,
    Feed,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Travel {
    pub x_mm: [f64; 2],
    pub y_mm: [f64; 2],
    pub z_mm: [f64; 2],
    pub a_deg: [f64; 2],
    pub retract_z_mm: f64,
}

impl Travel {
    pub fn a(&self) -> Interval {
        Interval::new(self.a_deg[0], self.a_deg[1])
    }

    pub fn check(&self, axes: Axes, place: impl FnOnce() -> String) -> Result<(), Refusal> {
        let Axes { linear, rotary } = axes;
        let all = [
            ('A', rotary.a, self.a_deg),
            ('X', linear.x, self.x_mm),
            ('Y', linear.y, self.y_mm),
            ('Z', linear.z, self.z_mm),
        ];
        match all.into_iter().find(|&(_, value, [low, high])| !(low..=high).contains(&value)) {
            Some((axis, value, [low, high])) => {
                Err(Refusal::OutOfTravel { place: place(), axis, value, travel: Interval::new(low, high) })
            }
            None => Ok(()),
        }
    }
}

/// The maximum speeds of the axes.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Speeds {
    pub rapid_mm_min: f64,
    pub a_deg_per_s: f64,
    pub c_deg_per_s: f64,
}

impl Default for Speeds {
    fn default() -> Self {
        Self { rapid_mm_min: 30_000.0, a_deg_per_s: 120.0, c_deg_per_s: 120.0 }
    }
}

impl Speeds {
    pub fn seconds_to_turn(&self, from: Rotary, to: Rotary) -> f64 {
        ((to.a - from.a).abs() / self.a_deg_per_s).max((to.c - from.c).abs() / self.c_deg_per_s)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spindle {
    /// The diameter of the spindle nose. If it is not given, nothing above the holder is checked for collisions.
    pub diameter_mm: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableSettings {
    pub diameter_mm: f64,
    /// The height above the table at which a part is centred if its part file gives no placement.
    pub centre_parts_at_mm: Option<f64>,
}

impl Default for TableSettings {
    fn default() -> Self {
        Self { diameter_mm: 500.0, centre_parts_at_mm: None }
    }
}
