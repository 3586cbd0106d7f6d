//! Numbers as text, with no allocation and no search for the shortest digits.

use std::fmt;
use std::fmt::{Display, Write};

/// Rounds a number to four decimals. The result is never negative zero.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// Formats a number with 1 to 9 decimals, and never as negative zero. With `{:+}` the sign is always written.
pub fn fixed(value: f64, decimals: u8) -> impl Display {
    fmt::from_fn(move |out| {
        let units = (value * f64::from(10_u32.pow(decimals.into()))).round();
        // NaN and huge values are written as they are, so that they cannot pass for a valid coordinate.
        if units.is_nan() || units.abs() >= 1e18 {
            return write!(out, "{value}");
        }
        let mut digits = [b'.'; 21];
        let mut rest = units.abs() as u64;
        let mut start = digits.len();
        let point = digits.len() - 1 - usize::from(decimals);
        while rest > 0 || start >= point {
            start -= 1;
            if start != point {
                (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
            }
        }
        if units < 0.0 || out.sign_plus() {
            start -= 1;
            digits[start] = if units < 0.0 { b'-' } else { b'+' };
        }
        out.write_str(str::from_utf8(&digits[start..]).map_err(|_| fmt::Error)?)
    })
}

/// Axis words, such as `X+1.0000 Y-2.5000`.
pub fn words<A: AsRef<[(char, f64)]>>(axes: A) -> impl Display {
    fmt::from_fn(move |out| {
        axes.as_ref().iter().enumerate().try_for_each(|(i, &(axis, value))| {
            write!(out, "{}{axis}{:+}", if i == 0 { "" } else { " " }, fixed(value, 4))
        })
    })
}

pub fn append(text: &mut String, piece: impl Display) {
    // Writing to a `String` cannot fail.
    let _ = write!(text, "{piece}");
}
