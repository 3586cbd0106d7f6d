//! A blade as NUMECA's geomTurbo gives it: sections of a suction and a pressure side, each from edge to edge.
//!
//! Of several blades, the first is read. Hub, shroud and the solver's settings are passed over.

use recontour_geometry::V3;

use super::{Loop, SectionedBlade, check_size};
use crate::error::ParseError;
use crate::heading::millimetres;
use crate::table::number;
use crate::{plausible, text};

const REMEDY: &str = "export the blade again, as SECTIONAL curves";

pub fn read(bytes: &[u8]) -> Result<SectionedBlade, ParseError> {
    let text = text::decode(bytes);
    text::check_lines(&text)?;
    let text = text.to_lowercase();
    let mut sides = [Vec::<Loop>::new(), Vec::new()];
    let mut side = None::<usize>;
    let mut unit_mm = None;
    let mut system = "";
    let mut awaited = None;
    let mut all = 0;
    let mut was_point = false;
    for (line, content) in (1..).zip(text.lines()) {
        let words: Vec<&str> = content.split('#').next().unwrap_or_default().split_whitespace().collect();
        let flaw = |cause: &str| ParseError::new(cause, REMEDY).on_line(line);
        if words.is_empty() {
            continue;
        }
        let follows_point = std::mem::replace(&mut was_point, awaited.is_some());
        match (&words[..], side, awaited) {
            (words, Some(_), Some(0)) => {
                let count = words[0].parse().ok().filter(|&count| count >= 4 && words.len() == 1);
                awaited = Some(count.ok_or_else(|| flaw("a section needs a count of 4 or more points"))?);
            }
            (words, Some(side), Some(left)) => {
                let numbers: Option<Vec<f64>> = words.iter().map(|word| number(word)).collect();
                let Some(&[a, b, c]) = numbers.as_deref() else {
                    return Err(flaw("the section has fewer points than its count"));
                };
                let point = match system {
                    "xyz" => V3::new(a, b, c),
                    "zrth" => V3::new(b * c.cos(), b * c.sin(), a),
                    _ => V3::new(a * b.cos(), a * b.sin(), c),
                };
                let section = sides[side].last_mut().filter(|_| plausible(&point));
                let points = &mut section.ok_or_else(|| flaw("a coordinate is not finite, or absurdly large"))?.points;
                points.push(point);
                all += 1;
                // Each side holds half of a section, so its points count double against the limit.
                let points = 2 * points.len();
                check_size(sides[side].len(), points, all).map_err(|flaw| flaw.on_line(line))?;
                awaited = (left > 1_usize).then(|| left - 1);
            }
            (&[name @ ("suction" | "pressure")], ..) => {
                let next = usize::from(name == "pressure");
                if !sides[next].is_empty() {
                    break;
                }
                side = Some(next);
            }
            (&[name @ ("xyz" | "zrth" | "rthz")], Some(side), _) => {
                (system, awaited) = (name, Some(0));
                sides[side].push(Loop { line, points: Vec::new() });
            }
            (&["units" | "units-factor", value], None, _) => {
                let named = [("millimeter", 1.0), ("centimeter", 10.0), ("meter", 1000.0), ("inch", 25.4)];
                let named = named.into_iter().find(|(name, _)| value.starts_with(name)).map(|(_, mm)| mm);
                // The blade's own `units` factor is relative to the file's unit. Any other factor is relative to a
                // metre.
                let factor = number(value).filter(|factor| (1e-6..=1e3).contains(factor));
                let scaled = factor.map(|factor| factor * unit_mm.filter(|_| words[0] == "units").unwrap_or(1000.0));
                unit_mm = named.or(millimetres(value)).or(scaled).or(unit_mm);
            }
            ([first, ..], Some(_), _)
                if words.len() == 3
                    && number(first).is_some()
                    && (follows_point || sides.iter().any(Vec::is_empty)) =>
            {
                return Err(flaw("this point belongs to no section"));
            }
            _ => {}
        }
    }
    let [suction, pressure] = sides;
    if awaited.is_some() || suction.len() < 2 || suction.len() != pressure.len() {
        let cause = format!(
            "it has {} whole sections of a suction side and {} of a pressure side",
            suction.len(),
            pressure.len().saturating_sub(usize::from(awaited.is_some()))
        );
        return Err(ParseError::new(cause, REMEDY));
    }
    Ok(SectionedBlade { loops: suction.into_iter().zip(pressure).map(joined).collect(), unit_mm })
}

/// Joins the two sides of a section into one loop, which runs out along the first and back along the second. The second
/// side may have been written in either direction.
fn joined((mut out, back): (Loop, Loop)) -> Loop {
    let apart = |a: Option<&V3>, b: Option<&V3>| a.zip(b).map_or(0.0, |(a, b)| (a - b).norm());
    if apart(out.points.last(), back.points.last()) < apart(out.points.last(), back.points.first()) {
        out.points.extend(back.points.iter().rev());
    } else {
        out.points.extend(back.points);
    }
    out
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn file(system: &str, point: impl Fn(f64, f64, f64) -> String) -> String {
        let section = |radius: f64, side: f64| {
            let points = (0..4).map(|i| point(radius, side * 0.01 * f64::from(i * (3 - i)), f64::from(i)) + "\r\n");
            format!("# section\r\n{system}\r\n+4\r\n{}", points.collect::<String>())
        };
        let side =
            |name: &str, side: f64| format!("{name}\r\nSECTIONAL\r\n2\r\n{}{}", section(5.0, side), section(6.0, side));
        format!(
            "GEOMETRY TURBO\r\nZR\r\n+2\r\n0 1\r\n1 1\r\nunits 0.01\r\n{}{}NI_END x\r\n",
            side("suction", 1.0),
            side("pressure", -1.0)
        )
    }

    #[test]
    fn each_coordinate_system_gives_the_same_loops() {
        let files = [
            file("XYZ", |r, turn, z| format!("{}\t{}\t{z}", r * turn.cos(), r * turn.sin())),
            file("ZRTH", |r, turn, z| format!("{z} {r} {turn}")),
            file("RTHZ", |r, turn, z| format!("{r} {turn} {z}")).repeat(2).replace("units 0.01", "UNITS cm"),
        ];
        for text in files {
            let SectionedBlade { loops, unit_mm } = read(text.as_bytes()).unwrap();
            assert_eq!((loops.len(), loops[1].points.len(), unit_mm), (2, 8, Some(10.0)));
            assert!((loops[1].points[5] - V3::new(6.0 * 0.02_f64.cos(), -6.0 * 0.02_f64.sin(), 2.0)).norm() < 1e-12);
        }
    }

    #[test]
    fn a_damaged_file_is_named() {
        let text = file("ZRTH", |r, turn, z| format!("{z} {r} {turn}"));
        let said = |text: &str| read(text.as_bytes()).err().unwrap().to_string();
        assert!(said(&text.replacen("+4", "+5", 1)).starts_with("line 18: the section has fewer points"));
        assert!(said(&text.replacen("+4", "+3", 1)).starts_with("line 12:"));
        assert!(said(&text.replacen("+4\r\n", "", 1)).starts_with("line 12: a section needs a count"));
        assert!(said(&text.replace("NI_END", "4 6 0\r\nNI_END")).contains("belongs to no section"));
        assert!(said(text.split_once("pressure").unwrap().0).contains("0 of a pressure side"));
    }
}
