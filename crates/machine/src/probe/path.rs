//! The way of the probe during one program, in machine coordinates.

use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;

/// The program starts and ends with the spindle retracted.
pub struct ProbePath {
    /// Marks each line of the log, so that the log of another program is not taken for this one's.
    pub run: u32,
    pub moves: Vec<ProbeMove>,
}

#[derive(Clone, Copy)]
pub enum ProbeMove {
    /// Turns the rotary axes with the spindle retracted, and brings the slides down to `over` at rapid.
    Enter {
        rotary: Rotary,
        over: V3,
    },
    /// A move that must meet nothing. A touch stops the program.
    Approach(V3),
    /// Measures towards a point, logs the touch, and goes back to where it has started.
    Measure(V3),
    Retract,
}

/// One measuring move of the slides.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub rotary: Rotary,
    pub from: V3,
    pub to: V3,
}
