//! A blade's way through the cell: planning from a scan, and the live cycle around it.

pub mod cloud;
pub mod cycle;
pub mod doctor;
pub mod folder;
mod gaps;
mod links;
pub mod plan;
pub mod repair;
pub mod scan;
pub mod session;
mod signals;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use crate::acquire::live::AcquireError;
use crate::formats::InputError;
use crate::refusal::Refusal;

/// Why a job ended without a repaired blade or a released program.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Input(#[from] InputError),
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
    /// The machine, its operator or the system did not do what the cycle needs.
    #[error("{0}")]
    Cell(String),
}
