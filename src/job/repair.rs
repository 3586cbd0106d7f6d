//! What differs between the kinds of repair, once a blade has been measured.

use recontour_adaption::{Measurement, Operation};
use recontour_inspection::report::Report;
use recontour_refusal::Refusal;

/// Two scans of one blade in one clamping lie no further apart.
const SAME_BLADE_MM: f64 = 0.015;

/// One blade's repair. Its target never changes; a corrective pass only has another stock.
pub trait Repair {
    fn operation(&self) -> Operation<'_>;

    /// Enters the blade as `scan` shows it, and the plan if its programs were released.
    fn describe_plan(&self, _scan: &Measurement, _is_released: bool, _report: &mut Report) {}

    /// Enters the rescan in the report, with `after` if that can be measured.
    fn describe_cut(&mut self, rescan: &Measurement, report: &mut Report) -> Result<(), Refusal>;

    /// Takes what a new scan of the cut blade shows as the stock.
    fn restock(&mut self, scan: &Measurement, report: &mut Report) -> Result<(), Refusal>;
}

/// Refuses a scan that lies so far from the last one that the blade was clamped anew, or is another.
pub fn check_same_clamping(apart_mm: f64) -> Result<(), Refusal> {
    if apart_mm > SAME_BLADE_MM { Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE_MM }) } else { Ok(()) }
}
