//! A part whose worn leading edge is restored.

use std::path::Path;

use nalgebra::Isometry3;
use recontour_formats::InputError;
use recontour_geometry::Interval;
use recontour_geometry::mesh::Mesh;

use super::file::PartFile;
use super::nominal::Nominal;

pub struct EdgePart {
    pub file: PartFile,
    pub nominal: Nominal,
    /// The most chord that the blade may have lost once it is repaired.
    pub max_chord_loss_mm: f64,
    /// The stretch of the edge to repair fully, as arc length along it.
    pub repaired: Interval,
    /// The allowed ratios of the new nose's size to the nominal nose's, if the part file gives a range of radii.
    pub nose_scales: Option<Interval>,
}

impl EdgePart {
    /// Prepares the part from its mesh. `path` and `model_path` serve only to name the part file and the model in
    /// messages.
    pub(super) fn prepare(
        mut file: PartFile,
        mesh: Mesh,
        max_chord_loss_mm: f64,
        path: &Path,
        model_path: &Path,
    ) -> Result<Self, InputError> {
        let nominal = Nominal::prepare(mesh, &mut file, max_chord_loss_mm).map_err(|flaw| flaw.in_file(model_path))?;
        let repaired = nominal.stretch(&file, max_chord_loss_mm).map_err(|flaw| flaw.in_file(path))?;
        let nose_scales = nominal.nose_scales(&file, repaired).map_err(|flaw| flaw.in_file(path))?;
        Ok(Self { file, nominal, max_chord_loss_mm, repaired, nose_scales })
    }

    /// The same repair, with its model moved rigidly.
    pub fn moved(&self, motion: &Isometry3<f64>) -> Self {
        Self { file: self.file.clone(), nominal: self.nominal.moved(motion), ..*self }
    }

    /// Returns remarks for the report on how the model was faired, and on any stretch that the tool cannot reach.
    pub fn remarks(&self) -> Vec<String> {
        let nominal = &self.nominal;
        let mut remarks = Vec::new();
        if nominal.is_reshaped() {
            let by_mm = nominal.fairing_mm;
            remarks.push(format!("the model is faceted or kinked at its edge, and was faired by up to {by_mm:.3} mm"));
        }
        if self.file.repair.span_mm.is_none() && self.repaired != nominal.edge.domain() {
            let [from, to] = [self.repaired.low, self.repaired.high].map(|s| nominal.span_at(s));
            remarks.push(format!(
                "a platform or shroud is in the tool's way, so only span {from:.1} to {to:.1} mm is fully repaired"
            ));
        }
        remarks
    }
}
