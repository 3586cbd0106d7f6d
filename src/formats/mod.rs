//! Readers and writers for clouds and nominal models.

pub mod cloud;
pub mod clsf;
pub mod heading;
mod keyence;
pub mod meshed;
pub mod nc;
pub mod number;
pub mod ply;
pub mod sections;
pub mod settings;
pub mod stl;
mod table;
pub mod text;

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

/// The largest model, scan or recording that is read.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// No coordinate of a blade, in any unit, comes near this.
const MAX_COORDINATE: f64 = 1e7;

/// What is wrong inside a file, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{}{cause}; {remedy}", place.as_ref().map_or(String::new(), |place| format!("{place}: ")))]
pub struct Flaw {
    place: Option<String>,
    cause: String,
    remedy: String,
}

impl Flaw {
    pub fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self { place: None, cause: cause.to_string(), remedy: remedy.to_string() }
    }

    pub fn at(self, place: impl Display) -> Self {
        Self { place: Some(place.to_string()), ..self }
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
    flaw: Flaw,
}

/// Reads a whole file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error: std::io::Error| Flaw::new(error, "check the path and its permissions").in_file(path);
    let too_large = || Flaw::new(format!("it is larger than {} MiB", limit >> 20), "crop or thin it").in_file(path);
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The lower-case extension, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map_or(String::new(), |extension| extension.to_string_lossy().to_lowercase())
}

fn plausible(point: &crate::geometry::V3) -> bool {
    point.iter().all(|coordinate| coordinate.abs() < MAX_COORDINATE)
}
