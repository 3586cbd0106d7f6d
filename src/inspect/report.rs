//! The content of `report.json`, from which `report.html` is drawn. docs/formats.md describes it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::figure::Sheet;
use super::weld::Weld;
use crate::acquire::Counts;
use crate::formats::{self, Flaw, InputError, text};
use crate::machine::Setup;
use crate::part::file::Placement;
use crate::refusal::Refusal;
use crate::register::Registration;
use crate::verify::engagement::Engagement;
pub use crate::verify::figures::Program;

const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 256 << 20;
pub const SOFTWARE: &str = concat!("recontour ", env!("CARGO_PKG_VERSION"));

/// A line of a plot, as pairs of millimetres.
pub type Series = Vec<[f64; 2]>;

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

/// Each series is the tip's depth behind the nominal one, by span.
#[derive(Debug, Deserialize, Serialize)]
pub struct ChordLoss {
    pub limit_mm: f64,
    pub greatest_mm: Option<f64>,
    pub greatest_at_span_mm: Option<f64>,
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
            part: setup.part.file.name.clone(),
            serial: setup.part.file.serial.clone(),
            measured_only: false,
            verdict: Verdict::Ok,
            reasons: Vec::new(),
            warnings: setup.part.remarks(),
            simulated,
            placement: setup.placement,
            nominal_fairing_mm: setup.part.weld.as_ref().map_or(setup.part.nominal.fairing, |it| it.airfoil.fairing),
            scan: None,
            rescan: None,
            program: None,
            correction: None,
            after: None,
            chord_loss: None,
            sections: Vec::new(),
            repaired_span_mm: None,
            inspection: Vec::new(),
            weld: setup.part.weld.as_ref().map(|_| Weld::default()),
            cutting: None,
        }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        Self::parse(&text::decode(&formats::read(path, MAX_BYTES)?)).map_err(|flaw| flaw.in_file(path))
    }

    pub(super) fn parse(text: &str) -> Result<Self, Flaw> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let unreadable = |error| Flaw::new(error, "give the report.json of a repair");
        let Version { format } = serde_json::from_str(text).map_err(unreadable)?;
        if format > FORMAT {
            return Err(Flaw::newer(format, FORMAT));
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
