//! The planning side of a welded blade's job.

use super::Failure;
use super::cloud::Cloud;
use super::plan::{Draft, Release};
use super::repair::{Job, Process, SAME_BLADE};
use super::shop::{self, Shop};
use crate::inspect::report::Report;
use crate::inspect::weld::{self as told, angles};
use crate::refusal::Refusal;
use crate::register::Registration;
use crate::weld::damage::Damage;
use crate::weld::{Account, Blade, Restored, case};

/// Locates the blade and enters all that is known of it before the cut, whether or not it can be cut.
pub fn survey<'a>(
    job: &Job<'a>,
    blade: Blade<'a>,
    cloud: &Cloud,
    report: &mut Report,
) -> Result<(Restored<'a>, Damage), Refusal> {
    report.warnings.extend(cloud.warnings());
    let (mut points, mut account, mut scan) = (cloud.points.clone(), Account::default(), cloud.summary());
    let judged = job.setup.machine.filter.judge(&cloud.views);
    let restored = judged.and_then(|()| Restored::locate(blade, &mut points, cloud.policy, &mut account));
    told::describe_location(blade, &account, report);
    (scan.points_on_edge, scan.noise_mm) = (account.points.iter().sum(), account.noise);
    scan.registration = account.moved.map(|pose| Registration {
        rotate_deg: angles(&pose),
        shift_mm: pose.translation.into(),
        residual_mm: account.models.first().map_or(0.0, |best| best.rms),
        chord_uncertainty_mm: 0.0,
        symmetric_from_mm: None,
    });
    scan.registration.iter().for_each(|moved| report.warn(moved.warning()));
    report.scan = Some(scan);
    let restored = restored?;
    if restored.cap.is_unseen {
        report.warn("the end face was not scanned, so the blade's length is not checked".into());
    }
    let before = job.before.and_then(|points| {
        let unused = |refusal| report.warn(format!("the scan from before the welding was not used: {refusal}"));
        restored.before(&mut points.to_vec()).map_err(unused).ok()
    });
    let volumes = case::volumes(&restored, before.as_ref());
    tracing::info!("located the blade, and found {:.1} mm³ of weld to cut", volumes.excess_mm3);
    told::describe(&restored, volumes, report);
    let damage = restored.damage(&restored.relief, &points);
    told::describe_damage(&restored, &damage, report);
    match job.after.map(|points| restored.measure_elsewhere(&mut points.to_vec())) {
        Some(Ok(relief)) => told::describe_distortion(&restored, &relief, report),
        Some(Err(refusal)) => report.warn(format!("the scan from after the cut was not used: {refusal}")),
        None => {}
    }
    report.judge();
    Ok((restored, damage))
}

pub fn repair<'a>(
    job: &Job<'a>,
    blade: Blade<'a>,
    cloud: &Cloud,
    report: &mut Report,
    shop: &mut dyn Shop,
) -> Result<(), Failure> {
    let (restored, damage) = survey(job, blade, cloud, report)?;
    restored.check(&damage)?;
    let mut process = Welded { job, restored };
    let release = process.release(shop)?;
    job.see_through(&release, &mut process, report, shop)
}

struct Welded<'j, 'a> {
    job: &'j Job<'a>,
    restored: Restored<'a>,
}

impl Welded<'_, '_> {
    fn release(&self, shop: &mut dyn Shop) -> Result<Release, Failure> {
        shop::release(Draft::plan_weld(self.job.setup, &self.restored), shop)
    }
}

impl Process for Welded<'_, '_> {
    fn measure_cut(&mut self, rescan: &Cloud, report: &mut Report) -> Result<(), Refusal> {
        report.warnings.extend(rescan.warnings());
        report.rescan = Some(rescan.summary());
        self.job.setup.machine.filter.judge(&rescan.views)?;
        let (relief, top) = self.restored.measure(&rescan.points);
        self.restored.check_covered(&relief)?;
        let noise_mm = self.restored.noise(&rescan.points).unwrap_or(0.0);
        told::describe_cut(
            &self.restored,
            &relief,
            &top,
            [noise_mm, self.job.setup.machine.scan.uncertainty_mm],
            report,
        );
        told::describe_damage(&self.restored, &self.restored.damage(&relief, &rescan.points), report);
        told::describe_distortion(&self.restored, &relief, report);
        Ok(())
    }

    fn correction(&mut self, cloud: &Cloud, report: &mut Report, shop: &mut dyn Shop) -> Result<Release, Failure> {
        report.warnings.extend(cloud.warnings());
        self.job.setup.machine.filter.judge(&cloud.views)?;
        let (relief, _) = self.restored.measure(&cloud.points);
        let apart_mm = told::apart(&self.restored, &relief);
        if apart_mm > SAME_BLADE {
            return Err(Refusal::Reclamped { apart_mm, limit_mm: SAME_BLADE }.into());
        }
        self.restored.restock(relief);
        self.restored.check_scanned().map_err(Refusal::from)?;
        self.release(shop)
    }
}
