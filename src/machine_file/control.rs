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

    /// Returns the operator's name for the datum that holds the table's centre: a preset row or a work offset.
    pub fn table_datum_name(&self, programs: &Programs) -> String {
        match self {
            Self::Heidenhain(_) => format!("preset row {}", programs.preset),
            Self::LinuxCnc(_) => format!("G{}", programs.work_offset),
        }
    }
}
