//! Reads straight moves from a cutter-location file, and chooses A and C for them.

use super::Step;
use super::klartext::number;
use crate::geometry::V3;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::{Axes, Rotary, wrapped};
use crate::machine::Setup;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

const INERT: [&str; 7] = ["", "TOOL PATH", "MSYS", "PAINT", "LOAD", "COOLNT", "END-OF-PATH"];

pub fn read(setup: &Setup, text: &str, place: &impl Fn(usize) -> String) -> Result<Vec<Step>, Refusal> {
    let [one, other] = [1.0, -1.0].map(|sign| follow(setup, text, sign, place));
    let cost = |steps: &Vec<Step>| {
        let outside = steps.iter().filter(|step| setup.machine.travel.check(step.axes, String::new).is_err()).count();
        (outside, steps.array_windows().map(|[a, b]| a.axes.rotary.distance(b.axes.rotary)).sum::<f64>() as u64)
    };
    Ok(std::cmp::min_by_key(one?, other?, cost))
}

/// The steps when A starts with this `sign`.
fn follow(setup: &Setup, text: &str, sign: f64, place: &impl Fn(usize) -> String) -> Result<Vec<Step>, Refusal> {
    let (diameter, tool_point) = (setup.part.file.tool.diameter_mm, setup.tool_length());
    let (mut steps, mut last, mut speed) = (Vec::<Step>::new(), None::<(V3, V3)>, Speed::Feed);
    let (mut feed, mut spindle_on) = (setup.part.file.cutting.feed_mm_min, true);
    for (block, line) in (1..).zip(text.lines()) {
        let refuse = |cause: &str| Refusal::Unverifiable { place: place(block), cause: cause.into() };
        let record = line.split("$$").next().unwrap_or_default().trim();
        let (word, values) = record.split_once('/').unwrap_or((record, ""));
        let numbers = |skip: usize| {
            let each = values.split(',').skip(skip).map(|value| number(value.trim()));
            each.collect::<Result<Vec<f64>, _>>().unwrap_or_default()
        };
        match (word, &numbers(usize::from(word != "GOTO"))[..]) {
            ("RAPID", _) => speed = Speed::Rapid,
            ("SPINDL", _) => spindle_on = values != "OFF",
            ("FEDRAT", &[given]) if given > 0.0 && values.starts_with("MMPM") => feed = given,
            ("TLDATA", &[across, corner, ..])
                if (across - diameter).abs().max((2.0 * corner - diameter).abs()) < 1e-3 => {}
            ("TLDATA", _) => return Err(refuse("the tool is not the part file's ball-end mill")),
            ("GOTO", numbers) => {
                let (tip, axis) = match *numbers {
                    [x, y, z] => (V3::new(x, y, z), last.map(|(_, axis)| axis)),
                    [x, y, z, i, j, k] => (V3::new(x, y, z), V3::new(i, j, k).try_normalize(0.5)),
                    _ => return Err(refuse("it does not hold three or six numbers")),
                };
                let axis = axis.ok_or_else(|| refuse("it has no tool axis"))?;
                let (on_table, before) =
                    (setup.placement.transform().direction(axis), steps.last().map(|step| step.axes.rotary));
                let (tilt, held) = (on_table.xy().norm().atan2(on_table.z).to_degrees(), before.unwrap_or_default());
                let turn = |sign: f64| (sign * on_table.x).atan2(-sign * on_table.y).to_degrees() - held.c;
                let solution = |sign| Rotary {
                    a: sign * tilt,
                    c: held.c + if tilt < 1e-4 { 0.0 } else { wrapped(turn(sign), 360.0) },
                };
                let rotary = match (solution(sign), solution(-sign)) {
                    (one, other) if before.is_some() && held.distance(other) < held.distance(one) => other,
                    (one, _) => one,
                };
                let linear = setup.machine_to_workpiece(rotary).inverse().point(Point::new(tip)).coordinates();
                let axes = Axes { linear: linear + V3::z() * tool_point, rotary };
                let seconds = last.filter(|_| speed == Speed::Feed).map(|(from, _)| 60.0 * (tip - from).norm() / feed);
                steps.push(Step {
                    block,
                    axes,
                    speed,
                    follows_table: true,
                    spindle_on,
                    spindle_deg: 0.0,
                    seconds,
                    tool_point,
                });
                (last, speed) = (Some((tip, axis)), Speed::Feed);
            }
            _ if INERT.contains(&word) => {}
            _ => return Err(refuse(&format!("`{record}` is not understood"))),
        }
    }
    Ok(steps)
}
