//! Cutter-location files in the NX style: their records, and a shop's master path.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Rotation3, Unit};

use super::Flaw;
use crate::geometry::V3;

/// Records that do not bear on the path.
pub const INERT: [&str; 10] =
    ["", "TOOL PATH", "PARTNO", "PPRINT", "PAINT", "LOAD", "SELECT", "COOLNT", "END-OF-PATH", "FINI"];
/// How far the chords of an arc stray from it, and how far its ends may miss it.
const SAG: f64 = 0.0005;
const MISS: f64 = 0.02;
const MAX_POINTS: usize = 4_000_000;

/// A record with its continuation lines joined.
#[derive(Default)]
pub struct Record<'a> {
    /// Its first.
    pub line: usize,
    pub text: String,
    pub comments: Vec<&'a str>,
}

pub fn records(text: &str) -> impl Iterator<Item = Record<'_>> {
    let mut lines = (1..).zip(text.lines()).peekable();
    std::iter::from_fn(move || {
        let mut record = Record { line: lines.peek()?.0, ..Record::default() };
        for (_, line) in lines.by_ref() {
            let (code, comment) = line.split_once("$$").unwrap_or((line, ""));
            record.comments.push(comment);
            record.text.push_str(code.split('$').next().unwrap_or(code));
            if !code.contains('$') {
                break;
            }
        }
        Some(record)
    })
}

/// The origin and the axes of a machining system, from the nine numbers of `MSYS`.
pub fn system(all: &[f64]) -> Result<(V3, Matrix3<f64>), &'static str> {
    let [origin, x, y] = [0, 3, 6].map(|at| V3::from_row_slice(&all[at..at + 3]));
    let axes = Matrix3::from_columns(&[x, y, x.cross(&y)]);
    if axes.is_orthogonal(1e-5) { Ok((origin, axes)) } else { Err("its axes are not unit vectors at right angles") }
}

/// A path in the model's frame, in millimetres.
pub struct Path {
    pub points: Vec<Location>,
}

#[derive(Clone, Copy)]
pub struct Location {
    /// Of the ball.
    pub centre: V3,
    pub radius: f64,
    pub axis: V3,
    /// The move to it.
    pub is_rapid: bool,
}

struct Reader {
    /// Millimetres in the file's unit.
    unit: f64,
    system: (V3, Matrix3<f64>),
    radius: Option<f64>,
    /// In the machining system and the file's unit.
    at: Option<(V3, V3)>,
    is_rapid: bool,
    /// The next move's centre, axis and further whole turns.
    arc: Option<(V3, V3, f64)>,
    points: Vec<Location>,
}

pub fn read(text: &str) -> Result<Path, Flaw> {
    let capitals = text.to_ascii_uppercase();
    // The unit is seldom stated, and then often after the first lengths.
    let says = |words: &[&str]| {
        let tells = |record: &Record| ["UNIT", "FEDRAT"].iter().any(|word| record.text.trim().starts_with(word));
        records(&capitals).filter(tells).any(|it| it.text.split(['/', ',']).any(|word| words.contains(&word.trim())))
    };
    let is_stated =
        |word: &str| records(&capitals).any(|it| it.text.trim().starts_with("UNIT") && it.text.contains(word));
    let unit = match (says(&["IPM", "IPR", "INCH", "INCHES"]), says(&["MMPM", "MMPR", "MM"])) {
        (true, true) if is_stated("INCH") == is_stated("MM") => {
            return Err(Flaw::new("it has both inches and millimetres", "export it in one unit"));
        }
        (true, _) if !is_stated("MM") => 25.4,
        _ => 1.0,
    };
    let system = (V3::zeros(), Matrix3::identity());
    let mut reader = Reader { unit, system, radius: None, at: None, is_rapid: false, arc: None, points: Vec::new() };
    for Record { line, text, .. } in records(&capitals) {
        let remedy = "export the finishing operation as CLSF, for a ball-end mill and with no cycles or compensation";
        reader.record(text.trim()).map_err(|cause| Flaw::new(cause, remedy).on_line(line))?;
    }
    if reader.points.len() < 2 {
        return Err(Flaw::new("it has no path", "give a cutter-location file with GOTO records"));
    }
    Ok(Path { points: reader.points })
}

