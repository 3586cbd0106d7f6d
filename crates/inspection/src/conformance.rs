//! Judges figures with a guard band, as ISO 14253-1 does, and sums them up for the whole blade.

pub use recontour_records::Conformance;
use serde::{Deserialize, Serialize};

use crate::figure::{Figure, State};
use crate::report::{Report, Verdict};

/// Of a figure that lies `margin` inside its bound, or outside if that is negative.
pub fn guarded(margin: f64, uncertainty: f64) -> Conformance {
    match margin {
        _ if margin >= uncertainty => Conformance::In,
        _ if margin < -uncertainty => Conformance::Out,
        _ => Conformance::Undecided,
    }
}

/// What the planned shape would be judged as.
#[derive(Debug, Deserialize, Serialize)]
pub struct Prediction {
    pub conformance: Conformance,
    pub reasons: Vec<String>,
    /// Each where it is worst.
    pub figures: Vec<Figure>,
}

impl Prediction {
    /// `has_tolerance` tells whether the part file gives any, since the forms that the cut makes are not predicted.
    pub fn new(figures: Vec<Figure>, has_tolerance: bool) -> Self {
        let (conformance, reasons) = sum_up(figures.iter(), has_tolerance);
        Self { conformance, reasons, figures }
    }
}

/// A limit can fail a blade, but only a tolerance can pass it: a blade within its chord limit may have any shape.
fn sum_up<'a>(figures: impl Iterator<Item = &'a Figure>, has_tolerance: bool) -> (Conformance, Vec<String>) {
    let mut open: Vec<&Figure> = figures.filter(|figure| figure.conformance > Conformance::In).collect();
    open.sort_by_key(|figure| std::cmp::Reverse(figure.conformance));
    let passed = if has_tolerance { Conformance::In } else { Conformance::NotJudged };
    (open.first().map_or(passed, |worst| worst.conformance), open.into_iter().map(Figure::reason).collect())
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
