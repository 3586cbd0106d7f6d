//! The planning side of one job: scan in; programs and reports out; then, if there is one, the rescan.

use recontour_records::State;

use super::Failure;
pub use super::cloud::Cloud;
use super::folder::{self, Folder};
use super::plan::{Draft, Release};
use super::shop::{Pass, Shop};
use crate::adapt;
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::inspect::report::{Correction, Report};
use crate::inspect::{Survey, csv};
use crate::machine::Setup;
use crate::refusal::Refusal;

const TABLE: &str = "inspection.csv";
/// If more than this share of the deepest cut still stands, no deflection explains it.
const MOST_LEFT: f64 = 0.5;
/// Two scans of one blade in one clamping lie no further apart.
const SAME_BLADE: f64 = 0.015;

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub folder: &'a Folder,
    pub simulated: bool,
    /// What was amiss before the scan.
    pub warnings: &'a [String],
}

impl<'a> Job<'a> {
    pub fn new(setup: &'a Setup, folder: &'a Folder) -> Self {
        Self { setup, folder, simulated: false, warnings: &[] }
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
        match self.repair_into(&mut report, cloud, shop) {
            Err(Failure::Refused(refusal)) => {
                let failure = self.refuse(&mut report, refusal);
                shop.found(&report, None).and(Err(failure))
            }
            outcome => outcome.map(|()| report),
        }
    }

    fn repair_into(&self, report: &mut Report, cloud: &Cloud, shop: &mut dyn Shop) -> Result<(), Failure> {
        let part = &self.setup.part;
        shop.enter(State::Plan)?;
        let (worn, scan) = cloud.measure(self.setup, &mut report.warnings);
        report.scan = Some(scan);
        let worn = worn?;
        let noise = 1e3 * worn.noise();
        tracing::info!("measured the worn edge from {} points, with {noise:.1} µm of noise", worn.points());

        let seat = adapt::seat(part, &worn);
        tracing::debug!("seated the nose");
        let target = seat.as_ref().map_err(Refusal::clone).and_then(|seat| adapt::target(part, &worn, seat));
        tracing::debug!("lofted the target");
        let release = target.map_err(Failure::from).and_then(|target| self.release(&worn, &target, shop));
        let (seat, target) = (seat.as_ref().ok(), release.as_ref().ok().map(Release::target));
        Survey { part, worn: &worn, seat, target, cut: None }.describe(&cloud.points, report);
        let release = release?;
        let survey = Survey { part, worn: &worn, seat, target: Some(release.target()), cut: None };
        report.program = Some(release.figures().clone());
        self.save(report)?;
        self.folder.save_target(&release, &part.file.name)?;
        tracing::info!("verified: the repair costs up to {:.3} mm of chord", seat.map_or(0.0, |seat| seat.worst().1));

        let Some(cut) = self.cut(Pass::First, &release, survey, report, shop)? else { return Ok(()) };
        if let Some(left_mm) = self.too_much_left(report).filter(|_| shop.corrects()) {
            match self.correction(left_mm, Survey { cut: Some(&cut), ..survey }, report, shop) {
                Ok(correction) => {
                    report.correction =
                        Some(Correction { for_left_mm: left_mm, program: correction.figures().clone() });
                    self.save(report)?;
                    self.cut(Pass::Corrective, &correction, survey, report, shop)?;
                }
                Err(Failure::Refused(refusal)) => warn(report, format!("there was no corrective pass: {refusal}")),
                Err(failure) => return Err(failure),
            }
        }
        if let Some(left_mm) = self.too_much_left(report) {
            let limit_mm = part.file.cutting.max_left();
            let left = format!("the rescan shows {left_mm:.3} mm left on the planned surface");
            warn(report, format!("{left}, and max_left_mm is {limit_mm:.3}"));
        }
        shop.enter(State::Report)?;
        self.save(report)?;
        shop.found(report, Some(&release))
    }

    fn release(&self, stock: &Worn, target: &Target, shop: &mut dyn Shop) -> Result<Release, Failure> {
        let draft = Draft::plan(self.setup, stock, target);
        shop.enter(State::Verify)?;
        Ok(draft.verify()?)
    }

    /// Hands the programs to the shop. If it has run them, reports on the rescan and gives the blade as that shows it.
    fn cut(
        &self,
        pass: Pass,
        release: &Release,
        survey: Survey,
        report: &mut Report,
        shop: &mut dyn Shop,
    ) -> Result<Option<Worn<'a>>, Failure> {
        self.folder.save_programs(pass, release)?;
        shop.found(report, Some(release))?;
        let Some(rescan) = shop.cut(pass, release)? else { return Ok(None) };
        let (after, scan) = rescan.measure(self.setup, &mut report.warnings);
        (report.rescan, report.after) = (Some(scan), None);
        if let Ok(after) = &after {
            Survey { cut: Some(after), ..survey }.describe(&rescan.points, report);
        }
        let unmeasured = report.after.is_none().then(|| {
            let cause = after.as_ref().err().map_or("it misses part of the nose".to_owned(), Refusal::to_string);
            format!("the blade was cut, but its rescan cannot be measured: {cause}")
        });
        report.warnings.extend(unmeasured.clone());
        self.save(report)?;
        shop.found(report, Some(release))?;
        unmeasured.map_or(Ok(after.ok()), |message| Err(Failure::Cell(message)))
    }

    fn too_much_left(&self, report: &Report) -> Option<f64> {
        report.after.as_ref()?.left_mm.filter(|&left| left > self.setup.part.file.cutting.max_left())
    }

    /// The same target once more, never a deeper one, with what a new scan shows as the stock.
    fn correction(
        &self,
        left_mm: f64,
        survey: Survey,
        report: &mut Report,
        shop: &mut dyn Shop,
    ) -> Result<Release, Failure> {
        let Survey { part, seat: Some(seat), target: Some(target), cut: Some(cut), .. } = survey else {
            return Err(Failure::Cell("a corrective pass needs a first one".into()));
        };
        if left_mm > MOST_LEFT * target.deepest_cut {
            return Err(Refusal::HardlyCut { left_mm, planned_mm: target.deepest_cut }.into());
        }
        tracing::info!("the cut has left {:.1} µm; scanning for a corrective pass", 1e3 * left_mm);
        let cloud = shop.scan(Pass::Corrective)?;
        shop.enter(State::Plan)?;
        let stock = cloud.measure(self.setup, &mut report.warnings).0?;
        let apart_mm = survey.apart(&stock, cut).unwrap_or(f64::INFINITY);
        if apart_mm > SAME_BLADE {
            return Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE }.into());
        }
        adapt::check_scanned(part, &stock, seat, target)?;
        self.release(&stock, target, shop)
    }

    /// Measures the blade and writes the reports. Nothing else in the folder is touched.
    pub fn inspect(&self, cloud: &Cloud) -> Result<Report, Failure> {
        let mut report = Report { measured_only: true, ..self.blank_report() };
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

fn warn(report: &mut Report, warning: String) {
    tracing::warn!("{warning}");
    report.warnings.push(warning);
}
