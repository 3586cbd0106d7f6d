//! A part whose worn leading or trailing edge is restored, or blended.

use std::path::Path;

use nalgebra::Isometry3;
use recontour_formats::InputError;
use recontour_geometry::Interval;
use recontour_geometry::mesh::Mesh;

use super::file::PartFile;
use super::nominal::Nominal;
use super::square;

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
        let repaired = nominal.stretch(&file).map_err(|flaw| flaw.in_file(path))?;
        let nose_scales = nominal.nose_scales(&file, repaired).map_err(|flaw| flaw.in_file(path))?;
        Ok(Self { file, nominal, max_chord_loss_mm, repaired, nose_scales })
    }

    /// The same repair, with its model moved rigidly.
    pub fn moved(&self, motion: &Isometry3<f64>) -> Self {
        Self { file: self.file.clone(), nominal: self.nominal.moved(motion), ..*self }
    }

    /// Returns the most chord that a repair can take: the limit, unless the airfoil is too shallow for that.
    pub fn repairable_loss_mm(&self) -> f64 {
        self.max_chord_loss_mm.min(self.nominal.most_recession_mm)
    }

    /// Returns remarks for the report on how the model was interpreted.
    pub fn remarks(&self) -> Vec<String> {
        let nominal = &self.nominal;
        let mut remarks = Vec::new();
        if nominal.is_reshaped() {
            let by_mm = nominal.fairing_mm;
            remarks.push(format!("the model is faceted or kinked at its edge, and was faired by up to {by_mm:.3} mm"));
        }
        if nominal.edge.is_square {
            let radius_mm = square::corner_radius_mm(nominal.edge.scales.high);
            remarks.push(format!("the edge is cut square, and its corners get a radius of up to {radius_mm:.2} mm"));
        }
        remarks
    }
}
