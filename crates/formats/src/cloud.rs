//! Scans in any format, and clouds as text: plain X Y Z rows, or eight columns that keep where each point came from.

use std::io;
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;
use recontour_geometry::V3;
use recontour_geometry::axes::Rotary;
use recontour_geometry::mesh::Mesh;
use recontour_points::Cloud;

pub use crate::conventions::Hints;
use crate::conventions::{ERROR_CODES_FROM, FILLED, is_error_code};
use crate::error::ParseError;
use crate::number::fixed;
use crate::table::{TableRow, TextTable, number};
use crate::{MAX_POINTS, keyence, plausible, ply, stl, text, too_many};

/// One cell of a scan's raster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScanPoint {
    pub position: V3,
    pub rotary: Rotary,
    /// The number of the raster line within its view, counted from 1.
    pub line: u32,
    /// The number of the view, counted from 1.
    pub area: u32,
    /// The height that the sensor measured, or its error code.
    pub value: f64,
}

impl ScanPoint {
    pub fn is_valid(&self) -> bool {
        self.value > ERROR_CODES_FROM
    }
}

/// Consecutive points of a scan that one view has taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewRun {
    /// The number of the view, counted from 1.
    pub area: u32,
    pub rotary: Rotary,
    pub points: usize,
}

impl ViewRun {
    /// Groups the points of a scan, each given by its view and its angles.
    pub fn group(points: impl IntoIterator<Item = (u32, Rotary)>) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for (area, rotary) in points {
            match runs.last_mut() {
                Some(run) if run.area == area => run.points += 1,
                _ => runs.push(Self { area, rotary, points: 1 }),
            }
        }
        runs
    }
}

/// Returns the views of the points that [`read`] gives, in the same order. It is empty unless the file has the eight
/// columns.
pub fn read_views(bytes: &[u8], hints: &Hints) -> Vec<ViewRun> {
    let text = text::decode(bytes);
    let of_table = |table: TextTable| {
        let is_eight_columns = table.width == 8 && (!table.has_heading() || table.column("area") == Some(6));
        let view = |row: &TableRow, _| {
            let area = row.field(6)?.parse().map_err(|error| ParseError::new(error, "give the view's number"))?;
            Ok((area, Rotary { tilt: row.number(3)?, turn: row.number(4)? }))
        };
        is_eight_columns.then(|| measured_rows(&table, hints, view).ok())?
    };
    ViewRun::group(TextTable::open(&text).ok().and_then(of_table).unwrap_or_default())
}

/// Reads a scan in PLY, STL or text form. Returns the measured points in millimetres, with their triangles if the file
/// has any. Entries that mark a missing point are left out.
pub fn read(bytes: Vec<u8>, extension: &str, hints: &Hints) -> Result<Mesh, ParseError> {
    let start = text::decode(&bytes[..bytes.len().min(64)]).trim_start().to_lowercase();
    let (mesh, declared) = if start.lines().next().is_some_and(|line| line.trim() == "ply") {
        ply::read(&bytes)?
    } else if extension == "stl" || stl::is_binary(&bytes) || start.split_whitespace().next() == Some("solid") {
        (stl::read(bytes)?, None)
    } else if text::decode(&bytes[..bytes.len().min(4096)]).contains('\0') {
        return Err(ParseError::new("it is neither text, PLY, STL nor a recording", "export the scan as one of these"));
    } else {
        return Ok(Mesh { vertices: read_text(&text::decode(&bytes), hints)?, triangles: Vec::new() });
    };
    Ok(scaled(mesh, hints.unit_mm.or(declared)))
}

/// Reads a scan as [`read`] does, but without holding the file in memory. Returns `None` unless the file is a valid
/// binary little-endian PLY file that holds only vertices.
pub fn streamed(path: &Path, hints: &Hints) -> Option<Mesh> {
    ply::streamed(path).map(|(mesh, declared)| scaled(mesh, hints.unit_mm.or(declared)))
}

fn scaled(mut mesh: Mesh, unit: Option<f64>) -> Mesh {
    if let Some(unit) = unit {
        for vertex in mesh.vertices.iter_mut() {
            *vertex *= unit;
        }
    }
    mesh
}

fn read_text(text: &str, hints: &Hints) -> Result<Vec<V3>, ParseError> {
    let table = match TextTable::open(text) {
        Ok(table) => table,
        Err(flaw) => {
            let pairs = TextTable::with_numbers(text, 2).ok();
            return pairs.and_then(|pairs| keyence::read(&pairs, hints).transpose()).unwrap_or(Err(flaw));
        }
    };
    if let Some(points) = keyence::read(&table, hints)? {
        return Ok(points);
    }
    // A row has six bytes or more, so the lines of a shorter text need not be counted.
    if text.len() / 6 > MAX_POINTS && table.has_more_lines_than(MAX_POINTS) {
        return Err(too_many(MAX_POINTS, "lines"));
    }
    measured_rows(&table, hints, |_, point| Ok(point))
}

