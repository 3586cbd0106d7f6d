//! What part and machine files share: TOML, a format number, and checks on values.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::de::DeserializeOwned;

use super::Flaw;

/// The largest part or machine file that is read.
pub const MAX_BYTES: u64 = 1 << 20;

/// Parses a settings file of at most format `newest`. A file with no `format` key has format 1.
pub fn parse<T: DeserializeOwned>(text: &str, newest: i64) -> Result<T, Flaw> {
    let located = |error: toml::de::Error| {
        let flaw = Flaw::new(error.message().trim_end(), "correct it; docs/settings.md lists every key");
        match error.span().filter(|span| span.end > 0).and_then(|span| text.get(..span.start)) {
            Some(before) => flaw.on_line(before.matches('\n').count() + 1),
            None => flaw,
        }
    };
    let keys: toml::Table = toml::from_str(text).map_err(located)?;
    if let Some(format) = keys.get("format").and_then(toml::Value::as_integer).filter(|&format| format > newest) {
        return Err(Flaw::new(
            format!("it has format {format}, and {newest} is the newest known"),
            "upgrade recontour",
        ));
    }
    toml::from_str(text).map_err(located)
}

/// Checks that the value of `key` lies in `range`, which NaN never does.
pub fn require<T: PartialOrd + Display>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Flaw> {
    if range.contains(&value) {
        return Ok(());
    }
    let remedy = format!("give a value from {} to {}", range.start(), range.end());
    Err(Flaw::new(format!("{value} is out of range"), remedy).at(key))
}

/// Checks the coordinates or angles of `key`.
pub fn require_finite(key: &str, values: &[f64]) -> Result<(), Flaw> {
    values.iter().try_for_each(|&value| require(key, value, -1e5..=1e5))
}

/// Checks that `key` holds a lower and then a higher bound.
pub fn require_rising(key: &str, [low, high]: [f64; 2]) -> Result<(), Flaw> {
    require_finite(key, &[low, high])?;
    if low < high {
        Ok(())
    } else {
        Err(Flaw::new(format!("{low} is not below {high}"), "give the lower bound first").at(key))
    }
}
