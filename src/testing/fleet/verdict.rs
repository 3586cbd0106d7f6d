//! What became of one blade, held against the truth.

use std::fmt;
use std::path::Path;

use recontour_adaption::part::Part;
use recontour_cam::Setup;
use recontour_inspection::conformance::Conformance;
use recontour_inspection::report::Report;
use recontour_simulators::{Damage, DamageKind};

use super::blade::{Blade, Cell, NOSE_TOLERANCE_MM, WELD_TOLERANCE_MM};
use super::grounds;
use super::rehearsed::Rehearsed;
use crate::error::JobError;
use crate::job::Job;
use crate::job::folder::Folder;
use crate::machine_file::MachineFile;

/// Of a ledge where the cut ends, and of a limit.
const TOLERANCE_MM: f64 = 0.010;
/// Of a nick's depth, which wear round it blurs.
const NICK_TOLERANCE_MM: f64 = 0.05;
/// For a weld: what may be left standing, cut into the restored surface, and cut into the parent.
const WELD_LIMITS_MM: [f64; 3] = [0.025, 0.015, 0.010];

pub enum Verdict {
    Cut(Cut),
    /// The mill stopped in the finishing program.
    Crashed(String),
    Refused {
        kind: &'static str,
        is_true: bool,
        message: String,
    },
}

#[derive(Default)]
pub struct Cut {
    pub is_weld: bool,
    /// Of the nose; or of a weld, either way.
    pub form_mm: f64,
    pub ledge_mm: f64,
    /// What the product's rescan reads, and its uncertainty.
    pub rescanned_mm: Option<(f64, f64)>,
    /// The product's figure of chord loss less the true one, and its uncertainty.
    pub chord_error_mm: Option<(f64, f64)>,
    /// For each notch that the product lists, its depth less the true one.
    pub depth_errors_mm: Vec<f64>,
    pub conformance: Conformance,
    /// What the cut has done wrong, or should not have been made for.
    faults: Vec<String>,
    /// What keeps the blade from being in tolerance, though no cut could have known or mended it.
    doubts: Vec<String>,
    notes: Vec<String>,
}

pub fn of(blade: &Blade) -> Verdict {
    let scratch = tempfile::tempdir().unwrap();
    let out = std::env::var_os("FLEET_OUT");
    let path = out.as_deref().map_or(scratch.path(), Path::new).join(blade.seed.to_string());
    let folder = Folder::prepare(&path).unwrap();
    blade.write_part(&path);
    let mut machine = MachineFile::load(None).unwrap();
    let setup = match Part::load(&path.join("part.toml")) {
        Ok(mut part) => {
            if blade.cell == Cell::ShopWithTrial {
                part.file_mut().use_trial_cut();
            }
            Setup::new(machine.machine(), part)
        }
        Err(error) => return Verdict::Refused { kind: "model", is_true: false, message: error.to_string() },
    };
    if let Some((view, aside)) = blade.shifted {
        machine.filter.view_offsets_mm = [vec![[0.0; 3]; view], vec![blade.drawn(aside).into()]].concat();
    }
    machine.filter.match_views = !blade.is_plain;
    let mut cell = match Rehearsed::clamp(blade, &setup, &machine.filter) {
        Ok(cell) => cell,
        Err(failure) => return Verdict::Refused { kind: "scan path", is_true: false, message: failure.to_string() },
    };
    cell.kept = out.map(|_| &folder);
    match Job::new(&setup, &folder).repair(&mut cell) {
        Err(JobError::Cell(message)) if message.contains("halted") => Verdict::Crashed(message),
        Err(failure) if cell.last_cut.is_none() => {
            let (kind, is_true, truth) = grounds::of(blade, &setup, &cell, &failure);
            Verdict::Refused { kind, is_true, message: format!("{truth}{failure}") }
        }
        Err(JobError::Refused(refusal)) => {
            Verdict::Refused { kind: "after the trial cut", is_true: false, message: refusal.to_string() }
        }
        _ => {
            let report = Report::load(&folder.path("report.json")).unwrap();
            let mut cut =
                if blade.weld.is_some() { measure_weld(blade, &cell, &report) } else { measure(blade, &cell, &report) };
            cut.conformance = report.conformance;
            cut.notes.extend(report.warnings);
            cut.notes.extend(report.cell_errors.map(|errors| format!("{errors:?}")));
            cut.notes.extend(report.correction.map(|pass| format!("corrected for {} mm", pass.for_left_mm)));
            cut.rescanned_mm =
                report.after.and_then(|after| Some((after.nose_form_mm, after.nose_form_uncertainty_mm?)));
            cut.notes.extend(report.conformance_reasons);
            Verdict::Cut(cut)
        }
    }
}

