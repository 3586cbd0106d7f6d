//! Checks what programs take for granted of the control: its datum, its tool table, and that it runs what is delivered.

use std::time::Instant;

use recontour_cam::post::klartext::{CHECK, PROOF, TRIAL};
use recontour_cam::post::{gcode, klartext};
use recontour_formats::text;
use recontour_geometry::V3;
use recontour_hal::{Cnc, RunState, Status};
use recontour_machine::SetupSheet;

use super::{Diagnosis, Request, Tell, tool_table};
use crate::cell::controller::Controller;
use crate::cell::links::Links;
use crate::cell::session::{Operator, START_TIMEOUT, STATUS_PERIOD, not_started};
use crate::error::JobError;
use crate::machine_file::MachineFile;

/// With the guards switched off, a difference is still reported from this size on.
const LEAST_LIMIT_MM: f64 = 0.01;

pub async fn examine(
    machine: &MachineFile,
    mut links: Links,
    request: Request<'_>,
    tell: Tell<'_>,
) -> Result<(), JobError> {
    let mut controller = links.controller().await?;
    if matches!(controller.status().await?.state, RunState::Started | RunState::Stopped) {
        tell(Diagnosis::Check, "control", "it is in a program, so its datum and tool were not checked".into());
        return Ok(());
    }
    let rule = machine.control().datum_rule(&machine.programs, machine.kinematics.table_centre_mm);
    for refusal in request.sheets.iter().filter_map(|sheet| sheet.check_tool_number().err()) {
        tell(Diagnosis::Failed, "tool", refusal.to_string());
    }
    if request.sheets.is_empty() {
        tell(Diagnosis::Check, "tool", "give --part to have its tool looked up on the control".into());
    }
    if machine.cnc.is_none() {
        if request.sheets.is_empty() || !machine.programs.has_guard() || !machine.control().is_started_remotely() {
            tell(Diagnosis::Check, "datum", rule);
            return Ok(());
        }
        for &sheet in request.sheets {
            run_guards(machine, &mut controller, sheet, tell).await?;
        }
        return Ok(());
    }

    // Which row and which tool are active is not known, so a difference proves nothing.
    let centre = V3::from(machine.kinematics.table_centre_mm);
    match controller.active_origin().await {
        Ok(origin) if (origin - centre).amax() <= limit_mm(machine) => {
            tell(Diagnosis::Ok, "datum", "the active preset is the table's centre".into());
        }
        Ok(origin) => {
            let [x, y, z] = origin.into();
            tell(Diagnosis::Check, "datum", format!("{rule}; it is now X{x:+.4} Y{y:+.4} Z{z:+.4}"));
        }
        Err(_) => tell(Diagnosis::Check, "datum", rule),
    }
    for &sheet in request.sheets {
        look_up_tool(machine, &mut controller, sheet, tell).await;
    }
    if machine.programs.has_guard() {
        let path = machine.program_path(CHECK);
        controller.provide(&path, &klartext::check(&machine.machine(), request.sheets.first().copied())).await?;
        tell(Diagnosis::Check, "control", format!("run {path}, which makes no move; it must end with no error"));
    }
    match request.prover {
        Some(operator) => prove_delivery(machine, &mut controller, operator, tell).await,
        None => Ok(()),
    }
}

fn limit_mm(machine: &MachineFile) -> f64 {
    if machine.programs.has_guard() { machine.programs.guard_mm } else { LEAST_LIMIT_MM }
}

async fn look_up_tool(machine: &MachineFile, controller: &mut Controller, sheet: SetupSheet<'_>, tell: Tell<'_>) {
    let Controller::Heidenhain(control) = controller else { return };
    let number = sheet.cutter.number;
    let mut listed = None;
    for path in tool_table::PATHS {
        if let (None, Ok(table)) = (listed, control.download(path).await) {
            listed = tool_table::length_and_radius(&text::decode(&table), number);
        }
    }
    let wanted = format!("a length of {:.4} mm and a radius of {:.4} mm", sheet.listed_length(), sheet.cutter.radius());
    match listed {
        None => tell(
            Diagnosis::Check,
            "tool",
            format!("tool {number} was not found in a tool table; it must have {wanted}"),
        ),
        Some([length, radius]) => {
            let miss_mm = (length - sheet.listed_length()).abs().max((radius - sheet.cutter.radius()).abs());
            if miss_mm <= limit_mm(machine) {
                return tell(Diagnosis::Ok, "tool", format!("tool {number} has {wanted}"));
            }
            let said = format!(
                "tool {number} is listed with {length:.4} mm and {radius:.4} mm, and programs need {wanted}; measure it, \
                 and enter length_mm and diameter_mm in [tool]"
            );
            tell(Diagnosis::Failed, "tool", said);
        }
    }
}

/// Has LinuxCNC run a program's opening guards, since it tells neither its tool table nor its offsets in another way.
async fn run_guards(
    machine: &MachineFile,
    controller: &mut Controller,
    sheet: SetupSheet<'_>,
    tell: Tell<'_>,
) -> Result<(), JobError> {
    let path = machine.program_path(CHECK);
    controller.upload(&path, &gcode::check(sheet)).await?;
    controller.select(&path).await?;
    controller.start(None).await?;
    await_status(controller, CHECK, |status| status.state != RunState::Started).await?;
    match controller.pending_errors().await?.first() {
        Some(message) => tell(Diagnosis::Failed, "control", format!("its guard stops a program: {}", message.text)),
        None => tell(Diagnosis::Ok, "control", "its datum and the tool's length pass the guard".into()),
    }
    Ok(())
}

/// Replaces a called program while its caller waits, as a cycle does, and sees which of the two versions runs.
async fn prove_delivery(
    machine: &MachineFile,
    controller: &mut Controller,
    operator: &dyn Operator,
    tell: Tell<'_>,
) -> Result<(), JobError> {
    const REMEDY: &str = "set separate_starts = true in [programs]";
    let [caller, called] = [PROOF, TRIAL].map(|name| machine.program_path(name));
    let stands_in = |status: &Status, path: &str| {
        status.state == RunState::Stopped && status.running_program.eq_ignore_ascii_case(path)
    };
    controller.provide(&caller, &klartext::delivery_proof(&machine.machine())).await?;
    tell(Diagnosis::Check, "delivery", format!("select {caller}, which makes no move, and press NC start"));
    operator.run(&caller)?;
    await_status(controller, PROOF, |status| stands_in(status, &caller)).await?;
    if let Err(error) = controller.upload(&called, &klartext::late_trial()).await {
        tell(Diagnosis::Failed, "delivery", format!("a called program cannot be replaced, since {error}; {REMEDY}"));
        return Ok(());
    }
    tell(Diagnosis::Check, "delivery", "press NC start once more".into());
    operator.resume()?;
    let has_gone_on = |status: &Status| status.state != RunState::Started && !stands_in(status, &caller);
    if stands_in(&await_status(controller, PROOF, has_gone_on).await?, &called) {
        tell(Diagnosis::Ok, "delivery", "the control runs a program that comes late; NC start ends the proof".into());
    } else {
        tell(Diagnosis::Failed, "delivery", format!("the control has run an older copy of a called program; {REMEDY}"));
    }
    Ok(())
}

async fn await_status(
    controller: &mut Controller,
    name: &str,
    is_reached: impl Fn(&Status) -> bool,
) -> Result<Status, JobError> {
    let began = Instant::now();
    while began.elapsed() < START_TIMEOUT {
        let status = controller.status().await?;
        if is_reached(&status) {
            return Ok(status);
        }
        tokio::time::sleep(STATUS_PERIOD).await;
    }
    Err(not_started(name))
}
