//! The part file: what to repair, within which limits, and with which tool.

use std::path::Path;

use recontour_formats::settings::{require, require_finite, require_rising};
use recontour_formats::{InputError, ParseError, settings, text};
use recontour_geometry::V3;
use recontour_machine::{Cutter, FixtureBlock, Placement};
use serde::Deserialize;

use super::airfoils::Airfoils;
use super::clamping::Clamping;
use super::cutting::Cutting;
use super::limits::{Inspection, USUAL_GAUGES_MM, Zone};
use super::operations;
use super::operations::Listed;
use super::repair::{BladeEdge, RepairKind, RepairSettings, for_blends_only};
use crate::probed::Probing;

const FORMAT: i64 = 1;
/// At this angle a seam is 7 µm deep a quarter of a millimetre before it ends.
const TRIAL_RUN_OUT_DEG: f64 = 1.5;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartFile {
    #[serde(default, rename = "format")]
    pub(super) _format: u32,
    pub name: String,
    /// This blade's serial number.
    pub serial: Option<String>,
    pub nominal: ModelFile,
    pub airfoils: Option<Airfoils>,
    #[serde(rename = "repair")]
    pub(super) given_repair: Option<RepairSettings>,
    #[serde(default)]
    pub(super) operation: Vec<RepairSettings>,
    /// The given repair, or one of the operations.
    #[serde(skip)]
    pub repair: RepairSettings,
    /// That operation's place, if there are several.
    #[serde(skip)]
    pub listed: Option<Listed>,
    #[serde(default)]
    pub weld: super::weld::WeldSettings,
    #[serde(default)]
    pub distortion: super::distortion::DistortionSettings,
    #[serde(default)]
    pub tool: Cutter,
    #[serde(default)]
    pub cutting: Cutting,
    #[serde(default)]
    pub zone: Vec<Zone>,
    #[serde(default)]
    pub inspection: Inspection,
    pub placement: Option<Placement>,
    #[serde(default)]
    pub clamping: Clamping,
    #[serde(default)]
    pub fixture: Vec<FixtureBlock>,
    #[serde(default)]
    pub datum: Vec<DatumPoint>,
    #[serde(default)]
    pub probing: Probing,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModelFile {
    pub file: String,
    /// The model's unit of length. It overrides any unit that the model file declares.
    pub unit: Option<Unit>,
    pub span_axis: Direction,
    pub leading_edge: Direction,
    /// Confirms that `leading_edge` is right, even though that edge is the sharper of the two.
    #[serde(default)]
    pub sharper_edge: bool,
    /// The edge that `[repair]` names.
    #[serde(skip)]
    pub cut_edge: BladeEdge,
}

impl ModelFile {
    /// Returns roughly where the edge that is cut faces.
    pub fn facing(&self) -> V3 {
        match self.cut_edge {
            BladeEdge::Leading => self.leading_edge.vector(),
            BladeEdge::Trailing => -self.leading_edge.vector(),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Mm,
    Cm,
    M,
    #[serde(alias = "inch")]
    In,
}

impl Unit {
    pub const ALL: [(&str, Self); 4] = [("mm", Self::Mm), ("cm", Self::Cm), ("in", Self::In), ("m", Self::M)];

    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
        }
    }
}

/// A coordinate axis with a sign, such as `x`, `+Z` or `-y`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Direction(V3);

impl Direction {
    pub fn vector(self) -> V3 {
        self.0
    }
}

impl TryFrom<String> for Direction {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let (sign, name) = match lower.strip_prefix(['-', '\u{2212}']) {
            Some(name) => (-1.0, name),
            None => (1.0, lower.strip_prefix('+').unwrap_or(&lower)),
        };
        let axis = ["x", "y", "z"].iter().position(|&axis| axis == name);
        axis.map(|axis| Self(V3::ith(axis, sign)))
            .ok_or_else(|| format!("{text:?} is not an axis such as \"x\" or \"-z\""))
    }
}

/// A point of the fixture that the probe can touch, in the table's frame.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DatumPoint {
    pub at_mm: [f64; 3],
    pub towards: Direction,
}

impl PartFile {
    /// Reads a file as it is for its first operation.
    pub fn load(path: &Path) -> Result<Self, InputError> {
        Self::parse(&Self::text(path)?).map_err(|it| it.in_file(path))
    }

