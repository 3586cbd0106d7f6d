//! Reads Klartext as the control would run it. A block that is not understood is refused, never skipped.

pub use super::Step;
use crate::geometry::V3;
use crate::geometry::frames::Point;
use crate::geometry::kinematics::{Axes, Rotary};
use crate::machine::MachineFile;
use crate::refusal::Refusal;
use crate::toolpath::Speed;

/// Blocks that start like this move nothing.
const INERT: [&str; 6] =
    ["BLK FORM ", "PLANE RESET STAY", "CYCL DEF 7.0 ", "CYCL DEF 9.", "CYCL DEF 13.0", "CYCL DEF 32."];

struct Control<'a> {
    machine: &'a MachineFile,
    /// Nothing for a tool that is put in by hand.
    tool: Option<u16>,
    /// From the gauge point to the programmed point.
    tool_length: f64,
    /// X, Y, Z, A and C, as far as the program has set them.
    axes: [Option<f64>; 5],
    datum: V3,
    has_preset: bool,
    has_tool: bool,
    feed: f64,
    follows_table: bool,
    spindle_on: bool,
    /// The angle that M19 would turn the spindle to, and the one that it has.
    spindle_deg: [f64; 2],
    ended: bool,
}

/// The steps from the first at which all five axes are known. Until then, Z must stay retracted.
pub fn read(
    text: &str,
    machine: &MachineFile,
    tool: Option<u16>,
    tool_length: f64,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    let mut control = Control {
        machine,
        tool,
        tool_length,
        axes: [None; 5],
        datum: V3::zeros(),
        has_preset: false,
        has_tool: tool.is_none(),
        feed: 0.0,
        follows_table: false,
        spindle_on: false,
        spindle_deg: [0.0; 2],
        ended: false,
    };
    let (mut steps, mut block, mut words) = (Vec::new(), 0, Vec::new());
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        words.extend(line.split(';').next().unwrap_or_default().split_whitespace().filter(|&word| word != "~"));
        if line.trim_end().ends_with('~') {
            continue;
        }
        let numbered = words.first().and_then(|word| word.parse().ok());
        block = numbered.unwrap_or(block + 1);
        let before = control.position();
        let moved = control.run(&words[usize::from(numbered.is_some())..]);
        let speed = moved.map_err(|cause| Refusal::Unverifiable { place: place(block), cause })?;
        if let Some((speed, axes)) = speed.zip(control.position()) {
            let point = |axes: Axes| match control.follows_table {
                true => machine
                    .kinematics
                    .machine_to_table(axes.rotary)
                    .point(Point::new(axes.linear - V3::z() * tool_length))
                    .coordinates(),
                false => axes.linear,
            };
            let way = before.filter(|_| speed == Speed::Feed).map(|before| (point(axes) - point(before)).norm());
            steps.push(Step {
                seconds: way.map(|way| 60.0 * way / control.feed),
                tool_point: tool_length,
                block,
                axes,
                speed,
                follows_table: control.follows_table,
                spindle_on: control.spindle_on,
                spindle_deg: control.spindle_deg[1],
            });
        }
        words.clear();
    }
    if !control.ended {
        return Err(Refusal::Unverifiable { place: place(block), cause: "the program has no END PGM".into() });
    }
    Ok(steps)
}

pub fn number(text: &str) -> Result<f64, String> {
    let value = text.replace(',', ".").parse().ok().filter(|value: &f64| value.abs() < 1e5);
    value.ok_or_else(|| format!("`{text}` is not a number"))
}

