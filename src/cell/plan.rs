//! From a seated nose to verified programs. A [`Release`] can be had in no other way.

use rayon::prelude::*;

use crate::adapt::seat::Seat;
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::finish;
use crate::verify::Verifier;
use crate::verify::figures::Program;
use crate::{adapt, post};

/// Programs that have passed verification.
pub struct Release {
    target: Target,
    programs: Vec<(Dialect, String)>,
    figures: Program,
}

impl Release {
    pub fn plan(setup: &Setup, worn: &Worn, seat: &Seat) -> Result<Self, Refusal> {
        let target = adapt::target(&setup.part, worn, seat)?;
        tracing::debug!("lofted the target");
        let verifier = Verifier::new(setup, worn, &target);
        tracing::debug!("built the stock");
        let moves = finish::plan(setup, &target, &verifier);
        let posted = |dialect: Dialect| (dialect, post::finishing(dialect, setup, &moves));
        let programs: Vec<(Dialect, String)> = setup.machine.programs.dialects().into_par_iter().map(posted).collect();
        tracing::info!("planned {} moves; verifying the posted programs", moves.len());

        let mut proofs = Vec::new();
        for (dialect, text) in &programs {
            proofs.push(verifier.judge(*dialect, dialect.file_name(), text, proofs.first())?);
            tracing::debug!("verified {}", dialect.file_name());
        }
        let figures = proofs.into_iter().map(|proof| proof.figures).reduce(|all, next| all.or_worse(&next));
        let figures = figures.unwrap_or_default();
        Ok(Self { target, programs, figures })
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn klartext(&self) -> &str {
        self.text(Dialect::Klartext)
    }

    #[cfg(test)]
    pub fn clsf(&self) -> &str {
        self.text(Dialect::Clsf)
    }

    /// One for each dialect of the machine file.
    pub fn programs(&self) -> impl Iterator<Item = (Dialect, &str)> {
        self.programs.iter().map(|(dialect, text)| (*dialect, text.as_str()))
    }

    fn text(&self, wanted: Dialect) -> &str {
        self.programs().find(|&(dialect, _)| dialect == wanted).map_or("", |(_, text)| text)
    }

    pub fn figures(&self) -> &Program {
        &self.figures
    }
}
