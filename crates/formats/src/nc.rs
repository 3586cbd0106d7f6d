//! What the readers of NC programs and of cutter-location files share: their lines, and their limits.

use crate::error::ParseError;

/// The greatest length of a block in bytes, including its comments and continuation lines.
const MAX_BLOCK: usize = 4096;
/// The bound on coordinates and angles. None may reach it, since Klartext has five digits before the decimal point.
pub const MAX_NUMBER: f64 = 1e5;
pub const MAX_MOVES: usize = 4_000_000;
/// The greatest length of the tool's path relative to the workpiece.
pub const MAX_PATH_MM: f64 = 5e6;

/// The lines that are not blank, each with its number. What editors and serial links put before and after a file is
/// left out: a byte-order mark, zeros, Ctrl-Z and other control characters.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let text = text.trim_start_matches(|c: char| c == '\u{feff}' || (c.is_control() && c != '\n'));
    let text = text.trim_end_matches(|c: char| c.is_control() || c.is_whitespace());
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

pub fn check_block(bytes: usize) -> Result<(), ParseError> {
    if bytes <= MAX_BLOCK {
        return Ok(());
    }
    Err(ParseError::new(
        format!("it is over {MAX_BLOCK} characters long"),
        "give each block a line, and shorten comments",
    ))
}
