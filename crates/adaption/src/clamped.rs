//! A part, placed where a scan shows the blade to be clamped.

use crate::Measurement;
use crate::edge::datum::ChordDatum;
use crate::part::{EdgePart, Part, WeldPart};

pub enum Clamped<'a> {
    Edge(ClampedEdge<'a>),
    /// A welded blade is located later, as a whole.
    Weld(&'a WeldPart),
}

/// A worn blade's position along its chord, together with its model moved to that position.
pub struct ClampedEdge<'a> {
    drawn: &'a EdgePart,
    moved: Option<Box<EdgePart>>,
    pub datum: Box<ChordDatum>,
}

impl<'a> Clamped<'a> {
    pub fn new(part: &'a Part, scan: &Measurement) -> Self {
        match part {
            Part::Edge(part) => Self::Edge(ClampedEdge::new(part, scan)),
            Part::Weld(part) => Self::Weld(part),
        }
    }
}

impl<'a> ClampedEdge<'a> {
    pub fn new(drawn: &'a EdgePart, scan: &Measurement) -> Self {
        let mut datum = scan.chord_datum(drawn);
        let moved = datum.move_model(drawn).map(Box::new);
        tracing::debug!("by {}, the blade sits up to {:.3} mm forward", datum.source.name(), datum.farthest_mm());
        Self { drawn, moved, datum: Box::new(datum) }
    }

    /// Returns the part with its model where the blade sits, or the part as drawn if the model was not moved.
    pub fn part(&self) -> &EdgePart {
        self.moved.as_deref().unwrap_or(self.drawn)
    }
}
