//! From a seated nose to verified programs. A [`Release`] can be had in no other way.

use crate::adapt::seat::Seat;
use crate::adapt::target::Target;
use crate::adapt::worn::Worn;
use crate::inspect::report::Program;
use crate::machine::Setup;
use crate::post::Dialect;
use crate::refusal::Refusal;
use crate::toolpath::finish;
use crate::verify::Obstacles;
use crate::{adapt, post, verify};

/// Programs that have passed verification.
pub struct Release {
    target: Target,
    programs: Vec<(Dialect, String)>,
    figures: Program,
}

impl Release {
    pub fn plan(setup: &Setup, worn: &Worn, seat: &Seat) -> Result<Self, Refusal> {
        let part = &setup.part;
        let target = adapt::target(part, worn, seat)?;
        tracing::debug!("lofted the target");
        let path = finish::plan(&target, &part.file, &setup.placement.transform(), setup.machine.travel.a());
        let posted = |dialect: Dialect| (dialect, post::finishing(dialect, setup, &path.moves));
        let programs: Vec<(Dialect, String)> = setup.machine.programs.dialects().into_iter().map(posted).collect();
        tracing::info!("planned {} passes; verifying the posted programs", path.passes);

        let obstacles = Obstacles::new(part, worn, &target);
        let found = programs.iter().map(|(dialect, text)| verify::finishing(*dialect, setup, &obstacles, text));
        let found = found.collect::<Result<Vec<_>, Refusal>>()?;
        let figures = Program {
            passes: path.passes,
            moves: path.moves.len(),
            feed_minutes: found[0].feed_length / part.file.cutting.feed_mm_min,
            deepest_cut_mm: target.deepest_cut,
            gouge_mm: found[0].gouge.max(found[1].gouge),
            rapid_clearance_mm: found[0].rapid_clearance.min(found[1].rapid_clearance),
        };
        Ok(Self { target, programs, figures })
    }

    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn klartext(&self) -> &str {
        self.text(Dialect::Klartext)
    }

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
