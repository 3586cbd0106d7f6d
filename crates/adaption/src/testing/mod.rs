//! Blades that are known in closed form, and scans of them, for the tests of this crate and others.

#![allow(clippy::unwrap_used, reason = "a helper fails its test by panicking")]

mod shape;
mod vane;

pub use self::shape::Shape;
pub use self::vane::Vane;
use crate::part::{EdgePart, Part, WeldPart};

/// For tests that know which kind of part they have.
impl Part {
    #[track_caller]
    pub fn edge(&self) -> &EdgePart {
        let Self::Edge(part) = self else { panic!("the part is welded") };
        part
    }

    #[track_caller]
    pub fn into_edge(self) -> EdgePart {
        let Self::Edge(part) = self else { panic!("the part is welded") };
        *part
    }

    #[track_caller]
    pub fn weld(&self) -> &WeldPart {
        let Self::Weld(part) = self else { panic!("the part is not welded") };
        part
    }

    #[track_caller]
    pub fn into_weld(self) -> WeldPart {
        let Self::Weld(part) = self else { panic!("the part is not welded") };
        *part
    }
}
