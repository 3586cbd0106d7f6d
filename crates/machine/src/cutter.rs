//! The milling tool with its holder, as the part file's `[tool]` gives them.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use serde::Deserialize;

/// The default limit on the feed per tooth, as a share of the tool's diameter. It is about twice what makers give for
/// finishing with carbide, so that only a mistake exceeds it.
const MAX_CHIP_SHARE: f64 = 0.04;
/// A tapered neck is modelled as this many cylinders, each as wide as its upper end.
const TAPER_STEPS: usize = 6;

/// A ball-end mill.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields)]
pub struct Cutter {
    pub number: u16,
    /// The name by which a Sinumerik with tool management calls the tool.
    pub name: Option<String>,
    /// The length in the control's tool table. Without it, the length follows from the holder and the stickout.
    pub length_mm: Option<f64>,
    pub diameter_mm: f64,
    pub flutes: u8,
    pub helix_deg: f64,
    /// The minimum chip thickness. Where the chip would be thinner, the cutting edge rubs and does not cut.
    pub min_chip_mm: f64,
    pub stickout_mm: f64,
    pub shank_diameter_mm: Option<f64>,
    /// The length from the tip over which the tool has the ball's diameter. On a tapered ball mill it is the radius.
    neck_length_mm: Option<f64>,
    /// The angle between the tool's axis and the cone that leads from the neck to the shank.
    taper_deg: f64,
    max_chip_mm: Option<f64>,
    pub max_speed_m_min: f64,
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
            name: None,
            length_mm: None,
            shank_diameter_mm: None,
            neck_length_mm: None,
            taper_deg: 90.0,
            max_chip_mm: None,
            max_speed_m_min: 500.0,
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
        require("length_mm", self.length_mm.unwrap_or(self.stickout_mm), self.stickout_mm..=1300.0)?;
        require("shank_diameter_mm", self.shank_diameter(), self.diameter_mm..=50.0)?;
        require("neck_length_mm", self.neck_length(), self.radius()..=self.stickout_mm)?;
        require("taper_deg", self.taper_deg, 0.1..=90.0)?;
        require("max_chip_mm", self.max_chip(), 0.001..=0.25 * self.diameter_mm)?;
        require("max_speed_m_min", self.max_speed_m_min, 1.0..=5000.0)?;
        let is_plain = |name: &String| {
            (1..=32).contains(&name.len()) && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c))
        };
        if !self.name.as_ref().is_none_or(is_plain) {
            let remedy = "give up to 32 letters, digits and the marks _ . + -";
            return Err(ParseError::new("the control would not accept it", remedy).at("name of [tool]"));
        }
        require("holder_diameter_mm", self.holder_diameter(), self.shank_diameter()..=300.0)?;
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
        self.holder_diameter_mm.unwrap_or(self.shank_diameter() + 16.0)
    }

    /// The greatest feed per tooth, in millimetres.
    pub fn max_chip(&self) -> f64 {
        self.max_chip_mm.unwrap_or(MAX_CHIP_SHARE * self.diameter_mm)
    }

    /// Returns cylinders that hold whatever is wider than the ball. Each is given by its radius and by the height above
    /// the tip at which it starts, and reaches up to the holder.
    pub fn shoulders(&self) -> Vec<(f64, f64)> {
        let widening = 0.5 * self.shank_diameter() - self.radius();
        let steps = if self.taper_deg < 90.0 { TAPER_STEPS } else { 1 };
        let cone = widening / self.taper_deg.to_radians().tan();
        let shoulder = |step: usize| {
            let [from, to] = [step, step + 1].map(|step| step as f64 / steps as f64);
            (self.radius() + to * widening, self.neck_length() + from * cone)
        };
        (0..steps).map(shoulder).filter(|&(_, height)| widening > 0.0 && height < self.stickout_mm).collect()
    }

    /// Returns the corners of the outline above the ball, each as its height above the tip and its radius. The last is
    /// at the top of the holder, for a tool that is `length_mm` long.
    pub fn outline(&self, length_mm: f64) -> Vec<[f64; 2]> {
        let slope = self.taper_deg.to_radians().tan();
        let widened_mm =
            (0.5 * self.shank_diameter() - self.radius()).min(slope * (self.stickout_mm - self.neck_length()));
        let holder_top_mm = self.holder_length_mm.map_or(length_mm, |holder_mm| self.stickout_mm + holder_mm);
        vec![
            [self.radius(), self.radius()],
            [self.neck_length(), self.radius()],
            [self.neck_length() + widened_mm / slope, self.radius() + widened_mm],
            [self.stickout_mm, self.radius() + widened_mm],
            [self.stickout_mm, 0.5 * self.holder_diameter()],
            [holder_top_mm, 0.5 * self.holder_diameter()],
        ]
    }

    fn shank_diameter(&self) -> f64 {
        self.shank_diameter_mm.unwrap_or(self.diameter_mm)
    }

    /// The default is the shortest neck that a tool with a straight flute can have.
    fn neck_length(&self) -> f64 {
        self.neck_length_mm.unwrap_or(self.diameter_mm)
    }
}
