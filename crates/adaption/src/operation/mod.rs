//! One repair on one airfoil. Every step after the target is made works on an [`Operation`], whatever the kind of
//! repair.

mod edge;
mod weld;

use recontour_geometry::stock::StockModel;

use crate::edge::target::Target;
use crate::edge::worn::Worn;
use crate::part::EdgePart;
use crate::weld::Restored;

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

    /// Returns the target in the form in which it is exported.
    pub fn target(&self) -> Target {
        match self.surface {
            TargetSurface::Edge(target) => target.clone(),
            TargetSurface::Weld(restored) => restored.exported(),
        }
    }
}
