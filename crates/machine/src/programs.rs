//! The `[programs]` table of the machine file, which holds the settings for writing NC programs.

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use serde::Deserialize;

use crate::{DialectId, Macro};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Programs {
    #[serde(default = "Programs::default_directory")]
    directory: String,
    pub preset: u16,
    pub holder_mm: f64,
    #[serde(default)]
    pub tool_point: ToolPoint,
    #[serde(default = "number::<98>")]
    pub probe_tool: u16,
    /// The row of the control's preset table to which the datum program writes the probed origin.
    #[serde(default = "number::<9>")]
    pub datum_preset: u16,
    #[serde(default)]
    dialects: Vec<DialectId>,
    /// The G code of the work offset that holds the table's centre.
    #[serde(default = "number::<57>")]
    pub work_offset: u16,
    #[serde(default = "number::<1000>")]
    pub fanuc_number: u16,
    #[serde(default = "yes")]
    pub fanuc_turns_with_table: bool,
    /// Whether a Fanuc takes the sign of a modulo axis's position for its direction, as with parameter 1008#1.
    #[serde(default)]
    pub fanuc_sign_gives_direction: bool,
    /// The first of the four bytes of a Sinumerik's `$A_DBW` that hold the order and the report.
    #[serde(default)]
    pub sinumerik_link_byte: u16,
    /// How far the control's tool length, tool radius and datum may be from those that were verified. With 0, programs
    /// have no guard.
    #[serde(default = "Programs::default_guard")]
    pub guard_mm: f64,
    /// Whether a Heidenhain control's operator starts each program, so that no master program calls them.
    #[serde(default)]
    pub separate_starts: bool,
    /// The macro that each cutting program calls first.
    #[serde(default)]
    pub measure_tool: Macro,
    /// The macro that each scan program calls first.
    #[serde(default)]
    pub clean_blade: Macro,
}

fn number<const N: u16>() -> u16 {
    N
}

fn yes() -> bool {
    true
}

impl Programs {
    pub fn check(&self) -> Result<(), ParseError> {
        require("holder_mm", self.holder_mm, 0.0..=1000.0)?;
        require("guard_mm", self.guard_mm, 0.0..=0.5)?;
        if self.guard_mm > 0.0 {
            require("guard_mm", self.guard_mm, 0.001..=0.5)?;
        }
        require("preset", self.preset, 0..=2999)?;
        require("datum_preset", self.datum_preset, 0..=2999)?;
        require("probe_tool", self.probe_tool, 0..=32_767)?;
        require("work_offset", self.work_offset, 54..=57)?;
        require("fanuc_number", self.fanuc_number, 1..=7999)?;
        require("sinumerik_link_byte", self.sinumerik_link_byte, 0..=4092)?;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "\\_-".contains(c);
        let folders =
            self.directory.strip_prefix("TNC:\\").filter(|rest| rest.len() <= 60 && rest.chars().all(is_plain));
        if folders.is_none() {
            let remedy = "give a short path of letters and digits, in single quotes, such as 'TNC:\\RECONTOUR'";
            return Err(ParseError::new("the control would not accept it", remedy).at("directory"));
        }
        if [0, self.preset].contains(&self.datum_preset) {
            return Err(ParseError::new("probing would overwrite a datum that is in use", "give a spare row")
                .at("datum_preset"));
        }
        Ok(())
    }

    /// Checks the shop's macros, for a machine whose own control runs `scan_dialect`.
    pub fn check_macros(&self, scan_dialect: DialectId) -> Result<(), ParseError> {
        self.measure_tool.check("measure_tool", &[&self.dialects[..], &[scan_dialect]].concat())?;
        self.clean_blade.check("clean_blade", &[scan_dialect])
    }

    /// The dialects in which finishing programs are written: always Klartext and CLSF, and any others that the machine
    /// file lists.
    pub fn dialects(&self) -> Vec<DialectId> {
        let is_written = |dialect: &DialectId| {
            [DialectId::Klartext, DialectId::Clsf].contains(dialect) || self.dialects.contains(dialect)
        };
        DialectId::ALL.into_iter().filter(is_written).collect()
    }

    /// Has finishing programs written in this dialect too.
    pub fn add_dialect(&mut self, dialect: DialectId) {
        self.dialects.push(dialect);
    }

    pub fn has_guard(&self) -> bool {
        self.guard_mm > 0.0
    }

    fn default_guard() -> f64 {
        0.01
    }

    fn default_directory() -> String {
        "TNC:\\RECONTOUR".into()
    }

    pub fn directory(&self) -> &str {
        self.directory.trim_end_matches('\\')
    }

    /// The path on the control of the Klartext program with this name.
    pub fn path(&self, name: &str) -> String {
        format!("{}\\{name}.H", self.directory())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ToolPoint {
    #[default]
    Tip,
    #[serde(alias = "center")]
    Centre,
}
