//! Judges figures with a guard band, as ISO 14253-1 does, and sums them up for the whole blade.

pub use recontour_records::Conformance;
use serde::{Deserialize, Serialize};

use crate::figure::Figure;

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
pub(crate) fn sum_up<'a>(figures: impl Iterator<Item = &'a Figure>, has_tolerance: bool) -> (Conformance, Vec<String>) {
    let mut open: Vec<&Figure> = figures.filter(|figure| figure.conformance > Conformance::In).collect();
    open.sort_by_key(|figure| std::cmp::Reverse(figure.conformance));
    let passed = if has_tolerance { Conformance::In } else { Conformance::NotJudged };
    (open.first().map_or(passed, |worst| worst.conformance), open.into_iter().map(Figure::reason).collect())
}
