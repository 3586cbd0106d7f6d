//! One machine, without the settings of its drivers.

use crate::sensor::{Encoder, Mounting, References, ScanSettings};
use crate::{Chain, DialectId, Programs, Speeds, Spindle, TableSettings, Travel};

#[derive(Clone, Debug)]
pub struct Machine {
    /// With the signs of the machine's own control.
    pub kinematics: Chain,
    pub travel: Travel,
    pub speeds: Speeds,
    pub spindle: Spindle,
    pub table: TableSettings,
    pub programs: Programs,
    /// The dialect in which the machine's own control runs its scans.
    pub scan_dialect: DialectId,
    pub mounting: Mounting,
    pub references: References,
    pub scan: ScanSettings,
    /// The sensor's heights are accurate within this distance of its reference distance.
    pub band_mm: f64,
    /// Given if it triggers the sensor.
    pub encoder: Option<Encoder>,
    /// Added to the positions that are reported, to give machine coordinates.
    pub position_offset_mm: [f64; 3],
    /// A scan dwells this much longer at its first start reference, for a service that it starts to get ready.
    pub start_dwell_s: f64,
}

impl Machine {
    /// The chain with the signs of a dialect's control. On a machine whose own control is no LinuxCNC, G-code for
    /// LinuxCNC gets the signs of `xyzac-trt-kins`.
    pub fn chain_for(&self, dialect: DialectId) -> Chain {
        if dialect.is_linuxcnc() && !self.scan_dialect.is_linuxcnc() {
            Chain { a_reversed: true, c_reversed: true, ..self.kinematics }
        } else {
            self.kinematics
        }
    }
}
