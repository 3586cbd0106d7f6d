//! `continue`, and the files in which a job with a trial cut or several operations waits for its next scan.

use std::fs::File;
use std::path::{Path, PathBuf};

use recontour_adaption::part::Part;
use recontour_cam::Setup;
use recontour_formats as formats;
use recontour_formats::{InputError, ParseError};
use recontour_inspection::report::Report;
use serde::{Deserialize, Serialize};

use super::choice::Choice;
use super::say;
use super::scans::Layout;
use crate::error::JobError;
use crate::job::folder::{Folder, WAITING_JOB};
use crate::job::handover::Handover;
use crate::job::operations::Progress;
use crate::job::part_source::{PART_FILE, PartSource};
use crate::job::{Job, folder, operations};
use crate::machine_file::MachineFile;
use crate::service::MACHINE_FILE;

const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 1 << 16;
/// Each of up to eight operations has three at most.
const MOST_CUTS: usize = 24;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that `repair` or `continue` has written the last program to
    #[arg(value_name = "JOB")]
    job: PathBuf,
    /// A scan after that program has run, with the same views and in the same clamping
    #[arg(long, value_name = "FILE")]
    scan: PathBuf,
    /// If that program ends an operation, a scan with the views of the next one [default: --scan serves both]
    #[arg(long, value_name = "FILE")]
    next_scan: Option<PathBuf>,
    /// Folder for the next programs, if the blade needs any, and for the reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    layout: Layout,
}

/// The content of a job's `continue/job.json`.
#[derive(Deserialize, Serialize)]
struct Waiting {
    format: u32,
    #[serde(flatten)]
    choice: Choice,
    /// The job's cuts in their order. The last one is that of the programs in the job's folder.
    cuts: Vec<Cut>,
}

#[derive(Deserialize, Serialize)]
struct Cut {
    /// The extension of the file that holds the scan from which the cut was planned.
    scan_extension: String,
    /// The same for a scan of its own that an operation has begun with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    next_extension: Option<String>,
    #[serde(flatten)]
    layout: Layout,
    programs_sha256: String,
}

/// A scan file as the user has given it.
pub struct ScanFile {
    pub path: PathBuf,
    /// A further scan of the same state, for the next operation.
    pub next_path: Option<PathBuf>,
    pub layout: Layout,
}

/// All that a job is made from.
pub struct Inputs {
    pub machine: MachineFile,
    pub part: PartSource,
    pub choice: Choice,
    pub scans: Vec<ScanFile>,
}

impl Waiting {
    fn parse(bytes: &[u8]) -> Result<Self, ParseError> {
        let unreadable = |cause: String| ParseError::new(cause, "give a folder as recontour has written it");
        let value: serde_json::Value = serde_json::from_slice(bytes).map_err(|error| unreadable(error.to_string()))?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > u64::from(FORMAT)) {
            return Err(ParseError::newer(format, FORMAT));
        }
        let waiting: Self = serde_json::from_value(value).map_err(|error| unreadable(error.to_string()))?;
        let is_plain = |cut: &Cut| {
            let extensions = cut.next_extension.iter().chain([&cut.scan_extension]);
            extensions.flat_map(|extension| extension.chars()).all(|letter| letter.is_ascii_alphanumeric())
        };
        if !(1..=MOST_CUTS).contains(&waiting.cuts.len()) || !waiting.cuts.iter().all(is_plain) {
            return Err(unreadable("it lists no cuts that a job can have".into()));
        }
        Ok(waiting)
    }
}

fn scan_name(index: usize, extension: &str) -> String {
    format!("scan{}.{extension}", index + 1)
}

fn next_name(index: usize, extension: &str) -> String {
    format!("next-{}", scan_name(index, extension))
}

pub fn run(Arguments { job, scan, next_scan, out, layout }: &Arguments) -> Result<(), JobError> {
    let folder = Folder::prepare_beside(job, out)?;
    let path = job.join(WAITING_JOB);
    if !path.exists() {
        let remedy = "give the folder of the last program, which must be for a part with trial_cut = true or with \
                      several operations; \
                      `inspect` measures any other blade";
        return Err(ParseError::new("no program in it waits for a scan", remedy).in_file(job).into());
    }
    let waiting = Waiting::parse(&formats::read(&path, MAX_BYTES)?).map_err(|flaw| flaw.in_file(&path))?;
    let machine = MachineFile::load(Some(&path.with_file_name(MACHINE_FILE)))?;
    let part_path = path.with_file_name(PART_FILE);
    let mut setups = waiting.choice.all(&machine, Part::load_all(&part_path)?)?;

    let stored = |(index, cut): (usize, &Cut)| ScanFile {
        path: path.with_file_name(scan_name(index, &cut.scan_extension)),
        next_path: cut.next_extension.as_ref().map(|extension| path.with_file_name(next_name(index, extension))),
        layout: cut.layout,
    };
    let mut scans: Vec<ScanFile> = waiting.cuts.iter().enumerate().map(stored).collect();
    scans.push(ScanFile { path: scan.clone(), next_path: next_scan.clone(), layout: *layout });
    let inputs = Inputs { machine, part: PartSource::load(&part_path)?, choice: waiting.choice, scans };
    go_on(&mut setups, &inputs, waiting.cuts.into_iter().map(|cut| cut.programs_sha256).collect(), &folder)
}

