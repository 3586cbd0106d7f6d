//! The passes of a job, and what their files are called.

use recontour_machine::DialectId;

/// One round of scan, cut and rescan. A job has a first pass, and may have a corrective one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    First,
    Corrective,
}

impl Pass {
    pub const ALL: [Self; 2] = [Self::First, Self::Corrective];

    /// Returns the stem of the file names of the scan before the cut.
    pub fn scan_name(self) -> &'static str {
        match self {
            Self::First => "scan",
            Self::Corrective => "scan2",
        }
    }

    /// Returns the stem of the file names of the scan after the cut.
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
