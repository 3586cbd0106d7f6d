//! The part file's `[cutting]`: speeds, feeds and the spacing of passes.

use recontour_cutting::Process;
use recontour_formats::ParseError;
use recontour_formats::settings::require;
use recontour_machine::Cutter;
use serde::Deserialize;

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
    pub stepover_mm: f64,
    /// The scallop height that passes are planned for. It narrows the stepover round a tight nose.
    pub scallop_mm: f64,
    max_left_mm: Option<f64>,
    pub inclination_deg: f64,
    pub chord_tolerance_mm: f64,
    pub milling: Milling,
    pub coolant: bool,
    /// The angle that the spindle turns between two steps of the flutes' simulation.
    step_deg: f64,
}

impl Default for Cutting {
    fn default() -> Self {
        Self {
            given_rpm: None,
            given_feed: None,
            spindle_rpm: 4178.0,
            feed_mm_min: 2005.0,
            stepover_mm: 0.08,
            scallop_mm: 0.001,
            max_left_mm: None,
            inclination_deg: 12.0,
            chord_tolerance_mm: 0.0005,
            milling: Milling::Climb,
            coolant: false,
            step_deg: 0.5,
        }
    }
}

impl Cutting {
    /// Takes the speed and the feed that the file gives, and defaults for those that it does not.
    pub(super) fn take_given(&mut self, tool: &Cutter) {
        // The default speed and feed suit the default tool. A small tool gets half of its greatest chip instead.
        if self.given_rpm.is_none() {
            let gentle_mm_min = 0.5 * tool.max_chip() * f64::from(tool.flutes) * self.spindle_rpm;
            self.feed_mm_min = self.feed_mm_min.min(gentle_mm_min.floor().max(1.0));
        }
        self.spindle_rpm = self.given_rpm.unwrap_or(self.spindle_rpm);
        self.feed_mm_min = self.given_feed.unwrap_or(self.feed_mm_min);
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require("spindle_rpm", self.spindle_rpm, 1.0..=99_999.0)?;
        require("feed_mm_min", self.feed_mm_min, 1.0..=99_999.0)?;
        require("stepover_mm", self.stepover_mm, 0.005..=1.0)?;
        require("scallop_mm", self.scallop_mm, 0.0001..=0.05)?;
        require("inclination_deg", self.inclination_deg, 0.0..=60.0)?;
        require("chord_tolerance_mm", self.chord_tolerance_mm, 0.0001..=0.002)?;
        require("step_deg", self.step_deg, 0.05..=5.0)?;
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
