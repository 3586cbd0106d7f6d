//! What differs between the kinds of repair, once a blade has been measured.

use recontour_adaption::{Measurement, Operation};
use recontour_inspection::report::Report;
use recontour_refusal::Refusal;

/// The most by which two scans of one blade in one clamping may differ.
const SAME_BLADE_MM: f64 = 0.015;

/// One blade's repair. Only a trial cut changes its target: a corrective pass starts from a different stock.
pub trait Repair {
    /// Returns the cut that is to be made, among all else that `scan` shows. That is the scan which gave the stock.
    fn operation(&self, scan: &Measurement) -> Operation<'_>;

    /// Enters the blade in the report as `scan` shows it. The plan is entered too if its programs were released.
    fn describe_plan(&self, _scan: &Measurement, _is_released: bool, _report: &mut Report) {}

    /// Enters the rescan in the report. It sets the report's `after` if the cut can be measured.
    fn describe_cut(&mut self, rescan: &Measurement, report: &mut Report) -> Result<(), Refusal>;

    /// Replaces the stock by what a new scan of the cut blade shows.
    fn restock(&mut self, scan: &Measurement, report: &mut Report) -> Result<(), Refusal>;

    /// Refuses a trial cut after a scan that does not tell its views, if one of them lies too far aside.
    fn check_untold_views(&self) -> Result<(), Refusal> {
        Ok(())
    }

    /// Lays the target deeper, if a trial cut would otherwise find too little material.
    fn deepen_for_trial(&mut self) {}

    /// Adapts the target to what a trial cut has left. `first` is the scan from before that cut. Both scans have been
    /// corrected for the same errors of the sensor.
    fn readapt(&mut self, _first: &Measurement, scan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        self.restock(scan, report)
    }
}

/// Refuses a scan that lies so far from the previous one that the blade must have been clamped anew or exchanged.
pub fn check_same_clamping(apart_mm: f64) -> Result<(), Refusal> {
    if apart_mm > SAME_BLADE_MM { Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE_MM }) } else { Ok(()) }
}
