//! The part file's limits from the engine manual, and its tolerances. None is built in.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_finite, require_rising};
use recontour_geometry::Interval;
use serde::Deserialize;

const GAUGES: std::ops::RangeInclusive<f64> = 0.05..=50.0;
/// The distances behind the tip at which thickness is reported if the part file names none.
pub(super) const USUAL_GAUGES_MM: [f64; 2] = [1.0, 3.0];

/// A stretch of the span, and the limits that hold in it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Zone {
    name: Option<String>,
    span_mm: [f64; 2],
    pub max_chord_loss_mm: Option<f64>,
    pub max_nick_depth_mm: Option<f64>,
    pub min_chord_mm: Option<f64>,
    #[serde(default)]
    pub thickness: Vec<Thickness>,
    #[serde(default)]
    pub no_cut: bool,
    pub max_blend_depth_mm: Option<f64>,
    pub max_blends: Option<usize>,
    /// The least length of old edge between two blends.
    pub min_blend_spacing_mm: Option<f64>,
}

/// The least thickness at a gauge distance behind the tip.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Thickness {
    pub gauge_mm: f64,
    pub min_mm: f64,
}

impl Zone {
    pub fn span(&self) -> Interval {
        Interval::new(self.span_mm[0], self.span_mm[1])
    }

    /// Tells whether the zone limits any measured quantity, as opposed to only forbidding cuts.
    pub fn has_limits(&self) -> bool {
        self.max_chord_loss_mm.or(self.max_nick_depth_mm).or(self.min_chord_mm).is_some()
            || !self.thickness.is_empty()
            || self.limits_blends()
    }

    pub(super) fn drop_blend_limits(&mut self) {
        self.max_blend_depth_mm = None;
        self.max_blends = None;
        self.min_blend_spacing_mm = None;
    }

    pub fn limits_blends(&self) -> bool {
        self.max_blend_depth_mm.or(self.min_blend_spacing_mm).is_some() || self.max_blends.is_some()
    }

    pub fn check(&self) -> Result<(), ParseError> {
        let key = |key: &str| format!("{key} of {self}");
        require_rising(&key("span_mm"), self.span_mm)?;
        for (name, limit) in [
            ("max_chord_loss_mm", self.max_chord_loss_mm),
            ("max_nick_depth_mm", self.max_nick_depth_mm),
            ("max_blend_depth_mm", self.max_blend_depth_mm),
        ] {
            limit.map_or(Ok(()), |limit| require(&key(name), limit, 0.01..=20.0))?;
        }
        self.min_chord_mm.map_or(Ok(()), |limit| require(&key("min_chord_mm"), limit, 1.0..=2000.0))?;
        require(&key("min_blend_spacing_mm"), self.min_blend_spacing_mm.unwrap_or(0.0), 0.0..=1000.0)?;
        require(&key("the number of gauges"), self.thickness.len(), 0..=16)?;
        for thickness in &self.thickness {
            require(&key("gauge_mm"), thickness.gauge_mm, GAUGES)?;
            require(&key("min_mm"), thickness.min_mm, 0.01..=100.0)?;
        }
        if !(self.has_limits() || self.no_cut) {
            let remedy = "give it max_chord_loss_mm, min_chord_mm, max_nick_depth_mm, thickness or no_cut = true";
            return Err(ParseError::new("it sets no limit", remedy).at(self.to_string()));
        }
        Ok(())
    }
}

impl std::fmt::Display for Zone {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [low, high] = self.span_mm;
        match &self.name {
            Some(name) => write!(out, "zone {name:?} ({low} to {high} mm)"),
            None => write!(out, "zone {low} to {high} mm"),
        }
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields)]
pub struct Inspection {
    pub sections_mm: Vec<f64>,
    pub(super) gauges_mm: Vec<f64>,
    pub waviness_length_mm: f64,
    pub tolerance: Tolerances,
}

