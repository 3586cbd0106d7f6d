//! The part file's `[cutting]`: speeds, feeds and the spacing of passes.

use recontour_cutting::Process;
use recontour_formats::ParseError;
use recontour_formats::settings::require;
use recontour_machine::Cutter;
use serde::Deserialize;

use super::material;
use super::material::Material;

const WIDEST_STEPOVER_MM: f64 = 1.0;
/// The scallop that is planned for a material, unless one is given. It makes a roughness of about Ra 0.5 µm.
const MATERIAL_SCALLOP_MM: f64 = 0.002;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Milling {
    Climb,
    Conventional,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cutting {
    #[serde(rename = "spindle_rpm")]
    pub(super) given_rpm: Option<f64>,
    #[serde(rename = "feed_mm_min")]
    pub(super) given_feed: Option<f64>,
    #[serde(skip)]
    pub spindle_rpm: f64,
    #[serde(skip)]
    pub feed_mm_min: f64,
    #[serde(rename = "stepover_mm")]
    given_stepover_mm: Option<f64>,
    #[serde(skip)]
    pub stepover_mm: f64,
    #[serde(rename = "scallop_mm")]
    given_scallop_mm: Option<f64>,
    /// The scallop height that passes are planned for. It narrows the stepover round a tight nose.
    #[serde(skip)]
    pub scallop_mm: f64,
    max_left_mm: Option<f64>,
    #[serde(rename = "inclination_deg")]
    given_inclination_deg: Option<f64>,
    #[serde(skip)]
    pub inclination_deg: f64,
    pub chord_tolerance_mm: f64,
    pub milling: Milling,
    /// Whether an edge's passes go back and forth. Only every other one then mills as `milling` says.
    pub two_way: bool,
    pub coolant: bool,
    /// The angle that the spindle turns between two steps of the flutes' simulation.
    step_deg: f64,
    /// The blade's material, for which whatever is not given is chosen.
    material: Option<String>,
    /// Whether a trial cut measures the machine's errors, which the finishing cut then compensates.
    pub trial_cut: bool,
    /// The most by which a compensated cut may miss its target if the prediction is wrong by its uncertainty.
    pub max_miss_mm: f64,
}

impl Default for Cutting {
    fn default() -> Self {
        Self {
            given_rpm: None,
            given_feed: None,
            spindle_rpm: 4178.0,
            feed_mm_min: 2005.0,
            given_stepover_mm: None,
            given_scallop_mm: None,
            given_inclination_deg: None,
            material: None,
            trial_cut: false,
            max_miss_mm: 0.02,
            stepover_mm: 0.08,
            scallop_mm: 0.001,
            max_left_mm: None,
            inclination_deg: 12.0,
            chord_tolerance_mm: 0.0005,
            milling: Milling::Climb,
            two_way: false,
            coolant: false,
            step_deg: 0.5,
        }
    }
}

impl Cutting {
    /// Takes the cutting data that the file gives. The rest is chosen for the material, or else has its default.
    pub(super) fn take_given(&mut self, tool: &Cutter) -> Result<(), ParseError> {
        let material = self.material.as_deref().map(Material::find).transpose()?;
        if material.is_some() {
            self.scallop_mm = MATERIAL_SCALLOP_MM;
            self.stepover_mm = WIDEST_STEPOVER_MM;
            self.inclination_deg = material::inclination_deg(tool).max(self.inclination_deg);
        }
        self.scallop_mm = self.given_scallop_mm.unwrap_or(self.scallop_mm);
        self.stepover_mm = self.given_stepover_mm.unwrap_or(self.stepover_mm);
        self.inclination_deg = self.given_inclination_deg.unwrap_or(self.inclination_deg);

        let for_material_rpm = material.as_ref().map(|material| material.spindle_rpm(tool, self.inclination_deg));
        self.spindle_rpm = self.given_rpm.or(for_material_rpm).unwrap_or(self.spindle_rpm);
        let feed_mm_min = |chip_mm: f64| (chip_mm * f64::from(tool.flutes) * self.spindle_rpm).floor().max(1.0);
        self.feed_mm_min = self.given_feed.unwrap_or(match material {
            Some(material) => feed_mm_min(material.feed_per_tooth_mm(tool)),
            // The default speed and feed suit the default tool. A small tool gets half of its greatest chip instead.
            None if self.given_rpm.is_none() => self.feed_mm_min.min(feed_mm_min(0.5 * tool.max_chip())),
            None => self.feed_mm_min,
        });
        Ok(())
    }

    pub fn material(&self) -> Option<Material> {
        Material::find(self.material.as_deref()?).ok()
    }

    /// Returns the spindle's speed and the feed on a spindle that turns at `max_rpm` at most. A speed that was chosen
    /// for the material is lowered to that, and the feed with it. One that was given stays, and is refused later.
    pub fn speed_and_feed(&self, max_rpm: Option<f64>) -> (f64, f64) {
        match max_rpm
            .filter(|&max_rpm| self.material.is_some() && self.given_rpm.is_none() && max_rpm < self.spindle_rpm)
        {
            Some(max_rpm) => {
                (max_rpm.floor(), self.given_feed.unwrap_or(self.feed_mm_min * max_rpm / self.spindle_rpm))
            }
            None => (self.spindle_rpm, self.feed_mm_min),
        }
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require("spindle_rpm", self.spindle_rpm, 1.0..=99_999.0)?;
        require("feed_mm_min", self.feed_mm_min, 1.0..=99_999.0)?;
        require("stepover_mm", self.stepover_mm, 0.005..=WIDEST_STEPOVER_MM)?;
        require("scallop_mm", self.scallop_mm, 0.0001..=0.05)?;
        require("inclination_deg", self.inclination_deg, 0.0..=60.0)?;
        require("chord_tolerance_mm", self.chord_tolerance_mm, 0.0001..=0.002)?;
        require("step_deg", self.step_deg, 0.05..=5.0)?;
        require("max_miss_mm", self.max_miss_mm, 0.002..=0.2)?;
        require("max_left_mm", self.max_left(), 0.001..=20.0)?;
        Ok(())
    }

    /// Returns the distance between passes on a flat surface that keeps within this scallop height, in millimetres.
    pub fn pitch(tool: &Cutter, scallop: f64) -> f64 {
        0.95 * (8.0 * tool.radius() * scallop).sqrt()
    }

    /// Returns the distance between finishing passes on a flat surface: the pitch for `scallop_mm`, capped at
    /// `stepover_mm`.
    pub fn stepover(&self, tool: &Cutter) -> f64 {
        Self::pitch(tool, self.scallop_mm).min(self.stepover_mm)
    }

    /// Describes the finishing passes on a flank for the flutes' simulation. Returns `None` if the feed per tooth is
    /// too small or too large to simulate.
    pub fn process(&self, tool: &Cutter) -> Option<Process> {
        let feed_per_tooth_mm = self.feed_mm_min / (self.spindle_rpm * f64::from(tool.flutes));
        (0.002..=0.25 * tool.diameter_mm).contains(&feed_per_tooth_mm).then_some(Process {
            diameter_mm: tool.diameter_mm,
            flutes: tool.flutes,
            helix_deg: tool.helix_deg,
            feed_per_tooth_mm,
            stepover_mm: self.stepover(tool),
            climb: self.milling == Milling::Climb,
            step_deg: self.step_deg,
        })
    }

    /// Returns the highest scallop that is accepted, in millimetres. It is the planned scallop, with a margin for the
    /// change of the surface between two passes.
    pub fn max_scallop(&self) -> f64 {
        1.5 * self.scallop_mm + 2.0 * self.chord_tolerance_mm + 0.001
    }

    /// The most material that a program may leave on the target.
    pub fn max_left(&self) -> f64 {
        self.max_left_mm.unwrap_or(self.max_scallop().max(0.01))
    }
}
