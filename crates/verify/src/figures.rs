//! What the reports say of a verified program.

use serde::{Deserialize, Serialize};

use crate::sweep::WIDEST_MEASURED_GAP_MM;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Program {
    pub passes: usize,
    pub moves: usize,
    pub feed_minutes: f64,
    /// The time of the whole program, which includes the rapids and the axes' acceleration.
    pub cycle_minutes: f64,
    /// The most material that stands on the target before the cut.
    pub deepest_cut_mm: f64,
    /// The greatest depth of material that any one move meets.
    pub depth_of_cut_mm: f64,
    pub gouge_mm: f64,
    pub left_mm: f64,
    pub scallop_mm: f64,
    pub rapid_clearance_mm: f64,
    pub shank_clearance_mm: f64,
    pub holder_clearance_mm: f64,
    pub rotary_deg_per_s: f64,
}

impl Program {
    /// Returns the figures as names and formatted values, for a table in a report.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let fine = |mm: f64| format!("{:.1} µm", 1e3 * mm);
        let gap = |mm: f64| {
            if mm < WIDEST_MEASURED_GAP_MM {
                format!("{mm:.2} mm")
            } else {
                format!("{WIDEST_MEASURED_GAP_MM} mm or more")
            }
        };
        vec![
            ("Moves", self.moves.to_string()),
            ("Deepest cut into the target, from the posted text", fine(self.gouge_mm)),
            ("Most material left on the target", fine(self.left_mm)),
            ("Highest scallop", fine(self.scallop_mm)),
            ("Greatest depth of cut", format!("{:.3} mm", self.depth_of_cut_mm)),
            ("Least clearance at rapid", gap(self.rapid_clearance_mm)),
            ("Least clearance of the shank", gap(self.shank_clearance_mm)),
            ("Least clearance of the holder", gap(self.holder_clearance_mm)),
            ("Fastest rotary axis at feed", format!("{:.0} °/s", self.rotary_deg_per_s)),
            ("Cycle time", format!("{:.1} min", self.cycle_minutes)),
        ]
    }

    /// Merges these figures with those of the same path in another dialect, and keeps the worse value of each checked
    /// figure.
    pub fn or_worse(self, other: &Self) -> Self {
        Self {
            depth_of_cut_mm: self.depth_of_cut_mm.max(other.depth_of_cut_mm),
            gouge_mm: self.gouge_mm.max(other.gouge_mm),
            left_mm: self.left_mm.max(other.left_mm),
            scallop_mm: self.scallop_mm.max(other.scallop_mm),
            rapid_clearance_mm: self.rapid_clearance_mm.min(other.rapid_clearance_mm),
            shank_clearance_mm: self.shank_clearance_mm.min(other.shank_clearance_mm),
            holder_clearance_mm: self.holder_clearance_mm.min(other.holder_clearance_mm),
            rotary_deg_per_s: self.rotary_deg_per_s.max(other.rotary_deg_per_s),
            ..self
        }
    }
}
