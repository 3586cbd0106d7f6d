//! Bounds the work that a program can ask of the verifier, which follows it by the millimetre and by the degree.

use recontour_formats::nc::{MAX_MOVES, MAX_PATH_MM};
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;

/// The limit on the table's total rotation, in degrees: a fixed allowance, and a further allowance for each move. No
/// single move has a limit, since the last move of a spiral winds the turn all the way back.
pub const TURN: [f64; 2] = [36_000.0, 30.0];

#[derive(Default)]
pub struct Tally {
    last: Option<(V3, Rotary)>,
    moves: usize,
    way_mm: f64,
    turn_deg: f64,
}

impl Tally {
    /// Counts a move of the tool to `point`, in the table frame. It fails once the program exceeds a limit.
    pub fn add(&mut self, point: V3, rotary: Rotary) -> Result<(), String> {
        let (from, held) = self.last.replace((point, rotary)).unwrap_or((point, rotary));
        self.moves += 1;
        self.way_mm += (point - from).norm();
        self.turn_deg += held.distance(rotary);
        let Self { moves, way_mm, turn_deg, .. } = *self;
        if moves > MAX_MOVES {
            Err(format!("the program has over {MAX_MOVES} moves; post it with a wider tolerance"))
        } else if way_mm > MAX_PATH_MM {
            Err(format!("the path is over {} km long by here; check its coordinates", MAX_PATH_MM / 1e6))
        } else if turn_deg > TURN[0] + TURN[1] * moves as f64 {
            Err(format!("the table has turned by {turn_deg:.0}° in only {moves} moves; check the rotary axes"))
        } else {
            Ok(())
        }
    }
}
