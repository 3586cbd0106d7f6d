//! How a cut deals with the errors of the machine.

use recontour_adaption::Operation;
use recontour_adaption::operation::TargetSurface;
use recontour_adaption::part::Part;
use recontour_cam::cell_errors::{CutModel, Estimate, Prediction};
use recontour_cam::toolpath::finish::TrialCut;
use recontour_cam::toolpath::refine;
use recontour_cam::{Plan, Setup};
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_refusal::Refusal;
use recontour_refusal::trial::TrialRefusal;

/// A trial cut must go at least this deep somewhere, or a scan could not tell it from the worn surface.
const LEAST_TRIAL_DEPTH_MM: f64 = 0.03;
/// A second trial is compensated, so what it is to take is nearly what it takes.
const LEAST_SECOND_DEPTH_MM: f64 = 0.015;

#[derive(Clone, Copy)]
pub enum Strategy<'a> {
    /// The machine is taken to be exact.
    Blind,
    /// The cut leaves the machine's worst error as stock, so that a scan can show the true error.
    Trial,
    /// The cut is moved against the estimated errors, and leaves as stock what is still uncertain of them. It so reaches
    /// further round the nose than the first trial could.
    SecondTrial { estimate: &'a Estimate, stock_mm: f64 },
    /// The cut is moved against the estimated errors.
    Compensated(&'a Estimate),
}

impl<'a> Strategy<'a> {
    /// Returns the stock that a trial leaves, or `None` for a cut that finishes.
    pub fn trial_stock_mm(self, setup: &Setup) -> Option<f64> {
        match self {
            Self::Trial => Some(setup.machine.accuracy.worst_error_mm),
            Self::SecondTrial { stock_mm, .. } => Some(stock_mm),
            Self::Blind | Self::Compensated(_) => None,
        }
    }

    /// Returns the most stock, in whole micrometres, with which a second trial still has enough to cut.
    pub fn most_second_stock_mm(operation: &Operation) -> f64 {
        (1e3 * (operation.model.stock.deepest() - LEAST_SECOND_DEPTH_MM)).floor() / 1e3
    }

    /// Returns the errors that a compensated cut would meet, and neither posts nor judges it.
    pub fn foresee(self, setup: &Setup, operation: &Operation) -> Option<Prediction> {
        Some(Prediction::of(self.estimate()?, &self.plan(setup, operation, false).1?, operation.model.span_axis))
    }

    fn estimate(self) -> Option<&'a Estimate> {
        match self {
            Self::SecondTrial { estimate, .. } | Self::Compensated(estimate) => Some(estimate),
            Self::Blind | Self::Trial => None,
        }
    }

    fn trial(self, setup: &Setup) -> Option<TrialCut> {
        let Part::Edge(part) = &*setup.part else { return None };
        Some(TrialCut {
            stock_mm: self.trial_stock_mm(setup)?,
            is_first: matches!(self, Self::Trial),
            nose_depth_mm: part.nominal.nose_depth(part.repaired.at(0.5)),
        })
    }

    /// Plans the moves. If they are `refined`, they are lifted wherever the ball would cut too deep.
    pub(crate) fn plan(self, setup: &Setup, operation: &Operation, refined: bool) -> (Plan, Option<CutModel>) {
        let mut plan = Plan::leaving(setup, operation, self.trial(setup));
        if refined {
            let off_mm = setup.cutter.radius() + self.trial_stock_mm(setup).unwrap_or(0.0);
            plan.moves = refine::lifted_off(&plan.moves, &|centre| (operation.model.target_distance)(centre) - off_mm);
        }
        let (TargetSurface::Edge(target), false) = (operation.surface, matches!(self, Self::Blind)) else {
            return (plan, None);
        };
        let mut model = CutModel::new(setup, target, &operation.model.stock, &plan.moves);
        if let Some(estimate) = self.estimate() {
            plan.moves = model.compensate(estimate, &plan.moves);
        }
        (plan, Some(model))
    }

    pub(crate) fn remark(self, setup: &Setup) -> Option<&'static str> {
        let trial = self.trial_stock_mm(setup).map(|_| "TRIAL CUT. IT LEAVES STOCK. SCAN AGAIN IN THE SAME CLAMPING");
        let stock_mm = setup.part.file().repair.rough_stock_mm;
        trial.or(stock_mm.map(|_| "ROUGHING CUT. IT LEAVES STOCK. SCAN AGAIN IN THE SAME CLAMPING"))
    }

    /// Returns the errors that a compensated cut meets. It refuses errors that are too large to compensate, and a trial
    /// cut that would show nothing.
    pub(crate) fn predict(
        self,
        setup: &Setup,
        operation: &Operation,
        model: Option<&CutModel>,
    ) -> Result<Option<Prediction>, Refusal> {
        let deepest_mm = operation.model.stock.deepest();
        let least_mm = if matches!(self, Self::Trial) { LEAST_TRIAL_DEPTH_MM } else { LEAST_SECOND_DEPTH_MM };
        if let Some(stock_mm) = self.trial_stock_mm(setup).filter(|stock_mm| deepest_mm < stock_mm + least_mm) {
            return Err(TrialRefusal::NothingToCut { stock_mm, deepest_mm }.into());
        }
        let Some((estimate, model)) = self.estimate().zip(model) else { return Ok(None) };
        let prediction = Prediction::of(estimate, model, operation.model.span_axis);
        prediction.check(setup.machine.accuracy.max_correction_mm)?;
        Ok(Some(prediction))
    }

    /// Returns how far the ball is expected to be from where a program puts it.
    pub(crate) fn displacement(self, model: Option<&CutModel>, centre: V3, rotary: Rotary) -> V3 {
        self.estimate().zip(model).map_or(V3::zeros(), |(estimate, model)| model.displacement(estimate, centre, rotary))
    }
}
