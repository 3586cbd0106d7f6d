//! The four faces of an airfoil, each of which may have a tolerance of its own.

/// The four parts of an airfoil, each with its own tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Face {
    Pressure,
    Suction,
    LeadingEdge,
    TrailingEdge,
}

impl Face {
    pub const ALL: [Self; 4] = [Self::Pressure, Self::Suction, Self::LeadingEdge, Self::TrailingEdge];

    pub fn name(self) -> &'static str {
        ["pressure side", "suction side", "leading edge", "trailing edge"][self as usize]
    }
}
