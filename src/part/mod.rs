//! A part design: its file, and its nominal model prepared for adaption.

pub mod edge;
mod fairing;
pub mod file;
pub mod limits;
mod loft;
mod model;
pub mod nominal;
mod nose;
pub mod placement;
mod surroundings;
pub mod tool;

use std::path::Path;

use self::file::PartFile;
use self::nominal::Nominal;
use crate::formats::{self, InputError, settings, text};
use crate::geometry::Interval;

pub const COUPON_FILE: &str = include_str!("../../config/parts/coupon.toml");
pub const COUPON_SECTIONS: &str = include_str!("../../config/parts/coupon.csv");

pub struct Part {
    pub file: PartFile,
    pub nominal: Nominal,
    /// The stretch of the edge to repair fully, as arc length along it.
    pub repaired: Interval,
}

impl Part {
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let bytes = formats::read(path, settings::MAX_BYTES)?;
        let file = PartFile::parse(&text::decode(&bytes)).map_err(|flaw| flaw.in_file(path))?;
        let model = path.parent().unwrap_or(Path::new("")).join(file.nominal.file.replace('\\', "/"));
        let bytes = formats::read(&model, formats::MAX_FILE_BYTES)?;
        Self::prepare(file, path, bytes, &model)
    }

    /// The test piece that is built into the program.
    pub fn coupon() -> Result<Self, InputError> {
        let path = Path::new("coupon.toml");
        let file = PartFile::parse(COUPON_FILE).map_err(|flaw| flaw.in_file(path))?;
        Self::prepare(file, path, COUPON_SECTIONS.into(), Path::new("coupon.csv"))
    }

    /// The two paths only name the files in messages, and give the model's format.
    pub fn prepare(mut file: PartFile, path: &Path, bytes: Vec<u8>, model: &Path) -> Result<Self, InputError> {
        let nominal = model::read(&file.nominal, bytes, &formats::extension(model))
            .and_then(|mesh| Nominal::prepare(mesh, &mut file))
            .map_err(|flaw| flaw.in_file(model))?;
        let repaired = nominal.stretch(&file).map_err(|flaw| flaw.in_file(path))?;
        Ok(Self { file, nominal, repaired })
    }

    /// What a reader of the report must know of how the model was taken.
    pub fn remarks(&self) -> Vec<String> {
        let (nominal, domain) = (&self.nominal, self.nominal.edge.domain());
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
