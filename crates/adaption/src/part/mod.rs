//! A part design: its file, and its nominal model prepared for adaption.

pub mod airfoil;
mod attachments;
pub mod chords;
pub mod clamping;
pub mod cutting;
pub mod distortion;
pub mod edge;
pub mod face;
mod fairing;
pub mod file;
pub mod limits;
mod loft;
mod model;
pub mod nominal;
mod nose;
pub mod outline;
mod placement;
mod rules;
mod surroundings;
mod tip;
pub mod weld;

use std::path::Path;

use nalgebra::Isometry3;
use recontour_formats as formats;
use recontour_formats::{InputError, settings, text};
use recontour_geometry::Interval;

use self::airfoil::Airfoil;
pub use self::attachments::{Attachments, beside};
use self::file::{PartFile, RepairKind};
use self::nominal::Nominal;

pub const COUPON_FILE: &str = include_str!("../../../../config/parts/coupon.toml");
pub const COUPON_SECTIONS: &str = include_str!("../../../../config/parts/coupon.csv");

pub struct Part {
    pub file: PartFile,
    pub nominal: Nominal,
    /// The stretch of the edge to repair fully, as arc length along it.
    pub repaired: Interval,
    /// The sizes that the new nose may have, over the nominal one's, if the file allows a range of radii.
    pub nose_scales: Option<Interval>,
    /// If it is a weld that is cut.
    pub weld: Option<weld::Design>,
}

impl Part {
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let bytes = formats::read(path, settings::MAX_BYTES)?;
        let file = PartFile::parse(&text::decode(&bytes)).map_err(|flaw| flaw.in_file(path))?;
        let model = path.parent().unwrap_or(Path::new("")).join(file.nominal.file.replace('\\', "/"));
        let bytes = formats::read(&model, formats::MAX_FILE_BYTES)?;
        Self::prepare_with(file, path, bytes, &model, &beside(path))
    }

    /// The test piece that is built into the program.
    pub fn coupon() -> Result<Self, InputError> {
        let path = Path::new("coupon.toml");
        let file = PartFile::parse(COUPON_FILE).map_err(|flaw| flaw.in_file(path))?;
        Self::prepare(file, path, COUPON_SECTIONS.into(), Path::new("coupon.csv"))
    }

    /// The two paths only name the files in messages, and give the model's format.
    pub fn prepare(file: PartFile, path: &Path, bytes: Vec<u8>, model: &Path) -> Result<Self, InputError> {
        Self::prepare_with(file, path, bytes, model, &beside(path))
    }

    pub fn prepare_with(
        mut file: PartFile,
        path: &Path,
        bytes: Vec<u8>,
        model: &Path,
        attachments: Attachments,
    ) -> Result<Self, InputError> {
        let mesh = model::read(&file.nominal, bytes, &formats::extension(model)).map_err(|flaw| flaw.in_file(model))?;
        let airfoil = (file.repair.kind == RepairKind::Weld).then(|| Airfoil::new(&mesh, &file.nominal)).transpose();
        let nominal = Nominal::prepare(mesh, &mut file).map_err(|flaw| flaw.in_file(model))?;
        let Some(airfoil) = airfoil.map_err(|flaw| flaw.in_file(model))? else {
            let repaired = nominal.stretch(&file).map_err(|flaw| flaw.in_file(path))?;
            let nose_scales = nominal.nose_scales(&file, repaired).map_err(|flaw| flaw.in_file(path))?;
            return Ok(Self { file, nominal, repaired, nose_scales, weld: None });
        };
        let weld = Some(weld::Design::prepare(&mut file, airfoil, attachments, path)?);
        Ok(Self { repaired: nominal.edge.domain(), file, nominal, nose_scales: None, weld })
    }

    /// The same edge repair, with its model moved rigidly.
    pub fn moved(&self, motion: &Isometry3<f64>) -> Self {
        Self { file: self.file.clone(), nominal: self.nominal.moved(motion), weld: None, ..*self }
    }

    /// Builds now what planning would build on first use.
    pub fn prepare_for_planning(&self) {
        self.nominal.body();
        self.nominal.index();
        self.nominal.chords();
    }

    /// What a reader of the report must know of how the model was taken.
    pub fn remarks(&self) -> Vec<String> {
        if let Some(fairing) = self.weld.as_ref().map(|weld| weld.airfoil.fairing) {
            let faired = format!("the model is faceted or kinked, and was faired by up to {fairing:.3} mm");
            return (fairing > 0.01).then_some(faired).into_iter().collect();
        }
        let nominal = &self.nominal;
        let domain = self.nominal.edge.domain();
        let faired =
            format!("the model is faceted or kinked at its edge, and was faired by up to {:.3} mm", nominal.fairing);
        let [from, to] = [self.repaired.low, self.repaired.high].map(|s| nominal.span_at(s));
        let shortened = format!(
            "a platform or shroud is in the tool's way, so only span {from:.1} to {to:.1} mm is fully repaired"
        );
        let is_shortened = self.file.repair.span_mm.is_none() && self.repaired != domain;
        [nominal.is_reshaped().then_some(faired), is_shortened.then_some(shortened)].into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests;
