//! `inspect`: measures a blade, and plans nothing.

use std::path::{Path, PathBuf};

use super::say;
use super::scans::{Input, Loaded};
use crate::error::JobError;
use crate::job::folder::Folder;
use crate::job::{Job, OtherScans};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// For a weld: a scan from after the cut, which gives the distortion
    #[arg(long, value_name = "FILE")]
    after: Option<PathBuf>,
    /// Folder for the reports; programs in it are left alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<(), JobError> {
    arguments.input.each(&arguments.out, Folder::claim, |input, out| inspect(input, arguments.after.as_deref(), out))
}

fn inspect(input: &Input, after: Option<&Path>, out: &Path) -> Result<(), JobError> {
    let folder = Folder::claim(out)?;
    folder.remove_reports()?;
    let Loaded { machine, setup, scan } = input.load()?;
    let after = input.further("--after", after, &machine, &setup)?;
    let before = input.before(&machine, &setup)?;
    let other_scans = OtherScans { before_welding: before.as_deref(), after_cutting: after.as_deref() };
    let report = Job { other_scans, ..Job::new(&setup, &folder) }.inspect(&scan)?;
    for sheet in report.inspection.iter() {
        say(format_args!("{}", sheet.summary()));
    }
    match report.weld.as_ref().and_then(|weld| weld.distortion_mm) {
        Some(mm) => say(format_args!("distortion outside the cut, from peak to valley: {:.1} µm", 1e3 * mm)),
        None if after.is_some() => tracing::warn!("the two scans share too little clean blade to give a distortion"),
        None => {}
    }
    say(format_args!("{}", report.conformance_summary()));
    say(format_args!("report: {}", folder.page().display()));
    Ok(())
}
