//! What the lines above a table say: the columns' names and the unit of length.

use crate::error::ParseError;
use crate::text::excerpt;

pub const AXES: [&str; 3] = ["x", "y", "z"];
/// Words that may come before an axis or a unit without changing what it is about.
const FILLERS: [&str; 16] = [
    "all",
    "are",
    "columns",
    "coord",
    "coordinate",
    "coordinates",
    "data",
    "length",
    "linear",
    "measured",
    "point",
    "points",
    "pos",
    "position",
    "values",
    "vertex",
];

/// Returns the length of a unit in millimetres, given any of the unit's usual names.
pub fn millimetres(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace(['µ', 'μ'], "u").replace("metre", "meter");
    Some(match unit.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&unit) {
        "0.01um" => 1e-5,
        "nm" | "nanometer" => 1e-6,
        "um" | "micron" | "micrometer" | "mikrometer" => 1e-3,
        "mm" | "millimeter" => 1.0,
        "cm" | "centimeter" | "zentimeter" => 10.0,
        "m" | "meter" => 1000.0,
        "in" | "inch" | "inche" | "zoll" => 25.4,
        _ => return None,
    })
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Returns the length in millimetres of the unit that a title such as `Units: m` or `coordinates in inches` declares.
pub fn declared(title: &str) -> Option<f64> {
    let mut words = words(title);
    words.retain(|word| !FILLERS.contains(&word.as_str()) && !AXES.contains(&word.as_str()));
    let (unit, before) = words.split_last()?;
    let announces = |word: &String| ["unit", "units", "einheit", "in"].contains(&word.as_str());
    millimetres(unit).filter(|_| !before.is_empty() && before.iter().all(announces))
}

/// A column's heading.
#[derive(Clone, Default)]
pub struct Column {
    /// The column's name in lower case. `X [mm]`, `x_mm` and `Pos X` all have the name `x`.
    pub name: String,
    /// The text that stands where a unit is expected. It need not be a known unit.
    unit: Option<String>,
}

impl Column {
    pub fn new(field: &str) -> Self {
        let words = words(field);
        let start = words.iter().position(|word| !FILLERS.contains(&word.as_str()));
        let start = start.filter(|&start| AXES.contains(&words[start].as_str())).unwrap_or(0);
        let last = words.last().filter(|word| words.len() > start + 1 && millimetres(word).is_some());
        let unit = bracketed(field).map(str::to_owned).or(last.cloned());
        Self { name: words.get(start).cloned().unwrap_or_default(), unit }
    }

    /// Adopts `field` as the column's unit if it is in brackets or names a unit. Returns whether it did.
    pub fn take_unit(&mut self, field: &str) -> bool {
        let unit = bracketed(field).filter(|_| field.starts_with(['(', '[']));
        let unit = unit.or(millimetres(field).map(|_| field));
        unit.inspect(|&unit| self.unit = Some(unit.to_owned())).is_some()
    }

    pub fn millimetres(&self) -> Result<Option<f64>, ParseError> {
        let unknown = |unit: &str| {
            let cause = format!("its heading gives {} in {}, which is no known unit", self.name, excerpt(unit));
            ParseError::new(cause, "write mm, cm, m, µm or in there, or give a scan's --scan-unit or a model's `unit`")
        };
        self.unit.as_deref().map(|unit| millimetres(&unit.replace(' ', "")).ok_or_else(|| unknown(unit))).transpose()
    }
}

fn bracketed(field: &str) -> Option<&str> {
    field.split_once(['(', '['])?.1.split([')', ']']).next()
}
