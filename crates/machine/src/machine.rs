//! One machine, without the settings of its drivers.

use crate::sensor::{Encoder, Mounting, References, ScanSettings};
use crate::{Chain, DialectId, Programs, Speeds, Spindle, TableSettings, Travel};

#[derive(Clone, Debug)]
pub struct Machine {
    /// The kinematic chain, with the axis signs of the machine's own control.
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
    /// The axis encoder that triggers the sensor, if there is one.
    pub encoder: Option<Encoder>,
    /// The offset that is added to reported axis positions to give machine coordinates.
    pub position_offset_mm: [f64; 3],
    /// An extra dwell at the scan's first start reference. It gives a service that the scan starts the time to get
    /// ready.
    pub start_dwell_s: f64,
}

impl Machine {
    /// Returns the kinematic chain with the axis signs that a dialect's control expects. If the machine's own control
    /// is not LinuxCNC, G-code for LinuxCNC gets the signs of `xyzac-trt-kins`.
    pub fn chain_for(&self, dialect: DialectId) -> Chain {
        if dialect.is_linuxcnc() && !self.scan_dialect.is_linuxcnc() {
            Chain { a_reversed: true, c_reversed: true, ..self.kinematics }
        } else {
            self.kinematics
        }
    }
}
