//! The part file's `[clamping]`: how well a blade's place along its chord is known if the scan does not show it.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Clamping {
    /// How far the root may sit from its place, along the chord.
    pub repeatability_mm: f64,
    /// How far the blade may rock about its root.
    pub rock_deg: f64,
    /// How far a flank behind the repair may lie from the model's, by manufacture and by erosion.
    pub flank_tolerance_mm: f64,
    pub support: Option<Support>,
    /// How far behind the edge the blade is backed, or is so thick that it bends only as a whole.
    pub free_depth_mm: f64,
}

/// Where the fixture holds the blade against the cutting force.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Support {
    Root,
    /// At the root and at the tip.
    Ends,
    /// All along the span, behind the edge.
    Along,
}

impl Default for Clamping {
    /// The defaults describe a plain vice, loaded by hand.
    fn default() -> Self {
        Self { repeatability_mm: 0.5, rock_deg: 0.05, flank_tolerance_mm: 0.02, support: None, free_depth_mm: 10.0 }
    }
}

impl Clamping {
    pub fn check(&self) -> Result<(), ParseError> {
        require("repeatability_mm", self.repeatability_mm, 0.0..=3.0)?;
        require("free_depth_mm", self.free_depth_mm, 1.0..=200.0)?;
        require("rock_deg", self.rock_deg, 0.0..=2.0)?;
        require("flank_tolerance_mm", self.flank_tolerance_mm, 0.002..=0.5)
    }

    /// Returns how far rocking can move a point that lies `distance_mm` from a point whose position is known.
    pub fn rock_mm(&self, distance_mm: f64) -> f64 {
        self.rock_deg.to_radians() * distance_mm
    }
}
