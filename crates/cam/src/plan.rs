//! Turns an operation into the moves that cut it.

use recontour_adaption::Operation;
use recontour_adaption::operation::TargetSurface;
use recontour_adaption::part::Part;
use recontour_cutting::Angles;

use crate::Setup;
use crate::bending::Bending;
use crate::clearance::Clearance;
use crate::engagement::Engagement;
use crate::toolpath::finish::TrialCut;
use crate::toolpath::weld::Compensation;
use crate::toolpath::{Move, finish, weld};

pub struct Plan {
    pub moves: Vec<Move>,
    pub forecast: Forecast,
}

/// The predicted cutting conditions of a plan.
pub struct Forecast {
    pub engagement: Option<Engagement>,
    pub bending: Option<Bending>,
    /// The tool angles that were chosen to compensate distortion, or the reason why none were. It is `None` if
    /// compensation was not asked for.
    pub compensation: Option<Result<Compensation, &'static str>>,
}

impl Plan {
    /// Draws the tool back along its own axis throughout, as a tool would be that is this much too short.
    pub fn lifted(mut self, setup: &Setup, lift_mm: f64) -> Self {
        for at in &mut self.moves {
            at.centre += setup.sheet().tool_axis(at.rotary) * lift_mm;
        }
        self
    }

    pub fn new(setup: &Setup, operation: &Operation) -> Self {
        Self::leaving(setup, operation, None)
    }

    /// Plans the finishing cut, or an edge's trial cut.
    pub fn leaving(setup: &Setup, operation: &Operation, trial: Option<TrialCut>) -> Self {
        let file = setup.part.file();
        let stock = &operation.model.stock;
        let clearance = Clearance::new(setup.sheet(), &operation.model);
        match operation.surface {
            TargetSurface::Edge(target) => {
                // The tool leans towards the nose, where the passes are still to come.
                let flanks = [("both flanks", Angles { lead: 0.0, tilt: -file.cutting.inclination_deg })];
                let (moves, engagement) = rayon::join(
                    || finish::plan(setup, target, stock, &clearance, trial),
                    || Engagement::predict(file, stock, &flanks),
                );
                let bending = match &*setup.part {
                    Part::Edge(part) => Bending::predict(setup, part, stock),
                    Part::Weld(_) => None,
                };
                Self { moves, forecast: Forecast { engagement, bending, compensation: None } }
            }
            TargetSurface::Weld(restored) => {
                let weld::WeldPath { moves, flanks, compensation } = weld::plan(setup, restored, &clearance);
                let mut engagement = Engagement::predict(file, stock, &flanks);
                // The seam is simulated only for the spiral, since the passes of a master program cross it in other
                // ways.
                if let (Some(engagement), None) = (&mut engagement, &restored.blade.master) {
                    engagement.cross_seam(restored);
                }
                Self { moves, forecast: Forecast { engagement, bending: None, compensation } }
            }
        }
    }
}
