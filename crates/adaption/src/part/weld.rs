//! The part file's `[weld]`.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_finite, require_rising};
use recontour_geometry::V3;
use serde::Deserialize;

use super::pocket::Pocket;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WeldSettings {
    pub location: Method,
    pub pairs: Vec<Pair>,
    pressure_mm: Option<[f64; 2]>,
    suction_mm: Option<[f64; 2]>,
    leading_edge_mm: Option<[f64; 2]>,
    trailing_edge_mm: Option<[f64; 2]>,
    pub min_allowance_mm: f64,
    pub evenness_mm: Option<f64>,
    /// Regions that the user gives, which replace the weld found in the scan.
    pub region: Vec<GivenRegion>,
    pub platform_below_mm: Option<f64>,
    pub sliver_mm: f64,
    /// A squealer's pocket, if the model does not show it.
    pub pocket: Option<Pocket>,
    pub patch: Option<String>,
    pub master: Option<String>,
    pub safe_offset_mm: f64,
    pub plunge: Plunge,
    pub plunge_mm: f64,
    pub base: Option<String>,
    pub filler: Option<String>,
    pub rules: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Auto,
    Rigid,
    Sections,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Plunge {
    Straight,
    Parabolic,
}

/// One point, given both in the scan's coordinates and in the model's.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pair {
    pub scan_mm: [f64; 3],
    pub model_mm: [f64; 3],
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GivenRegion {
    pub span_mm: [f64; 2],
    /// The region's range of distances behind the leading edge.
    pub depth_mm: Option<[f64; 2]>,
}

impl Default for WeldSettings {
    fn default() -> Self {
        Self {
            location: Method::Auto,
            pairs: Vec::new(),
            pressure_mm: None,
            suction_mm: None,
            leading_edge_mm: None,
            trailing_edge_mm: None,
            min_allowance_mm: 0.0,
            evenness_mm: None,
            region: Vec::new(),
            platform_below_mm: None,
            sliver_mm: 0.01,
            pocket: None,
            patch: None,
            master: None,
            safe_offset_mm: 0.2,
            plunge: Plunge::Parabolic,
            plunge_mm: 1.5,
            base: None,
            filler: None,
            rules: None,
        }
    }
}

impl WeldSettings {
    pub(super) fn tolerances(&self) -> [Option<[f64; 2]>; 4] {
        [self.pressure_mm, self.suction_mm, self.leading_edge_mm, self.trailing_edge_mm]
    }

    /// Returns each key that names a further file, together with that file's name.
    pub fn attachments(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let all = [("patch", &self.patch), ("master", &self.master), ("rules", &self.rules)];
        all.into_iter().filter_map(|(key, name)| Some((key, name.as_deref()?)))
    }

    pub(super) fn check(&self) -> Result<(), ParseError> {
        for (key, range) in
            ["pressure_mm", "suction_mm", "leading_edge_mm", "trailing_edge_mm"].iter().zip(self.tolerances())
        {
            range.map_or(Ok(()), |[low, high]| require(key, low, -2.0..=0.0).and(require(key, high, 0.0..=2.0)))?;
        }
        require("min_allowance_mm", self.min_allowance_mm, 0.0..=2.0)?;
        require("evenness_mm", self.evenness_mm.unwrap_or(0.1), 0.001..=5.0)?;
        self.pocket.iter().try_for_each(Pocket::check)?;
        require("sliver_mm", self.sliver_mm, 0.0..=0.2)?;
        require("safe_offset_mm", self.safe_offset_mm, 0.02..=2.0)?;
        require("plunge_mm", self.plunge_mm, 0.2..=10.0)?;
        require("the number of regions", self.region.len(), 0..=32)?;
        require_finite("platform_below_mm", self.platform_below_mm.as_slice())?;
        for GivenRegion { span_mm, depth_mm } in &self.region {
            require_rising("span_mm", *span_mm)
                .and(depth_mm.map_or(Ok(()), |depth| require_rising("depth_mm", depth)))?;
        }
        if self.base.is_none() && (self.filler.is_some() || self.rules.is_some()) {
            return Err(ParseError::new("a rule is chosen by the base material", "give `base` in [weld]"));
        }
        self.pairs.iter().try_for_each(|pair| require_finite("pairs", &[pair.scan_mm, pair.model_mm].concat()))?;
        let spans_a_plane = |[a, b, c]: [V3; 3]| (b - a).cross(&(c - a)).norm() > (b - a).norm().max((c - a).norm());
        match self.pairs[..] {
            [] => Ok(()),
            [a, b, c]
                if spans_a_plane([a, b, c].map(|it| it.scan_mm.into()))
                    && spans_a_plane([a, b, c].map(|it| it.model_mm.into())) =>
            {
                Ok(())
            }
            _ => {
                Err(ParseError::new("they do not fix a pose", "give three, well apart and not on one line").at("pairs"))
            }
        }
    }
}
