//! What planning asks of the world round it.

use recontour_records::State;

use super::Failure;
use super::cloud::Cloud;
use super::plan::{Draft, Release};
use crate::inspect::report::Report;
use crate::post::Dialect;

/// A scan, a cut and a rescan. A job has one, or two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    First,
    Corrective,
}

impl Pass {
    /// How the names of the files of the scan before the cut, and of the one after it, begin.
    pub fn stages(self) -> [&'static str; 2] {
        if self == Self::First { ["scan", "rescan"] } else { ["scan2", "rescan2"] }
    }

    pub fn file_name(self, dialect: Dialect) -> String {
        dialect.file_name().replace("program", if self == Self::First { "program" } else { "correction" })
    }
}

pub trait Shop {
    fn scan(&mut self, pass: Pass) -> Result<Cloud, Failure>;

    /// Has verified programs run, and gives the rescan. Nothing, if they are only wanted as files.
    fn cut(&mut self, pass: Pass, release: &Release) -> Result<Option<Cloud>, Failure>;

    /// Whether material that is left gets a corrective pass.
    fn corrects(&self) -> bool {
        false
    }

    /// A state of the cycle begins.
    fn enter(&mut self, _state: State) -> Result<(), Failure> {
        Ok(())
    }

    /// The programs have just passed verification.
    fn verified(&mut self) {
        tracing::info!("verified the programs");
    }

    /// The folder has new results.
    fn found(&mut self, _report: &Report, _release: Option<&Release>) -> Result<(), Failure> {
        Ok(())
    }
}

/// Verifies a draft, with the shop looking on.
pub fn release(draft: Draft, shop: &mut dyn Shop) -> Result<Release, Failure> {
    shop.enter(State::Verify)?;
    Ok(draft.verify().inspect(|_| shop.verified())?)
}

/// Planning with no machine.
pub struct Desk;

impl Shop for Desk {
    fn scan(&mut self, _: Pass) -> Result<Cloud, Failure> {
        Err(Failure::Cell("there is no machine to scan with".into()))
    }

    fn cut(&mut self, _: Pass, _: &Release) -> Result<Option<Cloud>, Failure> {
        Ok(None)
    }
}
