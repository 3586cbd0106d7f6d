//! A blade's way through the cell: planning from a scan, and the live cycle around it.

mod ahead;
pub mod cloud;
pub mod cycle;
pub mod doctor;
pub mod folder;
pub mod gaps;
pub mod glimpse;
pub mod idle;
mod links;
pub mod panel;
pub mod plan;
pub mod repair;
pub mod replay;
pub mod scan;
pub mod session;
pub mod shop;
mod signals;
mod store;
#[cfg(test)]
mod tests;
mod welded;
mod worn;

use std::path::PathBuf;

use crate::acquire::live::AcquireError;
use crate::acquire::priority;
use crate::formats::InputError;
use crate::refusal::Refusal;

/// The threads of the devices' tasks.
fn runtime() -> Result<tokio::runtime::Runtime, Failure> {
    priority::runtime().map_err(|error| Failure::Cell(format!("cannot start the device tasks: {error}")))
}

/// Why a job ended without a repaired blade or a released program.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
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
    Gap(#[from] gaps::Gap),
    #[error("{}: {source}; check the folder's permissions and free space", path.display())]
    Output { path: PathBuf, source: std::io::Error },
    /// By a person, or by the service as it stops.
    #[error("aborted: {note}")]
    Aborted { by: Option<String>, note: String },
    /// The machine, its operator or the system did not do what the cycle needs.
    #[error("{0}")]
    Cell(String),
}
