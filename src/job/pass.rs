//! The passes of a job, and what their files are called.

use recontour_machine::DialectId;

/// One round of scan, cut and rescan. A job has either a first pass, or a trial and the pass after it. A corrective one
/// may follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    First,
    Trial,
    AfterTrial,
    Corrective,
}

impl Pass {
    pub const ALL: [Self; 4] = [Self::First, Self::Trial, Self::AfterTrial, Self::Corrective];

    /// Returns the stem of the file names of the scan before the cut.
    pub fn scan_name(self) -> &'static str {
        match self {
            Self::First | Self::Trial => "scan",
            Self::AfterTrial => "trial",
            Self::Corrective => "scan2",
        }
    }

    /// Returns the stem of the file names of the scan after the cut. After a trial there is one only if the control
    /// makes it unasked.
    pub fn rescan_name(self) -> &'static str {
        match self {
            Self::First | Self::AfterTrial => "rescan",
            Self::Trial => "trial-rescan",
            Self::Corrective => "rescan2",
        }
    }

    /// Returns the stem of the file names of the scan that measures the cut.
    pub fn measuring_name(self) -> &'static str {
        if self == Self::Trial { Self::AfterTrial.scan_name() } else { self.rescan_name() }
    }

    pub fn file_name(self, dialect: DialectId) -> String {
        let stem = match self {
            Self::First | Self::AfterTrial => "program",
            Self::Trial => "trial",
            Self::Corrective => "correction",
        };
        dialect.file_name().replace("program", stem)
    }
}
