//! `inspect`: measures a blade, and plans nothing.

use std::path::PathBuf;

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
    let folder = Folder::claim(&arguments.out)?;
    folder.remove_reports()?;
    let Loaded { machine, setup, scan } = arguments.input.load()?;
    let after = arguments.input.further("--after", arguments.after.as_deref(), &machine, &setup)?;
    let before = arguments.input.before(&machine, &setup)?;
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
