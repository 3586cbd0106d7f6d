//! The words for the rotary axes. Each control has its own rule for which way round a modulo axis goes.

use std::fmt;
use std::fmt::Display;

use recontour_formats::number::{fixed, rounded};
use recontour_geometry::axes::Rotary;
use recontour_machine::{Chain, DialectId, Machine, RotaryTravel};

#[derive(Clone, Copy)]
enum Notation {
    /// The angle as it is, however many turns it has wound up.
    Plain,
    /// The angle without its whole turns, for a control that goes the shorter way.
    Reduced,
    /// `DC(…)`, with which a Sinumerik goes the shorter way on any rotary axis.
    Direct,
    /// The position from 0° to 360°, with the direction as its sign.
    Directed,
}

/// Writes the rotary axes' words of one program, block after block.
pub struct AngleWriter {
    chain: Chain,
    notations: [Notation; 2],
    last: Option<[f64; 2]>,
}

impl AngleWriter {
    pub fn new(machine: &Machine, dialect: DialectId) -> Self {
        let is_directed =
            dialect.is_linuxcnc() || (dialect == DialectId::Fanuc && machine.programs.fanuc_sign_gives_direction);
        let notation = |travel: RotaryTravel| match travel {
            _ if dialect == DialectId::Sinumerik && travel.may_be_modulo() => Notation::Direct,
            RotaryTravel::Modulo if is_directed => Notation::Directed,
            RotaryTravel::Modulo => Notation::Reduced,
            _ => Notation::Plain,
        };
        Self { chain: machine.chain_for(dialect), notations: machine.rotary_travel().map(notation), last: None }
    }

    /// Returns the words that take the axes to `rotary`, in the order of their letters. Each has a blank before it.
    pub fn words(&mut self, rotary: Rotary) -> impl Display + use<> {
        let angles = self.chain.to_control(rotary).both().map(rounded);
        let last = self.last.replace(angles);
        let letters = self.chain.letters();
        let notations = self.notations;
        fmt::from_fn(move |out| {
            for axis in if letters[0] < letters[1] { [0, 1] } else { [1, 0] } {
                let letter = letters[axis];
                let angle = angles[axis];
                let position = fixed(angle.rem_euclid(360.0), 4);
                match (notations[axis], last.map(|last| angle - last[axis])) {
                    (Notation::Plain, _) => write!(out, " {letter}{:+}", fixed(angle, 4))?,
                    (Notation::Reduced, _) => write!(out, " {letter}{:+}", fixed(angle % 360.0, 4))?,
                    (Notation::Direct, _) => write!(out, " {letter}=DC({position})")?,
                    // Naming the position at which the axis stands might make it go once round.
                    (Notation::Directed, Some(0.0)) => {}
                    (Notation::Directed, Some(..0.0)) => write!(out, " {letter}-{position}")?,
                    (Notation::Directed, _) => write!(out, " {letter}+{position}")?,
                }
            }
            Ok(())
        })
    }

    /// Returns the words for a turn from an unknown position, or with the spindle retracted. Any way round will do.
    pub fn index(&mut self, rotary: Rotary) -> impl Display + use<> {
        self.last = None;
        self.words(rotary)
    }
}
