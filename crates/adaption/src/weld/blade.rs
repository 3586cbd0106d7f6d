//! A part whose weld is cut.

use crate::part::Part;
use crate::part::airfoil::Airfoil;
use crate::part::weld::Design;
use crate::weld::grid::Grid;

/// A part whose weld is cut.
#[derive(Clone, Copy)]
pub struct Blade<'a> {
    pub part: &'a Part,
    pub design: &'a Design,
    pub airfoil: &'a Airfoil,
}

impl<'a> Blade<'a> {
    pub fn of(part: &'a Part) -> Option<Self> {
        part.weld.as_ref().map(|design| Self { part, design, airfoil: &design.airfoil })
    }

    pub fn grid(self) -> Grid<'a> {
        Grid::new(self.airfoil)
    }

    /// Below this level along the span, points are of the platform.
    pub fn platform_level(self) -> f64 {
        let given = self.part.file.weld.platform_below_mm.map(|level| level * self.airfoil.span.sum());
        given.unwrap_or(f64::NEG_INFINITY).max(self.airfoil.levels.low)
    }
}
