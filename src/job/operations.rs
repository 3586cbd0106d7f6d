//! Takes a blade through its operations, one after the other and in one folder.
//!
//! The operation at hand has the plain file names, and its report holds those of the operations before it. Once it is
//! over and another follows, its programs and scans get its number in their names.

use std::sync::Arc;

use recontour_cam::Setup;
use recontour_inspection::report::Report;

use super::folder::Folder;
use crate::error::JobError;

/// How far one operation has got.
pub enum Progress {
    Finished(Report),
    /// Its last program has yet to be run, so no later operation can begin.
    Waiting(Report),
}

/// Calls `run` for each operation with the reports of those before it, and returns the last report.
pub fn in_turn(
    setups: &mut [Setup],
    folder: &Folder,
    mut run: impl FnMut(&mut Setup, &[Arc<Report>]) -> Result<Progress, JobError>,
) -> Result<Report, JobError> {
    let count = setups.len();
    let mut earlier = Vec::new();
    for (number, setup) in (1..).zip(setups) {
        if count > 1 {
            tracing::info!("operation {number} of {count}: {}", setup.part.file().repair.kind.key());
        }
        match run(setup, &earlier)? {
            Progress::Finished(mut report) if number < count => {
                folder.set_aside(number)?;
                report.earlier_operations.clear();
                earlier.push(Arc::new(report));
            }
            Progress::Finished(report) | Progress::Waiting(report) => return Ok(report),
        }
    }
    Err(JobError::Usage("the part has no operation".into()))
}
