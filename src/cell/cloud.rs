//! A scan as planning and inspection take it.

use serde::{Deserialize, Serialize};

use crate::acquire::{Counts, RawScan};
use crate::adapt::worn::Worn;
use crate::cloud::{self, Agreement, Filtered};
use crate::geometry::V3;
use crate::machine::Setup;
use crate::refusal::Refusal;

/// What the reports say of a scan.
#[derive(Debug, Deserialize, Serialize)]
pub struct Scan {
    pub points: usize,
    pub points_on_edge: usize,
    pub noise_mm: Option<f64>,
    /// Known if the scan was live or a recording.
    pub profiles: Option<Counts>,
    /// What was added to each view to make it agree with the first, if they were compared.
    pub view_offsets_mm: Vec<[f64; 3]>,
}

/// Measured points in the workpiece frame.
pub struct Cloud {
    pub points: Vec<V3>,
    pub profiles: Option<Counts>,
    pub views: Vec<Agreement>,
}

impl Cloud {
    pub fn filtered(filtered: &Filtered, scan: &RawScan) -> Self {
        Self { points: cloud::measured(&filtered.points), profiles: Some(scan.counts), views: filtered.views.clone() }
    }

    /// What is amiss, though not enough to refuse it.
    pub fn warnings(&self) -> Vec<String> {
        let Counts { lost, lost_lines, reconnections, .. } = self.profiles.unwrap_or_default();
        let lost = (lost + lost_lines > 0)
            .then(|| format!("{lost} profiles and {lost_lines} raster lines of a scan were lost"));
        let links = (reconnections > 0)
            .then(|| format!("links were lost and connected again during a scan, {reconnections} in all"));
        let warnings: Vec<String> = lost.into_iter().chain(links).collect();
        warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        warnings
    }

    /// Measures the blade, and says what the scan was like.
    pub fn measure<'a>(&self, setup: &'a Setup, warnings: &mut Vec<String>) -> (Result<Worn<'a>, Refusal>, Scan) {
        warnings.extend(self.warnings());
        let worn = setup.machine.filter.judge(&self.views).and_then(|()| Worn::measure(&setup.part, &self.points));
        let (points_on_edge, noise_mm) = (worn.as_ref().map_or(0, Worn::points), worn.as_ref().ok().map(Worn::noise));
        let view_offsets_mm = self.views.iter().map(|view| view.correction().into()).collect();
        (worn, Scan { points: self.points.len(), points_on_edge, noise_mm, profiles: self.profiles, view_offsets_mm })
    }
}
