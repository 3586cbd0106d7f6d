//! The shop's own macros, which a program calls before it does anything else.
//!
//! Nothing is known of what a macro does. A program that calls one first is as safe as one that follows any other
//! program: it sets every mode, runs its guards and retracts afterwards.

use recontour_formats::ParseError;
use serde::Deserialize;

use crate::DialectId;

const LONGEST_NAME: usize = 60;

/// What one macro is called on each kind of control.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Macro {
    klartext: Option<String>,
    linuxcnc: Option<String>,
    sinumerik: Option<String>,
    fanuc: Option<u16>,
}

impl Macro {
    /// Returns what the macro is called in a dialect.
    pub fn name(&self, dialect: DialectId) -> Option<String> {
        match dialect {
            DialectId::Clsf => None,
            DialectId::Klartext => self.klartext.clone(),
            DialectId::LinuxCnc | DialectId::LinuxCncJoints => self.linuxcnc.clone(),
            DialectId::Sinumerik => self.sinumerik.clone(),
            DialectId::Fanuc => self.fanuc.map(|number| number.to_string()),
        }
    }

    /// Returns the blocks that call the macro, and give it the number of a `tool`. There are none if it has no name in
    /// this dialect.
    pub fn call(&self, dialect: DialectId, tool: Option<u16>) -> Vec<String> {
        let with_tool = |text: fn(u16) -> String| tool.map(text);
        let blocks = match dialect {
            DialectId::Clsf => None,
            DialectId::Klartext => self.klartext.as_ref().map(|path| {
                vec![with_tool(|number| format!("FN 0: Q1603 = +{number}")), Some(format!("CALL PGM {path}"))]
            }),
            DialectId::LinuxCnc | DialectId::LinuxCncJoints => self.linuxcnc.as_ref().map(|name| {
                vec![Some(format!("o<{name}> call{}", with_tool(|number| format!(" [{number}]")).unwrap_or_default()))]
            }),
            DialectId::Sinumerik => self
                .sinumerik
                .as_ref()
                .map(|name| vec![with_tool(|number| format!("R99={number}")), Some(format!("CALL \"{name}\""))]),
            DialectId::Fanuc => self.fanuc.map(|program| {
                vec![Some(format!("G65 P{program}{}", with_tool(|number| format!(" T{number}.")).unwrap_or_default()))]
            }),
        };
        blocks.into_iter().flatten().flatten().collect()
    }

    /// Refuses names that could be read as more than a name. A macro that is given at all must be given for each of
    /// `dialects`, since a program would otherwise go without it unnoticed.
    pub fn check(&self, key: &str, dialects: &[DialectId]) -> Result<(), ParseError> {
        let is_made_of = |name: &str, signs: &str| {
            (1..=LONGEST_NAME).contains(&name.len())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || signs.contains(letter))
        };
        let is_path = |path: &String| {
            let name = path.strip_prefix("TNC:\\").and_then(|rest| rest.strip_suffix(".H").or(rest.strip_suffix(".h")));
            name.is_some_and(|name| is_made_of(name, "\\_-"))
        };
        let flaws = [
            (self.klartext.iter().all(is_path), "for klartext, give a path such as 'TNC:\\SHOP\\CLEAN.H'"),
            (self.linuxcnc.iter().all(|name| is_made_of(name, "_-")), "for linuxcnc, give a subroutine's plain name"),
            (self.sinumerik.iter().all(|name| is_made_of(name, "_")), "for sinumerik, give a subroutine's plain name"),
            (self.fanuc.iter().all(|number| (1..=9999).contains(number)), "for fanuc, give a number from 1 to 9999"),
        ];
        if let Some((_, remedy)) = flaws.into_iter().find(|(is_sound, _)| !is_sound) {
            return Err(ParseError::new("the control would not accept the macro's name", remedy).at(key));
        }
        let is_named = |dialect: &DialectId| !self.call(*dialect, None).is_empty();
        let unnamed = dialects.iter().find(|dialect| **dialect != DialectId::Clsf && !is_named(dialect));
        match unnamed.filter(|_| DialectId::ALL.iter().any(is_named)) {
            Some(dialect) => {
                let cause = format!("{} would not call the macro", dialect.file_name());
                Err(ParseError::new(cause, "give its name on that control too").at(key))
            }
            None => Ok(()),
        }
    }
}
