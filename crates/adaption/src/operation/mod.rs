//! One repair on one airfoil. Every step after the target is made works on an [`Operation`], whatever the kind of
//! repair.

mod edge;
mod unexplained;
mod weld;

use crate::part::solid::BODY_SPACING_MM;
use recontour_geometry::V3;
use recontour_geometry::stock::StockModel;

use crate::edge::target::Target;
use crate::edge::worn::Worn;
use crate::part::EdgePart;
use crate::weld::Restored;

/// The widest gap between the points of a model's body, as its radius. The points lie one in each cube of a grid.
const BODY_GAP_MM: f64 = BODY_SPACING_MM;

pub struct Operation<'a> {
    pub surface: TargetSurface<'a>,
    pub model: StockModel<'a>,
}

/// The surface to cut, in the form that its passes are laid out on.
#[derive(Clone, Copy)]
pub enum TargetSurface<'a> {
    Edge(&'a Target),
    Weld(&'a Restored<'a>),
}

impl<'a> Operation<'a> {
    /// Returns the operation that cuts the edge, measured as `worn`, down to `target`.
    pub fn edge(part: &'a EdgePart, worn: &Worn, target: &'a Target) -> Self {
        Self { surface: TargetSurface::Edge(target), model: edge::stock_model(part, worn, target) }
    }

    pub fn weld(restored: &'a Restored<'a>) -> Self {
        Self { surface: TargetSurface::Weld(restored), model: weld::stock_model(restored) }
    }

    /// Makes obstacles of whatever a scan shows beside the blade. `sighted` holds all of its points, before any crop.
    pub fn among(mut self, sighted: &[V3]) -> Self {
        self.model.unexplained = unexplained::find(sighted, &self.model.uncut);
        tracing::debug!("the scan shows {} places beside the blade", self.model.unexplained.len());
        self
    }

    /// Returns the target in the form in which it is exported.
    pub fn target(&self) -> Target {
        match self.surface {
            TargetSurface::Edge(target) => target.clone(),
            TargetSurface::Weld(restored) => restored.exported(),
        }
    }
}
