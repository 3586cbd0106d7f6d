//! The table of cutting limits by base and filler material.

use std::f64::consts::PI;

use recontour_formats::settings::require;
use recontour_formats::{ParseError, settings};
use recontour_machine::Cutter;
use serde::Deserialize;

use super::cutting::Cutting;

pub const BUILT_IN: &str = include_str!("../../../../config/rules.toml");
const FORMAT: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleTable {
    #[serde(default, rename = "format")]
    _format: u32,
    rule: Vec<MaterialRule>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MaterialRule {
    base: String,
    filler: String,
    feed_per_tooth_mm: f64,
    /// The highest cutting speed, taken at the tool's full diameter.
    speed_m_min: f64,
}

/// Returns a material's name in the form in which names are compared.
pub fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

impl MaterialRule {
    pub fn find(table: &str, base: &str, filler: &str) -> Result<Self, ParseError> {
        let matches = |rule: &Self| {
            plain(&rule.base) == plain(base) && (rule.filler.trim() == "*" || plain(&rule.filler) == plain(filler))
        };
        let rule = settings::parse::<RuleTable>(table, FORMAT)?.rule.into_iter().find(matches).ok_or_else(|| {
            let cause = format!("no rule is for {base:?} welded with {filler:?}");
            ParseError::new(cause, "add one to a copy of config/rules.toml, and name that as `rules` in [weld]")
        })?;
        require("feed_per_tooth_mm", rule.feed_per_tooth_mm, 0.001..=2.0)?;
        require("speed_m_min", rule.speed_m_min, 1.0..=5000.0).map(|()| rule)
    }

    /// Sets the spindle speed and the feed to the rule's limits where the part file omits them. Refuses a given value
    /// that exceeds its limit.
    pub fn apply(&self, tool: &Cutter, cutting: &mut Cutting) -> Result<(), ParseError> {
        let limited = |key: &str, given: Option<f64>, most: f64| match given {
            Some(given) if given > most + 1.0 => {
                let cause = format!("{given} is more than the {most:.0} that the rule for {} allows", self.base);
                Err(ParseError::new(cause, "lower it, or leave it out").at(key))
            }
            _ => Ok(given.unwrap_or(most.floor().clamp(1.0, 99_999.0))),
        };
        cutting.spindle_rpm =
            limited("spindle_rpm", cutting.given_rpm, 1e3 * self.speed_m_min / (PI * tool.diameter_mm))?;
        let most = self.feed_per_tooth_mm * f64::from(tool.flutes) * cutting.spindle_rpm;
        limited("feed_mm_min", cutting.given_feed, most).map(|feed| cutting.feed_mm_min = feed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titanium_gets_its_limits_and_no_more() {
        let rule = MaterialRule::find(BUILT_IN, "ti6al4v", "anything").unwrap();
        let mut cutting = Cutting::default();
        rule.apply(&Cutter::default(), &mut cutting).unwrap();
        assert_eq!((cutting.spindle_rpm, cutting.feed_mm_min), (2387.0, 1432.0));
        cutting.given_rpm = Some(1000.0);
        rule.apply(&Cutter::default(), &mut cutting).unwrap();
        assert_eq!((cutting.spindle_rpm, cutting.feed_mm_min), (1000.0, 600.0));
        cutting.given_feed = Some(700.0);
        assert!(rule.apply(&Cutter::default(), &mut cutting).unwrap_err().to_string().starts_with("feed_mm_min: 700"));
        assert!(MaterialRule::find(BUILT_IN, "Inconel 718", "Inconel 625").is_err());
    }

    #[test]
    fn the_stored_sample_opens_and_holds_for_its_own_filler() {
        let find = |filler: &str| {
            MaterialRule::find(include_str!("../../../../tests/samples/rules-1.toml"), "Inconel 718", filler)
        };
        assert!(find("INCONEL-625").unwrap().speed_m_min == 30.0 && find("Waspaloy").is_err());
    }
}