fn measure(blade: &Blade, cell: &Rehearsed, report: &Report) -> Cut {
    let form = cell.nose_form();
    let ledge_mm = form.sections.iter().map(|section| section.ledge).fold(0.0, f64::max);
    let mut cut = Cut { form_mm: form.deviation, ledge_mm, ..Cut::default() };
    for section in &form.sections {
        if section.deviation > NOSE_TOLERANCE_MM || section.ledge > TOLERANCE_MM || section.uncut_share > 0.1 {
            cut.faults.push(format!("{section:.4?}"));
        }
    }
    if form.uncut_share > 0.01 {
        cut.faults.push(format!("{:.1} % of the nose is uncut", 100.0 * form.uncut_share));
    }

    // A blade past its limit may be cut only if its plan has said that the limit lies within the doubt.
    let loss = report.chord_loss.as_ref().unwrap();
    let lost_mm = cell.solid().chord_loss();
    let planned_mm = loss.greatest_mm.unwrap();
    let doubt_mm = loss.uncertainty_mm.unwrap();
    cut.chord_error_mm = Some((planned_mm - lost_mm, doubt_mm));
    if lost_mm > blade.limit + TOLERANCE_MM {
        let list = if lost_mm <= planned_mm + doubt_mm { &mut cut.doubts } else { &mut cut.faults };
        list.push(format!("{lost_mm:.3} mm of chord are lost"));
    }

    let listed = &report.damage.as_ref().unwrap().before;
    for (damage, under_mm) in blade.damage.iter().zip(cell.damage_clearances()) {
        let span_mm = damage.share_of_span * blade.span;
        let sites = listed.sites.iter().filter(|site| (site.span_mm - span_mm).abs() < 0.5 * damage.width + 0.5);
        let read_mm = sites.map(|site| site.depth_mm).reduce(f64::max);
        let is_notch = matches!(damage.kind, DamageKind::Notch { .. } | DamageKind::Tear);
        cut.depth_errors_mm.extend(read_mm.filter(|_| is_notch).map(|read_mm| read_mm - damage.depth));
        if is_notch && blade.nick_limit.is_some_and(|limit| damage.depth > limit + NICK_TOLERANCE_MM) {
            cut.faults.push(format!("{damage:.2?} is past its limit"));
        }
        let is_allowed = matches!(damage.kind, DamageKind::Dent { .. })
            && blade.nick_limit.is_some_and(|limit| damage.depth <= limit);
        match damage.kind {
            DamageKind::Curl => cut.faults.push(format!("{damage:.2?} was not refused")),
            _ if under_mm > 0.002 || is_allowed => {}
            _ if is_notch => cut.faults.push(format!("{damage:.2?} stays")),
            _ => cut.doubts.push(format!("{damage:.2?} stays")),
        }
    }
    let is_true = |span_mm: f64| {
        blade.damage.iter().any(|one: &Damage| (one.share_of_span * blade.span - span_mm).abs() < one.width + 1.0)
    };
    let others = listed.sites.iter().filter(|site| !is_true(site.span_mm));
    // The simulator's own round nicks are notches too.
    let others = others.filter(|site| site.side.is_some() || site.width_mm < 1.0);
    cut.notes
        .extend(others.map(|site| format!("also a {:?} at {:.1}, {:.3} deep", site.kind, site.span_mm, site.depth_mm)));
    cut
}

