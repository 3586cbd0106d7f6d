//! A stored job's recordings, in place of the machine.

use std::path::Path;

use super::Failure;
use super::cloud::Cloud;
use super::plan::Release;
use super::shop::{Pass, Shop};
use crate::acquire::recording;
use crate::formats;
use crate::machine::MachineFile;
use crate::post::Dialect;

pub struct Replay<'a> {
    pub machine: &'a MachineFile,
    pub folder: &'a Path,
}

impl Replay<'_> {
    /// Nothing, if that scan was not saved.
    fn cloud(&self, stage: &str) -> Result<Option<Cloud>, Failure> {
        let path = self.folder.join(format!("{stage}.rec"));
        let bytes = formats::read(&path, formats::MAX_FILE_BYTES)?;
        let (scan, saved) = recording::replay(&bytes, self.machine.scan.step_mm).map_err(|flaw| flaw.in_file(&path))?;
        Ok(saved.then(|| Cloud::filtered(&self.machine.filter.apply(&scan), &scan)))
    }
}

impl Shop for Replay<'_> {
    fn scan(&mut self, pass: Pass) -> Result<Cloud, Failure> {
        let [stage, _] = pass.stages();
        self.cloud(stage)?.ok_or_else(|| Failure::Cell(format!("the job ended before its {stage} was saved")))
    }

    fn cut(&mut self, pass: Pass, _: &Release) -> Result<Option<Cloud>, Failure> {
        let [_, stage] = pass.stages();
        // Only a rescan that the job itself has accepted has a cloud.
        if self.folder.join(format!("{stage}.ply")).exists() { self.cloud(stage) } else { Ok(None) }
    }

    fn corrects(&self) -> bool {
        self.folder.join(Pass::Corrective.file_name(Dialect::Klartext)).exists()
    }
}
