//! Judges figures with a guard band, as ISO 14253-1 does, and sums them up for the whole blade.

pub use recontour_records::Conformance;
use serde::{Deserialize, Serialize};

use crate::figure::Figure;

/// The judgement that the blade would get if it were cut exactly as planned.
#[derive(Debug, Deserialize, Serialize)]
pub struct Prediction {
    pub conformance: Conformance,
    pub reasons: Vec<String>,
    /// The predicted figures, each at the place where it is worst.
    pub figures: Vec<Figure>,
}

impl Prediction {
    /// Sums up the predicted figures. `has_tolerance` tells whether the part file gives any tolerance. The figures
    /// cannot tell that, since the forms that the cut makes are not predicted.
    pub fn new(figures: Vec<Figure>, has_tolerance: bool) -> Self {
        let (conformance, reasons) = sum_up(figures.iter(), has_tolerance);
        Self { conformance, reasons, figures }
    }
}

/// Returns the worst conformance among the figures, and a reason for each that is out or undecided. A limit can fail a
/// blade, but only a tolerance can pass it, because a blade within its chord limit may have any shape.
pub(crate) fn sum_up<'a>(figures: impl Iterator<Item = &'a Figure>, has_tolerance: bool) -> (Conformance, Vec<String>) {
    let mut open: Vec<&Figure> = figures.filter(|figure| figure.conformance > Conformance::In).collect();
    open.sort_by_key(|figure| std::cmp::Reverse(figure.conformance));
    let passed = if has_tolerance { Conformance::In } else { Conformance::NotJudged };
    (open.first().map_or(passed, |worst| worst.conformance), open.into_iter().map(Figure::reason).collect())
}
