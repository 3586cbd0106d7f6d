//! The vertices and faces of PLY files.

use std::borrow::Cow;
use std::io::{self, Write};

use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType};
use rayon::prelude::*;

use super::cloud::FILLED;
use super::heading::{AXES, declared};
use super::{Flaw, plausible, text};
use crate::geometry::V3;
use crate::geometry::mesh::Mesh;

const REMEDY: &str = "copy or export it again";

/// With its flag.
struct Vertex([f64; 4]);

impl Vertex {
    fn slot(name: &str) -> Option<usize> {
        AXES.iter().chain([&FILLED]).position(|known| known.eq_ignore_ascii_case(name))
    }

    fn measured(&self) -> Option<V3> {
        Some(V3::from_row_slice(&self.0[..3])).filter(|point| plausible(point) && self.0[3] == 0.0)
    }
}

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self([f64::NAN, f64::NAN, f64::NAN, 0.0])
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let Some(axis) = Self::slot(name) else {
            return PropertyAccessResult::Ignored;
        };
        self.0[axis] = match property {
            Property::Char(value) => value.into(),
            Property::UChar(value) => value.into(),
            Property::Short(value) => value.into(),
            Property::UShort(value) => value.into(),
            Property::Int(value) => value.into(),
            Property::UInt(value) => value.into(),
            Property::Float(value) => value.into(),
            Property::Double(value) => value,
            _ => return PropertyAccessResult::UnsupportedType,
        };
        PropertyAccessResult::Set
    }
}

struct Face(Vec<u32>);

impl PropertyAccess for Face {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        if !name.starts_with("vertex_ind") {
            return PropertyAccessResult::Ignored;
        }
        property
            .to_u32_list()
            .map(|corners| self.0 = corners)
            .map_or(PropertyAccessResult::UnsupportedType, |()| PropertyAccessResult::Set)
    }
}

/// An ASCII file as it was before an editor or a locale had it.
fn plain(bytes: &[u8]) -> Cow<'_, [u8]> {
    if !text::decode(&bytes[..bytes.len().min(512)]).contains("format ascii") {
        return bytes.into();
    }
    let (text, mut plain) = (text::decode(bytes), String::with_capacity(bytes.len()));
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        plain.extend(line.chars().filter_map(text::plain).map(|c| if c == ',' { '.' } else { c }));
        plain.push('\n');
    }
    plain.into_bytes().into()
}

/// The mesh, which may have no triangles, and the millimetres in its unit if a comment declares one.
pub fn read(bytes: &[u8]) -> Result<(Mesh, Option<f64>), Flaw> {
    // After the line and its text, the parser's message goes into its grammar.
    let damaged = |error: ParseError| {
        let error = error.to_string();
        let place = error.split("Error: ParseError").next().unwrap_or_default().split_whitespace();
        Flaw::new(format!("it is not a sound PLY file ({})", place.take(30).collect::<Vec<_>>().join(" ")), REMEDY)
    };
    let bytes = plain(bytes);
    let (parser, mut reader) = (Parser::<Vertex>::new(), Reader::new(&bytes[..]));
    let header = parser.read_header(&mut reader).map_err(damaged)?;
    let unit = header.comments.iter().find_map(|comment| declared(comment));
    if let Some(vertices) = plain_points(&header, reader.get_ref()) {
        return Ok((Mesh { vertices, triangles: Vec::new() }, unit));
    }
    let (mut vertices, mut faces) = (Vec::new(), Vec::new());
    for element in header.elements.values() {
        if element.count > bytes.len() / 2 {
            let cause = format!("its header promises {} elements, more than the file can hold", element.count);
            return Err(Flaw::new(cause, REMEDY));
        }
        if element.name == "vertex" {
            vertices = parser.read_payload_for_element(&mut reader, element, &header).map_err(damaged)?;
        } else {
            let read =
                Parser::<Face>::new().read_payload_for_element(&mut reader, element, &header).map_err(damaged)?;
            faces.extend(read.into_iter().filter(|_| element.name == "face"));
        }
    }
    Ok((join(&vertices, &faces)?, unit))
}

/// The quick way, for what scanners write: a whole little-endian file of nothing but vertices.
fn plain_points(header: &Header, payload: &[u8]) -> Option<Vec<V3>> {
    let mut elements = header.elements.values().filter(|element| element.count > 0);
    let element =
        elements.next().filter(|it| it.name == "vertex" && header.encoding == Encoding::BinaryLittleEndian)?;
    let (mut size, mut fields) = (0, Vec::new());
    for property in element.properties.values() {
        let PropertyType::Scalar(kind) = &property.data_type else { return None };
        let (width, is_read) = match kind {
            ScalarType::UChar => (1, true),
            ScalarType::Char => (1, false),
            ScalarType::Short | ScalarType::UShort => (2, false),
            ScalarType::Int | ScalarType::UInt => (4, false),
            ScalarType::Float => (4, true),
            ScalarType::Double => (8, true),
        };
        if let Some(slot) = Vertex::slot(&property.name) {
            fields.push(is_read.then_some((slot, size..size + width))?);
        }
        size += width;
    }
    let payload = payload.get(..element.count.checked_mul(size)?).filter(|_| size > 0 && elements.next().is_none())?;
    let vertex = |bytes: &[u8]| {
        let mut vertex = Vertex::new();
        for (slot, range) in &fields {
            vertex.0[*slot] = match bytes[range.clone()] {
                [byte] => byte.into(),
                [a, b, c, d] => f32::from_le_bytes([a, b, c, d]).into(),
                ref all => all.try_into().map_or(f64::NAN, f64::from_le_bytes),
            };
        }
        vertex.measured().unwrap_or(V3::repeat(f64::NAN))
    };
    let mut points: Vec<V3> = payload.par_chunks_exact(size).map(vertex).collect();
    points.retain(|point| !point.x.is_nan());
    Some(points).filter(|points| !points.is_empty())
}

