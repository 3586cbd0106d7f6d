//! From a target to verified programs. A [`Release`] can be had in no other way.

use rayon::prelude::*;
use recontour_cutting::Angles;

use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::geometry::kinematics::Axes;
use crate::machine::Setup;
use crate::post::{self, Dialect};
use crate::refusal::Refusal;
use crate::toolpath::weld::{self, Compensation, Path};
use crate::toolpath::{Move, finish};
use crate::verify::Verifier;
use crate::verify::engagement::Engagement;
use crate::verify::figures::Program;
use crate::weld::Restored;

/// Programs that no one may see yet.
pub struct Draft<'a> {
    target: Target,
    verifier: Verifier<'a>,
    moves: Vec<Move>,
    programs: Vec<(Dialect, String)>,
    forecast: Forecast,
}

/// What the flutes will do.
pub struct Forecast {
    pub engagement: Option<Engagement>,
    /// If it is asked for: what was chosen, or why nothing was.
    pub compensation: Option<Result<Compensation, &'static str>>,
}

/// Programs that have passed verification.
pub struct Release {
    target: Target,
    moves: Vec<Move>,
    programs: Vec<Verified>,
    figures: Program,
    forecast: Forecast,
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
        // The tool leans towards the nose, where the passes are still to come.
        let flanks = [("both flanks", Angles { lead: 0.0, tilt: -setup.part.file.cutting.inclination_deg })];
        let (moves, engagement) =
            rayon::join(|| finish::plan(setup, target, &verifier), || verifier.engagement(&flanks));
        Self::posted(setup, target.clone(), moves, verifier, Forecast { engagement, compensation: None })
    }

    pub fn plan_weld(setup: &'a Setup, restored: &'a Restored) -> Self {
        let verifier = Verifier::of_weld(setup, restored);
        tracing::debug!("built the stock");
        let Path { moves, flanks, compensation } = weld::plan(setup, restored, &verifier);
        let mut engagement = verifier.engagement(&flanks);
        engagement.iter_mut().filter(|_| restored.blade.design.master.is_none()).for_each(|it| it.cross_seam(restored));
        Self::posted(setup, restored.exported(), moves, verifier, Forecast { engagement, compensation })
    }

    fn posted(setup: &Setup, target: Target, moves: Vec<Move>, verifier: Verifier<'a>, forecast: Forecast) -> Self {
        let posted = |dialect: Dialect| (dialect, post::finishing(dialect, setup, &moves));
        let programs = setup.machine.programs.dialects().into_par_iter().map(posted).collect();
        tracing::info!("planned {} moves; verifying the posted programs", moves.len());
        Self { target, verifier, moves, programs, forecast }
    }

    pub fn verify(mut self) -> Result<Release, Refusal> {
        let (mut proofs, mut programs) = (Vec::new(), Vec::new());
        let drafts = std::mem::take(&mut self.programs);
        let read = |(dialect, text): &(Dialect, String)| self.verifier.read(*dialect, dialect.file_name(), text);
        let readings: Vec<_> = drafts.par_iter().map(read).collect();
        for ((dialect, text), reading) in drafts.into_iter().zip(readings) {
            let proof = self.verifier.prove(reading?, proofs.first())?;
            tracing::debug!("verified {}", dialect.file_name());
            programs.push(Verified { dialect, text, ends_at: proof.ends_at });
            proofs.push(proof);
        }
        let figures = proofs.into_iter().map(|proof| proof.figures).reduce(|all, next| all.or_worse(&next));
        let (Self { target, moves, forecast, .. }, figures) = (self, figures.unwrap_or_default());
        Ok(Release { target, moves, programs, figures, forecast })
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

    pub fn forecast(&self) -> &Forecast {
        &self.forecast
    }

    pub fn figures(&self) -> &Program {
        &self.figures
    }
}
