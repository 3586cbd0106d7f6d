//! The faults that are specific to LinuxCNC.

use std::io;

use super::files::MAX_FILE_SIZE;

/// A fault that LinuxCNC reported, or that was found in a setting or request before it was sent.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The settings cannot work.
    #[error("{0}; correct the machine file")]
    Setting(&'static str),
    /// The password in the named setting is wrong.
    #[error("the password was refused; set `{0}` to the one that linuxcncrsh was started with")]
    Password(&'static str),
    /// The joints are not three in millimetres and two in degrees.
    #[error("X, Y, Z, A and C have the units {0}, not MM MM MM DEG DEG; check `joints`, and use a metric machine")]
    Units(String),
    /// The emergency stop is active.
    #[error("the machine is in emergency stop; release it at the machine, then switch the machine on")]
    EmergencyStop,
    /// The drives are off.
    #[error("the machine is switched off; switch it on at the machine")]
    MachineOff,
    /// The named axis is not homed, so its position means nothing yet.
    #[error("axis {0} is not homed; home it at the machine")]
    NotHomed(char),
    /// A program is running or paused.
    #[error("a program is running or paused; wait for its end, or abort it")]
    Busy,
    /// Another client has taken command. Only one client at a time may give commands.
    #[error("another client has taken over command; close it, then try again")]
    TakenOver,
    /// The program that would run is not one that this connection opened.
    #[error("the open program, if any, was not opened through this connection; open the program first")]
    NotOpen,
    /// LinuxCNC refused a request, or took it and then reported errors.
    #[error("`{request}` failed ({}); remove the cause, then try again", reasons(.errors))]
    Refused {
        /// The request's first words.
        request: String,
        /// LinuxCNC's messages.
        errors: Vec<String>,
    },
    /// The path could leave the directory, or be misread by linuxcncrsh.
    #[error(
        "{0:?} is not a path for LinuxCNC; write it like blade/finish.ngc, with names of letters, digits, \
         `.`, `_` or `-` that do not begin with `.`, and at most 243 characters with the directory"
    )]
    BadPath(String),
    /// A file operation in the shared directory failed.
    #[error("cannot use {path} ({cause}); check that `directory` is mounted and writable, and has space")]
    File {
        /// The file or directory, within `directory`.
        path: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file is too large.
    #[error("{0} is larger than {limit} MiB; split the program", limit = MAX_FILE_SIZE >> 20)]
    TooLarge(String),
    /// The stored copy is not what was written.
    #[error("{0} reads back differently; do not run it, and upload it again")]
    ReadBackDiffers(String),
}

impl Fault {
    pub(crate) fn is_transient(&self) -> bool {
        false
    }
}

fn reasons(errors: &[String]) -> String {
    if errors.is_empty() { "no reason given".into() } else { errors.join("; ") }
}