/// Leaves out the vertices that mark a missing point, with their triangles.
fn join(vertices: &[Vertex], faces: &[Face]) -> Result<Mesh, Flaw> {
    let mut mesh = Mesh::default();
    let keep = |vertex: &Vertex| {
        mesh.vertices.push(vertex.measured()?);
        Some(mesh.vertices.len() as u32 - 1)
    };
    let kept: Vec<Option<u32>> = vertices.iter().map(keep).collect();
    if mesh.vertices.is_empty() {
        return Err(Flaw::new("it holds no vertices with x, y and z", REMEDY));
    }
    for Face(corners) in faces {
        if let Some(corner) = corners.iter().find(|&&corner| corner as usize >= kept.len()) {
            return Err(Flaw::new(format!("a face has vertex {corner}, and there are {}", kept.len()), REMEDY));
        }
        let corner = |i: usize| kept[corners[i] as usize];
        mesh.triangles.extend((2..corners.len()).filter_map(|i| Some([corner(0)?, corner(i - 1)?, corner(i)?])));
    }
    Ok(mesh)
}

pub fn write(out: &mut dyn Write, points: &[V3]) -> io::Result<()> {
    write_with(out, points, &[], 0)
}

/// With normals, if there are any, and a flag on the last points, if any were filled in.
pub fn write_with(out: &mut dyn Write, points: &[V3], normals: &[[f32; 3]], filled: usize) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment millimetres, workpiece frame")?;
    writeln!(out, "element vertex {}", points.len())?;
    AXES.iter().try_for_each(|axis| writeln!(out, "property double {axis}"))?;
    AXES.iter().filter(|_| !normals.is_empty()).try_for_each(|axis| writeln!(out, "property float n{axis}"))?;
    if filled > 0 {
        writeln!(out, "property uchar {FILLED}")?;
    }
    writeln!(out, "end_header")?;
    let mut row = Vec::new();
    points.iter().enumerate().try_for_each(|(i, point)| {
        row.clear();
        point.iter().for_each(|coordinate| row.extend(coordinate.to_le_bytes()));
        normals.get(i).into_iter().flatten().for_each(|part| row.extend(part.to_le_bytes()));
        row.extend((filled > 0).then_some(u8::from(i + filled >= points.len())));
        out.write_all(&row)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_points_read_back_exactly_unless_cut_short() {
        let (points, mut file) = ([V3::new(0.1, -2.0, 1e-5), V3::new(250.0, 3.0, 7.0)], Vec::new());
        write(&mut file, &points).unwrap();
        assert_eq!(read(&file).unwrap().0.vertices, points);
        assert!(read(&file[..file.len() - 3]).is_err());
    }

    #[test]
    fn any_encoding_and_type_gives_the_same_mesh() {
        let header = |format: &str| {
            format!(
                "ply\nformat {format} 1.0\ncomment unit: cm\nelement vertex 4\nproperty uchar red\nproperty short x\n\
                 property int y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
            )
        };
        let corners = [(0_i16, 0_i32), (-2, 0), (-2, 3), (0, 3)];
        let rows: String = corners.iter().map(|(x, y)| format!("9 {x} {y} 0,5\n")).collect();
        let ascii = format!("\u{feff}{}{rows}4 0 1 2 3\n\n", header("ascii")).replace('\n', "\r\n");
        let mut binary = header("binary_big_endian").into_bytes();
        for (x, y) in corners {
            binary.extend([&[9][..], &x.to_be_bytes(), &y.to_be_bytes(), &0.5_f32.to_be_bytes()].concat());
        }
        binary.extend([4].into_iter().chain((0..4).flat_map(i32::to_be_bytes)));
        for file in [binary, ascii.encode_utf16().flat_map(u16::to_le_bytes).collect(), ascii.clone().into_bytes()] {
            let (mesh, unit) = read(&file).unwrap();
            assert_eq!((mesh.vertices[2], unit), (V3::new(-2.0, 3.0, 0.5), Some(10.0)));
            assert_eq!(mesh.triangles, [[0, 1, 2], [0, 2, 3]]);
        }
        assert!(read(ascii.replace("2 3\r\n", "2 7\r\n").as_bytes()).unwrap_err().to_string().contains("vertex 7"));
    }

    #[test]
    fn a_lying_header_is_refused() {
        let file = "ply\nformat ascii 1.0\nelement vertex 99999999999\nproperty float x\nend_header\n1\n";
        assert!(read(file.as_bytes()).unwrap_err().to_string().contains("99999999999"));
    }
}
