//! The milling tool with its holder, as the part file's `[tool]` gives them.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use serde::Deserialize;

/// A ball-end mill, whose shank has the ball's diameter.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cutter {
    pub number: u16,
    pub diameter_mm: f64,
    pub flutes: u8,
    pub helix_deg: f64,
    /// The minimum chip thickness. Where the chip would be thinner, the cutting edge rubs and does not cut.
    pub min_chip_mm: f64,
    pub stickout_mm: f64,
    max_depth_mm: Option<f64>,
    holder_diameter_mm: Option<f64>,
    /// The length of the holder. If it is not given, the holder is taken to reach the spindle's gauge point.
    pub holder_length_mm: Option<f64>,
}

impl Default for Cutter {
    fn default() -> Self {
        Self {
            number: 1,
            diameter_mm: 8.0,
            flutes: 6,
            helix_deg: 30.0,
            min_chip_mm: 0.002,
            stickout_mm: 40.0,
            max_depth_mm: None,
            holder_diameter_mm: None,
            holder_length_mm: None,
        }
    }
}

impl Cutter {
    pub fn check(&self) -> Result<(), ParseError> {
        require("number", self.number, 1..=32_767)?;
        require("diameter_mm", self.diameter_mm, 0.5..=32.0)?;
        require("flutes", self.flutes, 1..=30)?;
        require("helix_deg", self.helix_deg, 0.0..=60.0)?;
        require("min_chip_mm", self.min_chip_mm, 0.0002..=0.05)?;
        require("stickout_mm", self.stickout_mm, self.diameter_mm..=300.0)?;
        require("max_depth_mm", self.max_depth(), 0.02..=self.radius())?;
        require("holder_diameter_mm", self.holder_diameter(), self.diameter_mm..=300.0)?;
        require("holder_length_mm", self.holder_length_mm.unwrap_or(1.0), 1.0..=1000.0)?;
        Ok(())
    }

    pub fn radius(&self) -> f64 {
        0.5 * self.diameter_mm
    }

    /// The smallest radius, in millimetres, with which a repaired edge may bend along the span. It leaves the ball room
    /// to follow the edge.
    pub fn least_blend_radius(&self) -> f64 {
        3.0 * self.radius()
    }

    /// The greatest depth of cut of one pass, in millimetres. The default is a tenth of the tool's diameter.
    pub fn max_depth(&self) -> f64 {
        self.max_depth_mm.unwrap_or(0.1 * self.diameter_mm)
    }

    /// The holder's diameter in millimetres. The default is that of a shrink-fit chuck.
    pub fn holder_diameter(&self) -> f64 {
        self.holder_diameter_mm.unwrap_or(self.diameter_mm + 16.0)
    }
}
