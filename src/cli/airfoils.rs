//! Chooses among the airfoils of a blisk or a fixture, and takes a command through them.

use std::path::Path;

use recontour_adaption::part::file::PartFile;
use recontour_cam::Setup;

use super::say;
use crate::error::JobError;
use crate::job::folder::Folder;

#[derive(Clone, Copy, Default, clap::Args)]
pub struct Choice {
    /// For a part with [airfoils], the number of the one [default: each that the part file chooses]
    #[arg(long, value_name = "N")]
    pub airfoil: Option<u16>,
}

/// How a command opens its folder, which decides what is removed from it.
pub type Open = fn(&Path) -> Result<Folder, JobError>;

impl Choice {
    /// Returns the setup for the chosen airfoil.
    pub fn of(self, setup: Setup) -> Result<Setup, JobError> {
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
            match command(Self { airfoil: Some(number) }, &folder.of_airfoil(number)) {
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
