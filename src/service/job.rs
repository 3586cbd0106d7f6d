//! One job of the service: its inputs go into its folder, the cycle runs, and each step is recorded.

use std::cell::{Cell, RefCell};

use recontour_records::{Findings, Judgement, Order, State};
use recontour_simulators::{Config, WeldKind};
use toml_edit::DocumentMut;

use super::Service;
use super::library::Source;
use crate::cell::Failure;
use crate::cell::cycle::{self, Crew, Journal, Rules, Start};
use crate::cell::folder::{self, Folder};
use crate::cell::panel::Panel;
use crate::cell::plan::Release;
use crate::cell::session::{Operator, Person};
use crate::inspect::report::Report;
use crate::inspect::view::View;
use crate::machine::{MachineFile, Setup};
use crate::simulated::Simulated;

pub const MACHINE_FILE: &str = "machine.toml";
pub const REPORT: &str = "report.json";
const VIEW: &str = "view.json";

/// Keeps the last part prepared, since the next blade is mostly of the same.
#[derive(Default)]
pub struct Bench(Option<(String, Setup)>);

impl Bench {
    pub fn set_up(&mut self, machine: &MachineFile, source: &Source) -> Result<&mut Setup, Failure> {
        let fingerprint = source.fingerprint();
        let part = match self.0.take().filter(|(kept, _)| *kept == fingerprint) {
            Some((_, setup)) => setup.part,
            None => source.prepare()?,
        };
        Ok(&mut self.0.insert((fingerprint, Setup::new(machine.clone(), part))).1)
    }
}

struct Entry<'a> {
    service: &'a Service,
    id: i64,
    folder: Folder,
    findings: RefCell<Findings>,
    /// A finishing program has gone to the control.
    has_delivered: Cell<bool>,
}

impl Service {
    /// Takes a queued job to its end, whatever that is.
    pub(super) fn run(&self, id: i64, start: Start, panel: &Panel, bench: &mut Bench) {
        let findings = Findings {
            software: Some(crate::inspect::report::SOFTWARE.into()),
            simulated: self.simulated,
            calibrated_on: self.machine.calibration.as_ref().and_then(|it| it.date).map(|date| date.to_string()),
            warnings: self.calibration_warning().into_iter().collect(),
            ..Findings::default()
        };
        let (folder, findings) = (Folder::at(&self.records.folder(id)), findings.into());
        let entry = Entry { service: self, id, folder, findings, has_delivered: false.into() };
        let (state, by, mut note) = match entry.cycle(start, panel, bench) {
            Ok(()) => (State::Done, None, String::new()),
            Err(Failure::Refused(refusal)) => (State::Refused, None, refusal.to_string()),
            Err(Failure::Aborted { by, note }) => (State::Aborted, by, note),
            Err(failure) => (State::Faulted, None, failure.to_string()),
        };
        let last = self.board().current.map(|(_, state)| state);
        if matches!(last, Some(State::Deliver | State::Cut)) && entry.has_delivered.get() {
            note += ". The blade may be partly cut";
        }
        if self.board().is_exposed {
            note += ". Its program may still be running: only the machine's own keys stop that";
        }
        tracing::info!("job {id} is {state}{}{note}", if note.is_empty() { "" } else { ": " });
        if let Err(error) = self.records.change(id, state, by.as_deref(), &note) {
            // The next start enters it as interrupted.
            tracing::error!("the end of job {id} cannot be recorded: {error}");
        }
    }
}

impl Entry<'_> {
    fn cycle(&self, start: Start, panel: &Panel, bench: &mut Bench) -> Result<(), Failure> {
        let Service { machine, simulated, records, library, monitor, .. } = self.service;
        self.enter(State::Datum, None)?;
        let Order { part, serial, .. } = records.job(self.id)?.order;
        tracing::info!("job {}: {part:?}, serial number {serial:?}", self.id);
        panel.show("preparing the part", None);
        records.set_findings(self.id, &self.findings.borrow())?;
        let source = library.source(&part)?;
        source.save(&self.folder)?;
        folder::write(&self.folder.path(MACHINE_FILE), |out| out.write_all(without_passwords(machine).as_bytes()))?;
        let setup = bench.set_up(machine, &source)?;
        drop(source);
        setup.part.file.serial = Some(serial).filter(|serial| !serial.is_empty());
        self.save_view(&View::new(&setup.part, None, &[]))?;

        let config = Config { seed: self.id.unsigned_abs(), ..Config::default() };
        let weld = [WeldKind::Patch, WeldKind::Tip, WeldKind::Edge][self.id.rem_euclid(3) as usize];
        let cell = simulated.then(|| Simulated::with_worn_blade(setup, config, (weld, false), &[])).transpose()?;
        let operator = cell.as_ref().map_or(&Person as &dyn Operator, |cell| cell);
        let (approval, corrects) = (machine.service.approval.unwrap_or(!simulated), machine.service.correct);
        let warnings = self.findings.borrow().warnings.clone();
        let rules = Rules { approval, corrects, start, simulated: *simulated, warnings, before: None };
        cycle::run(setup, &self.folder, rules, Crew { operator, panel, monitor, journal: self }).map(drop)
    }

    fn save_view(&self, view: &View) -> Result<(), Failure> {
        folder::write(&self.folder.path(VIEW), |out| Ok(serde_json::to_writer(out, view)?))
    }
}

impl Journal for Entry<'_> {
    fn enter(&self, state: State, by: Option<&str>) -> Result<(), Failure> {
        self.service.records.change(self.id, state, by, "")?;
        self.service.board().current = Some((self.id, state));
        Ok(())
    }

    fn found(&self, setup: &Setup, report: &Report, release: Option<&Release>, lost: u64) -> Result<(), Failure> {
        self.save_view(&View::new(&setup.part, Some(report), release.map_or(&[], Release::moves)))?;
        let (mut findings, loss) = (self.findings.borrow_mut(), report.chord_loss.as_ref());
        findings.worn_mm = loss.and_then(|loss| loss.greatest_worn_mm);
        findings.chord_loss_mm = loss.and_then(|loss| loss.greatest_as_cut_mm.or(loss.greatest_mm));
        findings.chord_limit_mm = loss.map(|loss| loss.limit_mm);
        findings.form_mm = report.after.as_ref().map(|after| after.nose_form_mm);
        (findings.warnings, findings.lost_profiles) = (report.warnings.clone(), lost);
        let mut judgement = Judgement::default();
        judgement.conformance = report.conformance;
        judgement.conformance_reasons.clone_from(&report.conformance_reasons);
        judgement.predicted_conformance = report.predicted.as_ref().map(|predicted| predicted.conformance);
        judgement.planned_chord_loss_mm = loss.and_then(|loss| loss.greatest_mm);
        judgement.no_repair_needed = report.no_repair_needed;
        self.service.records.set_judgement(self.id, &judgement)?;
        self.service.records.set_findings(self.id, &findings)?;
        Ok(self.service.records.enter_files(self.id)?)
    }

    fn set_exposed(&self, is_exposed: bool) {
        self.has_delivered.set(self.has_delivered.get() || is_exposed);
        self.service.set_exposed(is_exposed);
    }
}

/// Whoever may see a job may not command the machine.
fn without_passwords(machine: &MachineFile) -> String {
    let Ok(mut document) = machine.text.parse::<DocumentMut>() else { return String::new() };
    if let Some(table) = document.get_mut("linuxcnc").and_then(|table| table.as_table_like_mut()) {
        table.remove("connect_password");
        table.remove("enable_password");
    }
    document.to_string()
}
