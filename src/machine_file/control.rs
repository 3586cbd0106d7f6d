//! The kinds of control, and what differs between them before any link is opened.

use recontour_hal::{linuxcnc, lsv2};
use recontour_machine::{DialectId, Programs};

#[derive(Clone)]
pub enum ControlConfig {
    Heidenhain(lsv2::Config),
    LinuxCnc(linuxcnc::Config),
}

impl ControlConfig {
    pub fn scan_dialect(&self) -> DialectId {
        match self {
            Self::Heidenhain(_) => DialectId::Klartext,
            Self::LinuxCnc(_) => DialectId::LinuxCncJoints,
        }
    }

    pub fn finishing_dialects(&self) -> &'static [DialectId] {
        match self {
            Self::Heidenhain(_) => &[DialectId::Klartext],
            Self::LinuxCnc(_) => &[DialectId::LinuxCnc, DialectId::LinuxCncJoints],
        }
    }

    /// Tells whether a resident master program, which a person starts, calls the other programs. If not, `recontour`
    /// starts each program itself.
    pub fn has_master_program(&self) -> bool {
        match self {
            Self::Heidenhain(_) => true,
            Self::LinuxCnc(_) => false,
        }
    }

    /// Where a program of this name lies on the control.
    pub fn program_path(&self, programs: &Programs, name: &str) -> String {
        match self {
            Self::Heidenhain(_) => programs.path(name),
            Self::LinuxCnc(_) => format!("{}.ngc", name.to_lowercase()),
        }
    }

    /// What the scan program is called in a job's folder.
    pub fn scan_file_name(&self) -> &'static str {
        match self {
            Self::Heidenhain(_) => "scan.h",
            Self::LinuxCnc(_) => "scan.ngc",
        }
    }

    /// Tells the operator what must hold of the datum that stands for the table's centre.
    pub fn datum_rule(&self, programs: &Programs, [x, y, z]: [f64; 3]) -> String {
        let centre = format!("the table's centre: X{x:+.4} Y{y:+.4} Z{z:+.4}");
        match self {
            Self::Heidenhain(_) => format!(
                "with preset row {} active, the table level and no tool, the REF position less the actual position must \
                 be {centre}; do not enter that in the row, which may itself count from the table's centre",
                programs.preset
            ),
            Self::LinuxCnc(_) => format!("G{} of the control must hold {centre}", programs.work_offset),
        }
    }
}
