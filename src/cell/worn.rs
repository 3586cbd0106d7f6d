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
use crate::inspect::report::Report;
use crate::machine::Setup;
use crate::refusal::Refusal;

pub fn inspect(setup: &Setup, cloud: &Cloud, report: &mut Report) -> Result<(), Refusal> {
    let (worn, scan) = cloud.measure(setup, &mut report.warnings);
    report.scan = Some(scan);
    Survey { part: &setup.part, worn: &worn?, seat: None, target: None, cut: None }.describe(&cloud.points, report);
    Ok(())
}

pub fn repair(job: &Job, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<(), Failure> {
    let (setup, part) = (job.setup, &job.setup.part);
    let (worn, scan) = cloud.measure(setup, &mut report.warnings);
    report.scan = Some(scan);
    let worn = worn?;
    let noise = 1e3 * worn.noise();
    tracing::info!("measured the worn edge from {} points, with {noise:.1} µm of noise", worn.points());

    let seat = adapt::seat(part, &worn);
    tracing::debug!("seated the nose");
    let target = seat.as_ref().map_err(Refusal::clone).and_then(|seat| adapt::target(part, &worn, seat));
    tracing::debug!("lofted the target");
    let release = target.map_err(Failure::from).and_then(|target| release(setup, &worn, &target, shop));
    let target = release.as_ref().ok().map(Release::target);
    Survey { part, worn: &worn, seat: seat.as_ref().ok(), target, cut: None }.describe(&cloud.points, report);
    let (release, seat) = (release?, seat?);
    tracing::info!("the repair costs up to {:.3} mm of chord", seat.worst().1);
    job.see_through(
        &release,
        &mut Edge { setup, worn: &worn, seat: &seat, target: release.target(), cut: None },
        report,
        shop,
    )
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
        Survey { part: &setup.part, worn, seat: Some(seat), target: Some(target), cut: cut.as_ref() }
    }
}

impl Process for Edge<'_> {
    fn measure_cut(&mut self, rescan: &Cloud, report: &mut Report) -> Result<(), Refusal> {
        let (cut, scan) = rescan.measure_cut(self.setup, &mut report.warnings);
        report.rescan = Some(scan);
        self.cut = Some(cut?);
        self.survey().describe(&rescan.points, report);
        Ok(())
    }

    fn correction(&mut self, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<Release, Failure> {
        let stock = cloud.measure(self.setup, &mut report.warnings).0?;
        let apart_mm = self.cut.as_ref().and_then(|cut| self.survey().apart(&stock, cut)).unwrap_or(f64::INFINITY);
        if apart_mm > SAME_BLADE {
            return Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE }.into());
        }
        adapt::check_scanned(&self.setup.part, &stock, self.seat, self.target)?;
        release(self.setup, &stock, self.target, shop)
    }
}
