//! The simulated cell's machine, for tests that have no drivers.

#![allow(clippy::unwrap_used, reason = "a helper fails its test by panicking")]

pub use crate::examples::{LAYOUTS, SIMULATED};
use crate::{DialectId, Machine};

impl Machine {
    /// Builds the simulated cell's machine. Each pair in `changes` first replaces a text in its machine file.
    #[track_caller]
    pub fn simulated(changes: &[(&str, &str)]) -> Self {
        Self::edited(SIMULATED, changes)
    }

    /// Builds the machine of a file in `config/machines/`, with the same kind of changes.
    #[track_caller]
    pub fn example(name: &str, changes: &[(&str, &str)]) -> Self {
        Self::edited(LAYOUTS.iter().find(|(known, _)| *known == name).unwrap().1, changes)
    }

    #[track_caller]
    fn edited(text: &str, changes: &[(&str, &str)]) -> Self {
        // The tests' helper crate brings its own allocator, so no crate that the program links may use its helpers.
        let mut text = text.to_owned();
        for (from, to) in changes {
            assert!(text.contains(from), "there is no {from:?} to replace");
            text = text.replace(from, to);
        }
        let file: toml::Table = text.parse().unwrap();
        let table = |name: &str| file.get(name).cloned().unwrap_or_else(|| toml::Table::new().into());
        Self {
            kinematics: table("kinematics").try_into().unwrap(),
            travel: table("travel").try_into().unwrap(),
            speeds: table("speeds").try_into().unwrap(),
            spindle: table("spindle").try_into().unwrap(),
            accuracy: table("accuracy").try_into().unwrap(),
            table: table("table").try_into().unwrap(),
            bodies: file.get("body").map_or(Vec::new(), |bodies| bodies.clone().try_into().unwrap()),
            programs: table("programs").try_into().unwrap(),
            scan_dialect: if file.contains_key("linuxcnc") { DialectId::LinuxCncJoints } else { DialectId::Klartext },
            mounting: table("mounting").try_into().unwrap(),
            optics: table("optics").try_into().unwrap(),
            references: table("references").try_into().unwrap(),
            scan: table("scan").try_into().unwrap(),
            band_mm: crate::sensor::DEFAULT_BAND_MM,
            encoder: None,
            position_offset_mm: [0.0; 3],
            start_dwell_s: 0.0,
            probe: None,
        }
    }
}
