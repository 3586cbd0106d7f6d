//! `repair` and `cloud`: the commands that start from a stored scan.

use std::path::{Path, PathBuf};

use super::say;
use crate::acquire::recording;
use crate::cell::Failure;
use crate::cell::folder::{self, Folder};
use crate::cell::repair::{Cloud, Job};
use crate::formats::cloud::ScanPoint;
use crate::formats::{self, Flaw, InputError, cloud, ply};
use crate::machine::{MachineFile, Setup};
use crate::part::Part;

/// One blade, as files.
#[derive(clap::Args)]
pub struct Input {
    /// Part file
    #[arg(long, value_name = "FILE")]
    part: PathBuf,
    /// X Y Z text, eight-column text, PLY or a recording, in the workpiece frame
    #[arg(long, value_name = "FILE")]
    scan: PathBuf,
    /// Machine file [default: the simulated cell]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Input {
    pub fn load(&self) -> Result<(Setup, Cloud), Failure> {
        let machine = MachineFile::load(self.config.as_deref())?;
        let (part, read) = rayon::join(|| Part::load(&self.part), || read(&self.scan, &machine));
        let (setup, (cloud, _)) = (Setup::new(machine, part?), read?);
        tracing::info!("prepared the nominal model and read {} points", cloud.points.len());
        Ok((setup, cloud))
    }
}

pub fn repair(input: &Input, out: &Path) -> Result<(), Failure> {
    let (setup, cloud) = input.load()?;
    let folder = Folder::prepare(out)?;
    Job { setup: &setup, folder: &folder, simulated: false }.repair(&cloud, |_| Ok(None))?;
    say(format_args!("report: {}", folder.page().display()));
    Ok(())
}

pub fn convert(input: &Path, output: &Path, config: Option<&Path>) -> Result<(), Failure> {
    let machine = MachineFile::load(config)?;
    let (Cloud { points, views, .. }, raster) = read(input, &machine)?;
    machine.filter.judge(&views).unwrap_or_else(|refusal| tracing::warn!("{refusal}"));
    match (formats::extension(output).as_str(), raster) {
        ("xyz", _) => folder::write(output, |out| cloud::write_xyz(out, &points))?,
        ("ply", _) => folder::write(output, |out| ply::write(out, &points))?,
        ("txt", Some(raster)) => folder::write(output, |out| cloud::write_eight_columns(out, &raster))?,
        _ => {
            let remedy = "end its name in .xyz or .ply, or in .txt for the eight columns of a recording";
            return Err(Flaw::new("this cloud cannot be written in that format", remedy).in_file(output).into());
        }
    }
    say(format_args!("{} points: {}", points.len(), output.display()));
    Ok(())
}

/// A cloud, or a recording put through the filter chain; that also gives its raster's points.
fn read(path: &Path, machine: &MachineFile) -> Result<(Cloud, Option<Vec<ScanPoint>>), InputError> {
    let bytes = formats::read(path, formats::MAX_FILE_BYTES)?;
    if !recording::is_recording(&bytes) {
        return Ok((
            Cloud {
                points: cloud::read(&bytes).map_err(|flaw| flaw.in_file(path))?,
                profiles: None,
                views: Vec::new(),
            },
            None,
        ));
    }
    let (scan, saved) = recording::replay(&bytes, machine.scan.step_mm).map_err(|flaw| flaw.in_file(path))?;
    if !saved {
        tracing::warn!(
            "{} ends before its scan was saved; using the {} lines that it holds",
            path.display(),
            scan.lines.len()
        );
    }
    let filtered = machine.filter.apply(&scan);
    Ok((Cloud::filtered(&filtered, &scan), Some(filtered.points)))
}
