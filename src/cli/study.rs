//! `study`: how well the figures of one blade repeat from scan to scan, and from clamping to clamping.

use std::path::{Path, PathBuf};

use recontour_adaption::part::Part;
use recontour_adaption::register::Policy;
use recontour_inspection::figure::Figure;
use recontour_inspection::study;
use recontour_inspection::study::Finding;

use super::choice::Choice;
use super::say;
use super::scans::{Layout, as_taken};
use crate::error::JobError;
use crate::job::measure;
use crate::machine_file::MachineFile;

#[derive(clap::Args)]
pub struct Arguments {
    /// Part file, whose [inspection] lists sections_mm
    #[arg(long, value_name = "FILE")]
    part: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// A folder that holds the scans of one clamping, and nothing else; once for each clamping
    #[arg(long, value_name = "DIR", required = true)]
    clamping: Vec<PathBuf>,
    /// Machine file [default: the simulated cell]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    layout: Layout,
}

pub fn run(Arguments { part, choice, clamping, config, json, layout }: &Arguments) -> Result<(), JobError> {
    let clampings = clamping.iter().map(|folder| scans_in(folder)).collect::<Result<Vec<_>, JobError>>()?;
    if clampings.iter().all(|scans| scans.len() < 2) {
        return Err(JobError::Usage("no --clamping has a repeated scan; give at least one with two or more".into()));
    }
    let machine = MachineFile::load(config.as_deref())?;
    let setup = choice.one(&machine, Part::load_all(part)?)?;
    if setup.part.file().inspection.sections_mm.is_empty() {
        let remedy = "all scans must be measured at the same places; list sections_mm in an edge's [inspection]";
        return Err(JobError::Usage(format!("{}: {remedy}", part.display())));
    }
    let figures = |path: &Path| -> Result<Vec<Figure>, JobError> {
        tracing::info!("measuring {}", path.display());
        let mut scan = as_taken(path, layout, &machine, &setup)?;
        scan.register(&setup.part, Policy::IfElsewhere);
        let sheets = measure(&setup, &scan)?.inspection;
        Ok(sheets.into_iter().flat_map(|sheet| sheet.sections).flatten().collect())
    };
    let of_clamping = |scans: &Vec<PathBuf>| scans.iter().map(|path| figures(path)).collect();
    let findings = study::analyse(&clampings.iter().map(of_clamping).collect::<Result<Vec<_>, JobError>>()?);
    if *json {
        say(format_args!("{}", serde_json::json!({"format": 1, "figures": findings})));
        return Ok(());
    }
    say(format_args!("{:<34}{:>8}{:>13}{:>9}{:>9}{:>11}", "figure", "span", "mean", "repeat", "reprod.", "tolerance"));
    findings.iter().for_each(print);
    Ok(())
}

fn scans_in(folder: &Path) -> Result<Vec<PathBuf>, JobError> {
    let unusable = |cause: String| JobError::Usage(format!("{}: {cause}; give a folder of scans", folder.display()));
    let entries = std::fs::read_dir(folder).map_err(|error| unusable(error.to_string()))?.flatten();
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut scans: Vec<PathBuf> = shown.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    scans.sort();
    if scans.is_empty() { Err(unusable("it holds no file".into())) } else { Ok(scans) }
}

fn print(finding: &Finding) {
    let Finding { name, unit, mean, repeatability, .. } = finding;
    let span = finding.span_mm.map_or(String::new(), |span_mm| format!("{span_mm:.1}"));
    let reproducibility = finding.reproducibility.map_or("-".into(), |sigma| format!("{sigma:.4}"));
    let share = finding.tolerance_share.map_or("-".into(), |share| format!("{:.0} %", 100.0 * share));
    let remark = if finding.is_understated() { "  scatters past its stated uncertainty" } else { "" };
    say(format_args!(
        "{name:<34}{span:>8}{mean:>9.4} {unit:<3}{repeatability:>9.4}{reproducibility:>9}{share:>11}{remark}"
    ));
}
