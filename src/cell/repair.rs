//! The planning side of one job, of either kind: scan in; programs and reports out; then, if there is one, the rescan.

use recontour_records::State;

pub use super::cloud::Cloud;
use super::folder::Folder;
use super::plan::{Forecast, Release};
use super::shop::{Pass, Shop};
use super::{Failure, welded, worn};
use crate::geometry::V3;
use crate::inspect::conformance::Conformance;
use crate::inspect::figure;
use crate::inspect::report::{Correction, Report};
use crate::machine::Setup;
use crate::refusal::Refusal;
use crate::verify::engagement::Engagement;
use crate::weld::Blade;

/// If more than this share of the deepest cut still stands, no deflection explains it.
const MOST_LEFT: f64 = 0.5;
/// Two scans of one blade in one clamping lie no further apart.
pub(super) const SAME_BLADE: f64 = 0.015;

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub folder: &'a Folder,
    pub simulated: bool,
    /// What was amiss before the scan.
    pub warnings: &'a [String],
    /// A welded blade's scan from before the welding.
    pub before: Option<&'a [V3]>,
    /// And one from after a cut, if it is only measured.
    pub after: Option<&'a [V3]>,
}

/// What a kind of repair does once its first program is planned.
pub(super) trait Process {
    /// Enters the rescan in the report, with `after` if that can be measured.
    fn measure_cut(&mut self, rescan: &Cloud, report: &mut Report) -> Result<(), Refusal>;

    /// The same target once more, never a deeper one, with what a new scan shows as the stock.
    fn correction(&mut self, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<Release, Failure>;
}

impl<'a> Job<'a> {
    pub fn new(setup: &'a Setup, folder: &'a Folder) -> Self {
        Self { setup, folder, simulated: false, warnings: &[], before: None, after: None }
    }

    pub fn blank_report(&self) -> Report {
        let mut report = Report::new(self.setup, self.simulated);
        report.warnings.extend_from_slice(self.warnings);
        report
    }

    /// Plans the repair, fills the folder, and measures what the shop has cut.
    pub fn repair(&self, cloud: &Cloud, shop: &mut dyn Shop) -> Result<Report, Failure> {
        let mut report = self.blank_report();
        report.warnings.iter().for_each(|remark| tracing::warn!("{remark}"));
        shop.enter(State::Plan)?;
        let outcome = match Blade::of(&self.setup.part) {
            Some(blade) => welded::repair(self, blade, cloud, &mut report, shop),
            None => worn::repair(self, cloud, &mut report, shop),
        };
        match outcome {
            Err(Failure::Refused(refusal)) => {
                let failure = self.refuse(&mut report, refusal);
                shop.found(&report, None).and(Err(failure))
            }
            outcome => outcome.map(|()| report),
        }
    }

    /// From the first verified program to the last report.
    pub(super) fn see_through(
        &self,
        release: &Release,
        process: &mut dyn Process,
        report: &mut Report,
        shop: &mut dyn Shop,
    ) -> Result<(), Failure> {
        report.program = Some(release.figures().clone());
        describe(release.forecast(), report);
        if !self.cut(Pass::First, release, process, report, shop)? {
            return Ok(());
        }
        let limit_mm = self.setup.part.file.cutting.max_left();
        let too_much = |report: &Report| report.after.as_ref()?.left_mm.filter(|&left| left > limit_mm);
        if let Some(left_mm) = too_much(report).filter(|_| shop.corrects()) {
            match correction(left_mm, release, process, report, shop) {
                Ok(correction) => {
                    report.correction =
                        Some(Correction { for_left_mm: left_mm, program: correction.figures().clone() });
                    // What was measured will not be true once that pass has begun.
                    report.conformance = report.conformance.max(Conformance::Undecided);
                    report.conformance_reasons.push("a corrective pass is planned, and not yet measured".into());
                    self.cut(Pass::Corrective, &correction, process, report, shop)?;
                }
                Err(Failure::Refused(refusal)) => report.warn(format!("there was no corrective pass: {refusal}")),
                Err(failure) => return Err(failure),
            }
        }
        if let Some(left_mm) = too_much(report) {
            let left = format!("the rescan shows {left_mm:.3} mm left on the planned surface");
            report.warn(format!("{left}, and max_left_mm is {limit_mm:.3}"));
        }
        self.finish(report, Some(release), shop)
    }

