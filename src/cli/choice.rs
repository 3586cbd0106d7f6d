//! Chooses among the airfoils of a blisk or a fixture, and among the operations of a part.

use std::path::Path;

use recontour_adaption::part::Part;
use recontour_adaption::part::file::PartFile;
use recontour_cam::Setup;
use serde::{Deserialize, Serialize};

use super::say;
use crate::error::JobError;
use crate::job::folder::Folder;
use crate::machine_file::MachineFile;

#[derive(Clone, Copy, Default, clap::Args, Deserialize, Serialize)]
pub struct Choice {
    /// For a part with [airfoils], the number of the one [default: each that the part file chooses]
    #[arg(long, value_name = "N")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub airfoil: Option<u16>,
    /// For a part with several [[operation]]s, the number of the one [default: all, in a repair]
    #[arg(long, value_name = "N")]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub operation: Option<usize>,
}

/// How a command opens its folder, which decides what is removed from it.
pub type Open = fn(&Path) -> Result<Folder, JobError>;

impl Choice {
    /// Returns the setups of the chosen operations, of which there is at least one.
    pub fn all(self, machine: &MachineFile, parts: Vec<Part>) -> Result<Vec<Setup>, JobError> {
        let count = parts.len();
        let mut setups = Setup::for_operations(&machine.machine(), parts);
        if let Some(number) = self.operation {
            setups = setups.into_iter().nth(number.wrapping_sub(1)).into_iter().collect();
        }
        if setups.is_empty() {
            return Err(which_operation(count));
        }
        setups.into_iter().map(|setup| self.at_airfoil(setup)).collect()
    }

    /// Returns the setup for a command that deals with one operation only.
    pub fn one(self, machine: &MachineFile, parts: Vec<Part>) -> Result<Setup, JobError> {
        match <[Setup; 1]>::try_from(self.all(machine, parts)?) {
            Ok([setup]) => Ok(setup),
            Err(setups) => Err(which_operation(setups.len())),
        }
    }

    fn at_airfoil(self, setup: Setup) -> Result<Setup, JobError> {
        let usage = |message: String| JobError::Usage(message);
        match (setup.part.file().airfoils.as_ref().map(|airfoils| airfoils.count), self.airfoil) {
            (None, None) => Ok(setup),
            (None, Some(_)) => Err(usage("--airfoil is for a part with [airfoils]; leave it out".into())),
            (Some(count), number) => number
                .and_then(|number| setup.at_airfoil(number))
                .ok_or_else(|| usage(format!("the part has {count} airfoils; give --airfoil with 1 to {count}"))),
        }
    }

    /// Runs a command into the folder `out`. If the part has several airfoils and none is chosen, it runs for each in
    /// turn, into a folder of its own. A refused airfoil does not keep the others from their repair.
    pub fn each(
        self,
        part: Option<&Path>,
        (out, open): (&Path, Open),
        command: impl Fn(Self, &Path) -> Result<(), JobError>,
    ) -> Result<(), JobError> {
        // A part file that cannot be read is reported by the command, which first clears its folder.
        let airfoils = part.and_then(|part| PartFile::load(part).ok()?.airfoils).filter(|_| self.airfoil.is_none());
        let Some(airfoils) = airfoils else { return command(self, out) };
        let folder = open(out)?;
        let mut refused = Vec::new();
        for number in airfoils.chosen() {
            say(format_args!("airfoil {number}:"));
            match command(Self { airfoil: Some(number), ..self }, &folder.of_airfoil(number)) {
                Err(JobError::Refused(refusal)) => {
                    say(format_args!("refused: {refusal}"));
                    refused.push(number);
                }
                other => other?,
            }
        }
        if refused.is_empty() { Ok(()) } else { Err(recontour_refusal::Refusal::Airfoils { refused }.into()) }
    }
}

fn which_operation(count: usize) -> JobError {
    JobError::Usage(format!("choose one of the part's operations: give --operation with 1 to {count}"))
}