impl Reader {
    fn record(&mut self, record: &str) -> Result<(), String> {
        let (word, values) = record.split_once('/').unwrap_or((record, ""));
        let (mut names, mut numbers) = (Vec::new(), Vec::new());
        for value in values.split(',').map(str::trim).filter(|value| !value.is_empty()) {
            let number = value.parse().ok().filter(|number: &f64| number.abs() < 1e6);
            number.map_or_else(|| names.push(value), |number| numbers.push(number));
        }
        match (word.trim(), &names[..], &numbers[..]) {
            ("RAPID", [], []) => self.is_rapid = true,
            ("TLDATA", ["MILL"], &[diameter, corner, ..]) | ("CUTTER", [], &[diameter, corner, ..]) => {
                if corner <= 0.0 || (diameter - 2.0 * corner).abs() * self.unit > 0.01 {
                    return Err("its tool is no ball-end mill".into());
                }
                self.radius = Some(corner);
            }
            ("MSYS", [], all) if all.len() == 9 => (self.system, self.at) = (system(all)?, None),
            ("CIRCLE", [] | ["TIMES"], &[x, y, z, i, j, k, _, ref rest @ ..]) => {
                let turns = rest.last().filter(|_| !names.is_empty()).map_or(0.0, |times| (times - 1.0).max(0.0));
                self.arc =
                    Some((V3::new(x, y, z), V3::new(i, j, k).try_normalize(0.5).ok_or("it has no axis")?, turns));
            }
            (word @ ("GOTO" | "FROM" | "GOHOME"), [], &[x, y, z, ref axis @ ..]) if matches!(axis.len(), 0 | 3) => {
                let last = self.points.last().map_or(V3::z(), |last| self.system.1.transpose() * last.axis);
                let axis = if axis.is_empty() { Some(last) } else { V3::from_row_slice(axis).try_normalize(0.5) };
                self.is_rapid |= word != "GOTO" || self.at.is_none();
                self.go(V3::new(x, y, z), axis.ok_or("it has no tool axis")?)?;
            }
            ("UNIT" | "UNITS" | "FEDRAT" | "SPINDL", ..) | ("CUTCOM", ["OFF"], []) => {}
            (word, ..) if INERT.contains(&word) => {}
            _ => return Err(format!("`{}` is not understood", record.chars().take(60).collect::<String>())),
        }
        Ok(())
    }

    fn go(&mut self, tip: V3, axis: V3) -> Result<(), String> {
        let (radius, is_rapid) =
            (self.radius.ok_or("no TLDATA has given the tool")?, std::mem::take(&mut self.is_rapid));
        let mut way = Vec::new();
        if let Some((centre, about, turns)) = self.arc.take() {
            let (start, start_axis) = self.at.ok_or("an arc has no start")?;
            let [from, to] = [start, tip].map(|end| (end - centre) - about * (end - centre).dot(&about));
            if (from.norm() - to.norm()).abs() * self.unit > MISS {
                return Err("it does not lie on the circle before it".into());
            }
            // NX turns clockwise about the axis that it gives. An arc that ends where it starts is a whole circle.
            let angle = TAU * turns + TAU - (from.cross(&to).dot(&about).atan2(from.dot(&to)) + 1e-7).rem_euclid(TAU);
            let pieces = (angle / (8.0 * SAG / (from.norm() * self.unit)).sqrt()).ceil().clamp(1.0, MAX_POINTS as f64);
            way.extend((1..pieces as u32).map(|piece| f64::from(piece) / pieces).map(|share| {
                let turned = Rotation3::from_axis_angle(&Unit::new_unchecked(about), -angle * share) * from;
                (start - from + turned + about * (tip - start).dot(&about) * share, start_axis.lerp(&axis, share))
            }));
        }
        let ((origin, turn), unit) = (self.system, self.unit);
        self.points.extend(way.into_iter().chain([(tip, axis)]).map(|(tip, axis)| {
            let axis = turn * axis.try_normalize(1e-6).unwrap_or(V3::z());
            Location { centre: (origin + turn * tip + axis * radius) * unit, radius: radius * unit, axis, is_rapid }
        }));
        self.at = Some((tip, axis));
        if self.points.len() > MAX_POINTS { Err(format!("it has more than {MAX_POINTS} points")) } else { Ok(()) }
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
}
