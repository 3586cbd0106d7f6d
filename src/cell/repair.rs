//! The planning side of one job: scan in; programs and reports out; then, if there is one, the rescan.

use super::Failure;
pub use super::cloud::Cloud;
use super::folder::Folder;
use super::plan::Release;
use crate::adapt;
use crate::inspect::Survey;
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::refusal::Refusal;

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
        survey.describe(&mut report);
        let release = release.as_ref().map_err(|refusal| self.refuse(&mut report, refusal.clone()))?;
        report.program = Some(release.figures().clone());
        self.folder.save_report(&report)?;
        self.folder.save_programs(release)?;
        tracing::info!("verified: the repair costs up to {:.3} mm of chord", seat.map_or(0.0, |seat| seat.worst().1));

        let Some(rescan) = cut(release)? else { return Ok(report) };
        let (after, scan) = rescan.measure(setup, &mut report.warnings);
        report.rescan = Some(scan);
        Survey { cut: after.as_ref().ok(), ..survey }.describe(&mut report);
        let unmeasured = report.after.is_none().then(|| {
            let cause = after.err().map_or("it misses part of the nose".to_owned(), |refusal| refusal.to_string());
            format!("the blade was cut, but its rescan cannot be measured: {cause}")
        });
        report.warnings.extend(unmeasured.clone());
        self.folder.save_report(&report)?;
        unmeasured.map_or(Ok(report), |message| Err(Failure::Cell(message)))
    }

    /// Leaves the reports of a refusal.
    pub fn refuse(&self, report: &mut Report, refusal: Refusal) -> Failure {
        report.refuse(&refusal);
        self.folder.save_report(report).err().unwrap_or(refusal.into())
    }
}
