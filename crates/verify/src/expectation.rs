//! Where the machine is expected to put the tool, compared with where the program does.

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_refusal::trial::TrialRefusal;

use crate::figures::Program;
use crate::motion::Segment;

/// Gives the expected error for a programmed centre of the ball and its angles.
type Displacement<'a> = &'a (dyn Fn(V3, Rotary) -> V3 + Sync);

#[derive(Clone, Copy)]
pub enum Expectation<'a> {
    AsProgrammed,
    /// The tool may be up to `worst_error_mm` from where it is expected, in any direction. It must then still do no
    /// harm, but may leave any stock.
    Trial {
        displacement: Displacement<'a>,
        worst_error_mm: f64,
    },
    /// The machine's errors have been measured.
    Displaced {
        displacement: Displacement<'a>,
        /// How far that may be wrong at 95 %, anywhere and on the nose.
        uncertainty_mm: f64,
        nose_uncertainty_mm: f64,
        /// The most by which the cut may then miss the nose.
        max_miss_mm: f64,
        /// How high the target ends above the blade. A cut that is deeper by more leaves a ledge.
        run_out_mm: f64,
    },
}

impl Expectation<'_> {
    pub(crate) fn uncertainty_mm(self) -> f64 {
        match self {
            Self::AsProgrammed => 0.0,
            Self::Trial { worst_error_mm, .. } => worst_error_mm,
            Self::Displaced { uncertainty_mm, .. } => uncertainty_mm,
        }
    }

    /// Moves a program's path to where the tool is expected to run.
    pub(crate) fn displace(self, segments: &mut [Segment]) {
        let (Self::Trial { displacement, .. } | Self::Displaced { displacement, .. }) = self else { return };
        segments.par_iter_mut().for_each(|it| it.to.centre += displacement(it.to.centre, it.rotary));
        for index in 0..segments.len() {
            segments[index].from = segments[index.saturating_sub(1)].to;
        }
    }

    /// Judges the cut that is made if the expectation is wrong by its uncertainty, either way.
    pub(crate) fn check_miss(self, expected: &Program) -> Result<(), TrialRefusal> {
        let Self::Displaced { uncertainty_mm, nose_uncertainty_mm, max_miss_mm, run_out_mm, .. } = self else {
            return Ok(());
        };
        let miss_mm = expected.gouge_mm.max(expected.left_mm) + nose_uncertainty_mm;
        if miss_mm > max_miss_mm {
            return Err(TrialRefusal::TooUncertain { miss_mm, limit_mm: max_miss_mm });
        }
        let deeper_mm = expected.gouge_mm + uncertainty_mm;
        if deeper_mm > run_out_mm {
            return Err(TrialRefusal::CouldLeaveLedge { deeper_mm, run_out_mm });
        }
        Ok(())
    }
}
