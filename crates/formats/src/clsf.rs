//! Cutter-location files in the NX style: their records, and a shop's master path.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Rotation3, Unit};
use recontour_geometry::V3;

use crate::error::ParseError;
use crate::nc;
use crate::nc::{MAX_MOVES, MAX_NUMBER, MAX_PATH_MM};
use crate::text::excerpt;

/// The major words of the records that have no effect on the tool path.
pub const INERT: [&str; 12] =
    ["", "%", "TOOL PATH", "PARTNO", "PPRINT", "PAINT", "LOAD", "SELECT", "COOLNT", "MULTAX", "END-OF-PATH", "FINI"];
/// The greatest distance between an arc and the chords that replace it.
const ARC_SAG_MM: f64 = 0.0005;
/// The most by which an arc's start and end may differ in their distance from its axis.
const ARC_END_TOLERANCE_MM: f64 = 0.02;
/// Bounds the number of points once arcs are divided into chords. The first value is a fixed allowance, and the second
/// is added for each move.
const POINTS: [usize; 2] = [100_000, 1000];

/// A record with its continuation lines joined.
#[derive(Default)]
pub struct Record<'a> {
    /// The number of the record's first line.
    pub line: usize,
    /// The record's text in upper case, without its comments.
    pub text: String,
    pub comments: Vec<&'a str>,
}

/// A record's major word, and what follows it.
pub struct Fields<'a> {
    pub word: &'a str,
    pub names: Vec<&'a str>,
    pub numbers: Vec<f64>,
}

/// Iterates over the records of a file. Each comes with the result of checking that it is well formed.
pub fn records(text: &str) -> impl Iterator<Item = (Record<'_>, Result<(), ParseError>)> {
    let mut lines = nc::lines(text).peekable();
    let mut has_ended = false;
    std::iter::from_fn(move || {
        let mut record = Record { line: lines.peek()?.0, ..Record::default() };
        let mut form = record.join(lines.by_ref().map(|(_, line)| line));
        if has_ended && !["", "%"].contains(&record.text.as_str()) {
            form = Err(ParseError::new("it comes after FINI", "remove one of the two"));
        }
        has_ended |= record.text == "FINI";
        Some((record, form))
    })
}

impl<'a> Record<'a> {
    fn join(&mut self, lines: impl Iterator<Item = &'a str>) -> Result<(), ParseError> {
        let mut length = 0;
        for line in lines {
            nc::check_block(length + line.len())?;
            let (code, comment) = line.split_once("$$").unwrap_or((line, ""));
            let (code, goes_on) =
                code.split_once('$').map_or((code.trim(), false), |(code, _)| (code.trim_start(), true));
            // A stray `$` in free text would make the next line a continuation, and so swallow a move.
            if length > 0 && (code.contains('/') || code.eq_ignore_ascii_case("RAPID")) {
                return Err(ParseError::new("its `$` joins it to the next record", "remove the `$`"));
            }
            // The blank keeps the digits of two lines apart.
            self.text.extend([if length > 0 { " " } else { "" }, code]);
            self.comments.extend(Some(comment).filter(|comment| !comment.is_empty()));
            length += line.len();
            if !goes_on {
                self.text.make_ascii_uppercase();
                return Ok(());
            }
        }
        Err(ParseError::new("the file ends after its `$`", "copy all of it"))
    }

    pub fn fields(&self) -> Result<Fields<'_>, ParseError> {
        // These two records may separate their text from the major word with a blank instead of a slash.
        let titled = ["PARTNO", "PPRINT"].into_iter().find(|word| self.text.starts_with(word)).map(|word| (word, ""));
        let (word, values) = titled.or(self.text.split_once('/')).unwrap_or((self.text.as_str(), ""));
        let mut fields = Fields { word: word.trim(), names: Vec::new(), numbers: Vec::with_capacity(12) };
        for value in values.split(',').map(str::trim).filter(|_| !values.trim().is_empty()) {
            match value.parse::<f64>() {
                Ok(number) if number.is_finite() => fields.numbers.push(number),
                _ => fields.names.push(value),
            }
        }
        if fields.word.is_empty() && !self.text.is_empty() {
            return Err(ParseError::new(format!("{} has no major word", excerpt(&self.text)), "remove the line"));
        }
        let has_lengths = !INERT.contains(&fields.word) && !["FEDRAT", "SPINDL"].contains(&fields.word);
        if has_lengths && fields.numbers.iter().any(|number| number.abs() >= MAX_NUMBER) {
            let cause = format!("{} is out of range", excerpt(&self.text));
            return Err(ParseError::new(cause, format!("keep numbers under {MAX_NUMBER}")));
        }
        Ok(fields)
    }
}

