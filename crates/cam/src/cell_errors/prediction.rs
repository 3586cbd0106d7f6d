//! The errors that one cut would meet, and how well they are known.

use nalgebra::DVector;
use recontour_formats::number::rounded;
use recontour_geometry::V3;
use recontour_refusal::trial::TrialRefusal;
use serde::{Deserialize, Serialize};

use super::cut_model::CutModel;
use super::estimate::Estimate;
use super::mill;

/// A place counts as cut if the ball comes this near to the material.
const NEAR_MM: f64 = 0.005;
/// The ranges of the target's `t` over which the errors on the two flanks and at the apex are averaged.
const FLANKS_T: [std::ops::Range<f64>; 2] = [0.0..0.3, 0.7..1.0];
const APEX_T: std::ops::Range<f64> = 0.45..0.55;

/// A value with its uncertainty at 95 %.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Measured {
    pub mm: f64,
    pub uncertainty_mm: f64,
}

/// Each error is the material that the cut would leave without compensation. It is negative for too deep a cut.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Prediction {
    pub apex: Measured,
    /// The mean errors on the `−y` flank and on the `+y` flank.
    pub flanks: [Measured; 2],
    /// The part of the error that is due to bending, where that is greatest.
    pub bending: Measured,
    pub greatest_mm: f64,
    pub greatest_at_span_mm: f64,
    /// How far the compensated cut may lie from its target, at 95 % and at the worst place.
    pub uncertainty_mm: f64,
    /// The same for the nose alone.
    pub nose_uncertainty_mm: f64,
}

impl Prediction {
    pub fn of(estimate: &Estimate, cut: &CutModel, span_axis: V3) -> Self {
        let machined = cut.machined(&estimate.mill_weights());
        let mut prediction = Self::default();
        let mut rows: Vec<(f64, DVector<f64>)> = Vec::new();
        for place in &estimate.places {
            let foot = cut.foot(place.point);
            let Some(spot) = machined.at(foot).filter(|spot| spot.cut_mm < spot.stock_mm + NEAR_MM) else { continue };
            let mut row = place.row.clone();
            row.fixed_rows_mut::<{ mill::TERMS }>(0).copy_from(&spot.influence);
            let error = measure(estimate, &row);
            if error.mm.abs() > prediction.greatest_mm.abs() {
                prediction.greatest_mm = error.mm;
                prediction.greatest_at_span_mm = rounded(place.point.dot(&span_axis.abs()));
            }
            prediction.uncertainty_mm = prediction.uncertainty_mm.max(error.uncertainty_mm);
            if place.is_on_nose {
                prediction.nose_uncertainty_mm = prediction.nose_uncertainty_mm.max(error.uncertainty_mm);
            }

            let of_load =
                |term: usize, _| if (mill::FIRST_LOAD_TERM..mill::TERMS).contains(&term) { row[term] } else { 0.0 };
            let bending = measure(estimate, &DVector::from_fn(row.len(), of_load));
            if bending.mm.abs() > prediction.bending.mm.abs() {
                prediction.bending = bending;
            }
            rows.push((foot.t, row));
        }
        let mean = |range: std::ops::Range<f64>| {
            let inside: Vec<_> = rows.iter().filter(|(t, _)| range.contains(t)).map(|(_, row)| row.clone()).collect();
            let count = inside.len() as f64;
            inside.into_iter().reduce(|a, b| a + b).map(|sum| measure(estimate, &(sum / count))).unwrap_or_default()
        };
        Self { apex: mean(APEX_T), flanks: FLANKS_T.map(mean), ..prediction }
    }

    /// Refuses errors that are so large that the machine needs attention.
    pub fn check(&self, limit_mm: f64) -> Result<(), TrialRefusal> {
        if self.greatest_mm.abs() <= limit_mm {
            return Ok(());
        }
        Err(TrialRefusal::TooLarge { span_mm: self.greatest_at_span_mm, error_mm: self.greatest_mm.abs(), limit_mm })
    }
}

fn measure(estimate: &Estimate, row: &DVector<f64>) -> Measured {
    let (mm, uncertainty_mm) = estimate.evaluate(row);
    Measured { mm: rounded(mm), uncertainty_mm: rounded(uncertainty_mm) }
}
