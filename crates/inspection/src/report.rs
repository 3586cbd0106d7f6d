//! The content of `report.json`, from which `report.html` is drawn. docs/formats.md describes it.

use std::path::Path;

use recontour_adaption::Measurement;
use recontour_adaption::edge::datum::Source;
use recontour_adaption::edge::worn::Worn;
use recontour_adaption::part::Part;
use recontour_adaption::register::Registration;
use recontour_cam::Setup;
use recontour_cam::engagement::Engagement;
use recontour_formats as formats;
use recontour_formats::{InputError, ParseError, text};
use recontour_machine::Placement;
use recontour_machine::sensor::Counts;
use recontour_refusal::Refusal;
pub use recontour_verify::figures::Program;
use serde::{Deserialize, Serialize};

use crate::conformance::{Conformance, Prediction, sum_up};
use crate::damage::DamageReport;
use crate::figure::{Sheet, State};
pub use crate::plot::Series;
use crate::weld_summary::Weld;

const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 256 << 20;
pub const SOFTWARE: &str = concat!("recontour ", env!("CARGO_PKG_VERSION"));

/// What the reports say of a scan.
#[derive(Debug, Deserialize, Serialize)]
pub struct Scan {
    pub points: usize,
    pub points_on_edge: usize,
    pub noise_mm: Option<f64>,
    /// Known if the scan was live or a recording.
    pub profiles: Option<Counts>,
    /// What was added to each view to make it agree with the first, if they were compared.
    pub view_offsets_mm: Vec<[f64; 3]>,
    /// How it was moved onto the nominal model, if it came in another frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub registration: Option<Registration>,
}

impl Scan {
    /// Before anything is measured.
    pub fn of(scan: &Measurement) -> Self {
        Self {
            points: scan.points.len(),
            points_on_edge: 0,
            noise_mm: None,
            profiles: scan.profiles,
            view_offsets_mm: scan.views.offsets_mm.clone(),
            registration: scan.registration().cloned(),
        }
    }

    /// With the edge that it shows, if that could be measured.
    pub fn of_edge(scan: &Measurement, edge: Option<&Worn>) -> Self {
        Self { points_on_edge: edge.map_or(0, Worn::points), noise_mm: edge.map(Worn::noise), ..Self::of(scan) }
    }
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Report {
    pub format: u32,
    pub software: String,
    pub part: String,
    #[serde(default)]
    pub serial: Option<String>,
    /// `inspect` wrote it, and planned nothing.
    #[serde(default)]
    pub measured_only: bool,
    pub verdict: Verdict,
    pub reasons: Vec<String>,
    /// Of the blade as it leaves, and the figures that keep it from being in.
    #[serde(default)]
    pub conformance: Conformance,
    #[serde(default)]
    pub conformance_reasons: Vec<String>,
    #[serde(default)]
    pub predicted: Option<Prediction>,
    /// The blade met its tolerances as it came, and has no program.
    #[serde(default)]
    pub no_repair_needed: bool,
    pub warnings: Vec<String>,
    /// The scan came from the simulated cell.
    pub simulated: bool,
    pub placement: Placement,
    /// How far the faired nominal sections lie from the model's own.
    pub nominal_fairing_mm: f64,
    pub scan: Option<Scan>,
    pub rescan: Option<Scan>,
    pub program: Option<Program>,
    /// The corrective pass, if one was planned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub correction: Option<Correction>,
    pub after: Option<After>,
    pub chord_loss: Option<ChordLoss>,
    #[serde(default)]
    pub damage: Option<DamageReport>,
    pub sections: Vec<Section>,
    /// The span positions between which the repair is whole.
    #[serde(default)]
    pub repaired_span_mm: Option<[f64; 2]>,
    #[serde(default)]
    pub inspection: Vec<Sheet>,
    /// If it is a weld that is cut.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weld: Option<Weld>,
    /// What the flutes do in the finishing passes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cutting: Option<Engagement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Ok,
    Refused,
}

#[derive(Debug, Deserialize, Serialize)]
pub struct After {
    pub nose_form_mm: f64,
    /// At 95 %.
    #[serde(default)]
    pub nose_form_uncertainty_mm: Option<f64>,
    pub worst_at_span_mm: f64,
    /// By span.
    pub nose_form: Series,
    /// The most that stands on the planned surface where it was cut.
    #[serde(default)]
    pub left_mm: Option<f64>,
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Correction {
    /// What the first cut had left.
    pub for_left_mm: f64,
    #[serde(flatten)]
    pub program: Program,
}

/// Each series is the tip's depth behind where it was on a new blade, by span.
#[derive(Debug, Deserialize, Serialize)]
pub struct ChordLoss {
    pub limit_mm: f64,
    /// As planned.
    pub greatest_mm: Option<f64>,
    pub greatest_at_span_mm: Option<f64>,
    /// The greatest as the blade came, and as it was rescanned.
    #[serde(default)]
    pub greatest_worn_mm: Option<f64>,
    #[serde(default)]
    pub greatest_as_cut_mm: Option<f64>,
    /// What all of them are taken from, how far that puts the blade forward, and how much more may be lost.
    #[serde(default)]
    pub datum: Source,
    #[serde(default)]
    pub forward_mm: f64,
    #[serde(default)]
    pub uncertainty_mm: Option<f64>,
    /// How much of the planned loss is for the stock's sake.
    #[serde(default)]
    pub stock_cost_mm: Option<f64>,
    /// The new nose's radius over the nominal one.
    #[serde(default)]
    pub nose_scale: Option<f64>,
    pub worn: Series,
    pub least_possible: Series,
    pub target: Series,
    pub as_cut: Series,
}

/// Each series is an outline, as depth behind the nominal tip and distance across.
#[derive(Debug, Deserialize, Serialize)]
pub struct Section {
    pub span_mm: f64,
    /// The depth at which the new nose meets its flanks.
    pub nose_end_mm: f64,
    pub nominal: Series,
    pub worn: Series,
    pub target: Series,
    pub as_cut: Series,
}

impl Report {
    pub fn new(setup: &Setup, simulated: bool) -> Self {
        Self {
            format: FORMAT,
            software: SOFTWARE.into(),
            part: setup.part.file().name.clone(),
            serial: setup.part.file().serial.clone(),
            measured_only: false,
            verdict: Verdict::Ok,
            reasons: Vec::new(),
            conformance: Conformance::NotJudged,
            conformance_reasons: Vec::new(),
            predicted: None,
            no_repair_needed: false,
            warnings: setup.part.remarks(),
            simulated,
            placement: setup.placement,
            nominal_fairing_mm: setup.part.fairing_mm(),
            scan: None,
            rescan: None,
            program: None,
            correction: None,
            after: None,
            chord_loss: None,
            damage: None,
            sections: Vec::new(),
            repaired_span_mm: None,
            inspection: Vec::new(),
            weld: matches!(setup.part, Part::Weld(_)).then(Weld::default),
            cutting: None,
        }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        Self::parse(&text::decode(&formats::read(path, MAX_BYTES)?)).map_err(|flaw| flaw.in_file(path))
    }