/// Returns the unit tool axis from the last three numbers of a move. The vector's length is checked, because three
/// coordinates written with decimal commas also read as six numbers.
pub fn tool_axis(ijk: &[f64]) -> Result<V3, &'static str> {
    let axis = Some(V3::from_row_slice(ijk)).filter(|axis| (axis.norm() - 1.0).abs() < 0.01);
    axis.map(|axis| axis.normalize()).ok_or("its tool axis is no unit vector, or its decimals have commas")
}

/// The origin and the axes of a machining system, from the nine numbers of `MSYS`.
pub fn system(all: &[f64]) -> Result<(V3, Matrix3<f64>), &'static str> {
    let [origin, x, y] = [0, 3, 6].map(|at| V3::from_row_slice(&all[at..at + 3]));
    let axes = Matrix3::from_columns(&[x, y, x.cross(&y)]);
    if axes.is_orthogonal(1e-5) { Ok((origin, axes)) } else { Err("its axes are not unit vectors at right angles") }
}

/// A path in the model's frame, in millimetres.
pub struct MasterPath {
    pub points: Vec<CutterLocation>,
}

#[derive(Clone, Copy)]
pub struct CutterLocation {
    /// The centre of the tool's ball.
    pub centre: V3,
    pub radius: f64,
    pub axis: V3,
    /// Whether the move to this location is a rapid move.
    pub is_rapid: bool,
}

#[derive(Default)]
struct MasterReader {
    /// The length of the file's unit, in millimetres.
    unit_mm: f64,
    system: (V3, Matrix3<f64>),
    radius_mm: Option<f64>,
    /// The current position of the tool tip, in the machining system and the file's unit.
    at: Option<V3>,
    /// The tool axis that the file gave last.
    axis: V3,
    is_rapid: bool,
    /// The arc that the next move follows: its centre, its axis and its number of additional whole turns.
    arc: Option<(V3, V3, f64)>,
    points: Vec<CutterLocation>,
    moves: usize,
    way_mm: f64,
}

/// Finds the length of the file's unit in millimetres. This takes a pass of its own, because files seldom state the
/// unit, and then often after the first lengths. Without a stated unit, the unit of the feeds decides.
fn unit(text: &str) -> Result<f64, ParseError> {
    // Each pair is for inches, then millimetres: whether the file states that unit, and whether a feed uses it.
    let mut stated = [false; 2];
    let mut fed = [false; 2];
    for (record, _) in records(text).take_while(|(_, form)| form.is_ok()) {
        let (word, values) = record.text.split_once('/').unwrap_or_default();
        for value in values.split(',') {
            match (word.trim(), value.trim()) {
                ("UNIT" | "UNITS", "INCH" | "INCHES") => stated[0] = true,
                ("UNIT" | "UNITS", "MM") => stated[1] = true,
                ("FEDRAT", "IPM" | "IPR") => fed[0] = true,
                ("FEDRAT", "MMPM" | "MMPR") => fed[1] = true,
                _ => {}
            }
        }
    }
    match if stated == [false; 2] { fed } else { stated } {
        [true, true] => Err(ParseError::new("it has both inches and millimetres", "export it in one unit")),
        [true, false] => Ok(25.4),
        [false, _] => Ok(1.0),
    }
}

pub fn read(text: &str) -> Result<MasterPath, ParseError> {
    let system = (V3::zeros(), Matrix3::identity());
    let mut reader = MasterReader { unit_mm: unit(text)?, system, axis: V3::z(), ..MasterReader::default() };
    for (record, form) in records(text) {
        let remedy = "export the finishing operation as CLSF, for a ball-end mill and with no cycles or compensation";
        let fields = form.and_then(|()| record.fields());
        let done =
            fields.and_then(|it| reader.record(it, &record.text).map_err(|cause| ParseError::new(cause, remedy)));
        done.map_err(|flaw| flaw.on_line(record.line))?;
    }
    if reader.arc.is_some() {
        return Err(ParseError::new("its last arc has no end", "copy all of the file"));
    }
    if reader.points.len() < 2 {
        return Err(ParseError::new("it has no path", "give a cutter-location file with GOTO records"));
    }
    Ok(MasterPath { points: reader.points })
}

