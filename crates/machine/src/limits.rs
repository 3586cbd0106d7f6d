//! How far and how fast the axes go, and the sizes of spindle and table.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_rising};
use recontour_geometry::V3;
use serde::Deserialize;

use crate::chain::{Carries, Chain, Letter};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    Rapid,
    Feed,
}

/// How far a rotary axis goes, and how its control counts it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase", expecting = "a rotary axis takes [lowest, highest], \"endless\" or \"modulo\"")]
pub enum RotaryTravel {
    /// The axis has no limit, and counts on past a whole turn.
    Endless,
    /// The axis has no limit, and the control reduces its position to 0° to 360°.
    Modulo,
    /// The axis has no limit, and the machine file does not say how it counts. Programs must be safe either way.
    #[default]
    #[serde(skip)]
    Unstated,
    /// The lowest and highest angle, with the control's own signs.
    #[serde(untagged)]
    Limited([f64; 2]),
}

impl RotaryTravel {
    pub fn may_be_modulo(self) -> bool {
        matches!(self, Self::Modulo | Self::Unstated)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Travel {
    pub x_mm: [f64; 2],
    pub y_mm: [f64; 2],
    pub z_mm: [f64; 2],
    #[serde(default)]
    pub a_deg: RotaryTravel,
    #[serde(default)]
    pub b_deg: RotaryTravel,
    #[serde(default)]
    pub c_deg: RotaryTravel,
    pub retract_z_mm: f64,
}

impl Travel {
    pub fn of(&self, letter: Letter) -> RotaryTravel {
        [self.a_deg, self.b_deg, self.c_deg][letter as usize]
    }

    pub fn check(&self, chain: &Chain) -> Result<(), ParseError> {
        for (key, range) in [("x_mm", self.x_mm), ("y_mm", self.y_mm), ("z_mm", self.z_mm)] {
            require_rising(key, range)?;
        }
        for (letter, key) in Letter::ALL.into_iter().zip(["a_deg", "b_deg", "c_deg"]) {
            let exists = chain.both().iter().any(|axis| axis.letter == letter);
            match self.of(letter) {
                RotaryTravel::Unstated if letter == chain.tilt.letter => {
                    return Err(ParseError::new("it is missing from [travel]", "give the tilt's travel").at(key));
                }
                RotaryTravel::Unstated => {}
                _ if !exists => {
                    return Err(ParseError::new("[kinematics] has no such axis", "remove the key").at(key));
                }
                RotaryTravel::Limited(range) => require_rising(key, range)?,
                RotaryTravel::Endless | RotaryTravel::Modulo => {}
            }
        }
        require("retract_z_mm", self.retract_z_mm, self.z_mm[0]..=self.z_mm[1])
    }
}

/// The top speeds and accelerations of the axes.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Speeds {
    pub rapid_mm_min: f64,
    pub a_deg_per_s: f64,
    pub b_deg_per_s: f64,
    pub c_deg_per_s: f64,
    pub acceleration_mm_s2: f64,
    pub rotary_acceleration_deg_s2: f64,
}

impl Default for Speeds {
    fn default() -> Self {
        Self {
            rapid_mm_min: 30_000.0,
            a_deg_per_s: 120.0,
            b_deg_per_s: 120.0,
            c_deg_per_s: 120.0,
            acceleration_mm_s2: 2000.0,
            rotary_acceleration_deg_s2: 1000.0,
        }
    }
}

impl Speeds {
    pub fn deg_per_s(&self, letter: Letter) -> f64 {
        [self.a_deg_per_s, self.b_deg_per_s, self.c_deg_per_s][letter as usize]
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require("rapid_mm_min", self.rapid_mm_min, 100.0..=1e6)?;
        require("acceleration_mm_s2", self.acceleration_mm_s2, 10.0..=1e6)?;
        require("rotary_acceleration_deg_s2", self.rotary_acceleration_deg_s2, 10.0..=1e6)?;
        require("a_deg_per_s", self.a_deg_per_s, 1.0..=1e5)?;
        require("b_deg_per_s", self.b_deg_per_s, 1.0..=1e5)?;
        require("c_deg_per_s", self.c_deg_per_s, 1.0..=1e5)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spindle {
    /// The diameter of the spindle nose. If it is not given, nothing above the holder is checked for collisions.
    pub diameter_mm: Option<f64>,
    pub max_rpm: Option<f64>,
}

impl Spindle {
    pub fn check(&self) -> Result<(), ParseError> {
        self.diameter_mm.map_or(Ok(()), |diameter| require("diameter_mm of [spindle]", diameter, 1.0..=1000.0))?;
        self.max_rpm.map_or(Ok(()), |rpm| require("max_rpm", rpm, 100.0..=200_000.0))
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableSettings {
    pub diameter_mm: f64,
    /// The distance from the table's face at which a part is centred if its part file gives no placement.
    pub centre_parts_at_mm: Option<f64>,
    /// Whether the table's face looks the opposite way to the turn's direction, as a chuck at the +X end does.
    pub faces_backwards: bool,
}

impl Default for TableSettings {
    fn default() -> Self {
        Self { diameter_mm: 500.0, centre_parts_at_mm: None, faces_backwards: false }
    }
}

impl TableSettings {
    /// The outward normal of the table's face, in the table frame.
    pub fn normal(&self, chain: &Chain) -> V3 {
        let forwards = if chain.turn.carries == Carries::Work { chain.turn.direction } else { V3::z() };
        if self.faces_backwards { -forwards } else { forwards }
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require("diameter_mm", self.diameter_mm, 0.0..=2000.0)?;
        self.centre_parts_at_mm.map_or(Ok(()), |height| require("centre_parts_at_mm", height, 0.0..=1000.0))
    }
}
