//! The ways in which a command can fail.

use std::path::PathBuf;

use recontour_acquisition::error::AcquireError;
use recontour_acquisition::gaps::Gap;
use recontour_formats::InputError;
use recontour_refusal::Refusal;

/// Why a job ended without a repaired blade or a released program.
#[derive(Debug, thiserror::Error)]
pub enum JobError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}")]
    Usage(String),
    #[error("refused: {0}")]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Device(#[from] recontour_hal::Error),
    #[error(transparent)]
    Acquire(#[from] AcquireError),
    #[error(transparent)]
    Gap(#[from] Gap),
    #[error("{}: {source}; check the folder's permissions and free space", path.display())]
    Output { path: PathBuf, source: std::io::Error },
    /// The job was aborted by a person, or by the service as it stopped.
    #[error("aborted: {note}")]
    Aborted { by: Option<String>, note: String },
    /// The machine, its operator or the system did not do what the cycle needs.
    #[error("{0}")]
    Cell(String),
}