impl MasterReader {
    fn record(&mut self, Fields { word, names, numbers }: Fields, text: &str) -> Result<(), String> {
        match (word, &names[..], &numbers[..]) {
            ("RAPID", [], []) => self.is_rapid = true,
            ("TLDATA", ["MILL"], &[diameter, corner, ..]) | ("CUTTER", [], &[diameter, corner, ..]) => {
                if corner <= 0.0 || (diameter - 2.0 * corner).abs() * self.unit_mm > 0.01 {
                    return Err("its tool is no ball-end mill".into());
                }
                self.radius_mm = Some(corner);
            }
            ("MSYS", [], all) if all.len() == 9 => (self.system, self.at) = (system(all)?, None),
            ("CIRCLE", [] | ["TIMES"], &[x, y, z, i, j, k, _, ref rest @ ..]) if self.arc.is_none() => {
                let times = if names.is_empty() { Some(&1.0) } else { rest.last() };
                let times = times.filter(|&&it| it >= 1.0 && it.fract() == 0.0).ok_or("its TIMES is no count")?;
                let about = V3::new(i, j, k).try_normalize(0.5).ok_or("it has no axis")?;
                self.arc = Some((V3::new(x, y, z), about, times - 1.0));
            }
            (word @ ("GOTO" | "FROM" | "GOHOME"), [], &[x, y, z, ref axis @ ..]) if matches!(axis.len(), 0 | 3) => {
                self.is_rapid |= word != "GOTO" || self.at.is_none();
                self.go(V3::new(x, y, z), if axis.is_empty() { self.axis } else { tool_axis(axis)? })?;
            }
            ("UNIT" | "UNITS", ["MM" | "INCH" | "INCHES"], []) | ("CUTCOM", ["OFF"], []) => {}
            ("FEDRAT" | "SPINDL", ..) => {}
            (word, ..) if INERT.contains(&word) => {}
            _ => return Err(format!("{} is not understood", excerpt(text))),
        }
        Ok(())
    }

