//! `inspect`: measures a blade, and plans nothing.

use std::path::PathBuf;

use super::say;
use super::scans::Input;
use crate::cell::Failure;
use crate::cell::folder::Folder;
use crate::cell::repair::Job;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Folder for the reports; programs in it are left alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (setup, cloud) = arguments.input.load()?;
    let (before, folder) = (arguments.input.before(&setup)?, Folder::create(&arguments.out)?);
    let report = Job { before: before.as_deref(), ..Job::new(&setup, &folder) }.inspect(&cloud)?;
    report.inspection.iter().for_each(|sheet| say(format_args!("{}", sheet.summary())));
    say(format_args!("report: {}", folder.page().display()));
    Ok(())
}
