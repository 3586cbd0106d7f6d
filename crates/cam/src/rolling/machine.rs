//! Reads the settings file of the rolling machine.

use std::path::Path;

use recontour_formats as formats;
use recontour_formats::settings::{require, require_rising};
use recontour_formats::{InputError, ParseError, settings, text};
use recontour_geometry::Interval;
use serde::Deserialize;

const BUILT_IN: &str = include_str!("../../../../config/rolling.toml");
const FORMAT: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RollingMachine {
    #[serde(default, rename = "format")]
    _format: u32,
    /// The G-code letters of the axes x1, y1, x2, y2, z and ω, in that order.
    pub letters: String,
    pub feed_mm_min: f64,
    pub turn_deg_per_s: f64,
    pub turn_deg_per_mm: f64,
    travel: RollingTravel,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RollingTravel {
    x1_mm: [f64; 2],
    x2_mm: [f64; 2],
    y_mm: [f64; 2],
    z_mm: [f64; 2],
    omega_deg: [f64; 2],
}

impl RollingMachine {
    pub fn load(path: Option<&Path>) -> Result<Self, InputError> {
        let Some(path) = path else {
            return Self::parse(BUILT_IN).map_err(|flaw| flaw.in_file("rolling.toml".as_ref()));
        };
        Self::parse(&text::decode(&formats::read(path, settings::MAX_BYTES)?)).map_err(|flaw| flaw.in_file(path))
    }

    pub fn parse(text: &str) -> Result<Self, ParseError> {
        let mut machine: Self = settings::parse(text, FORMAT)?;
        machine.letters = machine.letters.to_uppercase().replace([' ', ','], "");
        let is_once = |letter: char| "XYZUVWABC".contains(letter) && machine.letters.matches(letter).count() == 1;
        if machine.letters.len() != 6 || !machine.letters.chars().all(is_once) {
            return Err(ParseError::new("they are not six different axes", "give six of XYZUVWABC").at("letters"));
        }
        require("feed_mm_min", machine.feed_mm_min, 1.0..=99_999.0)?;
        require("turn_deg_per_s", machine.turn_deg_per_s, 0.1..=1e4)?;
        require("turn_deg_per_mm", machine.turn_deg_per_mm, 0.1..=1e3)?;
        machine.travel().into_iter().try_for_each(|(key, Interval { low, high })| require_rising(key, [low, high]))?;
        Ok(machine)
    }

    /// Returns the travel of each axis with its key in the settings file, in the order of `letters`.
    pub fn travel(&self) -> [(&'static str, Interval); 6] {
        let RollingTravel { x1_mm, x2_mm, y_mm, z_mm, omega_deg } = self.travel;
        [("x1_mm", x1_mm), ("y_mm", y_mm), ("x2_mm", x2_mm), ("y_mm", y_mm), ("z_mm", z_mm), ("omega_deg", omega_deg)]
            .map(|(key, [low, high])| (key, Interval::new(low, high)))
    }
}
