//! The repair of a worn or damaged edge.

use recontour_adaption::edge::seat::{Behind, Seat};
use recontour_adaption::edge::target::Target;
use recontour_adaption::edge::worn::Worn;
use recontour_adaption::part::EdgePart;
use recontour_adaption::{ClampedEdge, Measurement, Operation, edge};
use recontour_geometry::stats::median;
use recontour_inspection::Survey;
use recontour_inspection::conformance::Conformance;
use recontour_inspection::report::{Report, Scan};
use recontour_machine::Machine;
use recontour_refusal::Refusal;
use recontour_refusal::trial::TrialRefusal;

use super::repair::{Repair, check_same_clamping};

/// A trial leaves the machine's worst error as stock, and may fall short by as much again. To show the nose even then,
/// it wants this many times that error of material on the apex.
const TRIAL_DEPTH_ERRORS: f64 = 4.0;
/// A view that the fit of the errors cannot tell from the others deforms the nose by up to its offset.
const MOST_UNTOLD_OFFSET_MM: f64 = 0.01;
const DEPTH_STATIONS: usize = 100;
/// The most that may be spent on that, as a share of the chord that the repair leaves before its limit.
const SPARE_CHORD_SHARE: f64 = 0.25;

pub struct EdgeRepair<'a> {
    machine: &'a Machine,
    part: &'a EdgePart,
    worn: Worn<'a>,
    seat: Seat,
    target: Target,
    /// The edge after the cut, as the last rescan shows it.
    cut: Option<Worn<'a>>,
    /// The edge as it was scanned after a trial cut, or for a corrective pass.
    restocked: Option<Worn<'a>>,
    /// How much deeper than the damage needs the nose is seated, so that a trial has something to cut.
    deepened_mm: f64,
}

/// Enters the blade's figures in the report, and plans nothing.
pub fn inspect(
    machine: &Machine,
    clamped: &ClampedEdge,
    scan: &Measurement,
    report: &mut Report,
) -> Result<(), Refusal> {
    let worn = measure(clamped, scan, report)?;
    Survey::new(machine, clamped.part(), &worn).describe(&scan.points, report);
    Ok(())
}

fn measure<'a>(clamped: &'a ClampedEdge, scan: &Measurement, report: &mut Report) -> Result<Worn<'a>, Refusal> {
    let worn = scan.worn_edge(clamped.part(), &clamped.datum);
    report.warnings.extend(scan.warnings());
    report.scan = Some(Scan::of_edge(scan, worn.as_ref().ok()));
    worn
}

impl<'a> EdgeRepair<'a> {
    /// Measures the worn edge and adapts the target to it. Returns `None` if the blade needs no repair. If the blade is
    /// refused, the report still gets all that was found out about it.
    pub fn adapt(
        machine: &'a Machine,
        clamped: &'a ClampedEdge,
        scan: &Measurement,
        report: &mut Report,
    ) -> Result<Option<Self>, Refusal> {
        let part = clamped.part();
        let worn = measure(clamped, scan, report)?;
        let noise_um = 1e3 * worn.noise();
        tracing::info!("measured the worn edge from {} points, with {noise_um:.1} µm of noise", worn.points());

        let survey = Survey::new(machine, part, &worn);
        if part.file.repair.skip_if_in_tolerance && needs_no_repair(survey, scan, report) {
            tracing::info!("the blade meets its tolerances, and needs no repair");
            return Ok(None);
        }
        let seat = edge::seat(part, &worn).inspect_err(|_| survey.describe(&scan.points, report))?;
        if seat.stretches.is_empty() {
            tracing::info!("the scan shows no damage to blend");
            report.no_repair_needed = true;
            survey.describe(&scan.points, report);
            return Ok(None);
        }
        tracing::debug!("seated the nose");
        let seated = Survey { seat: Some(&seat), ..survey };
        let target = edge::target(part, &worn, &seat).inspect_err(|_| seated.describe(&scan.points, report))?;
        tracing::debug!("lofted the target");
        Ok(Some(Self { machine, part, worn, seat, target, cut: None, restocked: None, deepened_mm: 0.0 }))
    }

    /// Returns the median of a depth along the repair.
    fn median_mm(&self, depth_mm: impl Fn(f64) -> f64) -> Option<f64> {
        let stations = self.seat.repaired().into_iter().flat_map(|stretch| stretch.divided(DEPTH_STATIONS));
        median(&mut stations.map(depth_mm).collect::<Vec<f64>>())
    }

    fn survey(&self) -> Survey<'_> {
        let Self { machine, part, worn, seat, target, cut, .. } = self;
        Survey { seat: Some(seat), target: Some(target), cut: cut.as_ref(), ..Survey::new(machine, part, worn) }
    }
}

