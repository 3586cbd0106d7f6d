//! From a target to verified programs. A [`Release`] can be had in no other way.

use rayon::prelude::*;

use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::geometry::kinematics::Axes;
use crate::machine::Setup;
use crate::post::{self, Dialect};
use crate::refusal::Refusal;
use crate::toolpath::{Move, finish, weld};
use crate::verify::Verifier;
use crate::verify::figures::Program;
use crate::weld::Restored;

/// Programs that no one may see yet.
pub struct Draft<'a> {
    target: Target,
    verifier: Verifier<'a>,
    moves: Vec<Move>,
    programs: Vec<(Dialect, String)>,
}

/// Programs that have passed verification.
pub struct Release {
    target: Target,
    moves: Vec<Move>,
    programs: Vec<Verified>,
    figures: Program,
}

pub struct Verified {
    pub dialect: Dialect,
    pub text: String,
    /// Where it leaves the machine.
    pub ends_at: Axes,
}

impl<'a> Draft<'a> {
    pub fn plan(setup: &'a Setup, worn: &Worn, target: &'a Target) -> Self {
        let verifier = Verifier::new(setup, worn, target);
        tracing::debug!("built the stock");
        Self::posted(setup, target.clone(), finish::plan(setup, target, &verifier), verifier)
    }

    pub fn plan_weld(setup: &'a Setup, restored: &'a Restored) -> Self {
        let verifier = Verifier::of_weld(setup, restored);
        tracing::debug!("built the stock");
        Self::posted(setup, restored.exported(), weld::plan(setup, restored, &verifier), verifier)
    }

    fn posted(setup: &Setup, target: Target, moves: Vec<Move>, verifier: Verifier<'a>) -> Self {
        let posted = |dialect: Dialect| (dialect, post::finishing(dialect, setup, &moves));
        let programs = setup.machine.programs.dialects().into_par_iter().map(posted).collect();
        tracing::info!("planned {} moves; verifying the posted programs", moves.len());
        Self { target, verifier, moves, programs }
    }

    pub fn verify(self) -> Result<Release, Refusal> {
        let (mut proofs, mut programs) = (Vec::new(), Vec::new());
        for (dialect, text) in self.programs {
            let proof = self.verifier.judge(dialect, dialect.file_name(), &text, proofs.first())?;
            tracing::debug!("verified {}", dialect.file_name());
            programs.push(Verified { dialect, text, ends_at: proof.ends_at });
            proofs.push(proof);
        }
        let figures = proofs.into_iter().map(|proof| proof.figures).reduce(|all, next| all.or_worse(&next));
        Ok(Release { target: self.target, moves: self.moves, programs, figures: figures.unwrap_or_default() })
    }
}

impl Release {
    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// One for each dialect of the machine file.
    pub fn programs(&self) -> impl Iterator<Item = (Dialect, &str)> {
        self.programs.iter().map(|program| (program.dialect, program.text.as_str()))
    }

    pub fn program(&self, dialect: Dialect) -> Option<&Verified> {
        self.programs.iter().find(|program| program.dialect == dialect)
    }

    #[cfg(test)]
    pub fn klartext(&self) -> &str {
        &self.program(Dialect::Klartext).unwrap().text
    }

    #[cfg(test)]
    pub fn clsf(&self) -> &str {
        &self.program(Dialect::Clsf).unwrap().text
    }

    pub fn figures(&self) -> &Program {
        &self.figures
    }
}
