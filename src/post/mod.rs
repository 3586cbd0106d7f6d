//! NC dialects: paths as text.

pub mod clsf;
mod dialect;
pub mod gcode;
pub mod klartext;
pub mod settings;

pub use self::dialect::Dialect;
use crate::machine::Setup;
use crate::toolpath::Move;

pub fn finishing(dialect: Dialect, setup: &Setup, moves: &[Move]) -> String {
    match dialect {
        Dialect::Klartext => klartext::finishing(setup, moves),
        Dialect::Clsf => clsf::finishing(setup, moves),
    }
}

/// Users' text, made safe for an NC comment: printable ASCII, with nothing that continues or ends a block.
fn comment(text: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || " .,_+-/:#".contains(c);
    text.chars().take(60).map(|c| if is_safe(c) { c } else { '_' }).collect()
}

/// A number rounded to four decimals, with no minus before zero.
fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

fn words(axes: &[(char, f64)]) -> String {
    axes.iter().map(|&(axis, value)| format!("{axis}{:+.4}", rounded(value))).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_comment() {
        assert_eq!(comment("Fan 7 ~\r\nL Z-99 $(ü);"), "Fan 7 ___L Z-99 _____");
    }
}