    pub fn text(path: &Path) -> Result<String, InputError> {
        Ok(text::decode(&recontour_formats::read(path, settings::MAX_BYTES)?).to_string())
    }

    /// Checks all of a file, and returns it as it is for its first operation.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        Self::parse_all(text).map(|mut all| all.swap_remove(0))
    }

    /// Returns the file once for each of its operations. There is at least one.
    pub fn parse_all(text: &str) -> Result<Vec<Self>, ParseError> {
        let completed = |file: Self| {
            let number = file.listed.as_ref().map(|listed| listed.number);
            Self::completed(file).map_err(|flaw| match number {
                Some(number) => flaw.within(format!("operation {number}")),
                None => flaw,
            })
        };
        operations::split(settings::parse(text, FORMAT)?)?.into_iter().map(completed).collect()
    }

    /// Fills in what follows from the rest, and checks the whole.
    fn completed(mut file: Self) -> Result<Self, ParseError> {
        file.repair.suit(f64::INFINITY);
        file.nominal.cut_edge = file.repair.edge();
        file.tool.check()?;
        file.cutting.take_given(&file.tool)?;
        if file.cutting.trial_cut {
            file.use_trial_cut();
        }
        file.repair.limit()?;
        file.check().map(|()| file)
    }

    /// Turns the trial cut on, and with it the run-out that suits a machine with errors.
    pub fn use_trial_cut(&mut self) {
        self.cutting.trial_cut = true;
        self.repair.run_out_deg.get_or_insert(TRIAL_RUN_OUT_DEG);
    }

    fn check(&self) -> Result<(), ParseError> {
        let Self { nominal, repair, cutting, .. } = self;
        if nominal.span_axis.vector().dot(&nominal.leading_edge.vector()) != 0.0 {
            return Err(
                ParseError::new("the edge cannot face along the span", "correct one of the two").at("leading_edge")
            );
        }
        repair.check()?;
        let for_edges = [
            ("nose_radius_mm", repair.nose_radius_mm.is_some()),
            ("skip_if_in_tolerance", repair.skip_if_in_tolerance),
            ("trial_cut", cutting.trial_cut),
            ("two_way", cutting.two_way),
            ("run_out_deg", repair.run_out_deg.is_some()),
            ("blend_radius_mm", repair.blend_radius_mm.is_some()),
            ("polish_stock_mm", repair.polish_stock_mm > 0.0),
        ];
        if let Some((key, _)) = for_edges.into_iter().find(|&(_, is_given)| is_given && repair.kind == RepairKind::Weld)
        {
            return Err(ParseError::new("it is for edges only", "leave it out").at(key));
        }
        if repair.skip_if_in_tolerance && self.inspection.tolerance.nose_form_mm.is_none() {
            let remedy = "give nose_form_mm in [inspection.tolerance], or leave it out";
            return Err(ParseError::new("the nose has no tolerance to meet", remedy).at("skip_if_in_tolerance"));
        }
        self.airfoils.iter().try_for_each(Airfoils::check)?;
        self.clamping.check()?;
        self.weld.check()?;
        self.probing.check()?;
        self.distortion.check()?;
        if self.distortion.compensate && repair.kind != RepairKind::Weld {
            return Err(ParseError::new("it is for welds only", "leave it out").at("compensate"));
        }
        cutting.check()?;
        self.zone.iter().try_for_each(Zone::check)?;
        if let Some(zone) = self.zone.iter().find(|zone| zone.limits_blends() && repair.kind != RepairKind::Blend) {
            return Err(for_blends_only(&format!("a limit on blends in {zone}")));
        }
        self.inspection.check()?;
        require("the number of fixture blocks", self.fixture.len(), 0..=32)?;
        for (low, high) in self.fixture.iter().flat_map(|block| block.min_mm.into_iter().zip(block.max_mm)) {
            require_rising("fixture", [low, high])?;
            require("a fixture block's side", high - low, 0.0..=1000.0)?;
        }
        self.datum.iter().try_for_each(|touch| require_finite("at_mm", &touch.at_mm))?;
        let ways = self.datum.iter().map(|touch| touch.towards.vector());
        let is_whole = ways.clone().map(|way| way.abs()).sum::<V3>() == V3::repeat(1.0) && ways.sum::<V3>().z < 0.0;
        if !(self.datum.is_empty() || is_whole) {
            return Err(ParseError::new(
                "it does not fix each axis once",
                "give one touch along X, one along Y and one towards -z",
            )
            .at("datum"));
        }
        let Placement { rotate_deg, shift_mm } = self.placement.unwrap_or_default();
        require_finite("rotate_deg", &rotate_deg)?;
        require_finite("shift_mm", &shift_mm)
    }
}

