//! The planning side of a worn leading edge's job.

use super::Failure;
use super::cloud::Cloud;
use super::plan::{Draft, Release};
use super::repair::{Job, Process, SAME_BLADE};
use super::shop::{self, Shop};
use crate::adapt;
use crate::adapt::seat::Seat;
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::inspect::Survey;
use crate::inspect::conformance::Conformance;
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::refusal::Refusal;

pub fn inspect(setup: &Setup, cloud: &Cloud, report: &mut Report) -> Result<(), Refusal> {
    let clamped = cloud.clamping(setup);
    let (worn, scan) = cloud.measure(&clamped, &mut report.warnings);
    report.scan = Some(scan);
    Survey::new(clamped.setup(), &worn?).describe(&cloud.points, report);
    Ok(())
}

pub fn repair(job: &Job, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<(), Failure> {
    let clamped = cloud.clamping(job.setup);
    let (setup, part) = (clamped.setup(), &clamped.setup().part);
    let (worn, scan) = cloud.measure(&clamped, &mut report.warnings);
    report.scan = Some(scan);
    let worn = worn?;
    let noise = 1e3 * worn.noise();
    tracing::info!("measured the worn edge from {} points, with {noise:.1} µm of noise", worn.points());

    if part.file.repair.skip_if_in_tolerance && needs_no_repair(Survey::new(setup, &worn), cloud, report) {
        tracing::info!("the blade meets its tolerances, and needs no repair");
        return job.finish(report, None, shop);
    }

    let seat = adapt::seat(part, &worn);
    tracing::debug!("seated the nose");
    let target = seat.as_ref().map_err(Refusal::clone).and_then(|seat| adapt::target(part, &worn, seat));
    tracing::debug!("lofted the target");
    let release = target.map_err(Failure::from).and_then(|target| release(setup, &worn, &target, shop));
    let target = release.as_ref().ok().map(Release::target);
    Survey { seat: seat.as_ref().ok(), target, ..Survey::new(setup, &worn) }.describe(&cloud.points, report);
    let (release, seat) = (release?, seat?);
    tracing::info!("the repair costs up to {:.3} mm of chord", seat.worst(&worn).1);
    job.see_through(
        &release,
        &mut Edge { setup, worn: &worn, seat: &seat, target: release.target(), cut: None },
        report,
        shop,
    )
}

/// Whether the blade is in tolerance as it came, and has no damage to cut out. If so, the report says that.
fn needs_no_repair(survey: Survey, cloud: &Cloud, report: &mut Report) -> bool {
    let warnings = report.warnings.len();
    report.no_repair_needed = true;
    survey.describe(&cloud.points, report);
    let is_damaged = survey.worn.damage.touching(survey.part.repaired).next().is_some();
    report.no_repair_needed = report.conformance == Conformance::In && !is_damaged;
    if !report.no_repair_needed {
        // The survey of the repair gives them again.
        report.warnings.truncate(warnings);
    }
    report.no_repair_needed
}

fn release(setup: &Setup, stock: &Worn, target: &Target, shop: &mut dyn Shop) -> Result<Release, Failure> {
    shop::release(Draft::plan(setup, stock, target), shop)
}

struct Edge<'a> {
    setup: &'a Setup,
    worn: &'a Worn<'a>,
    seat: &'a Seat,
    target: &'a Target,
    /// As the last rescan shows it.
    cut: Option<Worn<'a>>,
}

impl Edge<'_> {
    fn survey(&self) -> Survey<'_> {
        let Self { setup, worn, seat, target, cut } = self;
        Survey { seat: Some(seat), target: Some(target), cut: cut.as_ref(), ..Survey::new(setup, worn) }
    }
}

impl Process for Edge<'_> {
    fn measure_cut(&mut self, rescan: &Cloud, report: &mut Report) -> Result<(), Refusal> {
        let (cut, scan) = rescan.measure_cut(self.setup, self.worn, false, &mut report.warnings);
        report.rescan = Some(scan);
        self.cut = Some(cut?);
        self.survey().describe(&rescan.points, report);
        Ok(())
    }

    fn correction(&mut self, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<Release, Failure> {
        let stock = cloud.measure_cut(self.setup, self.worn, true, &mut report.warnings).0?;
        let apart_mm = self.cut.as_ref().and_then(|cut| self.survey().apart(&stock, cut)).unwrap_or(f64::INFINITY);
        if apart_mm > SAME_BLADE {
            return Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE }.into());
        }
        adapt::check_scanned(&self.setup.part, &stock, self.seat, self.target)?;
        release(self.setup, &stock, self.target, shop)
    }
}
