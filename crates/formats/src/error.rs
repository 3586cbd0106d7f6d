//! What is wrong with a file, where, and what to do about it.

use std::fmt::Display;
use std::path::Path;

/// What is wrong inside a file, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{}{cause}; {remedy}", place.as_ref().map_or(String::new(), |place| format!("{place}: ")))]
pub struct ParseError {
    place: Option<String>,
    cause: String,
    remedy: String,
}

impl ParseError {
    pub fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self { place: None, cause: cause.to_string(), remedy: remedy.to_string() }
    }

    /// Creates the error for a file whose format is newer than this release can read.
    pub fn newer(format: impl Display, newest: impl Display) -> Self {
        Self::new(format_args!("it has format {format}, and {newest} is the newest known"), "upgrade recontour")
    }

    pub fn at(self, place: impl Display) -> Self {
        Self { place: Some(place.to_string()), ..self }
    }

    /// Names what the place is part of.
    pub fn within(self, whole: impl Display) -> Self {
        let place = self.place.as_ref().map_or(whole.to_string(), |place| format!("{whole}: {place}"));
        self.at(place)
    }

    pub fn on_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }

    pub fn in_file(self, file: &Path) -> InputError {
        InputError { file: file.display().to_string(), flaw: self }
    }
}

/// A file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {flaw}")]
pub struct InputError {
    file: String,
    flaw: ParseError,
}
