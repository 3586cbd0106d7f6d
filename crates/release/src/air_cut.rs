//! The air cut, which makes a repair's moves a little off the blade, to try a machine out.

use recontour_adaption::Operation;
use recontour_cam::{Plan, Setup, post};
use recontour_machine::DialectId;
use recontour_refusal::Refusal;
use recontour_verify::Verifier;

use crate::finishing::read_own;

/// Programs that are verified to touch nothing. Their guards ask for the true tool, so no table must be falsified.
pub struct AirCut {
    pub programs: Vec<(DialectId, String)>,
    /// The least distance between the tool and the blade.
    pub gap_mm: f64,
}

impl AirCut {
    /// Plans the operation, with the tool drawn back along its axis by `lift_mm`.
    pub fn plan(setup: &Setup, operation: &Operation, lift_mm: f64) -> Result<Self, Refusal> {
        let setup = &Setup { remark: Some("AIR CUT. THE TOOL STAYS OFF THE BLADE"), ..setup.clone() };
        let moves = Plan::new(setup, operation).lifted(setup, lift_mm).moves;
        let verifier = Verifier::new(setup.sheet(), &operation.model);
        let mut air_cut = Self { programs: Vec::new(), gap_mm: f64::INFINITY };
        for dialect in setup.machine.programs.dialects() {
            let text = post::dialect(dialect).finishing(setup, &moves);
            air_cut.gap_mm = air_cut.gap_mm.min(verifier.prove_air_cut(read_own(&verifier, dialect, &text)?)?);
            air_cut.programs.push((dialect, text));
        }
        Ok(air_cut)
    }
}
