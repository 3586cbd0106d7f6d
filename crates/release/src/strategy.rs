//! How a cut deals with the errors of the machine.

use recontour_adaption::Operation;
use recontour_adaption::operation::TargetSurface;
use recontour_cam::cell_errors::{CutModel, Estimate, Prediction};
use recontour_cam::{Plan, Setup};
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_refusal::Refusal;
use recontour_refusal::trial::TrialRefusal;

/// A trial cut must go at least this deep somewhere, or a scan could not tell it from the worn surface.
const LEAST_TRIAL_DEPTH_MM: f64 = 0.03;

#[derive(Clone, Copy)]
pub enum Strategy<'a> {
    /// The machine is taken to be exact.
    Blind,
    /// The cut leaves the machine's worst error as stock, so that a scan can show the true error.
    Trial,
    /// The cut is moved against the estimated errors.
    Compensated(&'a Estimate),
}

impl Strategy<'_> {
    pub(crate) fn plan(self, setup: &Setup, operation: &Operation) -> (Plan, Option<CutModel>) {
        let trial_stock_mm = matches!(self, Self::Trial).then_some(setup.machine.accuracy.worst_error_mm);
        let mut plan = Plan::leaving(setup, operation, trial_stock_mm);
        let (TargetSurface::Edge(target), Self::Trial | Self::Compensated(_)) = (operation.surface, self) else {
            return (plan, None);
        };
        let mut model = CutModel::new(setup, target, &operation.model.stock, &plan.moves);
        if let Self::Compensated(estimate) = self {
            plan.moves = model.compensate(estimate, &plan.moves);
        }
        (plan, Some(model))
    }

    pub(crate) fn remark(self) -> Option<&'static str> {
        matches!(self, Self::Trial).then_some("TRIAL CUT. IT LEAVES STOCK. SCAN AGAIN IN THE SAME CLAMPING")
    }

    /// Returns the errors that a compensated cut meets. It refuses errors that are too large to compensate, and a trial
    /// cut that would show nothing.
    pub(crate) fn predict(
        self,
        setup: &Setup,
        operation: &Operation,
        model: Option<&CutModel>,
    ) -> Result<Option<Prediction>, Refusal> {
        let accuracy = setup.machine.accuracy;
        let deepest_mm = operation.model.stock.deepest();
        match (self, model) {
            (Self::Trial, _) if deepest_mm < accuracy.worst_error_mm + LEAST_TRIAL_DEPTH_MM => {
                Err(TrialRefusal::NothingToCut { stock_mm: accuracy.worst_error_mm, deepest_mm }.into())
            }
            (Self::Compensated(estimate), Some(model)) => {
                let prediction = Prediction::of(estimate, model, operation.model.span_axis);
                prediction.check(accuracy.max_correction_mm)?;
                Ok(Some(prediction))
            }
            _ => Ok(None),
        }
    }

    /// Returns how far the ball is expected to be from where a program puts it.
    pub(crate) fn displacement(self, model: Option<&CutModel>, centre: V3, rotary: Rotary) -> V3 {
        match (self, model) {
            (Self::Compensated(estimate), Some(model)) => model.displacement(estimate, centre, rotary),
            _ => V3::zeros(),
        }
    }
}
