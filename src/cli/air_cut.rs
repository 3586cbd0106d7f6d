//! `air-cut`: the moves of a repair, a little off the blade.

use std::path::PathBuf;

use recontour_machine::DialectId;
use recontour_release::AirCut;

use super::say;
use super::scans::{Input, Loaded, with_operation};
use super::values::within;
use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Folder for the programs, which are named air-cut
    #[arg(long, value_name = "DIR", help_heading = None)]
    out: PathBuf,
    /// How far the tool is drawn back along its axis
    #[arg(long, value_name = "MM", default_value_t = 5.0, help_heading = None)]
    #[arg(value_parser = |text: &str| within(text, 1.0, 100.0))]
    lift: f64,
}

pub fn run(Arguments { input, out, lift }: &Arguments) -> Result<(), JobError> {
    let file_name = |dialect: DialectId| dialect.file_name().replace("program", "air-cut");
    let folder = Folder::claim(out)?;
    DialectId::ALL.into_iter().try_for_each(|dialect| folder.remove(&file_name(dialect)))?;
    let Loaded { setup, scan, .. } = input.load()?;
    let air_cut = with_operation(&setup, &scan, |operation| AirCut::plan(&setup, operation, *lift))?;
    for (dialect, text) in &air_cut.programs {
        let path = folder.path(&file_name(*dialect));
        folder::write(&path, |out| out.write_all(text.as_bytes()))?;
        say(format_args!("verified: {}", path.display()));
    }
    say(format_args!("the tool stays {:.1} mm or more from the blade", (10.0 * air_cut.gap_mm).floor() / 10.0));
    Ok(())
}
