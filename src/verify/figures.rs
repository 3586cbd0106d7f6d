//! What the reports say of a verified program.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Program {
    pub passes: usize,
    pub moves: usize,
    pub feed_minutes: f64,
    pub deepest_cut_mm: f64,
    pub gouge_mm: f64,
    pub rapid_clearance_mm: f64,
}

impl Program {
    /// Names and values, for a table.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        vec![
            ("Moves", self.moves.to_string()),
            ("Deepest cut into the target, from the posted text", format!("{:.1} µm", 1e3 * self.gouge_mm)),
            ("Least clearance at rapid", format!("{:.2} mm", self.rapid_clearance_mm)),
        ]
    }
}
