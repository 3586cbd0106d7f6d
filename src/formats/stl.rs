//! STL meshes: ASCII and binary in, binary out.

use std::io::{self, Cursor, Write};

use super::{Flaw, plausible, text};
use crate::geometry::V3;
use crate::geometry::mesh::Mesh;

const HEADER: usize = 84;
const RECORD: usize = 50;

/// The size that the file has if it is binary.
fn promised(bytes: &[u8]) -> Option<u64> {
    let count = u32::from_le_bytes(*bytes.get(HEADER - 4..)?.first_chunk()?);
    Some(HEADER as u64 + RECORD as u64 * u64::from(count))
}

pub fn is_binary(bytes: &[u8]) -> bool {
    promised(bytes) == Some(bytes.len() as u64)
}

pub fn read(mut bytes: Vec<u8>) -> Result<Mesh, Flaw> {
    const REMEDY: &str = "copy or export it again";
    if promised(&bytes).is_some_and(|size| size > HEADER as u64 && size <= bytes.len() as u64) {
        // Some CAD systems start a binary header with "solid", which would pass for ASCII.
        bytes[..HEADER - 4].fill(0);
    } else {
        let text = text::decode(&bytes).trim_start().to_lowercase();
        let facets = text.strip_prefix("solid").and_then(|rest| rest.split_once('\n'));
        let Some((_, facets)) = facets.filter(|(_, facets)| facets.contains("facet")) else {
            return Err(Flaw::new("it is neither ASCII STL nor a whole binary STL", REMEDY));
        };
        bytes = format!("solid part\n{}", facets.replace(',', ".")).into_bytes();
    }
    let read = stl_io::read_stl(&mut Cursor::new(bytes));
    let read = read.map_err(|error| Flaw::new(format!("it is not a sound STL file ({error})"), REMEDY))?;
    let mesh = Mesh {
        vertices: read.vertices.iter().map(|vertex| V3::from(vertex.0.map(f64::from))).collect(),
        triangles: read.faces.iter().map(|face| face.vertices.map(|index| index as u32)).collect(),
    };
    if mesh.triangles.is_empty() || !mesh.vertices.iter().all(plausible) {
        return Err(Flaw::new("it has no faces, or corners that are not finite", REMEDY));
    }
    Ok(mesh)
}

pub fn write(mut out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let single = |vector: V3| stl_io::Vector::new(vector.cast::<f32>().into());
    let faces = mesh.triangles.iter().map(|&triangle| stl_io::Triangle {
        normal: single(mesh.normal(triangle)),
        vertices: mesh.corners(triangle).map(single),
    });
    stl_io::write_stl(&mut out, faces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binary_reads_back_even_with_a_header_that_says_solid() {
        let ring = |z: f64| vec![V3::new(0.0, 0.0, z), V3::new(2.0, 0.0, z), V3::new(0.0, 3.0, z)];
        let mut file = Vec::new();
        write(&mut file, &Mesh::tube(&[ring(0.0), ring(1.0)])).unwrap();
        file[..11].copy_from_slice(b"solid part\n");
        let mesh = read(file.clone()).unwrap();
        assert!(mesh.vertices.len() == 6 && (mesh.volume() - 3.0).abs() < 1e-9);
        assert!(read(file[..file.len() - 10].to_vec()).is_err());
    }

    #[test]
    fn ascii_reads_in_any_case_with_any_line_ends() {
        let file = "\u{feff}SOLID\r\nFACET NORMAL 0 0 1\r\nOUTER LOOP\r\nVERTEX 0 0 0\r\nVERTEX 1E0 0 0\r\n\
                    VERTEX 0 1 0\r\nENDLOOP\r\nENDFACET\r\nENDSOLID\r\n";
        assert_eq!(read(file.into()).unwrap().vertices, [V3::zeros(), V3::x(), V3::y()]);
    }
}
