//! Point clouds as text: plain X Y Z rows, or eight columns that keep where each point came from.

use std::io::{self, Write};

use super::table::Table;
use super::{Flaw, plausible, ply, text};
use crate::geometry::V3;
use crate::geometry::kinematics::Rotary;

/// Values at or below this are the sensor's error codes, not heights.
const ERROR_CODES_FROM: f64 = -999.0;

/// One cell of a scan's raster.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScanPoint {
    pub position: V3,
    pub rotary: Rotary,
    /// The raster line within its view, from 1.
    pub line: u32,
    /// The view, from 1.
    pub area: u32,
    /// The height that the sensor measured, or its error code.
    pub value: f64,
}

impl ScanPoint {
    pub fn is_valid(&self) -> bool {
        self.value > ERROR_CODES_FROM
    }
}

/// The measured points of a PLY or text cloud. Rows that mark a missing point are left out.
pub fn read(bytes: &[u8]) -> Result<Vec<V3>, Flaw> {
    if bytes.starts_with(b"ply") {
        return ply::read(bytes);
    }
    let text = text::decode(bytes);
    let table = Table::open(&text)?;
    let columns = table.xyz(0);
    let value = table.column("value").or((table.width == 8 && !table.has_heading()).then_some(7));
    let mut points = Vec::new();
    table.for_each(|row| {
        let point = row.point(columns)?;
        let height = value.map_or(Ok(0.0), |column| row.number(column))?;
        if height > ERROR_CODES_FROM && !point.iter().any(|coordinate| coordinate.is_nan()) {
            if !plausible(&point) {
                return Err(Flaw::new("a coordinate is absurdly large", "correct or delete the row").on_line(row.line));
            }
            points.push(point);
        }
        Ok(())
    })?;
    Ok(points)
}

pub fn write_xyz(out: &mut dyn Write, points: &[V3]) -> io::Result<()> {
    points.iter().try_for_each(|p| writeln!(out, "{:.4} {:.4} {:.4}", p.x, p.y, p.z))
}

pub fn write_eight_columns(out: &mut dyn Write, points: &[ScanPoint]) -> io::Result<()> {
    writeln!(out, "# X Y Z A C line area value")?;
    points.iter().try_for_each(|&ScanPoint { position: p, rotary: Rotary { a, c }, line, area, value }| {
        writeln!(out, "{:.4} {:.4} {:.4} {a:.4} {c:.4} {line} {area} {value:.4}", p.x, p.y, p.z)
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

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
        ];
        for text in saved {
            assert_eq!(read(text.as_bytes()).unwrap(), [V3::new(1.5, -2.0, 3.25), V3::new(4.0, 5.0, 6.0)], "{text}");
        }
    }

    #[test]
    fn a_damaged_row_is_named() {
        let said = |text: &str| read(text.as_bytes()).unwrap_err().to_string();
        assert!(said("1 2 3\n4 5 6\n7 8\n").starts_with("line 3: column 3 is missing"));
        assert!(said("1 2 o\n4 5 6\n7 8 9\n").starts_with("line 1: `o` in column 3"));
        assert!(said("1,2,3\n4,5,6\n7,5,8,9\n").starts_with("line 3: it has 4 fields"));
        assert!(said("1 2 3\n4 5 inf\n").starts_with("line 2: a coordinate"));
        assert!(said("").contains("no rows"));
    }

    #[test]
    fn eight_columns_read_back_without_their_error_codes() {
        let point =
            |value| ScanPoint { position: V3::x(), rotary: Rotary { a: 60.0, c: 0.0 }, line: 7, area: 2, value };
        let mut file = Vec::new();
        write_eight_columns(&mut file, &[point(0.25), point(-999.997)]).unwrap();
        assert!(String::from_utf8_lossy(&file).contains("1.0000 0.0000 0.0000 60.0000 0.0000 7 2 0.2500\n"));
        assert_eq!(read(&file).unwrap(), [V3::x()]);
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn any_text_gives_sound_points_or_an_error(text in "[-0-9.,; \t\n\"#xyze]{0,200}") {
            prop_assert!(read(text.as_bytes()).unwrap_or_default().iter().all(plausible));
        }
    }
}
