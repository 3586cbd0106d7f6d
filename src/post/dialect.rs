//! The languages in which a finishing program is written and read.

use std::path::Path;

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Dialect {
    Klartext,
    Clsf,
}

impl Dialect {
    pub const ALL: [Self; 2] = [Self::Klartext, Self::Clsf];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Klartext => "program.h",
            Self::Clsf => "program.cls",
        }
    }

    /// By what the text holds, or else by how the file's name ends.
    pub fn recognise(path: &Path, text: &str) -> Option<Self> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match ending.as_str() {
            _ if text.contains("BEGIN PGM") => Some(Self::Klartext),
            _ if text.contains("GOTO/") => Some(Self::Clsf),
            "h" => Some(Self::Klartext),
            "cls" | "clsf" | "apt" => Some(Self::Clsf),
            _ => None,
        }
    }
}
