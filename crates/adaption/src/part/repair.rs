//! The part file's `[repair]`: what kind of repair is made, and within which limits.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_rising};
use recontour_machine::Cutter;
use serde::{Deserialize, Serialize};

use super::cutting::Cutting;
use super::limits::{Inspection, Zone};

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum RepairKind {
    #[default]
    LeadingEdge,
    TrailingEdge,
    /// Only the sharp damage of one edge is taken out.
    Blend,
    Weld,
}

impl RepairKind {
    /// Returns the name that a part file gives it.
    pub fn key(self) -> &'static str {
        match self {
            Self::LeadingEdge => "leading-edge",
            Self::TrailingEdge => "trailing-edge",
            Self::Blend => "blend",
            Self::Weld => "weld",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BladeEdge {
    #[default]
    Leading,
    Trailing,
}

impl BladeEdge {
    pub fn name(self) -> &'static str {
        match self {
            Self::Leading => "leading edge",
            Self::Trailing => "trailing edge",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Leading => Self::Trailing,
            Self::Trailing => Self::Leading,
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RepairSettings {
    pub kind: RepairKind,
    /// The edge that is blended.
    #[serde(rename = "edge")]
    blended_edge: Option<BladeEdge>,
    /// How far the blade beside a weld may lie from the located model.
    tolerance_mm: Option<f64>,
    pub span_mm: Option<[f64; 2]>,
    pub nose_mm: Option<f64>,
    #[serde(rename = "transition_mm")]
    given_transition_mm: Option<f64>,
    #[serde(skip)]
    pub transition_mm: f64,
    /// The angle at which the cut crosses the old flank. Without it, the two meet tangentially.
    pub run_out_deg: Option<f64>,
    #[serde(default = "thousandths::<20>")]
    pub min_stock_mm: f64,
    /// What the cut leaves on the nose, to be polished off.
    #[serde(default)]
    pub polish_stock_mm: f64,
    /// The most chord that an edge may have lost once it is repaired.
    max_chord_loss_mm: Option<f64>,
    #[serde(default = "thousandths::<10_000>")]
    pub blend_ratio: f64,
    /// The least radius with which the edge may bend along the span.
    pub blend_radius_mm: Option<f64>,
    /// Two blends that would leave less than this of the old edge between them become one.
    pub join_mm: Option<f64>,
    /// The widest hole in the scan that may be cut across.
    #[serde(default = "thousandths::<1000>")]
    pub max_gap_mm: f64,
    /// How far the cut goes under the root of sharp damage.
    #[serde(default = "thousandths::<50>")]
    pub clean_up_mm: f64,
    /// The range of radii that the new nose may have. The radius that costs least chord is taken.
    pub nose_radius_mm: Option<[f64; 2]>,
    /// If this is set, a blade that already meets its tolerances gets no program.
    #[serde(default)]
    pub skip_if_in_tolerance: bool,
    /// If this is given, a weld is only roughed down to this height, for a later operation to finish.
    pub rough_stock_mm: Option<f64>,
    /// Whether this stands for the inspection after a weld, which measures as for an edge and cuts nothing.
    #[serde(skip)]
    pub only_measures: bool,
    /// The tables that an `[[operation]]` has in place of the file's.
    pub(super) tool: Option<Cutter>,
    pub(super) cutting: Option<Cutting>,
    pub(super) inspection: Option<Inspection>,
    pub(super) zone: Option<Vec<Zone>>,
}

/// The engine manual's limit, which an edge and a weld each have in a form of their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RepairLimit {
    Edge { max_chord_loss_mm: f64 },
    Weld { tolerance_mm: f64 },
}

impl RepairSettings {
    /// Refuses a file that does not give the limit which its kind of repair needs.
    pub fn limit(&self) -> Result<RepairLimit, ParseError> {
        let given = |key: &str, limit_mm: Option<f64>| {
            let remedy = "give the engine manual's limit; none is built in";
            limit_mm.ok_or_else(|| ParseError::new(format!("[repair] has no `{key}`"), remedy))
        };
        if self.kind == RepairKind::Weld {
            return Ok(RepairLimit::Weld { tolerance_mm: given("tolerance_mm", self.tolerance_mm)? });
        }
        let max_chord_loss_mm = given("max_chord_loss_mm", self.max_chord_loss_mm)?;
        require("max_chord_loss_mm", max_chord_loss_mm, 0.01..=20.0)?;
        Ok(RepairLimit::Edge { max_chord_loss_mm })
    }

    pub fn is_weld(&self) -> bool {
        self.kind == RepairKind::Weld
    }

    /// Returns the inspection that holds the blade against the part file's tolerances and limits, once this weld is cut.
    pub(super) fn inspection_after(&self) -> Self {
        Self { kind: RepairKind::LeadingEdge, only_measures: true, rough_stock_mm: None, ..self.clone() }
    }

    pub(super) fn has_own_tables(&self) -> bool {
        self.tool.is_some() || self.cutting.is_some() || self.inspection.is_some() || self.zone.is_some()
    }

    /// Returns the edge that is cut. A weld's sections start from the leading edge.
    pub fn edge(&self) -> BladeEdge {
        match self.kind {
            RepairKind::LeadingEdge | RepairKind::Weld => BladeEdge::Leading,
            RepairKind::TrailingEdge => BladeEdge::Trailing,
            RepairKind::Blend => self.blended_edge.unwrap_or_default(),
        }
    }

    /// Sets the transition for an airfoil of this depth, unless the file gives one.
    pub(super) fn suit(&mut self, depth: f64) {
        self.transition_mm = self.given_transition_mm.unwrap_or((0.25 * depth).clamp(0.5, 6.0));
    }

    pub(super) fn check(&self) -> Result<(), ParseError> {
        self.span_mm.map_or(Ok(()), |span| require_rising("span_mm", span))?;
        self.nose_mm.map_or(Ok(()), |nose| require("nose_mm", nose, 0.02..=20.0))?;
        require("transition_mm", self.transition_mm, 0.5..=30.0)?;
        require("min_stock_mm", self.min_stock_mm, 0.0..=0.5)?;
        require("polish_stock_mm", self.polish_stock_mm, 0.0..=0.2)?;
        require("blend_ratio", self.blend_ratio, 1.0..=100.0)?;
        require("blend_radius_mm", self.blend_radius_mm.unwrap_or(1.0), 0.1..=500.0)?;
        require("join_mm", self.join_mm.unwrap_or(0.0), 0.0..=1000.0)?;
        require("max_gap_mm", self.max_gap_mm, 0.1..=5.0)?;
        require("tolerance_mm", self.tolerance_mm.unwrap_or(0.1), 0.005..=1.0)?;
        require("rough_stock_mm", self.rough_stock_mm.unwrap_or(0.2), 0.15..=2.0)?;
        require("clean_up_mm", self.clean_up_mm, 0.0..=1.0)?;
        self.nose_radius_mm.map_or(Ok(()), |radii| require_rising("nose_radius_mm", radii))?;
        self.run_out_deg.map_or(Ok(()), |angle_deg| require("run_out_deg", angle_deg, 0.5..=5.0))?;
        let for_blends = [("edge", self.blended_edge.is_some()), ("join_mm", self.join_mm.is_some())];
        match for_blends.into_iter().find(|&(_, is_given)| is_given && self.kind != RepairKind::Blend) {
            Some((key, _)) => Err(for_blends_only(key)),
            None => Ok(()),
        }
    }
}

pub(super) fn for_blends_only(key: &str) -> ParseError {
    ParseError::new("it is for blends only", "leave it out, or give kind = \"blend\"").at(key)
}

fn thousandths<const COUNT: u32>() -> f64 {
    f64::from(COUNT) / 1000.0
}
