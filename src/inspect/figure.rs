//! What an inspector signs: figures with their nominal, tolerance and result, for each state of the blade.

use serde::{Deserialize, Serialize};

use super::map::Map;
use super::round;
use crate::adapt::limits::{Finding, Rule};

pub const NOT_SCANNED: &str = "not scanned";

/// All that was measured of the blade in one state.
#[derive(Debug, Deserialize, Serialize)]
pub struct Sheet {
    pub state: State,
    /// For each of the report's sections, the same figures in the same order.
    pub sections: Vec<Vec<Figure>>,
    pub limits: Vec<Figure>,
    pub map: Option<Map>,
}

impl Sheet {
    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.sections.iter().flatten().chain(&self.limits)
    }

    /// How many figures are in and out, and how many have a tolerance but could not be measured.
    pub fn counts(&self) -> [usize; 3] {
        let judged = self.figures().filter(|figure| figure.tolerance.is_some() || figure.limit.is_some());
        let marks: Vec<Mark> = judged.map(|figure| figure.result).collect();
        [Mark::In, Mark::Out, Mark::NotMeasured].map(|mark| marks.iter().filter(|&&one| one == mark).count())
    }

    pub fn summary(&self) -> String {
        let [inside, out, open] = self.counts();
        let open = if open > 0 { format!(", and {open} not measured") } else { String::new() };
        format!("{}: of the figures with a tolerance or limit, {inside} in, {out} out{open}", self.state.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Worn,
    Welded,
    Planned,
    Cut,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Worn => "as worn",
            Self::Welded => "as welded",
            Self::Planned => "as planned",
            Self::Cut => "as cut",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    In,
    Out,
    NoTolerance,
    #[default]
    NotMeasured,
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Self::In => "in",
            Self::Out => "OUT",
            Self::NoTolerance => "no tolerance",
            Self::NotMeasured => "not measured",
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Figure {
    pub name: String,
    pub zone: Option<String>,
    pub span_mm: Option<f64>,
    pub unit: String,
    pub actual: Option<f64>,
    pub nominal: Option<f64>,
    pub deviation: Option<f64>,
    /// The lowest and the highest deviation that is allowed.
    pub tolerance: Option<[f64; 2]>,
    /// The manual's bound on the actual value.
    pub limit: Option<f64>,
    pub result: Mark,
    pub method: String,
    /// What was not scanned, or how far the figure reaches.
    pub note: String,
}

impl Figure {
    /// A length. It is judged as it is printed.
    pub fn new(
        name: &str,
        method: &str,
        actual: Option<f64>,
        nominal: Option<f64>,
        tolerance: Option<[f64; 2]>,
    ) -> Self {
        let [actual, nominal] = [actual, nominal].map(|value| value.filter(|value| value.is_finite()).map(round));
        let deviation = actual.zip(nominal).map(|(actual, nominal)| round(actual - nominal));
        let result = match (deviation, tolerance) {
            (None, _) => Mark::NotMeasured,
            (Some(_), None) => Mark::NoTolerance,
            (Some(deviation), Some([lower, upper])) if (lower..=upper).contains(&deviation) => Mark::In,
            (Some(_), Some(_)) => Mark::Out,
        };
        let (name, method, unit) = (name.into(), method.into(), "mm".into());
        let note = if actual.is_none() { NOT_SCANNED } else { "" }.into();
        Self { name, unit, actual, nominal, deviation, tolerance, result, method, note, ..Self::default() }
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub fn of_limit(finding: &Finding) -> Self {
        let method = match finding.rule {
            Rule::ChordLoss => "Chord loss: the tip's greatest depth behind the nominal one, normal to the edge.",
            Rule::Nick => "Nick depth: the nose's greatest depth below the trend of the 7 mm of edge to either side.",
            Rule::Thickness(_) => "Least thickness: the thinnest of the zone's sections, gauged every 0.25 mm of edge.",
        };
        let result = match (finding.is_exceeded(), finding.unseen) {
            (true, _) => Mark::Out,
            (false, Some(_)) => Mark::NotMeasured,
            (false, None) => Mark::In,
        };
        let [low, high] = [finding.span.low, finding.span.high].map(|span| round((10.0 * span).round() / 10.0));
        let everywhere = format!("span {low} to {high} mm");
        let unseen = finding.unseen.map(|span| format!("gaps from span {:.1} to {:.1} mm", span.low, span.high));
        Self {
            name: format!("{} {}", if finding.rule.is_least() { "least" } else { "greatest" }, finding.rule),
            zone: Some(finding.zone.map_or(everywhere, ToString::to_string)),
            span_mm: finding.worst.map(|(span, _)| round(span)),
            unit: "mm".into(),
            actual: finding.worst.map(|(_, value)| round(value)),
            limit: Some(finding.limit),
            result,
            method: method.into(),
            note: unseen.unwrap_or_default(),
            ..Self::default()
        }
    }
}
