//! The log of a probing program: one line for each touch, such as `RC417203 N7 H1 X12.3456 Y-1.2000 Z88.0123 E`.
//!
//! It gives the run, the point's number, whether the probe has touched, and the position. The `E` shows that the line is
//! whole. Controls pad their numbers with blanks, and put headings and marks of their own round the lines.

use recontour_geometry::V3;

#[derive(Debug, PartialEq)]
pub struct Record {
    pub run: u32,
    pub number: usize,
    pub has_touched: bool,
    pub position: V3,
}

/// Returns the whole records of a log. Whoever knows the program finds out whether any is missing.
pub fn read(text: &str) -> Vec<Record> {
    text.split(['\r', '\n']).filter_map(record).collect()
}

fn record(line: &str) -> Option<Record> {
    let packed: String = line.chars().filter(char::is_ascii_graphic).map(|c| if c == ',' { '.' } else { c }).collect();
    let mut rest = packed.split_once("RC")?.1;
    let mut up_to = |letter: char| {
        let (digits, after) = rest.split_once(letter)?;
        rest = after;
        digits.parse::<f64>().ok().filter(|value| value.is_finite())
    };
    let [run, number, flag] = [up_to('N')?, up_to('H')?, up_to('X')?];
    let position = V3::new(up_to('Y')?, up_to('Z')?, up_to('E')?);
    rest.is_empty().then_some(Record { run: run as u32, number: number as usize, has_touched: flag == 1.0, position })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_control_has_its_own_way_to_write_a_line() {
        let wanted = [Record { run: 417_203, number: 7, has_touched: true, position: V3::new(12.5, -1.25, 0.5) }];
        for log in [
            "RC417203 N7 H1.000000 X12.500000 Y-1.250000 Z0.500000 E\n",
            "%\r\n\u{12}RC417203 N7 H1 X  12.5000 Y-   1.2500 Z   0.5000 E\r\n\u{14}%",
            ";$PATH=/_N_MPF_DIR\nRC417203 N7 H1 X12.5 Y-1.25 Z.5 E",
            "RC417203 N   7 H1 X  +12,5000 Y   -1,2500 Z   +0,5000 E\r",
        ] {
            assert_eq!(read(log), wanted, "{log}");
        }
    }

    #[test]
    fn a_line_that_is_cut_off_or_spoilt_is_no_record() {
        let whole = "RC417203 N7 H1 X12.5 Y-1.25 Z88.0123 E";
        assert!((0..whole.len()).all(|length| read(&whole[..length]).is_empty()));
        assert!(read("RC417203 N7 H1 Xnan Y0 Z0 E\nRC417203 N7 H1 X0 Y0 Z1E-5 E").is_empty());
    }
}
