//! Reads Heidenhain Klartext.

pub use super::Step;
use super::control::{Control, Feed, Motion};
use super::heading::check_ball;
use super::words::not_understood;
pub use super::words::number;
use crate::geometry::V3;
use crate::machine::MachineFile;
use crate::post::Dialect;
use crate::refusal::Refusal;

/// The words of a move that hold numbers. An `L` block takes the first five, an `LN` block all but A and C.
const ADDRESSES: [&str; 11] = ["X", "Y", "Z", "A", "C", "TX", "TY", "TZ", "NX", "NY", "NZ"];

struct Reader<'r, 'a> {
    control: &'r mut Control<'a>,
    /// The angle that M19 would turn the spindle to.
    orientation_deg: f64,
    has_stopped: bool,
    has_ended: bool,
}

/// A scan or datum program's steps, from the first at which all five axes are known.
pub fn read(
    text: &str,
    machine: &MachineFile,
    tool: Option<u16>,
    tool_point: f64,
    place: &impl Fn(usize) -> String,
) -> Result<Vec<Step>, Refusal> {
    Ok(Control::new(Dialect::Klartext, machine, tool, tool_point).run(run, text, place)?.steps)
}

pub(super) fn run(control: &mut Control, text: &str) -> Result<(), String> {
    let mut reader = Reader { control, orientation_deg: 0.0, has_stopped: false, has_ended: false };
    let mut block = String::new();
    for (line_number, line) in (1..).zip(text.lines()) {
        let (line, goes_on) = line.trim().strip_suffix('~').map_or((line.trim(), false), |line| (line, true));
        let (mut code, comment) = line.split_once(';').unwrap_or((line, ""));
        if block.is_empty() && !line.is_empty() {
            let after_number = code.trim_start_matches(|c: char| c.is_ascii_digit());
            reader.control.block = code[..code.len() - after_number.len()].parse().unwrap_or(line_number);
            code = after_number;
        }
        reader.control.comment(comment)?;
        block.extend([code, " "]);
        if !goes_on {
            let whole = std::mem::take(&mut block).to_ascii_uppercase().replace("F MAX", "FMAX");
            reader.block(&whole.split_whitespace().collect::<Vec<_>>())?;
        }
    }
    if reader.has_ended && block.is_empty() { Ok(()) } else { Err("the program has no END PGM".into()) }
}

fn is_zero(word: &str, addresses: &[&str]) -> bool {
    addresses.iter().any(|address| word.strip_prefix(address).map(number) == Some(Ok(0.0)))
}

impl Reader<'_, '_> {
    fn block(&mut self, words: &[&str]) -> Result<(), String> {
        let control = &mut *self.control;
        match *words {
            [] | ["*", ..] => {}
            ["END", "PGM", .., "MM"] => self.has_ended = true,
            _ if self.has_ended || self.has_stopped => return Err("it comes after the program's end".into()),
            ["BEGIN", "PGM", .., "MM"] | ["BLK", "FORM", ..] | ["PLANE", "RESET", "STAY"] => {}
            ["L", ref rest @ ..] => self.line(rest, |slot| slot < 5)?,
            ["LN", ref rest @ ..] => self.line(rest, |slot| slot != 3 && slot != 4)?,
            ["STOP", ref rest @ ..] => self.line(&[rest, &["M0"]].concat(), |_| false)?,
            [first, ..] if first.starts_with('M') => self.line(words, |_| false)?,
            ["TOOL", "DEF", _] => {}
            ["TOOL", "DEF", _, length, radius] if length.starts_with('L') && radius.starts_with('R') => {
                let (radius, setup) = (number(&radius[1..])?, control.assume("TOOL DEF gives the tool's true length")?);
                check_ball(setup, 2.0 * radius, radius)?;
            }
            ["TOOL", "CALL", tool, "Z", ref rest @ ..] => {
                for word in rest.iter().filter(|word| !word.starts_with('S') && !is_zero(word, &["DL", "DR", "DR2"])) {
                    let feed = word.strip_prefix('F').ok_or_else(|| not_understood(word))?;
                    control.feed = Some(Feed::PerMinute(number(feed)?));
                }
                control.change_tool(tool)?;
            }
            ["FUNCTION", "RESET", "TCPM"] => control.follows_table = false,
            [
                "FUNCTION",
                "TCPM",
                "F",
                "TCP" | "CONT",
                "AXIS",
                "POS",
                "PATHCTRL",
                path @ ("AXIS" | "VECTOR"),
                ref rest @ ..,
            ] if matches!(rest, [] | ["REFPNT", "TIP-TIP"]) => {
                (control.follows_table, control.great_circle) = (true, path == "VECTOR");
            }
            ["CYCL", "DEF", ref cycle @ ..] => self.cycle(cycle)?,
            // Its own moves are judged apart.
            ["TCH", "PROBE", "417" | "419", ..]
                if control.setup.is_none()
                    && control.has_tool
                    && control.datum.is_some()
                    && control.tool == Some(control.machine.programs.probe_tool) =>
            {
                control.lose_position();
            }
            _ => return Err(not_understood(&words.join(" "))),
        }
        Ok(())
    }

