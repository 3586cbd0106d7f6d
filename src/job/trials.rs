//! The trial cuts that come before a finishing cut.

use recontour_adaption::Measurement;
use recontour_inspection::report::Report;
use recontour_records::State;
use recontour_release::Strategy;

use super::Job;
use super::cell_errors::CellErrors;
use super::executor::Executor;
use super::pass::Pass;
use super::repair::Repair;
use crate::error::JobError;

/// The blade as a cut finds it. Both scans are corrected for what is known of the sensor's errors.
pub struct Scanned {
    pub first: Measurement,
    after_trial: Option<Measurement>,
    /// The pass that would finish the blade from here.
    pub finishing: Pass,
}

impl Scanned {
    pub fn uncut(first: Measurement) -> Self {
        Self { first, after_trial: None, finishing: Pass::First }
    }

    pub fn last(&self) -> &Measurement {
        self.after_trial.as_ref().unwrap_or(&self.first)
    }
}

impl Job<'_> {
    /// Makes a trial cut, and a second if the first has shown too little. `uncorrected` is the first scan as it was
    /// taken. Returns `None` if the executor does not run a trial, but only files it.
    pub(super) fn make_trials(
        &self,
        mut scanned: Scanned,
        uncorrected: &Measurement,
        repair: &mut dyn Repair,
        errors: &mut CellErrors,
        executor: &mut dyn Executor,
        report: &mut Report,
    ) -> Result<Option<Scanned>, JobError> {
        if !errors.knows_views() {
            repair.check_untold_views()?;
        }
        repair.deepen_for_trial();
        for (trial, finishing) in [(Pass::Trial, Pass::AfterTrial), (Pass::SecondTrial, Pass::AfterSecondTrial)] {
            let strategy = match trial {
                Pass::Trial => Some(Strategy::Trial),
                _ => errors.second_trial(self.setup, &repair.operation(scanned.last())),
            };
            let Some(strategy) = strategy else { break };
            let release = self.plan(repair, &scanned, strategy, executor, report)?;
            if !self.cut(trial, &release, executor, report)? {
                return Ok(None);
            }

            // The report has no plan from here, until the next one is verified.
            report.end_trial();
            self.folder.save_report(report)?;
            executor.end_trial(trial)?;
            let taken = executor.scan(finishing)?;

            executor.enter(State::Plan)?;
            errors.learn(&taken, &release)?;
            let first = errors.corrected_uncut(uncorrected)?;
            let after_trial = errors.corrected(taken)?;
            repair.readapt(&first, &after_trial, report)?;
            scanned = Scanned { first, after_trial: Some(after_trial), finishing };
        }
        Ok(Some(scanned))
    }
}