/// Returns what `take` makes of each row that holds a measured point. It is given that point in millimetres.
fn measured_rows<T: Copy + Send + Sync>(
    table: &TextTable,
    hints: &Hints,
    take: impl Fn(&TableRow, V3) -> Result<T, ParseError> + Sync,
) -> Result<Vec<T>, ParseError> {
    let columns = coordinates(table)?;
    let value = table.column("value").or((table.width == 8 && columns[0] == 0 && !table.has_heading()).then_some(7));
    let unit = match hints.unit_mm {
        Some(unit) => V3::repeat(unit),
        None => table.millimetres()?.unwrap_or(V3::repeat(1.0)),
    };
    let filled = table.column(FILLED);
    table.gather(|row| {
        let point = row.point(columns)?;
        let optional = |column: Option<usize>| column.map_or(Ok(0.0), |it| row.number(it));
        let is_measured = optional(value)? > ERROR_CODES_FROM && optional(filled)? == 0.0;
        if !is_measured || is_error_code(point.z) || point.iter().any(|coordinate| coordinate.is_nan()) {
            return Ok(None);
        }
        let absurd =
            || ParseError::new("a coordinate is absurdly large", "correct or delete the row").on_line(row.line);
        take(&row, Some(point.component_mul(&unit)).filter(plausible).ok_or_else(absurd)?).map(Some)
    })
}

/// Finds the columns of X, Y and Z. A heading decides if there is one. Otherwise they are the first three columns after
/// any that label or number the points.
fn coordinates(table: &TextTable) -> Result<[usize; 3], ParseError> {
    let rows = table.sample();
    let whole = |column: usize| rows.iter().map(|row| row[column].parse().ok()).collect::<Option<Vec<i64>>>();
    let is_digits = |column: usize| rows.iter().all(|row| row[column].bytes().all(|c| c.is_ascii_digit()));
    let is_split =
        table.width == 6 && table.named() < 6 && (0..3).all(|i| whole(2 * i).is_some() && is_digits(2 * i + 1));
    if is_split && table.is_separated_by(',') {
        let cause = "its commas seem both to mark decimals and to separate fields";
        return Err(ParseError::new(cause, "save it with semicolons or decimal points, or head all six columns"));
    }
    let is_label = |column: usize| rows.iter().all(|row| number(row[column]).is_none());
    let counts = |column: usize| {
        let steps = |values: Vec<i64>| values.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
        let steps: Vec<i64> = whole(column).map(steps).unwrap_or_default();
        let ones = steps.iter().filter(|&&step| step == 1).count();
        let rises = !steps.is_empty() && steps.iter().all(|&step| step > 0);
        // A running number may restart only if it is not in the first column, so that a line number can precede it.
        (rises && steps.len() > 8) || (3 * ones > steps.len() && (rises || column > 0))
    };
    let spare = table.width - 3;
    let leading = (0..spare).take_while(|&column| is_label(column) || whole(column).is_some()).count();
    // Whole numbers after the first column of decimals are colours and the like. If the table has no decimals at all,
    // only labels and a running number in the first column can precede the coordinates.
    let has_decimals = (leading..table.width).any(|column| whole(column).is_none());
    let is_index = |&column: &usize| is_label(column) || (counts(column) && (has_decimals || column == 0));
    let first = (0..leading).rfind(is_index).map_or(0, |column| column + 1);
    if table.has_heading() {
        // Some programs give the column of row numbers no name.
        let unnamed = if table.named() + first == table.width { first } else { 0 };
        return Ok(table.xyz(0).map(|column| column + unnamed));
    }
    let is_paper = table.width == 8 && whole(5).is_some() && whole(6).is_some();
    if is_paper && first == 0 {
        return Ok([0, 1, 2]);
    }
    if first < leading && has_decimals && whole(first + 3).is_none() && !is_label(first + 3) {
        let cause = format!("column {} holds only whole numbers, so it may be X or may number the lines", first + 1);
        return Err(ParseError::new(cause, "add a first line that names the columns, such as `line x y z`"));
    }
    Ok(table.xyz(first))
}

