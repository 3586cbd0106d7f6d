//! The planning side of one job: scan in; programs and reports out; then, if there is one, the rescan.

use super::Failure;
pub use super::cloud::Cloud;
use super::folder::{self, Folder};
use super::plan::Release;
use crate::adapt;
use crate::inspect::report::Report;
use crate::inspect::{Survey, csv};
use crate::machine::Setup;
use crate::refusal::Refusal;

const TABLE: &str = "inspection.csv";

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub folder: &'a Folder,
    pub simulated: bool,
}

impl Job<'_> {
    /// Plans the repair and fills the folder. `cut` gets the verified programs, and gives the rescan if they were run.
    pub fn repair(
        &self,
        cloud: &Cloud,
        cut: impl FnOnce(&Release) -> Result<Option<Cloud>, Failure>,
    ) -> Result<Report, Failure> {
        let (setup, mut report) = (self.setup, Report::new(self.setup, self.simulated));
        report.warnings.iter().for_each(|remark| tracing::warn!("{remark}"));
        let (worn, scan) = cloud.measure(setup, &mut report.warnings);
        report.scan = Some(scan);
        let worn = worn.map_err(|refusal| self.refuse(&mut report, refusal))?;
        tracing::info!(
            "measured the worn edge from {} points, with {:.1} µm of noise",
            worn.points(),
            1e3 * worn.noise()
        );

        let seat = adapt::seat(&setup.part, &worn);
        tracing::debug!("seated the nose");
        let release = seat.as_ref().map_err(Refusal::clone).and_then(|seat| Release::plan(setup, &worn, seat));
        let (seat, target) = (seat.as_ref().ok(), release.as_ref().ok().map(Release::target));
        let survey = Survey { part: &setup.part, worn: &worn, seat, target, cut: None };
        survey.describe(&cloud.points, &mut report);
        let release = release.as_ref().map_err(|refusal| self.refuse(&mut report, refusal.clone()))?;
        report.program = Some(release.figures().clone());
        self.save(&report)?;
        self.folder.save_programs(release, &setup.part.file.name)?;
        tracing::info!("verified: the repair costs up to {:.3} mm of chord", seat.map_or(0.0, |seat| seat.worst().1));

        let Some(rescan) = cut(release)? else { return Ok(report) };
        let (after, scan) = rescan.measure(setup, &mut report.warnings);
        report.rescan = Some(scan);
        if let Ok(after) = &after {
            Survey { cut: Some(after), ..survey }.describe(&rescan.points, &mut report);
        }
        let unmeasured = report.after.is_none().then(|| {
            let cause = after.err().map_or("it misses part of the nose".to_owned(), |refusal| refusal.to_string());
            format!("the blade was cut, but its rescan cannot be measured: {cause}")
        });
        report.warnings.extend(unmeasured.clone());
        self.save(&report)?;
        unmeasured.map_or(Ok(report), |message| Err(Failure::Cell(message)))
    }

    /// Measures the blade and writes the reports. Nothing else in the folder is touched.
    pub fn inspect(&self, cloud: &Cloud) -> Result<Report, Failure> {
        let mut report = Report { measured_only: true, ..Report::new(self.setup, self.simulated) };
        let (worn, scan) = cloud.measure(self.setup, &mut report.warnings);
        report.scan = Some(scan);
        let worn = worn.map_err(|refusal| self.refuse(&mut report, refusal))?;
        let survey = Survey { part: &self.setup.part, worn: &worn, seat: None, target: None, cut: None };
        survey.describe(&cloud.points, &mut report);
        self.save(&report).map(|()| report)
    }

    fn save(&self, report: &Report) -> Result<(), Failure> {
        folder::write(&self.folder.path(TABLE), |out| out.write_all(csv::render(report).as_bytes()))?;
        self.folder.save_report(report)
    }

    /// Leaves the reports of a refusal.
    pub fn refuse(&self, report: &mut Report, refusal: Refusal) -> Failure {
        report.refuse(&refusal);
        self.save(report).err().unwrap_or(refusal.into())
    }
}
