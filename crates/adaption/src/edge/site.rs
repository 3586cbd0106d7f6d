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
    /// The `s` of the site's root, or of its crest if it is a mound.
    pub s: f64,
    /// Where that root or crest lies in its section.
    pub at: V2,
    /// The flank that the site is on: −1 for the `−y` flank and 1 for the `+y` flank. It is `None` on the front.
    pub side: Option<f64>,
    /// The depth of a hollow, the height of a mound, or how far a curl stands aside.
    pub depth_mm: f64,
    /// The part of `depth_mm` that lies beyond `at`, hidden between two scan lines.
    pub unseen_mm: f64,
    /// The depth of the root where it lies furthest forward, which is where a caliper would touch it.
    pub foremost_mm: f64,
    pub is_root_seen: bool,
    /// Whether the site lies at the nose. If so, the repair must cut it out wherever it is in the repaired stretch.
    pub is_at_nose: bool,
    /// The points that the cut must go under.
    pub roots: Vec<Root>,
}

/// A point of the damaged surface, and how far under it the new one must lie.
#[derive(Clone, Copy, Debug)]
pub struct Root {
    pub s: f64,
    pub at: V2,
    /// The root is treated as lying this much deeper than `at`. The new surface must clear that place by
    /// `clearance_mm`.
    pub back_mm: f64,
    pub clearance_mm: f64,
}

impl Root {
    pub fn held(&self) -> V2 {
        self.at + V2::x() * self.back_mm
    }
}
