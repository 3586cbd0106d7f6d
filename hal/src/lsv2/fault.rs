//! The faults that are specific to a Heidenhain control.

use super::Operand;
use super::files::MAX_FILE_SIZE;
use super::telegram::Refusal;

/// A fault that a Heidenhain control reported, or that was found in a setting or request before it was sent.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// The control refused a request or aborted a transfer.
    #[error("the control refused to {action}, {refusal}")]
    Refused {
        /// What the control was asked to do.
        action: String,
        /// The control's reason for refusing.
        refusal: Refusal,
    },
    /// The machine lacks one of the five axes that are asked for.
    #[error(
        "the control reports no axis {axis}, only {reported:?}; a five-axis machine is needed, with the letters that [kinematics] gives"
    )]
    MissingAxis {
        /// The axis that is needed.
        axis: &'static str,
        /// The axes that the control reports.
        reported: Vec<String>,
    },
    /// Positions are not in millimetres.
    #[error(
        "the control flags its positions as inches; switch its display to millimetres in the MOD dialog, \
         or if it shows millimetres already, set `flag_means_inches = false`"
    )]
    Inches,
    /// A setting is out of range.
    #[error("{0}; correct the machine file")]
    Setting(&'static str),
    /// The oscilloscope has no channel of this name.
    #[error("the oscilloscope has no channel {channel:?}; set `scope.channel` to the actual position in {offered:?}")]
    MissingChannel {
        /// The name that was looked for.
        channel: String,
        /// The channels that have a signal per axis.
        offered: Vec<String>,
    },
    /// The channel is not sampled as often as asked, so its samples would be given wrong times.
    #[error("the oscilloscope samples this channel every {0} µs at best; raise `scope.interval_us`")]
    ScopeTooFast(u16),
    /// The oscilloscope's blocks do not follow each other.
    #[error(
        "the oscilloscope went on at sample {found}, not {expected}; connect again, and if that \
         happens at every block, change `scope.counts_blocks`"
    )]
    ScopeGap {
        /// The number of the sample that was due.
        expected: u32,
        /// The number of the sample that came.
        found: u32,
    },
    /// The oscilloscope's buffer ran over.
    #[error(
        "the oscilloscope's samples were not fetched in time; relieve this computer or the network, then connect again"
    )]
    ScopeOverrun,
    /// The operand lies outside the PLC's memory.
    #[error("the PLC has no operand {operand:?}, since that area has {size} bytes; check the number")]
    NoOperand {
        /// The operand.
        operand: Operand,
        /// The size of the operand's memory area, in bytes.
        size: u32,
    },
    /// The control would not take this path.
    #[error(
        "{0:?} is not a path for the control; write it like TNC:\\BLADE\\FINISH.H, with names of up to \
         25 letters, digits, `.`, `_` or `-`, and at most 82 characters in all"
    )]
    BadPath(String),
    /// The file is too large.
    #[error("{0} is larger than {limit} MiB; split the program", limit = MAX_FILE_SIZE >> 20)]
    TooLarge(String),
    /// The control's copy is not what was sent.
    #[error(
        "{path} reads back differently from byte {offset} on ({sent} bytes sent, {read} read); \
         do not run it, and upload it again"
    )]
    ReadBackDiffers {
        /// The file.
        path: String,
        /// The first byte that differs.
        offset: usize,
        /// The size sent.
        sent: usize,
        /// The size read back.
        read: usize,
    },
}

impl Fault {
    pub(crate) fn is_transient(&self) -> bool {
        match self {
            Self::Refused { refusal, .. } => refusal.is_passing(),
            Self::ScopeGap { .. } | Self::ScopeOverrun => true,
            _ => false,
        }
    }
}