impl Default for Inspection {
    fn default() -> Self {
        let tolerance = Tolerances::default();
        Self { sections_mm: Vec::new(), gauges_mm: Vec::new(), waviness_length_mm: 10.0, tolerance }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Tolerances {
    pub chord_mm: Option<Band>,
    pub edge_radius_mm: Option<Band>,
    pub thickness_mm: Option<Band>,
    pub max_thickness_mm: Option<Band>,
    pub twist_deg: Option<Band>,
    pub nose_form_mm: Option<Band>,
    pub transition_form_mm: Option<Band>,
    pub flank_form_mm: Option<Band>,
    pub waviness_mm: Option<f64>,
}

/// The deviations from the nominal that are allowed.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(untagged, expecting = "a tolerance is one number for both ways, or [lower, upper]")]
pub enum Band {
    Even(f64),
    Uneven(f64, f64),
}

impl Band {
    pub fn bounds(self) -> [f64; 2] {
        match self {
            Self::Even(either) => [-either, either],
            Self::Uneven(lower, upper) => [lower, upper],
        }
    }
}

impl Inspection {
    pub fn check(&self) -> Result<(), ParseError> {
        require("the number of sections_mm", self.sections_mm.len(), 0..=50)?;
        require_finite("sections_mm", &self.sections_mm)?;
        require("the number of gauges_mm", self.gauges_mm.len(), 0..=16)?;
        self.gauges_mm.iter().try_for_each(|&gauge| require("gauges_mm", gauge, GAUGES))?;
        require("waviness_length_mm", self.waviness_length_mm, 2.0..=100.0)?;
        let tolerance = self.tolerance;
        let bands = [
            ("chord_mm", tolerance.chord_mm),
            ("edge_radius_mm", tolerance.edge_radius_mm),
            ("thickness_mm", tolerance.thickness_mm),
            ("max_thickness_mm", tolerance.max_thickness_mm),
            ("twist_deg", tolerance.twist_deg),
            ("nose_form_mm", tolerance.nose_form_mm),
            ("transition_form_mm", tolerance.transition_form_mm),
            ("flank_form_mm", tolerance.flank_form_mm),
            ("waviness_mm", tolerance.waviness_mm.map(Band::Even)),
        ];
        bands.into_iter().try_for_each(|(key, band)| match band {
            Some(Band::Even(either)) => require(key, either, 0.0001..=50.0),
            Some(Band::Uneven(lower, upper)) => require_rising(key, [lower, upper]),
            None => Ok(()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::part::file::PartFile;
    use crate::testing::Shape;

    fn parse(keys: &str) -> Result<PartFile, String> {
        PartFile::parse(&Shape::part_file(keys)).map_err(|flaw| flaw.to_string())
    }

    #[test]
    fn gauges_come_from_zones_and_inspection_alike() {
        let keys = "[inspection]\ngauges_mm = [4, 2]\n[inspection.tolerance]\nchord_mm = [-1, 0.1]\ntwist_deg = 1\n\
                    [[zone]]\nspan_mm = [0, 9]\nthickness = [{ gauge_mm = 2, min_mm = 1 }, { gauge_mm = 7, min_mm = 1 }]";
        let file = parse(keys).unwrap();
        assert_eq!(file.gauges(), [2.0, 4.0, 7.0]);
        let Tolerances { chord_mm, twist_deg, thickness_mm, .. } = file.inspection.tolerance;
        let bounds = [chord_mm, twist_deg, thickness_mm].map(|band| band.map(Band::bounds));
        assert_eq!(bounds, [Some([-1.0, 0.1]), Some([-1.0, 1.0]), None]);
    }

    #[test]
    fn nonsense_is_named() {
        let cases = [
            ("[[zone]]\nname = 'root'\nspan_mm = [0, 9]", "zone \"root\" (0 to 9 mm): it sets no limit"),
            ("[[zone]]\nspan_mm = [9, 0]\nno_cut = true", "span_mm of zone 9 to 0 mm: 9 is not below 0"),
            ("[[zone]]\nspan_mm = [0, 9]\nmax_nick_depth_mm = nan", "max_nick_depth_mm of zone 0 to 9 mm: NaN"),
            ("[[zone]]\nspan_mm = [0, 9]\nthickness = [{ gauge_mm = 1 }]", "min_mm"),
            ("[inspection]\ngauges_mm = [0]", "gauges_mm: 0 is out of range"),
            ("[inspection.tolerance]\nchord_mm = -1", "chord_mm: -1 is out of range"),
            ("[inspection.tolerance]\nchord_mm = [0.1, -1]", "give the lower bound first"),
            ("[inspection.tolerance]\nchord_mm = [1, 2, 3]", "[lower, upper]"),
        ];
        for (keys, expected) in cases {
            let said = parse(keys).unwrap_err();
            assert!(said.contains(expected), "{said}");
        }
    }
}
