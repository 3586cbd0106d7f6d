//! Why the server cannot start, or a user cannot be stored.

use std::fmt::Display;
use std::path::Path;

/// An error in starting the server or storing a user. Its message names the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    bad_input: bool,
}

impl Error {
    /// Whether a setting, a file or an argument is at fault, and not the system.
    pub fn is_bad_input(&self) -> bool {
        self.bad_input
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: true }
    }

    pub(crate) fn file(path: &Path, cause: impl Display, remedy: &str) -> Self {
        Self::input(format!("{}: {cause}; {remedy}", path.display()))
    }

    pub(crate) fn system(message: impl Into<String>) -> Self {
        Self { message: message.into(), bad_input: false }
    }
}