    /// Cycles go by their numbers, since their titles follow the control's language.
    fn cycle(&mut self, words: &[&str]) -> Result<(), String> {
        let (preset, control) = (self.control.machine.programs.preset, &mut *self.control);
        match *words {
            ["7.0" | "9.0" | "9.1" | "13.0" | "32.0" | "32.2", ..] | ["32.1"] => {}
            ["32.1", tolerance] => control.round_corners(number(tolerance.trim_start_matches('T'))?)?,
            ["13.1", _, angle] => self.orientation_deg = number(angle)?,
            ["247", .., row] if row.strip_prefix("Q339=").map(number) == Some(Ok(preset.into())) => {
                control.datum = Some(V3::zeros());
            }
            ["247", ..] => return Err(format!("it does not select preset {preset}, which holds the table's centre")),
            ["7.1" | "7.2" | "7.3", word] if word.starts_with(['X', 'Y', 'Z']) => match &mut control.datum {
                Some(datum) => datum["XYZ".find(&word[..1]).unwrap_or(0)] = number(&word[1..])?,
                None if number(&word[1..])? == 0.0 => {}
                None => return Err(format!("it shifts an unknown datum; select preset {preset} first")),
            },
            _ => return Err(not_understood(&format!("CYCL DEF {}", words.join(" ")))),
        }
        Ok(())
    }

    /// A move, M words, or both. It `takes` some of the addresses.
    fn line(&mut self, words: &[&str], takes: fn(usize) -> bool) -> Result<(), String> {
        let control = &mut *self.control;
        let (mut given, mut motion) = ([None; ADDRESSES.len()], Motion::default());
        let (mut words, mut at_end) = (words.iter().copied().peekable(), Vec::new());
        while let Some(word) = words.next() {
            let (address, value) = word.split_at(word.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(word.len()));
            let slot = ADDRESSES.iter().position(|&known| known == address).filter(|&slot| takes(slot));
            match (address, value.trim_start_matches('0'), slot) {
                (_, _, Some(slot)) if given[slot].is_none() => given[slot] = Some(number(value)?),
                ("R", "", _) | ("M", "7" | "8" | "9", _) => {}
                ("FMAX", "", _) => motion.is_rapid = true,
                ("F", ..) => control.feed = Some(Feed::PerMinute(number(value)?)),
                ("M", "3" | "13", _) => control.spindle_on = true,
                ("M", "91", _) => motion.in_machine = true,
                ("M", code @ ("126" | "127"), _) => control.shortest = code == "126",
                ("M", "128", _) => {
                    (control.follows_table, control.great_circle) = (true, false);
                    // This feed limits the compensating moves, and is not the path's.
                    words.next_if(|next| next.strip_prefix('F').is_some_and(|feed| number(feed).is_ok()));
                }
                ("M", "140", _) if words.next() == Some("MB") && words.next() == Some("MAX") => at_end.push("140"),
                ("M", code @ ("" | "1" | "2" | "5" | "19" | "30" | "129"), _) => at_end.push(code),
                _ => return Err(not_understood(word)),
            }
        }
        let [x, y, z, a, c, ref vectors @ ..] = given;
        // With no tool vector, the tool stands along the surface's normal.
        for vector in vectors.chunks(3).rev().filter(|vector| vector != &[None; 3]) {
            let whole = vector.iter().copied().collect::<Option<Vec<f64>>>().map(V3::from_vec);
            let unit = whole.filter(|vector| (vector.norm() - 1.0).abs() < 0.01);
            motion.tool_axis = Some(unit.ok_or("its vector needs three components and a length of 1")?.normalize());
        }
        if x.or(y).or(z).is_some() && !motion.in_machine && !control.follows_table {
            return Err("it moves with neither M128 nor M91".into());
        }
        control.go(Motion { axes: [x, y, z, a, c], ..motion })?;
        for code in at_end {
            match code {
                "19" => control.orient_spindle(self.orientation_deg)?,
                "129" => control.follows_table = false,
                "140" => control.retract(),
                _ => (control.spindle_on, self.has_stopped) = (false, self.has_stopped || ["2", "30"].contains(&code)),
            }
        }
        Ok(())
    }
}
