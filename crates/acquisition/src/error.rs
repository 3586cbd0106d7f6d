//! Why an acquisition has ended without its scan.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use recontour_formats::ParseError;

#[derive(Debug, thiserror::Error)]
pub enum AcquireError {
    #[error(transparent)]
    Device(#[from] recontour_hal::Error),
    #[error("{error} (tried for {patience:?})")]
    GaveUp { error: recontour_hal::Error, patience: Duration },
    #[error("the sensor came back with another field of view; keep other software off it, and scan again")]
    Changed,
    #[error(
        "an encoder triggers the sensor; give its axis and mm_per_count as `encoder` in [wiring], or let it run \
         freely, as a calibration needs it to"
    )]
    NoEncoder,
    #[error("the sensor cannot be used as it is set: {0}")]
    Unusable(#[from] ParseError),
    #[error("{}: the recording cannot be written: {source}; free some space or choose another folder", path.display())]
    Recording { path: PathBuf, source: io::Error },
    #[error("acquisition ended before the scan was saved")]
    Abandoned,
}