/// Writes a cloud as X Y Z rows, followed by the normals if it has any. If the cloud has points that were filled into
/// holes, the file also gets a heading and a last column that flags them.
pub fn write_xyz(out: &mut dyn Write, cloud: &Cloud) -> io::Result<()> {
    if cloud.filled > 0 {
        writeln!(out, "# x y z {}{FILLED}", if cloud.normals.is_empty() { "" } else { "nx ny nz " })?;
    }
    write_rows(out, cloud.points.len(), ' ', &|i, row| {
        row.extend(&cloud.points[i]);
        row.extend(cloud.normals.get(i).into_iter().flatten().map(|&part| f64::from(part)));
        row.extend((cloud.filled > 0).then(|| f64::from(i >= cloud.measured())));
    })
}

/// Writes `count` rows of numbers with four decimals, formatting them on all cores. `fill` supplies the numbers of the
/// row with a given index, and `between` separates them.
pub fn write_rows(
    out: &mut dyn Write,
    count: usize,
    between: char,
    fill: &(dyn Fn(usize, &mut Vec<f64>) + Sync),
) -> io::Result<()> {
    const BLOCK: usize = 1 << 12;
    let block = |first: usize| {
        let mut text = Vec::new();
        let mut row = Vec::new();
        for i in first..count.min(first + BLOCK) {
            row.clear();
            fill(i, &mut row);
            for (column, value) in row.iter().enumerate() {
                write!(text, "{value:.4}{}", if column + 1 < row.len() { between } else { '\n' })?;
            }
        }
        Ok(text)
    };
    for firsts in (0..count).step_by(BLOCK).collect::<Vec<usize>>().chunks(64) {
        let blocks: io::Result<Vec<Vec<u8>>> = firsts.par_iter().copied().map(block).collect();
        blocks?.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

pub fn write_eight_columns(out: &mut dyn Write, points: &[ScanPoint]) -> io::Result<()> {
    writeln!(out, "# X Y Z A C line area value")?;
    points.iter().try_for_each(|&ScanPoint { position: p, rotary: Rotary { tilt: a, turn: c }, line, area, value }| {
        let [x, y, z, a, c, value] = [p.x, p.y, p.z, a, c, value].map(|number| fixed(number, 4));
        writeln!(out, "{x} {y} {z} {a} {c} {line} {area} {value}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Result<Vec<V3>, ParseError> {
        super::read(bytes.to_vec(), "txt", &Hints::default()).map(|mesh| mesh.vertices)
    }

    #[test]
    fn views_follow_the_measured_points_of_eight_columns_only() {
        let text = "1.5 2 3 0 0 1 1 0.2\n9.5 9 9 0 0 1 1 -999.999\n4.5 5 6 -60 90 1 2 0.3\n4.5 5 7 -60 90 2 2 0.3\n";
        let views = read_views(text.as_bytes(), &Hints::default());
        assert_eq!(views.iter().map(|run| (run.area, run.points)).collect::<Vec<_>>(), [(1, 1), (2, 2)]);
        assert_eq!(views[1].rotary, Rotary { tilt: -60.0, turn: 90.0 });
        assert_eq!(read_views(b"1.5 2 3\n4.5 5 6\n", &Hints::default()), []);
        assert_eq!(read_views(b"x y z nx ny nz q r\n1.5 2 3 0 0 1 1 1\n", &Hints::default()), []);
    }

    #[test]
    fn every_way_of_saving_gives_the_same_points() {
        let saved = [
            "1.5 -2 3.25\n4 5 6\n",
            "  1.5\t-2\t3.25\t\r\n4\t5\t6\t\r\n\r\n",
            "1.5, -2, 3.25\n4, 5, 6",
            "Scan 12 03 2026\n\nX;Y;Z\n1,5;-2;3,25\n4;5;6\n;;\n",
            "1,5 \u{2212}2 3,25\n4 5 6\n",
            "\"1,5\",\"-2\",\"3,25\"\n\"4\",\"5\",\"6\"\n",
            "id,Z [mm],Y [mm],X [mm]\n1,3.25,-2,1.5\n2,6,5,4\n",
            "//X Y Z R G B\n1.5 -2 3.25 0 0 0\nnan nan nan 0 0 0\n4 5 6e0 0 0 0\n",
            "1.5 -2 3.25 0 0 1 1 0.2\n9 9 9 0 0 1 1 -999.999\n4 5 6 0 0 1 1 0.3\n",
            "2\r1.5 -2 3.25\r1\r4 5 6\n",
            "1.5|-2|3.25\n7|8|-999.999\n4|5|6\n",
            "1 1.5 -2 3.25\n2 4 5 6\n",
            "7;1;1,5;-2;3,25;0,8\n7;2;4;5;6;0,9\n",
            "P1,1.5,-2,3.25\nP2,4,5,6\n",
            "Name,x,y,z\nM1,1.5,-2,3.25\nM2,4,5,6\nTotal,5.5,3,9.25\n",
            "x y z\n1 1.5 -2 3.25\n2 4 5 6\n",
            "Point no. X Y Z\n8 1.5 -2 3.25\n3 4 5 6\n",
            "```\n21,12,2026\nNormal X,Pos X,Pos Y,Pos Z\n0,1.5,-2,3.25\n0,4,5,6\n```",
            "21,12,2026\nx,y,z\n1.5,-2,3.25\nx,y,z\n4,5,6\n",
            "X [m] Y [m] Z [m]\n0.0015 -0.002 0.00325\n0.004 0.005 0.006\n",
            "x_cm;y_mm;z (µm)\n0,15;-2;3250\n0,4;5;6000\n",
            "x,y,z\num,um,um\n1500,-2000,3250\n4000,5000,6000\n",
            "# Units: centimetres\n# accuracy in µm\n.15 -.2 .325\n.4 .5 .6\n",
        ];
        for text in saved {
            let points: Vec<V3> =
                read(text.as_bytes()).expect(text).iter().map(|p| (p * 1e6).map(f64::round) / 1e6).collect();
            assert_eq!(points, [V3::new(1.5, -2.0, 3.25), V3::new(4.0, 5.0, 6.0)], "{text}");
        }
        assert_eq!(read(b"X Y Z (inch)\n1 2 4").unwrap(), [V3::new(25.4, 50.8, 101.6)]);
        assert_eq!(read(b"x/\xb5m,y/\xb5m,z/\xb5m\n1000,0,0").unwrap(), [V3::x()]);
    }

    #[test]
    fn filled_points_are_written_with_a_flag_and_never_read() {
        let points = vec![V3::new(1.5, -2.0, 3.25), V3::new(4.5, 5.0, 6.0), V3::new(7.5, 8.0, 9.0)];
        for normals in [Vec::new(), vec![[0.0, 0.6, 0.8]; 3]] {
            let cloud = Cloud { points: points.clone(), normals, filled: 1 };
            let mut text = Vec::new();
            let mut binary = Vec::new();
            write_xyz(&mut text, &cloud).and(ply::write_with(&mut binary, &cloud.points, &cloud.normals, 1)).unwrap();
            assert!([text, binary].iter().all(|file| read(file).unwrap() == points[..2]));
        }
    }

    #[test]
    fn a_long_file_keeps_its_order_and_its_line_numbers() {
        let text: String = (0..60_000).map(|i| format!("{i}.5 -2.25 3.125\r\n")).collect();
        assert!(read(text.as_bytes()).unwrap().iter().map(|point| point.x as i32).eq(0..60_000));
        assert!(
            read(text.replace("\n54321.5", "\nx").as_bytes()).unwrap_err().to_string().starts_with("line 54322: `x`")
        );
    }

    #[test]
    fn a_damaged_row_is_named() {
        let said = |text: &str| read(text.as_bytes()).unwrap_err().to_string();
        assert!(said("1 2 3\n4 5 6\n7 8\n").starts_with("line 3: column 3 is missing"));
        assert!(said("1 2 o\n4 5 6\n7 8 9\n").starts_with("line 1: `o` in column 3"));
        assert!(said("1,2,3\n4,5,6\n7,5,8,9\n").starts_with("line 3: it has 4 fields"));
        assert!(said("1 2 3\n4 5 inf\n").starts_with("line 2: a coordinate"));
        assert!(said("").contains("no rows"));
        assert!(said("1,2,3\n#N/A,5,6\n").starts_with("line 2: `#N/A`"));
        assert!(said("1,5,-2,0,3,25\n4,0,5,0,6,0\n").contains("both to mark decimals"));
        assert!(said("1 1.5 2.5 3.5\n1 4.5 5.5 6.5\n").contains("may be X"));
        assert!(said("x [px],y [px],z [px]\n1,2,3\n").contains("`px`"));
        assert!(said("PK\u{3}\u{4}\0 and so on").contains("neither text"));
    }

    #[test]
    fn eight_columns_read_back_without_their_error_codes() {
        let point =
            |value| ScanPoint { position: V3::x(), rotary: Rotary { tilt: 60.0, turn: 0.0 }, line: 7, area: 2, value };
        let mut file = Vec::new();
        write_eight_columns(&mut file, &[point(0.25), point(-999.997)]).unwrap();
        assert!(String::from_utf8_lossy(&file).contains("1.0000 0.0000 0.0000 60.0000 0.0000 7 2 0.2500\n"));
        assert_eq!(read(&file).unwrap(), [V3::x()]);
    }
}
