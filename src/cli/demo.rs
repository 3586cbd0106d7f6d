//! `demo`: one whole cycle on the simulated cell, over loopback sockets.
//!
//! The cycle reaches the simulator only through those sockets and through the operator's two keys.
//! Its true workpiece is looked at after the reports are written, to judge them.

use std::path::Path;

use recontour_adaption::edge::profile;
use recontour_adaption::part::{EdgePart, Part};
use recontour_cam::Setup;
use recontour_formats::ply;
use recontour_geometry::frames::Point;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::spatial::MeshIndex;
use recontour_geometry::{Interval, V3};
use recontour_inspection::report::Report;
use recontour_simulators::{Cell, Config, ErrorSizes, NoseForm, WeldForm, Welded};

use super::say;
use super::sim::BladeArguments;
use crate::cell::cycle;
use crate::cell::cycle::{CycleContext, Rules, Unrecorded};
use crate::cell::panel::Panel;
use crate::cell::preview::Monitor;
use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;
use crate::machine_file::MachineFile;
use crate::simulated;
use crate::simulated::Simulated;

const TRUTH: &str = "simulator.json";
const BEFORE: &str = "before.ply";
/// The spacing of the points in the simulated optical scan from before the welding.
const SCANNED_SPACING_MM: f64 = 0.12;
/// Sections this near to an end of the repair are not judged, because they run out through the blade's end.
const END_MARGIN_MM: f64 = 1.0;

pub fn run(blade: &BladeArguments, out: &Path, config: Option<&Path>, is_ideal: bool) -> Result<(), JobError> {
    let folder = Folder::prepare(out)?;
    [TRUTH, BEFORE].into_iter().try_for_each(|name| folder.remove(name))?;
    let mut machine = MachineFile::load(config)?;
    let mut setup = blade.setup(&machine)?;
    if is_ideal {
        machine.simulator = Some(ErrorSizes::IDEAL);
    }
    // The program for a given workpiece is judged elsewhere, where this mill's errors are unknown.
    if blade.workpiece.is_none() {
        simulated::default_to_shop(&mut machine, &mut setup);
    }
    let simulated = blade.clamp(&mut machine, &mut setup, Config::default())?;
    tracing::info!("clamped a {:?} in the simulated cell", setup.part.file().name);
    let panel = &Panel::default();
    let monitor = &Monitor::default();
    let context = CycleContext { operator: &simulated, panel, monitor, journal: &Unrecorded };
    // The job gets what a repair shop would have of a welded blade: a scan from before the welding, and the patch's
    // drawing.
    let welded = simulated.welded.as_ref();
    let mut before = None;
    if let Some(welded) = welded {
        let mut points = simulated::off_table(&setup, &welded.prepared).sampled(SCANNED_SPACING_MM);
        let patch = welded.patch.as_ref().map(|patch| MeshIndex::new(&simulated::off_table(&setup, patch)));
        if let Some(Part::Weld(part)) = std::sync::Arc::get_mut(&mut setup.part) {
            // The blade is held by its foot, so a scanner would not see the foot.
            points.retain(|point| point.dot(&part.airfoil.span) > part.airfoil.levels.low);
            part.patch = part.patch.take().or(patch);
        }
        folder::write(&folder.path(BEFORE), |out| ply::write(out, &points))?;
        before = Some(points);
    }
    let report =
        cycle::run(&machine, &mut setup, &folder, Rules { simulated: true, before, ..Rules::default() }, context)?;
    if let Some(after) = &report.after {
        let form = if report.weld.is_some() { "form" } else { "nose form" };
        say(format_args!("{form} as rescanned: {:.1} µm", 1e3 * after.nose_form_mm));
    }
    say(format_args!("{}", report.conformance_summary()));
    match (&*setup.part, welded) {
        _ if report.no_repair_needed => say(format_args!("no repair needed")),
        (_, Some(welded)) => judge_weld(&report, &simulated.cell, welded, &folder)?,
        // The simulator does not know what a given workpiece should be like under its weld.
        (Part::Weld(_), None) => {}
        (Part::Edge(part), None) => judge(&setup, part, &report, &simulated, &folder)?,
    }
    say(format_args!("report: {}", folder.page().display()));
    Ok(())
}

