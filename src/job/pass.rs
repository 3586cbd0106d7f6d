//! The passes of a job, and what their files are called.

use recontour_machine::DialectId;

/// One round of scan, cut and rescan. A job has three at most: up to two trials, the pass that finishes, and a
/// corrective one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    First,
    Trial,
    AfterTrial,
    SecondTrial,
    AfterSecondTrial,
    Corrective,
}

impl Pass {
    pub const ALL: [Self; 6] =
        [Self::First, Self::Trial, Self::AfterTrial, Self::SecondTrial, Self::AfterSecondTrial, Self::Corrective];

    /// For a trial, returns the finishing pass that may follow it.
    pub fn after_trial(self) -> Option<Self> {
        match self {
            Self::Trial => Some(Self::AfterTrial),
            Self::SecondTrial => Some(Self::AfterSecondTrial),
            _ => None,
        }
    }

    /// Returns the stem of the file names of the scan before the cut.
    pub fn scan_name(self) -> &'static str {
        match self {
            Self::First | Self::Trial => "scan",
            Self::AfterTrial | Self::SecondTrial => "trial",
            Self::AfterSecondTrial => "trial2",
            Self::Corrective => "scan2",
        }
    }

    /// Returns the stem of the file names of the scan after the cut. After a trial there is one only if the control
    /// makes it unasked.
    pub fn rescan_name(self) -> &'static str {
        match self {
            Self::First | Self::AfterTrial | Self::AfterSecondTrial => "rescan",
            Self::Trial => "trial-rescan",
            Self::SecondTrial => "trial2-rescan",
            Self::Corrective => "rescan2",
        }
    }

    /// Returns the stem of the file names of the scan that measures the cut.
    pub fn measuring_name(self) -> &'static str {
        self.after_trial().map_or(self.rescan_name(), Self::scan_name)
    }

    pub fn file_name(self, dialect: DialectId) -> String {
        let stem = match self {
            Self::First | Self::AfterTrial | Self::AfterSecondTrial => "program",
            Self::Trial => "trial",
            Self::SecondTrial => "trial2",
            Self::Corrective => "correction",
        };
        dialect.file_name().replace("program", stem)
    }
}