/// Takes a job as far as its scans allow. `run` holds the fingerprints of the programs that have been run.
pub fn go_on(setups: &mut [Setup], inputs: &Inputs, run: Vec<String>, folder: &Folder) -> Result<(), JobError> {
    let read = |file: &ScanFile| {
        let as_taken = |path: &Path| super::scans::as_taken(path, &file.layout, &inputs.machine, &setups[0]);
        Ok((as_taken(&file.path)?, file.next_path.as_deref().map(as_taken).transpose()?))
    };
    let scans = inputs.scans.iter().map(read).collect::<Result<Vec<_>, InputError>>()?;
    let mut handover = Handover::new(scans, run.clone());
    let report = operations::in_turn(setups, folder, |setup, earlier| {
        if !earlier.is_empty() {
            handover.begin_next_operation();
        }
        let report = Job { earlier, ..Job::new(setup, folder) }.repair(&mut handover)?;
        Ok(if handover.pending.is_some() { Progress::Waiting(report) } else { Progress::Finished(report) })
    })?;
    if handover.has_unused_scan() {
        tracing::warn!("no operation has ended with that program, so --next-scan was not used");
    }
    if let Some(pending) = handover.pending.clone() {
        // A program must not be left for a job that cannot go on after it.
        store(inputs, [run, vec![pending]].concat(), folder).inspect_err(|_| _ = folder.remove_results())?;
    }
    say(format_args!("{}", next_step(&report, handover.pending.is_some())));
    say(format_args!("{}", report.conformance_summary()));
    say(format_args!("report: {}", folder.page().display()));
    Ok(())
}

fn next_step(report: &Report, has_program: bool) -> &'static str {
    match report.last_trial() {
        _ if report.operations().all(|operation| operation.no_repair_needed) => "no repair needed",
        _ if !has_program => "the blade is finished",
        Some(trial) if !trial.is_cut => "run this trial cut, scan again in the same clamping, and use `continue`",
        _ => "run this finishing cut, scan again in the same clamping, and use `continue`",
    }
}

fn store(inputs: &Inputs, fingerprints: Vec<String>, folder: &Folder) -> Result<(), JobError> {
    let path = folder.path(WAITING_JOB);
    let kept = Folder::create(&path.with_file_name(""))?;
    inputs.part.save(&kept)?;
    folder::write(&kept.path(MACHINE_FILE), |out| out.write_all(inputs.machine.without_passwords().as_bytes()))?;
    let mut cuts = Vec::new();
    for (index, (scan, programs_sha256)) in inputs.scans.iter().zip(fingerprints).enumerate() {
        let copy = |path: &Path, name: fn(usize, &str) -> String| {
            let extension = plain_extension(path);
            let copy = kept.path(&name(index, &extension));
            folder::write(&copy, |out| std::io::copy(&mut File::open(path)?, out).map(drop)).map(|()| extension)
        };
        let scan_extension = copy(&scan.path, scan_name)?;
        let next_extension = scan.next_path.as_deref().map(|path| copy(path, next_name)).transpose()?;
        cuts.push(Cut { scan_extension, next_extension, layout: scan.layout, programs_sha256 });
    }
    folder::write(&path, |out| {
        Ok(serde_json::to_writer(out, &Waiting { format: FORMAT, choice: inputs.choice, cuts })?)
    })
}

fn plain_extension(path: &Path) -> String {
    let extension = formats::extension(path);
    let is_plain = !extension.is_empty() && extension.chars().all(|letter| letter.is_ascii_alphanumeric());
    if is_plain { extension } else { "txt".into() }
}

#[cfg(test)]
mod tests {
    use recontour_testing::{Edit, reopened};

    use super::*;

    const SAMPLE: &str = include_str!("../../tests/samples/continue-1.json");

    #[test]
    fn the_stored_sample_opens_whole_and_no_other_file_is_named_by_it() {
        assert_eq!(reopened::<Waiting>(SAMPLE).cuts.len(), Waiting::parse(SAMPLE.as_bytes()).unwrap().cuts.len());
        for (from, to, said) in [("\"xyz\"", "\"x/../y\"", "no cuts"), ("\"format\":1", "\"format\":2", "upgrade")] {
            let error = Waiting::parse(SAMPLE.edit(from, to).as_bytes()).err().unwrap();
            assert!(error.to_string().contains(said), "{error}");
        }
    }
}
