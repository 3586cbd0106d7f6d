//! A part design: its file, and its nominal model prepared for adaption.

pub mod edge;
pub mod file;
pub mod limits;
mod loft;
pub mod nominal;
mod nose;
pub mod placement;
pub mod tool;

use std::path::Path;

use self::file::PartFile;
use self::nominal::Nominal;
use crate::formats::{self, Flaw, InputError, sections, settings, stl, text};
use crate::geometry::Interval;
use crate::geometry::mesh::Mesh;

const COUPON_FILE: &str = include_str!("../../config/parts/coupon.toml");
const COUPON_SECTIONS: &str = include_str!("../../config/parts/coupon.csv");

/// Blades are between these sizes across, in millimetres. Anything else is in another unit.
const BLADE_SIZE: Interval = Interval::new(10.0, 3000.0);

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
    pub fn prepare(file: PartFile, path: &Path, bytes: Vec<u8>, model: &Path) -> Result<Self, InputError> {
        let nominal = read_model(&file, bytes, &formats::extension(model))
            .and_then(|mesh| Nominal::prepare(mesh, &file))
            .map_err(|flaw| flaw.in_file(model))?;
        let repaired =
            nominal.stretch(file.repair.span_mm, file.repair.transition_mm).map_err(|flaw| flaw.in_file(path))?;
        Ok(Self { file, nominal, repaired })
    }
}

/// The model as a mesh in millimetres.
fn read_model(file: &PartFile, bytes: Vec<u8>, extension: &str) -> Result<Mesh, Flaw> {
    let scale = file.nominal.unit.millimetres();
    match extension {
        "stl" => {
            let mesh = stl::read(bytes)?.mapped(|vertex| vertex * scale);
            check_size(mesh.extent(file.nominal.span_axis.vector()))?;
            Ok(mesh)
        }
        "step" | "stp" | "iges" | "igs" | "geomturbo" => {
            Err(Flaw::new("this format cannot be read", "export the blade as STL, TurboGrid curves or sections in CSV"))
        }
        _ => {
            let mut loops = sections::read(&bytes)?;
            loops.iter_mut().flat_map(|section| &mut section.points).for_each(|point| *point *= scale);
            let span = file.nominal.span_axis.vector();
            check_size(Interval::around(loops.iter().flat_map(|section| &section.points).map(|p| p.dot(&span))))?;
            loft::loft(&loops, span, file.nominal.leading_edge.vector())
        }
    }
}

fn check_size(span: Interval) -> Result<(), Flaw> {
    if BLADE_SIZE.contains(span.length()) {
        return Ok(());
    }
    let (Interval { low, high }, length) = (BLADE_SIZE, span.length());
    let cause = format!("its span of {length:.3} mm is not between {low} and {high} mm");
    Err(Flaw::new(cause, "check `unit` and `span_axis` in the part file's [nominal]"))
}
