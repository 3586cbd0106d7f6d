//! The part file's `[distortion]`.

use recontour_cutting::{Angles, Process, Table};
use recontour_formats::ParseError;
use recontour_formats::settings::require;
use recontour_geometry::Interval;
use recontour_geometry::stats::LineFit;
use serde::Deserialize;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DistortionSettings {
    pub compensate: bool,
    lead_deg: Option<f64>,
    tilt_deg: Option<f64>,
    pub radius_deg: f64,
    /// Measured pairs of the imbalance in mm³ and the distortion in mm.
    correlation: Vec<[f64; 2]>,
    /// Whether what the angles leave unbalanced is balanced by the feed.
    pub with_feed: bool,
    /// The thinnest chip that the simulated edges take. With 0 they are sharp.
    pub least_chip_mm: f64,
    /// The shop's own volumes in µm³/µm², by lead and then by tilt, in place of simulated ones.
    table: Option<[[f64; 6]; 6]>,
}

impl Default for DistortionSettings {
    fn default() -> Self {
        Self {
            compensate: false,
            lead_deg: None,
            tilt_deg: None,
            radius_deg: 10.0,
            correlation: Vec::new(),
            with_feed: false,
            least_chip_mm: 0.0,
            table: None,
        }
    }
}

pub const ANGLES_DEG: Interval = Interval { low: Table::ANGLES[0], high: Table::ANGLES[5] };

impl DistortionSettings {
    pub(super) fn check(&self) -> Result<(), ParseError> {
        require("lead_deg", self.lead_deg.unwrap_or(ANGLES_DEG.low), ANGLES_DEG.low..=ANGLES_DEG.high)?;
        require("tilt_deg", self.tilt_deg.unwrap_or(ANGLES_DEG.low), ANGLES_DEG.low..=ANGLES_DEG.high)?;
        require("radius_deg", self.radius_deg, 0.0..=90.0)?;
        self.correlation.iter().flatten().try_for_each(|&value| require("correlation", value, 0.0..=1e4))?;
        require("least_chip_mm", self.least_chip_mm, 0.0..=0.01)?;
        self.table.iter().flatten().flatten().try_for_each(|&value| require("table", value, 0.001..=1000.0))?;
        if self.measured().length() == 0.0 {
            let remedy = "give two or more pairs of [imbalance in mm³, distortion in mm], at different imbalances";
            return Err(ParseError::new("it fixes no line", remedy).at("correlation"));
        }
        Ok(())
    }

    /// Returns the tool angles at which the search starts. They are the part file's, or else the path's `own`, clamped
    /// to the range of the table.
    pub fn start(&self, own: Angles) -> Angles {
        Angles {
            lead: ANGLES_DEG.clamp(self.lead_deg.unwrap_or(own.lead)),
            tilt: ANGLES_DEG.clamp(self.tilt_deg.unwrap_or(own.tilt)),
        }
    }

    /// Returns the shop's own table if it has one, and otherwise the simulated table of this process.
    pub fn table(&self, process: Process) -> Table {
        match self.table {
            Some(rows) => {
                let sgcv = rows.map(|row| row.map(|micrometres| 1e-3 * micrometres));
                Table { process, depth_mm: Table::depth(&process), sgcv, dexel_mm: [0.0; 2], change: 0.0 }
            }
            None if self.least_chip_mm > 0.0 => Table::of_rounded_edges(process, self.least_chip_mm),
            None => Table::cached(process),
        }
    }

    fn measured(&self) -> Interval {
        Interval::around(self.correlation.iter().map(|&[imbalance, _]| imbalance))
    }

    /// Estimates the distortion for an imbalance in mm³, from the line fitted through the user's measurements. Returns
    /// `None` outside the range of those measurements.
    pub fn expected_mm(&self, imbalance: f64) -> Option<f64> {
        let mut line = LineFit::default();
        for &[imbalance, distortion] in self.correlation.iter() {
            line.add(imbalance, distortion, 1.0);
        }
        let (at_zero, slope) = line.solve().filter(|_| self.measured().contains(imbalance))?;
        Some((at_zero + slope * imbalance).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_measured_table_takes_the_place_of_the_simulation() {
        let table = Some(std::array::from_fn(|lead| std::array::from_fn(|tilt| (1 + lead + 10 * tilt) as f64)));
        let table = DistortionSettings { table, ..DistortionSettings::default() }.table(Process::PUBLISHED);
        assert!((table.at(Angles { lead: 25.0, tilt: 20.0 }) - 0.0125).abs() < 1e-12);
    }

    #[test]
    fn a_distortion_is_claimed_only_within_what_was_measured() {
        let with = |correlation: &[[f64; 2]]| DistortionSettings {
            correlation: correlation.into(),
            ..DistortionSettings::default()
        };
        let measured = with(&[[0.1, 0.02], [0.5, 0.028]]);
        assert!((measured.expected_mm(0.3).unwrap() - 0.024).abs() < 1e-9 && measured.check().is_ok());
        assert_eq!((measured.expected_mm(0.6), with(&[]).expected_mm(0.3)), (None, None));
        assert!(with(&[]).check().is_ok() && with(&[[0.1, 0.02]]).check().is_err());
    }
}
