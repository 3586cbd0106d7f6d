//! Why the records cannot do what is asked.

use std::io;
use std::path::{Path, PathBuf};

/// An error of the records. Each message names the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// There is no such job or file.
    #[error("{0}")]
    Missing(String),
    /// The data that was given is not valid, and cannot be stored.
    #[error("{0}")]
    Invalid(String),
    /// The job's state does not allow the request, or another process has the data folder open.
    #[error("{0}")]
    Conflict(String),
    /// A file or folder could not be read or written.
    #[error("{}: {source}; check the folder's permissions and free space", path.display())]
    Io {
        /// The file or folder that failed.
        path: PathBuf,
        /// The operating system's error.
        source: io::Error,
    },
    /// The database failed.
    #[error(
        "records.sqlite in the data folder: {0}; check the free space, or restore the file from a backup. \
         Each job's folder also holds its record"
    )]
    Database(#[from] rusqlite::Error),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.into(), source }
    }

    pub(crate) fn no_job(id: i64) -> Self {
        Self::Missing(format!("there is no job {id}; take an id from the list of jobs"))
    }
}