/// Whether the blade is in tolerance as it came, and has no damage to cut out. If so, the report says that.
fn needs_no_repair(survey: Survey, scan: &Measurement, report: &mut Report) -> bool {
    let earlier_warnings = report.warnings.len();
    report.no_repair_needed = true;
    survey.describe(&scan.points, report);
    let is_damaged = survey.worn.damage.touching(survey.part.repaired).next().is_some();
    report.no_repair_needed = report.own_conformance() == Conformance::In && !is_damaged;
    if !report.no_repair_needed {
        // The survey's warnings are removed, since the survey of the repair gives them again.
        report.warnings.truncate(earlier_warnings);
    }
    report.no_repair_needed
}

impl Repair for EdgeRepair<'_> {
    fn operation(&self, scan: &Measurement) -> Operation<'_> {
        Operation::edge(self.part, self.restocked.as_ref().unwrap_or(&self.worn), &self.target).among(scan.sighted())
    }

    fn describe_plan(&self, scan: &Measurement, is_released: bool, report: &mut Report) {
        Survey { target: is_released.then_some(&self.target), ..self.survey() }.describe(&scan.points, report);
        if is_released {
            tracing::info!("the repair costs up to {:.3} mm of chord", self.seat.worst(&self.worn).1);
        }
    }

    fn describe_cut(&mut self, rescan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        if rescan.views.no_overlap.is_some() {
            report.warnings.push("the rescan's views hardly meet, so its figures rest on the calibration alone".into());
        }
        let cut = rescan.cut_edge(self.part, &self.worn);
        report.warnings.extend(rescan.warnings());
        report.rescan = Some(Scan::of_edge(rescan, cut.as_ref().ok()));
        self.cut = Some(cut?);
        self.survey().describe(&rescan.points, report);
        Ok(())
    }

    fn restock(&mut self, scan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        let part = self.part;
        report.warnings.extend(scan.warnings());
        scan.views.check()?;
        let stock = scan.cut_edge(part, &self.worn)?;
        let apart_mm = self.cut.as_ref().and_then(|cut| self.survey().apart(&stock, cut));
        check_same_clamping(apart_mm.unwrap_or(f64::INFINITY))?;
        edge::check_scanned(part, &stock, &self.seat, &self.target)?;
        self.restocked = Some(stock);
        Ok(())
    }

    fn check_untold_views(&self) -> Result<(), Refusal> {
        let offset_mm = self.worn.views.moved_mm;
        if offset_mm > MOST_UNTOLD_OFFSET_MM { Err(TrialRefusal::ViewAside { offset_mm }.into()) } else { Ok(()) }
    }

    fn deepen_for_trial(&mut self) {
        let Self { part, worn, seat, .. } = &*self;
        let worst_error_mm = self.machine.accuracy.worst_error_mm;
        let depth_mm = |s: f64| seat.recession(s) - worn.tip_depth(s);
        let lacking_mm = TRIAL_DEPTH_ERRORS * worst_error_mm - self.median_mm(depth_mm).unwrap_or(f64::INFINITY);
        let spare_mm = part.max_chord_loss_mm - seat.worst(worn).1;
        let by_mm = lacking_mm.min(worst_error_mm).min(SPARE_CHORD_SHARE * spare_mm);
        if by_mm <= 0.0 {
            return;
        }
        // If a limit forbids the deeper seat, the trial must do with the shallow one.
        let deeper = edge::seat_behind(part, worn, Some(Behind { first: seat, by_mm }));
        if let Ok((target, seat)) = deeper.and_then(|seat| Ok((edge::target(part, worn, &seat)?, seat))) {
            (self.target, self.seat, self.deepened_mm) = (target, seat, by_mm);
        }
    }

    fn readapt(&mut self, first: &Measurement, scan: &Measurement, report: &mut Report) -> Result<(), Refusal> {
        let part = self.part;
        report.warnings.extend(scan.warnings());
        let worn = first.worn_edge(part, &self.worn.datum)?;
        let stock = scan.tried_edge(part, &worn)?;
        check_same_clamping(edge::moved_mm(&worn, &stock, &self.target))?;
        // The trial may have hidden the roots of damage, so the seat that they need is found from the first scan.
        let needed = edge::seat(part, &worn)?;
        // Where the corrected scan needs a deeper seat than the first one did, that has given the trial's room already.
        let room_mm = self.median_mm(|s| self.seat.recession(s) - needed.recession(s)).unwrap_or(0.0);
        let behind = Behind { first: &needed, by_mm: room_mm.clamp(0.0, self.deepened_mm) };
        let seat = edge::seat_behind(part, &stock, Some(behind))?;
        let target = edge::target(part, &stock, &seat)?;
        edge::check_cut_out(part, &worn, &seat, &target)?;
        report.scan = Some(Scan::of_edge(first, Some(&worn)));
        *self = Self { worn, seat, target, cut: None, restocked: Some(stock), ..*self };
        Ok(())
    }
}
