//! A job's output folder. Files appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Failure;
use super::plan::Release;
use super::shop::Pass;
use crate::formats::stl;
use crate::inspect::page;
use crate::inspect::report::Report;
use crate::post::Dialect;

const TARGETS: [&str; 2] = ["target.stl", "target.step"];
const REPORTS: [&str; 2] = ["report.json", "report.html"];

pub struct Folder(PathBuf);

impl Folder {
    /// One that exists.
    pub fn at(path: &Path) -> Self {
        Self(path.into())
    }

    pub fn create(path: &Path) -> Result<Self, Failure> {
        fs::create_dir_all(path).map_err(|source| Failure::Output { path: path.into(), source })?;
        Ok(Self(path.into()))
    }

    /// Makes the folder, and removes an earlier job's results: its programs must never pass for this blade's.
    pub fn prepare(path: &Path) -> Result<Self, Failure> {
        let folder = Self::create(path)?;
        for pass in [Pass::First, Pass::Corrective] {
            Dialect::ALL.into_iter().try_for_each(|dialect| folder.remove(&pass.file_name(dialect)))?;
        }
        TARGETS.into_iter().chain(["inspection.csv"]).chain(REPORTS).try_for_each(|name| folder.remove(name))?;
        Ok(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn page(&self) -> PathBuf {
        self.path(REPORTS[1])
    }

    pub fn remove(&self, name: &str) -> Result<(), Failure> {
        match fs::remove_file(self.path(name)) {
            Err(source) if source.kind() != io::ErrorKind::NotFound => {
                Err(Failure::Output { path: self.path(name), source })
            }
            _ => Ok(()),
        }
    }

    pub fn save_target(&self, release: &Release, name: &str) -> Result<(), Failure> {
        write(&self.path(TARGETS[0]), |out| stl::write(out, &release.target().mesh()))?;
        let surface = &release.target().surface;
        let poles = surface.poles().map(|row| row.iter().map(|&pole| pole.into()).collect()).collect();
        let surface =
            recontour_cad::Surface { degrees: [3; 2], knots: [surface.along.vector(), surface.across.vector()], poles };
        write(&self.path(TARGETS[1]), |out| recontour_cad::write_step(out, name, &surface))
    }

    pub fn save_programs(&self, pass: Pass, release: &Release) -> Result<(), Failure> {
        let save = |(dialect, text): (Dialect, &str)| {
            write(&self.path(&pass.file_name(dialect)), |out| out.write_all(text.as_bytes()))
        };
        release.programs().try_for_each(save)
    }

    pub fn save_report(&self, report: &Report) -> Result<(), Failure> {
        write(&self.path(REPORTS[0]), |out| Ok(serde_json::to_writer(out, report)?))?;
        write(&self.page(), |out| out.write_all(page::render(report).as_bytes()))
    }
}

/// Writes beside `path` under a hidden name, and renames when all is on disk.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let partial = path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().to_string_lossy()));
    let written = File::create(&partial).and_then(|file| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        content(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&partial, path)
    });
    written.map_err(|source| {
        // There may be nothing to remove, and the first error is the one to tell.
        let _ = fs::remove_file(&partial);
        Failure::Output { path: path.into(), source }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_starts_with_none_of_the_last_ones_results() {
        let folder = tempfile::tempdir().unwrap();
        let names = Dialect::ALL.map(Dialect::file_name).into_iter().chain([
            "correction.h",
            "target.step",
            "inspection.csv",
            "notes.txt",
        ]);
        names.for_each(|name| fs::write(folder.path().join(name), "").unwrap());
        Folder::prepare(folder.path()).unwrap();
        let left: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        assert_eq!(left, ["notes.txt"]);
    }
}
