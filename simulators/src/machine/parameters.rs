//! The blocks that compute with Q parameters, as far as a program needs them to check the control.

use std::collections::BTreeMap;

use super::klartext::value;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Computation {
    /// `FN 0` gives a parameter a value.
    Assign(u32, Operand),
    /// `FN 18` reads the system datum with this ID, NR and IDX into a parameter.
    Read(u32, [u32; 3]),
    /// A parameter gets the absolute value of a sum. Each term has its sign.
    Distance(u32, Vec<(f64, Operand)>),
    /// `FN 12` jumps to a label if the first operand is less than the second.
    JumpIfLess([Operand; 2], u32),
    /// `FN 14` stops the program with this error.
    Error(u32),
    Label(u32),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Parameter(u32),
    Number(f64),
}

impl Operand {
    fn parse(word: &str) -> Option<Self> {
        match word.trim_start_matches('+').strip_prefix('Q') {
            Some(number) => number.parse().ok().map(Self::Parameter),
            None => value(word, "").map(Self::Number),
        }
    }

    /// A parameter that has never been set is zero.
    pub fn value(self, parameters: &BTreeMap<u32, f64>) -> f64 {
        match self {
            Self::Parameter(number) => parameters.get(&number).copied().unwrap_or(0.0),
            Self::Number(value) => value,
        }
    }
}

impl Computation {
    pub fn parse(words: &[&str]) -> Option<Self> {
        let after = |word: &str, start: &str| word.strip_prefix(start)?.parse::<u32>().ok();
        Some(match *words {
            ["FN", "0:", parameter, "=", value] => Self::Assign(after(parameter, "Q")?, Operand::parse(value)?),
            ["FN", "18:", "SYSREAD", parameter, "=", id, number, index] => {
                Self::Read(after(parameter, "Q")?, [after(id, "ID")?, after(number, "NR")?, after(index, "IDX")?])
            }
            [parameter, "=", "ABS", "(", first, ref rest @ .., ")"] => {
                let mut terms = vec![(1.0, Operand::parse(first)?)];
                for term in rest.chunks(2) {
                    let [sign @ ("+" | "-"), operand] = *term else { return None };
                    terms.push((if sign == "+" { 1.0 } else { -1.0 }, Operand::parse(operand)?));
                }
                Self::Distance(after(parameter, "Q")?, terms)
            }
            ["FN", "12:", "IF", left, "LT", right, "GOTO", "LBL", label] => {
                Self::JumpIfLess([Operand::parse(left)?, Operand::parse(right)?], label.parse().ok()?)
            }
            ["FN", "14:", "ERROR", "=", number] => Self::Error(number.parse().ok()?),
            ["LBL", label] => Self::Label(label.parse().ok()?),
            _ => return None,
        })
    }
}
