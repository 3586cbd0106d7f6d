//! The languages in which a finishing program is written and read.

use std::path::Path;

use serde::Deserialize;

/// The next four constants are the fixed wordings of the header comments that the verifier checks in a program.
pub const SERIAL: &str = "BLADE SERIAL ";
/// A cutter-location file goes on with the letter and the angle of the tilt at its first move.
pub const FIRST_TILT: &str = "POST IT SO THAT IT STARTS AT ";
pub const BALL: &str = "BALL D";
pub const TIPS: &str = "POINTS ARE TOOL TIPS";
pub const CENTRES: &str = "POINTS ARE BALL CENTRES";

/// Names a dialect. The planner has a writer for each, and the verifier a reader that shares no code with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DialectId {
    Klartext,
    Clsf,
    /// LinuxCNC G-code with tool-centre-point control.
    #[serde(rename = "linuxcnc")]
    LinuxCnc,
    /// LinuxCNC G-code in joint coordinates, without tool-centre-point control.
    #[serde(rename = "linuxcnc-joints")]
    LinuxCncJoints,
    Sinumerik,
    Fanuc,
}

impl DialectId {
    pub const ALL: [Self; 6] =
        [Self::Klartext, Self::Clsf, Self::LinuxCnc, Self::LinuxCncJoints, Self::Sinumerik, Self::Fanuc];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Klartext => "program.h",
            Self::Clsf => "program.cls",
            Self::LinuxCnc => "program.ngc",
            Self::LinuxCncJoints => "program.joints.ngc",
            Self::Sinumerik => "program.mpf",
            Self::Fanuc => "program.nc",
        }
    }

    /// Detects the dialect of a program. It looks outside the comments for a word that only one dialect has. If it
    /// finds none, the file's extension decides.
    pub fn recognise(path: &Path, text: &str) -> Option<Self> {
        const MARKS: [(&str, DialectId); 7] = [
            ("BEGINPGM", DialectId::Klartext),
            ("GOTO/", DialectId::Clsf),
            ("M428", DialectId::LinuxCnc),
            ("TRAORI", DialectId::Sinumerik),
            ("G43.4", DialectId::Fanuc),
            ("G43.5", DialectId::Fanuc),
            ("G92.1", DialectId::LinuxCncJoints),
        ];
        let mut code = String::new();
        let mut first = MARKS.len();
        for line in text.lines() {
            // A bracket that is not closed takes the rest of the line.
            let outside = line.split(')').filter_map(|piece| piece.split('(').next()).flat_map(str::chars);
            code.clear();
            code.extend(outside.take_while(|c| !matches!(c, ';' | '$')).filter(|c| !c.is_whitespace()));
            code.make_ascii_uppercase();
            first = MARKS[..first].iter().position(|(mark, _)| code.contains(mark)).unwrap_or(first);
            if first == 0 {
                break;
            }
        }
        let marked = MARKS.get(first).map(|&(_, dialect)| dialect);
        marked.or_else(|| match path.extension()?.to_str()?.to_lowercase().as_str() {
            "h" => Some(Self::Klartext),
            "cls" | "clsf" | "apt" => Some(Self::Clsf),
            "ngc" => Some(Self::LinuxCncJoints),
            "mpf" | "spf" => Some(Self::Sinumerik),
            "nc" => Some(Self::Fanuc),
            _ => None,
        })
    }

    pub fn is_linuxcnc(self) -> bool {
        matches!(self, Self::LinuxCnc | Self::LinuxCncJoints)
    }

    /// Makes a user's text safe to put in an NC comment. The result is printable ASCII, with no character that
    /// continues or ends a block. The caller must put a fixed word before it, because LinuxCNC may take a comment's
    /// first word for a command.
    pub fn comment(self, text: &str) -> String {
        // A Fanuc has no lower-case letters, and takes a colon for the start of another program.
        let (marks, blot) = if self == Self::Fanuc { (" .,+-/", '-') } else { (" .,_+-/:#", '_') };
        let safe = text.chars().take(60).map(|c| if c.is_ascii_alphanumeric() || marks.contains(c) { c } else { blot });
        safe.map(|c| if self == Self::Fanuc { c.to_ascii_uppercase() } else { c }).collect()
    }
}
