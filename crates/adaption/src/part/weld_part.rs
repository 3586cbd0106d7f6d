//! A part whose weld is cut back to the blade's shape.

use std::path::Path;

use recontour_formats as formats;
use recontour_formats::{InputError, clsf, text};
use recontour_geometry::Interval;
use recontour_geometry::mesh::Mesh;
use recontour_geometry::spatial::MeshIndex;

use super::airfoil::Airfoil;
use super::attachments::Attachments;
use super::face::Face;
use super::file::PartFile;
use super::operations::Listed;
use super::repair::BladeEdge;
use super::rules::MaterialRule;
use super::solid::SolidModel;
use super::{model, rules};

/// The report mentions a fairing that has moved the model by more than this.
const REMARKABLE_FAIRING_MM: f64 = 0.01;

pub struct WeldPart {
    pub file: PartFile,
    pub solid: SolidModel,
    pub airfoil: Airfoil,
    /// The deviations that each [`Face`] may have, in the order of that enum.
    face_tolerances_mm: [Interval; 4],
    /// How far the repaired blade may lie from the located model, either way.
    pub tolerance_mm: f64,
    /// The plate that is welded in, where it lies on the nominal blade.
    pub patch: Option<MeshIndex>,
    /// The shop's own finishing path for the nominal blade.
    pub master: Option<clsf::MasterPath>,
}

impl WeldPart {
    /// Reads the files that `[weld]` names, and takes the speeds and feeds from the rule table. `part` names the part
    /// file in messages.
    pub(super) fn prepare(
        mut file: PartFile,
        mesh: Mesh,
        mut airfoil: Airfoil,
        tolerance_mm: f64,
        read: Attachments,
        part: &Path,
    ) -> Result<Self, InputError> {
        let PartFile { weld, nominal, tool, cutting, listed, .. } = &mut file;
        airfoil.pocket = weld.pocket.or(airfoil.pocket);
        if let Some(base) = &weld.base {
            let table = weld
                .rules
                .as_deref()
                .map(|name| read(name).map(|bytes| text::decode(&bytes).to_string()))
                .transpose()?;
            let rule = MaterialRule::find(
                table.as_deref().unwrap_or(rules::BUILT_IN),
                base,
                weld.filler.as_ref().unwrap_or(base),
            );
            let rule = rule.map_err(|flaw| flaw.in_file(weld.rules.as_deref().map_or(part, AsRef::as_ref)))?;
            rule.apply(tool, cutting).map_err(|flaw| flaw.in_file(part))?;
        }
        let patch = |name: &str| -> Result<Mesh, InputError> {
            model::read_solid(nominal, read(name)?, &formats::extension(name.as_ref()))
                .map_err(|flaw| flaw.in_file(name.as_ref()))
        };
        let master = |name: &str| clsf::read(&text::decode(&read(name)?)).map_err(|flaw| flaw.in_file(name.as_ref()));
        // An edge that a later operation restores may be as worn as that one allows.
        let worn_mm = |edge: BladeEdge| listed.as_ref().and_then(|listed| listed.chord_limit_mm(edge));
        let lowest_mm = [None, None, worn_mm(BladeEdge::Leading), worn_mm(BladeEdge::Trailing)];
        let face_tolerances_mm = std::array::from_fn(|face| {
            let usual = [-lowest_mm[face].unwrap_or(0.0).max(tolerance_mm), tolerance_mm];
            let [low, high] = weld.tolerances()[face].unwrap_or(usual);
            Interval::new(low, high)
        });
        Ok(Self {
            solid: SolidModel::new(mesh),
            airfoil,
            face_tolerances_mm,
            tolerance_mm,
            patch: weld.patch.as_deref().map(patch).transpose()?.as_ref().map(MeshIndex::new),
            master: weld.master.as_deref().map(master).transpose()?,
            file,
        })
    }

    pub fn tolerance_of(&self, face: Face) -> Interval {
        self.face_tolerances_mm[face as usize]
    }

    /// Returns how deeply the edge at `t` may be worn, if that is more than the tolerance. Such an edge does not tell
    /// where the blade lies.
    pub fn wear_allowed_mm(&self, t: f64) -> Option<f64> {
        let face = self.airfoil.face(t);
        let allowed_mm = -self.tolerance_of(face).low;
        (matches!(face, Face::LeadingEdge | Face::TrailingEdge) && allowed_mm > self.tolerance_mm).then_some(allowed_mm)
    }

    /// Returns how far the blade may lie under the target where the weld is cut. That is more than 0 only on a worn edge,
    /// and among several operations only where a later one restores that edge.
    pub fn lack_allowed_mm(&self, s: f64, t: f64) -> f64 {
        let is_leading = self.airfoil.face(t) == Face::LeadingEdge;
        let edge = if is_leading { BladeEdge::Leading } else { BladeEdge::Trailing };
        let is_allowed = |listed: &Listed| {
            let [span_mm, _] = self.airfoil.place(s, t);
            listed.restores(edge, span_mm) && !self.file.no_cut_zones().any(|zone| zone.span().contains(span_mm))
        };
        self.wear_allowed_mm(t).filter(|_| self.file.listed.as_ref().is_none_or(is_allowed)).unwrap_or(0.0)
    }

    /// Returns the level along the span, in millimetres, below which points belong to the platform.
    pub fn platform_level(&self) -> f64 {
        let given = self.file.weld.platform_below_mm.map(|level| level * self.airfoil.span.sum());
        given.unwrap_or(f64::NEG_INFINITY).max(self.airfoil.levels.low)
    }

    /// Returns a remark for the report if fairing has changed the model noticeably.
    pub fn remarks(&self) -> Vec<String> {
        let by_mm = self.airfoil.fairing_mm;
        if by_mm > REMARKABLE_FAIRING_MM {
            vec![format!("the model is faceted or kinked, and was faired by up to {by_mm:.3} mm")]
        } else {
            Vec::new()
        }
    }
}