fn measure_weld(blade: &Blade, cell: &Rehearsed, report: &Report) -> Cut {
    let form = cell.weld_form();
    let mut cut =
        Cut { is_weld: true, form_mm: form.left.max(form.cut_into_weld), ledge_mm: form.step, ..Cut::default() };
    if [form.left, form.cut_into_weld, form.cut_into_parent]
        .iter()
        .zip(WELD_LIMITS_MM)
        .any(|(found, limit)| *found > limit)
    {
        cut.faults.push(format!("{form:.4?}"));
    }
    // With no platform, a tip's length rests on the clamping, and the report must say so.
    if form.length_error.abs() > WELD_TOLERANCE_MM {
        let figures =
            report.inspection.iter().flat_map(|sheet| &sheet.limits).filter(|figure| figure.name == "error of length");
        let is_stated =
            figures.filter_map(|figure| figure.uncertainty).any(|doubt_mm| doubt_mm >= form.length_error.abs());
        (if is_stated { &mut cut.doubts } else { &mut cut.faults })
            .push(format!("the length is off by {:.3} mm", form.length_error));
    }
    if blade.weld.is_some_and(|(_, is_underfilled)| is_underfilled) || !blade.damage.is_empty() {
        cut.faults.push("a hollow was not refused".into());
    }
    cut
}

impl Verdict {
    pub fn cut(&self) -> Option<&Cut> {
        if let Self::Cut(cut) = self { Some(cut) } else { None }
    }

    pub fn is_wrong(&self) -> bool {
        match self {
            Self::Cut(cut) => !cut.faults.is_empty(),
            Self::Crashed(_) => true,
            Self::Refused { .. } => false,
        }
    }

    pub fn is_falsely_in(&self) -> bool {
        matches!(self, Self::Cut(cut) if cut.conformance == Conformance::In && !(cut.faults.is_empty() && cut.doubts.is_empty()))
    }

    pub fn is_falsely_refused(&self) -> bool {
        matches!(self, Self::Refused { is_true: false, .. })
    }

    pub fn class(&self) -> String {
        match self {
            Self::Refused { kind, is_true: true, .. } => format!("refused for a true reason: {kind}"),
            Self::Refused { kind, .. } => format!("refused falsely: {kind}"),
            _ if self.is_falsely_in() => "FALSELY IN".into(),
            Self::Cut(cut) if !self.is_wrong() => {
                let truth = if cut.doubts.is_empty() { "cut rightly" } else { "cut rightly, but not good" };
                format!("{} {truth}, called {}", if cut.is_weld { "weld" } else { "edge" }, cut.conformance.name())
            }
            _ => "CUT WRONGLY".into(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let cut = match self {
            Self::Cut(cut) => cut,
            Self::Crashed(message) | Self::Refused { message, .. } => {
                return write!(out, "{}: {message}", self.class());
            }
        };
        write!(out, "{}: form {:.1} µm, ledge {:.1} µm", self.class(), 1e3 * cut.form_mm, 1e3 * cut.ledge_mm)?;
        if let Some((form_mm, doubt_mm)) = cut.rescanned_mm {
            write!(out, ", rescanned {:.1} ± {:.1} µm", 1e3 * form_mm, 1e3 * doubt_mm)?;
        }
        if let Some((error_mm, doubt_mm)) = cut.chord_error_mm {
            write!(out, ", chord loss misread by {error_mm:+.3} ± {doubt_mm:.3} mm")?;
        }
        if !cut.depth_errors_mm.is_empty() {
            write!(out, ", notches by {:+.3?} mm", cut.depth_errors_mm)?;
        }
        cut.faults.iter().chain(&cut.doubts).chain(&cut.notes).try_for_each(|line| write!(out, "\n        {line}"))
    }
}
