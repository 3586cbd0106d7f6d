//! Reads a rolling program back. What is not understood is refused, never skipped.

use recontour_formats::nc;
use recontour_formats::text::excerpt;

use super::RollingRefusal;
use super::machine::RollingMachine;

/// One move of a rolling program.
pub struct RollingBlock {
    pub line: usize,
    /// The positions of the six axes after the move. A position is NaN until its axis has been moved.
    pub axes: [f64; 6],
    /// The duration of a feed move. It is `None` for a rapid.
    pub minutes: Option<f64>,
}

/// The modes that the program has set so far. None is assumed, because the control may start in any mode.
#[derive(Default)]
struct Modes {
    is_metric: bool,
    is_absolute: bool,
    is_inverse_time: bool,
    has_ended: bool,
}

/// What one line asks for.
#[derive(Default)]
struct Words {
    is_rapid: Option<bool>,
    axes: [Option<f64>; 6],
    feed: Option<f64>,
}

pub fn blocks(machine: &RollingMachine, text: &str) -> Result<Vec<RollingBlock>, RollingRefusal> {
    let mut blocks = Vec::new();
    let mut modes = Modes::default();
    let mut axes = [f64::NAN; 6];
    let mut last = 1;
    for (line, code) in nc::lines(text) {
        let fault = |cause: String| RollingRefusal::Program { line, cause };
        let words = modes.read(&machine.letters, code.trim()).map_err(fault)?;
        if words.is_rapid.is_some() || words.feed.is_some() || words.axes != [None; 6] {
            let minutes = modes.minutes(&words).map_err(|cause| fault(cause.into()))?;
            axes = std::array::from_fn(|axis| words.axes[axis].unwrap_or(axes[axis]));
            blocks.push(RollingBlock { line, axes, minutes });
        }
        last = line;
    }
    if modes.has_ended {
        Ok(blocks)
    } else {
        Err(RollingRefusal::Program { line: last, cause: "is its last, and no M2".into() })
    }
}

/// Parses a plain decimal whose magnitude is at most `most`.
fn number(text: &str, most: f64) -> Option<f64> {
    let is_plain = text.len() < 32 && text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte));
    text.parse().ok().filter(|value: &f64| is_plain && value.abs() <= most)
}

impl Modes {
    fn read(&mut self, letters: &str, code: &str) -> Result<Words, String> {
        let mut words = Words::default();
        let comment = code.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        if comment.is_some_and(|inside| !inside.contains(['(', ')'])) {
            return Ok(words);
        }
        for word in code.split_ascii_whitespace() {
            let (letter, value) = word.split_at_checked(1).unwrap_or(("?", ""));
            let unknown = || format!("has {}, which is not understood", excerpt(word));
            match (word, letters.find(letter)) {
                _ if self.has_ended => return Err("comes after M2".into()),
                ("G0" | "G1", _) if words.is_rapid.is_none() => words.is_rapid = Some(word == "G0"),
                ("G21", _) => self.is_metric = true,
                ("G90", _) => self.is_absolute = true,
                ("G93" | "G94", _) => self.is_inverse_time = word == "G93",
                ("M2", _) => self.has_ended = true,
                (_, Some(axis)) if words.axes[axis].is_none() => {
                    words.axes[axis] = Some(number(value, nc::MAX_NUMBER).ok_or_else(unknown)?);
                }
                _ if letter == "F" && words.feed.is_none() => {
                    words.feed = Some(number(value, 1e6).filter(|&feed| feed > 0.0).ok_or_else(unknown)?);
                }
                _ => return Err(unknown()),
            }
        }
        Ok(words)
    }

    /// Checks a move against the modes, and returns its duration in minutes, or `None` for a rapid.
    fn minutes(&self, words: &Words) -> Result<Option<f64>, &'static str> {
        match (words.is_rapid, words.feed) {
            _ if !self.is_metric => Err("moves before G21 has set millimetres"),
            _ if !self.is_absolute => Err("moves before G90 has set absolute coordinates"),
            (None, _) => Err("has neither G0 nor G1"),
            (Some(true), None) => Ok(None),
            (Some(true), Some(_)) => Err("gives a feed to a rapid"),
            (Some(false), _) if !self.is_inverse_time => Err("moves at feed without G93"),
            (Some(false), feed) => Ok(Some(feed.ok_or("has no F, which each G1 needs under G93")?.recip())),
        }
    }
}