    /// Writes the last report.
    pub(super) fn finish(
        &self,
        report: &Report,
        release: Option<&Release>,
        shop: &mut dyn Shop,
    ) -> Result<(), Failure> {
        shop.enter(State::Report)?;
        self.save(report)?;
        shop.found(report, release)
    }

    /// Hands the programs to the shop. Tells whether it has run them, and then reports on the rescan.
    fn cut(
        &self,
        pass: Pass,
        release: &Release,
        process: &mut dyn Process,
        report: &mut Report,
        shop: &mut dyn Shop,
    ) -> Result<bool, Failure> {
        self.folder.save_release(pass, release, report)?;
        shop.found(report, Some(release))?;
        let Some(rescan) = shop.cut(pass, release)? else { return Ok(false) };
        // Until this rescan is measured, nothing is known of the blade as it now is.
        report.after = None;
        report.inspection.retain(|sheet| sheet.state != figure::State::Cut);
        let refusal = process.measure_cut(&rescan, report).err();
        let unmeasured = report.after.is_none().then(|| {
            let cause = refusal.map_or("it misses part of what was cut".to_owned(), |refusal| refusal.to_string());
            format!("the blade was cut, but its rescan cannot be measured: {cause}")
        });
        report.warnings.extend(unmeasured.clone());
        report.judge();
        if unmeasured.is_some() {
            report.conformance = report.conformance.max(Conformance::Undecided);
            report.conformance_reasons.push("the blade was not measured after its cut".into());
        }
        self.save(report)?;
        shop.found(report, Some(release))?;
        unmeasured.map_or(Ok(true), |message| Err(Failure::Cell(message)))
    }

    /// Measures the blade and writes the reports. Nothing else in the folder is touched.
    pub fn inspect(&self, cloud: &Cloud) -> Result<Report, Failure> {
        let mut report = Report { measured_only: true, ..self.blank_report() };
        let measured = match Blade::of(&self.setup.part) {
            Some(blade) => welded::survey(self, blade, cloud, &mut report)
                .map(|(restored, _)| restored.check_material().unwrap_or_else(|fault| report.warn(fault.to_string()))),
            None => worn::inspect(self.setup, cloud, &mut report),
        };
        measured.map_err(|refusal| self.refuse(&mut report, refusal))?;
        self.save(&report).map(|()| report)
    }

    fn save(&self, report: &Report) -> Result<(), Failure> {
        self.folder.save_report(report)
    }

    /// Leaves the reports of a refusal.
    pub fn refuse(&self, report: &mut Report, refusal: Refusal) -> Failure {
        report.refuse(&refusal);
        self.save(report).err().unwrap_or(refusal.into())
    }
}

fn describe(Forecast { engagement, compensation }: &Forecast, report: &mut Report) {
    let unbalanced = compensation.as_ref().and_then(|chosen| match chosen {
        Ok(chosen) => chosen.warning(),
        Err(cause) => Some(format!("the tool's angles were not compensated: {cause}")),
    });
    engagement.iter().filter_map(Engagement::warning).chain(unbalanced).for_each(|warning| report.warn(warning));
    report.cutting = engagement.clone();
    report.weld.iter_mut().for_each(|weld| weld.compensation = compensation.clone().and_then(Result::ok));
}

fn correction(
    left_mm: f64,
    first: &Release,
    process: &mut dyn Process,
    report: &mut Report,
    shop: &mut dyn Shop,
) -> Result<Release, Failure> {
    let planned_mm = first.target().deepest_cut;
    if left_mm > MOST_LEFT * planned_mm {
        return Err(Refusal::HardlyCut { left_mm, planned_mm }.into());
    }
    tracing::info!("the cut has left {:.1} µm; scanning for a corrective pass", 1e3 * left_mm);
    let cloud = shop.scan(Pass::Corrective)?;
    shop.enter(State::Plan)?;
    process.correction(&cloud, report, shop)
}
