//! The repair of a welded blade.

use recontour_adaption::part::WeldPart;
use recontour_adaption::register::Registration;
use recontour_adaption::weld::damage::WeldDamage;
use recontour_adaption::weld::{Account, Restored, case};
use recontour_adaption::{Measurement, Operation};
use recontour_cam::Setup;
use recontour_geometry::V3;
use recontour_inspection::report::{Report, Scan};
use recontour_inspection::weld as weld_report;
use recontour_refusal::Refusal;

use super::repair::{Repair, check_same_clamping};

/// Further scans of a welded blade. Each was taken in a clamping of its own.
#[derive(Clone, Copy, Default)]
pub struct OtherScans<'a> {
    pub before_welding: Option<&'a [V3]>,
    /// A scan from after the cut. It is given only when a blade is inspected.
    pub after_cutting: Option<&'a [V3]>,
}

pub struct WeldRepair<'a> {
    restored: Restored<'a>,
    damage: WeldDamage,
    /// The scan's points, if they came in a frame of their own and have been moved onto the model.
    moved_points: Option<Vec<V3>>,
    /// The sensor's own uncertainty.
    sensor_mm: f64,
}

impl<'a> WeldRepair<'a> {
    /// Locates the blade, and enters in the report all that is known of it before the cut. It does so whether or not
    /// the blade can be cut.
    pub fn survey(
        setup: &Setup,
        blade: &'a WeldPart,
        scan: &Measurement,
        others: OtherScans,
        report: &mut Report,
    ) -> Result<Self, Refusal> {
        let mut points = scan.points.clone();
        let restored = locate(blade, scan, &mut points, report)?;
        if restored.cap.is_unseen {
            report.warn("the end face was not scanned, so the blade's length is not checked".into());
        }
        let before = others.before_welding.and_then(|points| {
            let unused = |refusal| report.warn(format!("the scan from before the welding was not used: {refusal}"));
            restored.before(&mut points.to_vec()).map_err(unused).ok()
        });
        let volumes = case::volumes(&restored, before.as_ref());
        tracing::info!("located the blade, and found {:.1} mm³ of weld to cut", volumes.excess_mm3);
        weld_report::describe(&restored, volumes, report);
        let damage = restored.damage(&restored.relief, &points);
        weld_report::describe_damage(&restored, &damage, report);
        match others.after_cutting.map(|points| restored.measure_elsewhere(&mut points.to_vec())) {
            Some(Ok(relief)) => weld_report::describe_distortion(&restored, &relief, report),
            Some(Err(refusal)) => report.warn(format!("the scan from after the cut was not used: {refusal}")),
            None => {}
        }
        report.judge();
        let moved_points = (points != scan.points).then_some(points);
        Ok(Self { restored, damage, moved_points, sensor_mm: setup.machine.scan.uncertainty_mm })
    }

    /// Refuses a blade that the cut cannot make good.
    pub fn check(&self) -> Result<(), Refusal> {
        self.restored.check(&self.damage)
    }

    /// Tells whether there is anything to cut. A roughing operation has nothing to do on a weld that is low enough.
    pub fn has_stock(&self) -> bool {
        let highest_mm = self.restored.deepest().max(self.restored.cap.highest_mm.unwrap_or(0.0));
        self.restored.blade.file.repair.rough_stock_mm.is_none_or(|stock_mm| highest_mm > stock_mm)
    }

    /// Adds a warning if the blade lacks material. An inspection does not refuse a blade for that.
    pub fn warn_of_lacking_material(&self, report: &mut Report) {
        if let Err(lack) = self.restored.check_material() {
            report.warn(lack.to_string());
        }
    }
}

/// Locates the blade in the scan, and enters the result in the report. `points` are the scan's points. They are moved
/// if they are in a frame of their own.
fn locate<'a>(
    blade: &'a WeldPart,
    scan: &Measurement,
    points: &mut [V3],
    report: &mut Report,
) -> Result<Restored<'a>, Refusal> {
    report.warnings.extend(scan.warnings());
    let mut account = Account::default();
    let restored = scan.views.check().and_then(|()| Restored::locate(blade, points, scan.policy, &mut account));
    weld_report::describe_location(blade, &account, report);
    let registration = account.moved.map(|pose| Registration {
        rotate_deg: weld_report::angles(&pose),
        shift_mm: pose.translation.into(),
        residual_mm: account.models.first().map_or(0.0, |best| best.rms_mm),
        chord_uncertainty_mm: 0.0,
        symmetric_from_mm: None,
    });
    if let Some(registration) = &registration {
        report.warn(registration.warning());
    }
    let points_on_edge = account.points.iter().sum();
    report.scan = Some(Scan { points_on_edge, noise_mm: account.noise_mm, registration, ..Scan::of(scan) });
    restored
}

impl Repair for WeldRepair<'_> {
    fn operation(&self, scan: &Measurement) -> Operation<'_> {
        Operation::weld(&self.restored).among(self.moved_points.as_deref().unwrap_or(scan.sighted()))
    }

    fn describe_cut(&mut self, rescan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        let restored = &self.restored;
        report.warnings.extend(rescan.warnings());
        report.rescan = Some(Scan::of(rescan));
        rescan.views.check()?;
        let (relief, top) = restored.measure(&rescan.points);
        restored.check_covered(&relief)?;
        let noise_mm = restored.noise(&rescan.points).unwrap_or(0.0);
        weld_report::describe_cut(restored, &relief, &top, [noise_mm, self.sensor_mm], report);
        weld_report::describe_damage(restored, &restored.damage(&relief, &rescan.points), report);
        weld_report::describe_distortion(restored, &relief, report);
        Ok(())
    }

    fn restock(&mut self, scan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        report.warnings.extend(scan.warnings());
        scan.views.check()?;
        let (relief, _) = self.restored.measure(&scan.points);
        check_same_clamping(weld_report::apart(&self.restored, &relief))?;
        self.restored.restock(relief);
        Ok(self.restored.check_scanned()?)
    }
}
