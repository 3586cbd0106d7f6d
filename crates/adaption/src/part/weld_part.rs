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
        airfoil: Airfoil,
        tolerance_mm: f64,
        read: Attachments,
        part: &Path,
    ) -> Result<Self, InputError> {
        let PartFile { weld, nominal, tool, cutting, .. } = &mut file;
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
        let range = |given: Option<[f64; 2]>| given.unwrap_or([-tolerance_mm, tolerance_mm]);
        Ok(Self {
            solid: SolidModel::new(mesh),
            airfoil,
            face_tolerances_mm: weld.tolerances().map(range).map(|[low, high]| Interval::new(low, high)),
            tolerance_mm,
            patch: weld.patch.as_deref().map(patch).transpose()?.as_ref().map(MeshIndex::new),
            master: weld.master.as_deref().map(master).transpose()?,
            file,
        })
    }

    pub fn tolerance_of(&self, face: Face) -> Interval {
        self.face_tolerances_mm[face as usize]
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
