//! The test blades, set up on the simulated cell's machine.

use recontour_adaption::part::Part;
use recontour_machine::Machine;

use crate::Setup;

impl Setup {
    pub fn simulated(part: impl Into<Part>) -> Self {
        Self::new(Machine::simulated(&[]), part.into())
    }
}