    pub(super) fn parse(text: &str) -> Result<Self, ParseError> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let unreadable = |error| ParseError::new(error, "give the report.json of a repair");
        let Version { format } = serde_json::from_str(text).map_err(unreadable)?;
        if format > FORMAT {
            return Err(ParseError::newer(format, FORMAT));
        }
        serde_json::from_str(text).map_err(unreadable)
    }

    pub fn warn(&mut self, warning: String) {
        tracing::warn!("{warning}");
        self.warnings.push(warning);
    }

    pub fn refuse(&mut self, refusal: &Refusal) {
        self.verdict = Verdict::Refused;
        self.reasons.push(refusal.to_string());
    }
}

impl Report {
    /// Sets the conformance from the figures so far. Only a blade that was measured as it leaves can be in.
    pub fn judge(&mut self) {
        let is_uncut = self.measured_only || self.no_repair_needed;
        let measured = self.inspection.iter().find(|sheet| is_uncut || sheet.state == State::Cut);
        let (conformance, reasons) = match (measured, &self.predicted) {
            // The sections' figures are among those of which `worst` has the worst.
            (Some(sheet), _) => {
                let has_tolerance =
                    (self.weld.is_some() && !is_uncut) || sheet.figures().any(|figure| figure.tolerance.is_some());
                sum_up(sheet.limits.iter().chain(&sheet.worst), has_tolerance)
            }
            (None, Some(predicted)) if predicted.conformance > Conformance::In && self.verdict == Verdict::Ok => (
                predicted.conformance,
                predicted.reasons.iter().map(|reason| format!("as planned, {reason}")).collect(),
            ),
            (None, _) => (Conformance::NotJudged, Vec::new()),
        };
        self.conformance = conformance;
        self.conformance_reasons = reasons;
    }

    /// The conformance in a sentence.
    pub fn conformance_summary(&self) -> String {
        let head = format!("conformance: {}", self.conformance.name());
        [head].into_iter().chain(self.conformance_reasons.iter().cloned()).collect::<Vec<String>>().join("; ")
    }
}
