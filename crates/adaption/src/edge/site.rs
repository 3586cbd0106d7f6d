//! One place of damage on an edge, and the roots that a cut must go under.

use recontour_geometry::{Interval, V2};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A hollow in the front of the nose.
    Notch,
    /// A stretch of the nose that sent no light back, though the flanks behind it did.
    Gap,
    /// A hollow in a shoulder or a flank.
    Dent,
    /// A mound at the nose, which the cut takes off.
    Burr,
    /// A mound that the cut would blend into, or a very high one.
    Deposit,
    Curl,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Notch => "notch",
            Self::Gap => "gap",
            Self::Dent => "dent",
            Self::Burr => "burr",
            Self::Deposit => "deposit",
            Self::Curl => "curl",
        }
    }

    pub fn is_hollow(self) -> bool {
        matches!(self, Self::Notch | Self::Gap | Self::Dent)
    }
}

#[derive(Clone, Debug)]
pub struct Site {
    pub kind: Kind,
    pub stretch: Interval,
    /// Of its root or crest.
    pub s: f64,
    pub at: V2,
    /// The flank that it is on, as one of [`SIDES`]. Nothing for the front.
    pub side: Option<f64>,
    /// For a mound its height, and for a curl how far it stands aside.
    pub depth_mm: f64,
    /// How much of that lies beyond `at`, between two lines.
    pub unseen_mm: f64,
    /// The depth of the root where it lies furthest forward, which is where a caliper would touch it.
    pub foremost_mm: f64,
    pub is_root_seen: bool,
    /// The repair must cut it out, if it lies in the repaired stretch.
    pub is_at_nose: bool,
    /// What the cut must go under.
    pub roots: Vec<Root>,
}

/// A point of the damaged surface, and how far under it the new one must lie.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub s: f64,
    pub at: V2,
    /// It counts as this much further back, and the new surface passes that place by `clearance_mm`.
    pub back_mm: f64,
    pub clearance_mm: f64,
}

impl Root {
    pub fn held(&self) -> V2 {
        self.at + V2::x() * self.back_mm
    }
}
