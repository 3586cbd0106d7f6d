//! The part file's limits from the engine manual, and its tolerances.

use serde::Deserialize;

use crate::formats::Flaw;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Zone {}

impl Zone {
    pub fn check(&self) -> Result<(), Flaw> {
        Ok(())
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inspection {}

impl Inspection {
    pub fn check(&self) -> Result<(), Flaw> {
        Ok(())
    }
}