impl PartFile {
    /// Returns every distance behind the tip at which thickness is limited or reported, in millimetres and ascending.
    pub fn gauges(&self) -> Vec<f64> {
        let limited = self.zone.iter().flat_map(|zone| &zone.thickness).map(|thickness| thickness.gauge_mm);
        let mut gauges: Vec<f64> = limited.chain(self.inspection.gauges_mm.iter().copied()).collect();
        gauges.sort_by(f64::total_cmp);
        gauges.dedup();
        if gauges.is_empty() { USUAL_GAUGES_MM.into() } else { gauges }
    }

    /// Returns the smallest radius with which the repaired edge may bend along the span.
    pub fn least_blend_radius_mm(&self) -> f64 {
        self.tool.least_blend_radius().max(self.repair.blend_radius_mm.unwrap_or(0.0))
    }

    /// The zones in which nothing may be cut.
    pub fn no_cut_zones(&self) -> impl Iterator<Item = &Zone> {
        self.zone.iter().filter(|zone| zone.no_cut)
    }
}

#[cfg(test)]
mod tests {
    use recontour_testing::Edit;

    use super::*;
    use crate::part::cutting::Milling;

    const LEAST: &str = "name = 'a'\n[nominal]\nfile = 'a.csv'\nspan_axis = 'X'\nleading_edge = '-z'\n\
                         [repair]\nkind = 'leading-edge'\nmax_chord_loss_mm = 2\n";

    #[test]
    fn the_stored_sample_opens() {
        let file = PartFile::parse(include_str!("../../../../tests/samples/part-1.toml")).unwrap();
        assert_eq!((file.repair.span_mm, file.cutting.milling), (Some([5.0, 100.0]), Milling::Conventional));
        assert_eq!(file.placement.unwrap().shift_mm, [-55.0, 0.0, 60.0]);
    }

    #[test]
    fn the_stored_sample_of_a_weld_opens() {
        let text = include_str!("../../../../tests/samples/part-weld-1.toml");
        let file = PartFile::parse(text).unwrap();
        assert_eq!((file.weld.attachments().count(), file.weld.pairs.len(), file.distortion.radius_deg), (3, 3, 15.0));
        assert!(
            PartFile::parse(&text.edit("tolerance_mm = 0.05", "")).unwrap_err().to_string().contains("tolerance_mm")
        );
        let with_zone = format!("{text}\n[[zone]]\nname = 'root'\nspan_mm = [0, 10]\nno_cut = true");
        assert_eq!(PartFile::parse_all(&with_zone).unwrap().len(), 1);
        let with_tolerance = format!("{text}\n[inspection.tolerance]\nchord_mm = 0.1");
        assert!(PartFile::parse(&with_tolerance).unwrap_err().to_string().contains("max_chord_loss_mm"));
    }

    #[test]
    fn only_the_limit_has_no_default() {
        let file = PartFile::parse(LEAST).unwrap();
        assert_eq!((file.repair.min_stock_mm, file.nominal.leading_edge.vector()), (0.02, -V3::z()));
        let without = PartFile::parse(&LEAST.edit("max_chord_loss_mm = 2", "")).unwrap_err();
        assert!(without.to_string().contains("max_chord_loss_mm"));
    }

    #[test]
    fn mistakes_are_located() {
        let said = |text: String| PartFile::parse(&text).unwrap_err().to_string();
        assert!(said(format!("{LEAST}nose = 1")).starts_with("line 9: unknown field `nose`"));
        assert!(said(format!("{LEAST}blend_ratio = nan")).starts_with("blend_ratio: NaN is out of range"));
        assert!(said(LEAST.edit("-z", "up")).starts_with("line 5: \"up\" is not an axis"));
        assert!(said(format!("format = 2\nnew_key = 1\n{LEAST}")).contains("upgrade"));
    }
}