    fn go(&mut self, tip: V3, axis: V3) -> Result<(), String> {
        let radius = self.radius_mm.ok_or("no TLDATA has given the tool")?;
        let is_rapid = std::mem::take(&mut self.is_rapid);
        self.moves += 1;
        let most = (POINTS[0] + POINTS[1] * self.moves).min(MAX_MOVES);
        let mut way = Vec::new();
        let too_many = || format!("its moves and arcs come to over {most} points");
        if let Some((centre, about, turns)) = self.arc.take() {
            let start = self.at.ok_or("an arc has no start")?;
            let start_axis = self.axis;
            let [from, to] = [start, tip].map(|end| (end - centre) - about * (end - centre).dot(&about));
            if (from.norm() - to.norm()).abs() * self.unit_mm > ARC_END_TOLERANCE_MM {
                return Err("it does not lie on the circle before it".into());
            }
            // NX turns clockwise about the axis that it gives. An arc that ends where it starts is a whole circle.
            let angle = TAU * turns + TAU - (from.cross(&to).dot(&about).atan2(from.dot(&to)) + 1e-7).rem_euclid(TAU);
            let pieces = (angle / (8.0 * ARC_SAG_MM / (from.norm() * self.unit_mm)).sqrt()).ceil().max(1.0);
            if self.points.len() as f64 + pieces > most as f64 {
                return Err(too_many());
            }
            way.extend((1..pieces as u32).map(|piece| f64::from(piece) / pieces).map(|share| {
                let turned = Rotation3::from_axis_angle(&Unit::new_unchecked(about), -angle * share) * from;
                (start - from + turned + about * (tip - start).dot(&about) * share, start_axis.lerp(&axis, share))
            }));
        }
        let (origin, turn) = self.system;
        let unit = self.unit_mm;
        for (tip, axis) in way.into_iter().chain([(tip, axis)]) {
            let axis = turn * axis.try_normalize(1e-6).unwrap_or(V3::z());
            let centre = (origin + turn * tip + axis * radius) * unit;
            self.way_mm += self.points.last().map_or(0.0, |last| (centre - last.centre).norm());
            self.points.push(CutterLocation { centre, radius: radius * unit, axis, is_rapid });
        }
        (self.at, self.axis) = (Some(tip), axis);
        if self.way_mm > MAX_PATH_MM {
            return Err(format!("its path is over {} km long", MAX_PATH_MM / 1e6));
        }
        if self.points.len() > most { Err(too_many()) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ARCS: &str = "TOOL PATH/A,TOOL,B\r\nTLDATA/MILL,0.2,0.1,2,0,0\r\nMSYS/1,0,0,0,1,0,-1,0,0\r\nRAPID\r\n\
                        GOTO/1,0,0,$ start\r\n0,0,1\r\nFEDRAT/10,IPM\r\n\
                        CIRCLE/0,0,0,0,0,-1,1,0.01,0.5,0.2,0.1\r\nGOTO/0,1,0 $$ a quarter\r\n\
                        CIRCLE/0,0,0,0,0,1,1,0.01,0.5,0.2,0.1,TIMES,2\r\nGOTO/1,0,-1\r\n";

    #[test]
    fn arcs_turn_clockwise_in_the_machining_system_and_inches_become_millimetres() {
        let points = read(ARCS).unwrap().points;
        let at: Vec<V3> = points.iter().map(|point| point.centre / 25.4 - V3::new(1.0, 0.0, 0.1)).collect();
        assert!(at.iter().all(|point| (point.xy().norm() - 1.0).abs() < 1e-9) && (at[0] - V3::y()).norm() < 1e-9);
        let turned = |part: &[V3]| part.array_windows().map(|[a, b]| a.xy().perp(&b.xy()).asin()).sum::<f64>() / TAU;
        let level = at.iter().rposition(|point| point.z.abs() < 1e-9).unwrap();
        assert!((turned(&at[..=level]) - 0.25).abs() < 1e-6 && (turned(&at[level..]) + 1.25).abs() < 1e-6);
        assert!(points[0].is_rapid && !points[1].is_rapid && points.iter().all(|point| point.axis == V3::z()));
    }

    #[test]
    fn what_would_change_the_path_is_refused_by_line() {
        let said = |from: &str, to: &str| read(&ARCS.replace(from, to)).err().unwrap().to_string();
        assert!(said("RAPID", "CUTCOM/LEFT").starts_with("line 4: `CUTCOM/LEFT`"));
        assert!(said("0.2,0.1,2", "0.2,0,2").starts_with("line 2: its tool is no ball"));
        assert!(said("GOTO/0,1,0", "GOTO/0,2,0").starts_with("line 9: it does not lie on the circle"));
    }

    #[test]
    fn what_might_be_misread_or_would_be_endless_is_refused() {
        let changes = [
            ("GOTO/0,1,0", "GOTO/0,0,1,0,0,5", "line 9: its tool axis is no unit vector"),
            ("GOTO/0,1,0", "GOTO/0,,1,0", "line 9: `GOTO/0,,1,0` is not understood"),
            ("GOTO/0,1,0", "GOTO/0,1e9,0", "line 9: `GOTO/0,1E9,0` is out of range"),
            ("GOTO/0,1,0", "", "line 10: `CIRCLE"),
            ("GOTO/1,0,-1", "", "its last arc has no end"),
            ("GOTO/1,0,-1", "GOTO/1,0,-1$", "line 11: the file ends"),
            ("RAPID", "UNITS/CM", "line 4: `UNITS/CM`"),
            ("RAPID", "PPRINT 5$", "line 4: its `$` joins"),
            ("RAPID", "FINI", "line 5: it comes after FINI"),
            ("RAPID", "FEDRAT/5,MMPM", "it has both inches and millimetres"),
            ("RAPID", &"$\n".repeat(5000), "line 4: it is over 4096 characters"),
            ("RAPID", "GOTO/99999,0,0\nGOTO/-99999,0,0", "line 5: its path is over 5 km"),
            ("TIMES,2", "TIMES,99999", "line 11: its moves and arcs come to over 103000 points"),
            ("TIMES,2", "TIMES,2.5", "line 10: its TIMES"),
        ];
        for (from, to, said) in changes {
            let flaw = read(&ARCS.replace(from, to)).err().unwrap().to_string();
            assert!(flaw.starts_with(said), "{flaw}");
        }
    }

    #[test]
    fn the_tool_axis_is_modal_as_it_is_written() {
        let text = "\u{feff}partno fan 7\ncutter/8,4\ngoto/0,0,0\nmsys/0,0,0,1,0,0,0,0,1\ngoto/\t1e-3,0,0\nfini\n\x1a";
        assert_eq!(read(text).unwrap().points[1].centre, V3::new(0.001, -4.0, 0.0));
    }

    #[test]
    fn fuzz_master_path() {
        let small = ARCS.replace("IPM", "MMPM");
        recontour_fuzz::fuzz(&[small.as_str(), "CUTTER/8,4\nFROM/0,0,9,0,.6,.8\nGOTO/1,2,3\nFINI"], 400, |bytes| {
            let text = crate::text::decode(bytes);
            let mut path = None;
            let used = allocation_counter::measure(|| path = read(&text).ok());
            let most = POINTS[0] + POINTS[1] * text.lines().count();
            assert!(used.bytes_total < 500 * (most + bytes.len()) as u64, "{used:?}");
            let is_sound = |at: &CutterLocation| at.centre.norm() < 1e8 && (at.axis.norm() - 1.0).abs() < 1e-4;
            path.inspect(|path| assert!(path.points.len() <= most && path.points.iter().all(is_sound))).is_some()
        });
    }
}
