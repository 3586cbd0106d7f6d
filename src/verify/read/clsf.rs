//! Reads straight moves from a cutter-location file. A record that is not understood is refused.

use crate::geometry::V3;
use crate::refusal::Refusal;
use crate::toolpath::Speed;
use crate::verify::{Pose, Segment};

const INERT: [&str; 9] = ["", "TOOL PATH", "MSYS", "PAINT", "LOAD", "SPINDL", "COOLNT", "FEDRAT", "END-OF-PATH"];

pub fn read(text: &str, diameter: f64, place: &impl Fn(usize) -> String) -> Result<Vec<Segment>, Refusal> {
    let (mut segments, mut last, mut speed) = (Vec::new(), None::<Pose>, Speed::Feed);
    for (number, line) in (1..).zip(text.lines()) {
        let refuse = |cause: &str| Refusal::Unverifiable { place: place(number), cause: cause.into() };
        let record = line.split("$$").next().unwrap_or_default().trim();
        let (word, values) = record.split_once('/').unwrap_or((record, ""));
        let numbers = |skip: usize| {
            let parse = |value: &str| value.trim().parse().ok().filter(|value: &f64| value.abs() < 1e5);
            values.split(',').skip(skip).map(parse).collect::<Option<Vec<f64>>>().unwrap_or_default()
        };
        match word {
            "RAPID" => speed = Speed::Rapid,
            "TLDATA" => match numbers(1)[..] {
                [across, corner, ..] if (across - diameter).abs() < 1e-3 && (2.0 * corner - diameter).abs() < 1e-3 => {}
                _ => return Err(refuse("the tool is not the part file's ball-end mill")),
            },
            "GOTO" => {
                let (tip, axis) = match numbers(0)[..] {
                    [x, y, z] => (V3::new(x, y, z), last.map(|pose| pose.axis)),
                    [x, y, z, i, j, k] => (V3::new(x, y, z), V3::new(i, j, k).try_normalize(0.5)),
                    _ => return Err(refuse("it does not hold three or six numbers")),
                };
                let to = Pose { tip, axis: axis.ok_or_else(|| refuse("it has no tool axis"))? };
                segments.extend(last.map(|from| Segment { number, from, to, speed }));
                (last, speed) = (Some(to), Speed::Feed);
            }
            _ if INERT.contains(&word) => {}
            _ => return Err(refuse(&format!("`{word}` is not understood"))),
        }
    }
    Ok(segments)
}
