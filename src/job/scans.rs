//! From a sensor's raster to a measurement, and to the files of a job's folder.

use recontour_acquisition::cloud::{Filter, Filtered};
use recontour_acquisition::{RawScan, cloud};
use recontour_adaption::Measurement;
use recontour_adaption::measurement::ViewComparison;
use recontour_formats::cloud::{ScanPoint, ViewRun, write_eight_columns};
use recontour_formats::ply;

use super::folder;
use super::folder::Folder;
use crate::error::JobError;

/// Builds the measurement of a scan. `filtered` must be the result of applying `filter` to `scan`.
pub fn measurement(filter: &Filter, scan: &RawScan, filtered: &Filtered) -> Measurement {
    let views = ViewComparison {
        offsets_mm: filtered.views.iter().map(|view| view.correction().into()).collect(),
        no_overlap: Filter::judge_overlap(&filtered.views).err(),
        disagreement: filter.judge_agreement(&filtered.views).err(),
    };
    let valid = filtered.points.iter().filter(|point| point.is_valid());
    Measurement::of_sensor(cloud::measured(&filtered.points), scan.counts, views)
        .in_views(ViewRun::group(valid.map(|point| (point.area, point.rotary))))
        .cropped_from(filtered.sighted.clone())
}

pub fn log_counts(name: &str, scan: &RawScan, measurement: &Measurement) {
    let points = measurement.points.len();
    tracing::info!("{name}: {points} points from {} profiles, {} lost", scan.counts.placed, scan.counts.lost);
}

/// Removes the files of an earlier scan of this name.
pub fn clear(folder: &Folder, name: &str) -> Result<(), JobError> {
    ["rec", "txt", "ply"].iter().try_for_each(|kind| folder.remove(&format!("{name}.{kind}")))
}

pub fn write(folder: &Folder, name: &str, points: &[ScanPoint]) -> Result<(), JobError> {
    folder::write(&folder.path(&format!("{name}.txt")), |out| write_eight_columns(out, points))?;
    folder::write(&folder.path(&format!("{name}.ply")), |out| ply::write(out, &cloud::measured(points)))
}
