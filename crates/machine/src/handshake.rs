//! The two words by which `recontour` and the programs on a Sinumerik or a Fanuc talk to each other.
//!
//! `recontour` writes the *order*, and programs write the *report*. A master program waits for an order, and calls the
//! program that it names. Each delivery has a new *ticket*, which is both in the order and in the delivered program. So
//! an older copy of that program finds that the order is not for it, and raises an alarm before it moves.

use std::ops::RangeInclusive;

use crate::{DialectId, Programs};

/// The orders that call no program.
pub const WAIT: u16 = 0;
pub const END: u16 = 1;
/// The master's report from its start until its first call. A called program reports its order while it runs, and its
/// ticket once it has run to its end.
pub const MASTER_STARTED: u16 = 1;
pub const TICKETS: RangeInclusive<u16> = 10..=9999;

/// The programs that the master calls. Each one's orders are its number plus a ticket.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Called {
    Scan = 10_000,
    Cut = 20_000,
}

/// The order to run one delivery of a program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    pub called: Called,
    pub ticket: u16,
}

impl Order {
    pub fn word(self) -> u16 {
        self.called as u16 + self.ticket
    }
}

impl Called {
    /// Returns the program that a report shows to be running.
    pub fn of_report(report: u16) -> Option<Self> {
        [Self::Cut, Self::Scan].into_iter().find(|&called| report >= called as u16)
    }
}

/// Returns the ticket after `last`, which may be any number.
pub fn ticket_after(last: u64) -> u16 {
    let (&first, &most) = (TICKETS.start(), TICKETS.end());
    let next = last.wrapping_add(1) % u64::from(most + 1);
    (next as u16).max(first)
}

/// The files in the control's folder.
#[derive(Clone, Copy, PartialEq)]
pub enum File {
    Called(Called),
    Master,
    /// A program that makes no move, with which the folder is tried.
    Trial,
}

impl File {
    /// A Fanuc's files are numbered from `fanuc_number` on.
    pub fn fanuc_number(self, programs: &Programs) -> u16 {
        programs.fanuc_number
            + match self {
                Self::Called(Called::Cut) => 0,
                Self::Called(Called::Scan) => 1,
                Self::Master => 2,
                Self::Trial => 3,
            }
    }

    pub fn name(self, dialect: DialectId, programs: &Programs) -> String {
        match self {
            _ if dialect == DialectId::Fanuc => format!("O{:04}", self.fanuc_number(programs)),
            Self::Called(Called::Cut) => "RC_CUT.SPF".into(),
            Self::Called(Called::Scan) => "RC_SCAN.SPF".into(),
            Self::Master => "RC_MASTER.MPF".into(),
            Self::Trial => "RC_TRIAL.SPF".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tickets_count_on_and_wrap_within_their_range() {
        assert_eq!([0, 10, 9998, 9999, u64::MAX].map(ticket_after), [10, 11, 9999, 10, 10]);
    }
}