fn judge(
    setup: &Setup,
    part: &EdgePart,
    report: &Report,
    simulated: &Simulated,
    folder: &Folder,
) -> Result<(), JobError> {
    let cell = &simulated.cell;
    let placement = setup.placement.transform();
    let span = V3::from(simulated::orientation(setup).span);
    let on_table = |s: f64| placement.point(Point::new(part.nominal.edge.frame(s).origin)).coordinates().dot(&span);
    let judged = |&[low, high]: &[f64; 2]| {
        let repaired = profile::stretch(&part.nominal, Interval::new(low, high));
        let judged = repaired.grown(-END_MARGIN_MM.min(0.25 * repaired.length()));
        Interval::around([judged.low, judged.high].map(on_table))
    };
    let form_against = |model: &Mesh| {
        let model = simulated::on_table(setup, model);
        let mut all = NoseForm { deviation: 0.0, uncut_share: 0.0, sections: Vec::new() };
        for Interval { low, high } in report.repaired_spans_mm.iter().map(judged) {
            let form = cell.nose_form(&model, low..=high)?;
            all.deviation = all.deviation.max(form.deviation);
            all.uncut_share = all.uncut_share.max(form.uncut_share);
        }
        Ok::<_, JobError>(all)
    };
    let to_model = form_against(&part.nominal.solid.mesh)?;
    // The cut is not meant to copy a model's facets or sharp corners. So a model that was reshaped, scaled or grown is
    // judged in its faired form.
    let scale = report.chord_loss.as_ref().and_then(|loss| loss.nose_scale).unwrap_or(1.0);
    let polish_mm = part.file.repair.polish_stock_mm;
    let is_faired = part.nominal.is_reshaped() || part.nominal.edge.is_square;
    let form = match is_faired || scale != 1.0 || polish_mm > 0.0 {
        true => form_against(&part.nominal.faired_mesh(scale, polish_mm))?,
        false => to_model.clone(),
    };
    say(format_args!("nose form on the simulator's true workpiece: {:.1} µm", 1e3 * form.deviation));
    if is_faired {
        say(format_args!(
            "that is against the faired model; against the file's own it is {:.1} µm",
            1e3 * to_model.deviation
        ));
    }
    let under_roots = simulated.damaged.as_ref().map(|damaged| cell.damage_clearances(damaged)).unwrap_or_default();
    for (place, under_mm) in (1..).zip(&under_roots) {
        say(format_args!("the true surface lies {:.3} mm under the root of damage {place}", under_mm.max(0.0)));
    }
    let truth = serde_json::json!({
        "format": 1,
        "under_roots_mm": under_roots,
        "nose_form_mm": form.deviation,
        "nose_uncut_share": form.uncut_share,
        "nose_form_to_unfaired_mm": to_model.deviation,
    });
    folder::write(&folder.path(TRUTH), |out| writeln!(out, "{truth}"))
}

fn judge_weld(report: &Report, cell: &Cell, welded: &Welded, folder: &Folder) -> Result<(), JobError> {
    let WeldForm { left, cut_into_weld, cut_into_parent, step, length_error } = cell.weld_form(welded)?;
    let figures = [
        ("left_mm", "weld left standing", left),
        ("cut_into_weld_mm", "cut into the restored surface", cut_into_weld),
        ("cut_into_parent_mm", "cut into the parent", cut_into_parent),
        ("step_mm", "step at the seam", step),
        ("length_error_mm", "error of length", length_error),
    ];
    let mut truth =
        serde_json::json!({"format": 1, "deposit_mm3": welded.deposit_mm3, "excess_mm3": welded.excess_mm3});
    for (key, name, value) in figures {
        say(format_args!("{name} on the simulator's true workpiece: {:.1} µm", 1e3 * value));
        truth[key] = value.into();
    }
    if let Some(volumes) = report.weld.as_ref().and_then(|weld| weld.volumes.as_ref()) {
        say(format_args!(
            "deposit: {:.1} mm³ as measured, and {:.1} mm³ in truth",
            volumes.deposit_mm3, welded.deposit_mm3
        ));
    }
    folder::write(&folder.path(TRUTH), |out| writeln!(out, "{truth}"))
}
