//! The vertices of PLY files.

use std::io::{self, Write};

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::{Flaw, plausible};
use crate::geometry::V3;

struct Vertex(V3);

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self(V3::repeat(f64::NAN))
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let axis = ["x", "y", "z"].iter().position(|&axis| axis == name);
        match (axis, property) {
            (Some(axis), Property::Float(value)) => self.0[axis] = value.into(),
            (Some(axis), Property::Double(value)) => self.0[axis] = value,
            (Some(_), _) => return PropertyAccessResult::UnsupportedType,
            (None, _) => return PropertyAccessResult::Ignored,
        }
        PropertyAccessResult::Set
    }
}

pub fn read(bytes: &[u8]) -> Result<Vec<V3>, Flaw> {
    const REMEDY: &str = "export it again as PLY with floating-point x, y and z";
    let damaged = |error| Flaw::new(format!("it is not a sound PLY file ({error})"), REMEDY);
    let (parser, mut reader) = (Parser::<Vertex>::new(), Reader::new(bytes));
    let header = parser.read_header(&mut reader).map_err(damaged)?;
    for element in header.elements.values() {
        if element.count > bytes.len() / 3 {
            let cause = format!("its header promises {} elements, more than the file can hold", element.count);
            return Err(Flaw::new(cause, "copy or export it again"));
        }
        let vertices = parser.read_payload_for_element(&mut reader, element, &header).map_err(damaged)?;
        if element.name == "vertex" {
            let points: Vec<V3> = vertices.into_iter().map(|vertex| vertex.0).filter(plausible).collect();
            if !points.is_empty() {
                return Ok(points);
            }
        }
    }
    Err(Flaw::new("it holds no vertices", REMEDY))
}

pub fn write(out: &mut dyn Write, points: &[V3]) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment millimetres, workpiece frame")?;
    writeln!(out, "element vertex {}", points.len())?;
    writeln!(out, "property double x\nproperty double y\nproperty double z\nend_header")?;
    points.iter().flat_map(V3::iter).try_for_each(|coordinate| out.write_all(&coordinate.to_le_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_points_read_back_exactly_unless_cut_short() {
        let (points, mut file) = ([V3::new(0.1, -2.0, 1e-5), V3::new(250.0, 3.0, 7.0)], Vec::new());
        write(&mut file, &points).unwrap();
        assert_eq!(read(&file).unwrap(), points);
        assert!(read(&file[..file.len() - 3]).is_err());
    }

    #[test]
    fn a_lying_header_is_refused() {
        let file = "ply\nformat ascii 1.0\nelement vertex 99999999999\nproperty float x\nend_header\n1\n";
        assert!(read(file.as_bytes()).unwrap_err().to_string().contains("99999999999"));
    }
}
