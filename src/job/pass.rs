//! The passes of a job, and what their files are called.

use recontour_machine::DialectId;

/// A scan, a cut and a rescan. A job has one, or two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    First,
    Corrective,
}

impl Pass {
    pub const ALL: [Self; 2] = [Self::First, Self::Corrective];

    /// How the names of the files of the scan before the cut begin.
    pub fn scan_name(self) -> &'static str {
        match self {
            Self::First => "scan",
            Self::Corrective => "scan2",
        }
    }

    /// The same for the scan after the cut.
    pub fn rescan_name(self) -> &'static str {
        match self {
            Self::First => "rescan",
            Self::Corrective => "rescan2",
        }
    }

    pub fn file_name(self, dialect: DialectId) -> String {
        match self {
            Self::First => dialect.file_name().to_owned(),
            Self::Corrective => dialect.file_name().replace("program", "correction"),
        }
    }
}
