//! What a job knows of the errors of its mill and its sensor, as it goes from cut to cut.

use recontour_adaption::Measurement;
use recontour_adaption::part::Part;
use recontour_adaption::part::nominal::Nominal;
use recontour_cam::Setup;
use recontour_cam::cell_errors::Estimate;
use recontour_inspection::report::Report;
use recontour_refusal::Refusal;
use recontour_release::{Release, Strategy};

/// Without `trial_cut`, the cell is taken to be exact: scans stay as they are, and cuts are blind.
pub struct CellErrors<'a> {
    known: Option<(&'a Nominal, Estimate)>,
    drift_mm: f64,
}

impl<'a> CellErrors<'a> {
    /// Starts from the blade's first scan.
    pub fn new(setup: &'a Setup, scan: &Measurement, report: &mut Report) -> Result<Self, Refusal> {
        let drift_mm = setup.machine.accuracy.drift_mm;
        let nominal = match &*setup.part {
            Part::Edge(part) if part.file.cutting.trial_cut => &part.nominal,
            _ => return Ok(Self { known: None, drift_mm }),
        };
        let prior = Estimate::prior(setup, nominal, scan);
        if !prior.knows_views() {
            report.warn(
                "the scan does not tell from where each point was seen, so the sensor's errors are taken for the \
                 mill's; give a recording, or the eight columns with this machine's angles"
                    .into(),
            );
        }
        Ok(Self { known: Some((nominal, prior.updated(nominal, scan, None)?)), drift_mm })
    }

    pub fn needs_trial(&self) -> bool {
        self.known.is_some()
    }

    /// Returns how to plan a cut that finishes the blade.
    pub fn strategy(&self) -> Strategy<'_> {
        self.known.as_ref().map_or(Strategy::Blind, |(_, estimate)| Strategy::Compensated(estimate))
    }

    /// Takes the sensor's errors out of a scan, as far as they are known.
    pub fn corrected(&self, scan: Measurement) -> Result<Measurement, Refusal> {
        match &self.known {
            Some((nominal, estimate)) => estimate.corrected(nominal, &scan),
            None => Ok(scan),
        }
    }

    /// Learns from a scan of the surface that `cut` has made. The machine may then drift before its next cut.
    pub fn learn(&mut self, scan: &Measurement, cut: &Release) -> Result<(), Refusal> {
        if let Some((nominal, estimate)) = &mut self.known {
            *estimate = estimate.updated(nominal, scan, cut.model())?.drifted(self.drift_mm);
        }
        Ok(())
    }
}