impl Control<'_> {
    fn position(&self) -> Option<Axes> {
        let [x, y, z, a, c] = self.axes;
        Some(Axes { linear: V3::new(x?, y?, z?), rotary: Rotary { a: a?, c: c? } })
    }

    /// Runs one block, and gives its speed if it moves.
    fn run(&mut self, words: &[&str]) -> Result<Option<Speed>, String> {
        match *words {
            [] | ["BEGIN", "PGM", _, "MM"] => {}
            ["END", "PGM", _, "MM"] => self.ended = true,
            ["L", ref rest @ ..] => return self.line(rest).map(Some),
            ["TOOL", "CALL", tool, "Z", ref rest @ ..] if rest.iter().all(|word| word.starts_with('S')) => {
                if self.tool.is_none() || tool.parse().ok() != self.tool {
                    return Err(format!("it calls tool {tool}, which is not the one that it was planned for"));
                }
                // The tool changer moves the axes.
                (self.has_tool, self.spindle_on, self.axes) = (true, false, [None; 5]);
            }
            ["CYCL", "DEF", "247", .., row] => {
                if row.strip_prefix("Q339=").map(number) != Some(Ok(self.machine.programs.preset.into())) {
                    return Err(format!("it does not select preset {}", self.machine.programs.preset));
                }
                (self.has_preset, self.datum) = (true, V3::zeros());
            }
            ["CYCL", "DEF", "13.1", "ANGLE", angle] => self.spindle_deg[0] = number(angle)?,
            // Its own moves are judged apart, and it leaves the axes somewhere.
            ["TCH", "PROBE", "417" | "419", ..]
                if self.has_tool && self.has_preset && self.tool == Some(self.machine.programs.probe_tool) =>
            {
                self.axes = [None; 5];
            }
            ["CYCL", "DEF", "7.1" | "7.2" | "7.3", word] => match word.split_at_checked(1) {
                Some((axis @ ("X" | "Y" | "Z"), value)) => self.datum["XYZ".find(axis).unwrap_or(0)] = number(value)?,
                _ => return Err(format!("the datum shift `{word}` is not understood")),
            },
            [first, ..] if first.starts_with('M') => words.iter().try_for_each(|word| self.switch(word))?,
            _ if INERT.iter().any(|start| words.join(" ").starts_with(start)) => {}
            _ => return Err(format!("`{}` is not understood", words.join(" "))),
        }
        Ok(None)
    }

    fn switch(&mut self, word: &str) -> Result<(), String> {
        match word {
            "M3" => self.spindle_on = true,
            "M5" => self.spindle_on = false,
            "M19" if self.axes[2].is_some_and(|z| z >= self.machine.travel.retract_z_mm) => {
                (self.spindle_on, self.spindle_deg[1]) = (false, self.spindle_deg[0]);
            }
            "M128" => self.follows_table = true,
            "M129" => self.follows_table = false,
            "M8" | "M9" | "M127" => {}
            _ => return Err(format!("`{word}` is not understood")),
        }
        Ok(())
    }

    fn line(&mut self, words: &[&str]) -> Result<Speed, String> {
        let (mut given, mut speed, mut in_machine) = ([None; 5], Speed::Feed, false);
        for &word in words {
            let (letter, value) = word.split_at_checked(1).unwrap_or_default();
            match (word, ["X", "Y", "Z", "A", "C"].iter().position(|&axis| axis == letter)) {
                ("R0", _) => {}
                ("FMAX", _) => speed = Speed::Rapid,
                ("M91", _) => in_machine = true,
                (_, Some(axis)) => given[axis] = Some(number(value)?),
                _ if letter == "F" => self.feed = number(value)?,
                _ => self.switch(word)?,
            }
        }
        let signs = self.machine.kinematics.signed(Rotary { a: 1.0, c: 1.0 });
        (given[3], given[4]) = (given[3].map(|a| a * signs.a), given[4].map(|c| c * signs.c));
        if speed == Speed::Feed && self.feed <= 0.0 {
            return Err("no feed has been given".into());
        }
        let before = self.position();
        if self.follows_table {
            let before = before.filter(|_| self.has_tool && self.has_preset && !in_machine);
            let to =
                self.follow(before.ok_or("under M128 it needs a tool, the preset, a known start and no M91")?, given);
            self.axes = [to.linear.x, to.linear.y, to.linear.z, to.rotary.a, to.rotary.c].map(Some);
        } else if in_machine || given[..3] == [None; 3] {
            let retracted = |z: Option<f64>| z.is_some_and(|z| z >= self.machine.travel.retract_z_mm);
            let only_z = given.iter().flatten().count() == 1 && given[2].is_some();
            let stays_up = retracted(given[2].or(self.axes[2])) && (only_z || retracted(self.axes[2]));
            if !(stays_up || (before.is_some() && self.has_tool)) {
                return Err(
                    "it moves from an unknown position, or with an unknown tool, without being retracted".into()
                );
            }
            self.axes = std::array::from_fn(|axis| given[axis].or(self.axes[axis]));
        } else {
            return Err("it moves with neither M128 nor M91".into());
        }
        Ok(speed)
    }

    /// The machine position for a tool point that is given in the table's frame, from the datum.
    fn follow(&self, before: Axes, given: [Option<f64>; 5]) -> Axes {
        let (kinematics, length) = (&self.machine.kinematics, V3::z() * self.tool_length);
        let held = kinematics.machine_to_table(before.rotary).point(Point::new(before.linear - length)).coordinates();
        let point = V3::from_fn(|axis, _| given[axis].map_or(held[axis], |value| value + self.datum[axis]));
        let rotary = Rotary { a: given[3].unwrap_or(before.rotary.a), c: given[4].unwrap_or(before.rotary.c) };
        Axes {
            linear: kinematics.machine_to_table(rotary).inverse().point(Point::new(point)).coordinates() + length,
            rotary,
        }
    }
}
