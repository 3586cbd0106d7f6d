//! Reads the guards with which a program checks the control's tool and datum.
//!
//! A guard compares a sum of the control's variables with a value, and stops the program if they differ. It counts
//! only if the sum is a known one, the value is the verified one, and no way leads past its stop.

use recontour_machine::{DialectId, RotaryTravel};

use super::interpreter::Interpreter;
use super::words::{not_understood, number};

/// A guard's value may differ from the verified one by its own rounding.
const ROUNDING_MM: f64 = 0.0001;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guarded {
    Length,
    Radius,
    /// The datum along X, Y or Z.
    Datum(usize),
}

impl Guarded {
    pub const ALL: [Self; 5] = [Self::Length, Self::Radius, Self::Datum(0), Self::Datum(1), Self::Datum(2)];
}

/// Follows the lines of one guard after another.
#[derive(Default)]
pub struct GuardReader {
    /// The lines that must come next, the last one first. A `*` stands for any message.
    expected: Vec<String>,
    /// What Q1601 and Q1602 have been read from, in Klartext.
    read: [String; 2],
    /// The sum and the value whose distance Q1600 holds.
    distance: Option<String>,
    /// The rotary axis whose setting `#<wrapped>` holds, in LinuxCNC.
    wrapped: Option<char>,
    labels: Vec<String>,
}

impl GuardReader {
    /// Whether a guard has been begun and not ended.
    pub fn is_open(&self) -> bool {
        !self.expected.is_empty()
    }

    /// Takes a line if it belongs to a guard, and tells whether it did. `has_length` says whether the length of the
    /// planned tool is in effect.
    pub fn take(&mut self, control: &mut Interpreter, line: &str, has_length: bool) -> Result<bool, String> {
        const STARTS: [&str; 5] = ["FN", "Q16", "IF", "O", "#"];
        let starts_with = |start: &&str| line.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
        if !self.is_open() && !STARTS.iter().any(starts_with) {
            return Ok(false);
        }
        let code: String = line.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_uppercase()).collect();
        if let Some(expected) = self.expected.pop() {
            let fits = match expected.split_once('*') {
                Some((start, end)) => between(&code, start, end).is_some_and(|text| !text.contains(['(', ')', '"'])),
                None => code == expected,
            };
            return if fits { Ok(true) } else { Err("it leaves a guard incomplete; post the program again".into()) };
        }
        match control.dialect {
            DialectId::Klartext => self.klartext(control, &code),
            DialectId::Sinumerik => {
                let Some((distance, limit)) = code.strip_prefix("IFABS(").and_then(|rest| rest.rsplit_once(")>"))
                else {
                    return Ok(false);
                };
                self.expect(&["SETAL(65000,\"*\")", "M2", "ENDIF"]);
                judge(control, distance, limit, has_length).map(|()| true)
            }
            DialectId::Fanuc => {
                let test = between(&code, "IF[ABS[", ")").and_then(|rest| rest.split_once("]THEN#3000=1("));
                let test = test.filter(|(_, message)| !message.contains(['(', ')']));
                let Some((distance, limit)) = test.and_then(|(test, _)| test.split_once("]GT")) else {
                    return Ok(false);
                };
                judge(control, distance, limit, has_length).map(|()| true)
            }
            _ => self.linuxcnc(control, &code, has_length),
        }
    }

    fn klartext(&mut self, control: &mut Interpreter, code: &str) -> Result<bool, String> {
        if let Some((parameter, datum)) = code.strip_prefix("FN18:SYSREADQ").and_then(|rest| rest.split_once('=')) {
            let slot = ["1601", "1602"].iter().position(|&known| known == parameter);
            self.read[slot.ok_or_else(|| not_understood(code))?] = format!("[{datum}]");
        } else if let Some(sum) = between(code, "Q1600=ABS(", ")") {
            let [first, second] = std::mem::take(&mut self.read);
            self.distance = Some(sum.replacen("Q1601", &first, 1).replacen("Q1602", &second, 1));
        } else if let Some((limit, label)) =
            code.strip_prefix("FN12:IF+Q1600LT").and_then(|it| it.split_once("GOTOLBL"))
        {
            self.claim(label)?;
            self.expect(&["FN14:ERROR=1016", &format!("LBL{label}")]);
            judge(control, &self.distance.take().ok_or_else(|| not_understood(code))?, limit, false)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn linuxcnc(&mut self, control: &mut Interpreter, code: &str, has_length: bool) -> Result<bool, String> {
        if code == "#<WRAPPED>=0" {
            self.wrapped = None;
            return Ok(true);
        }
        let Some((label, test)) = between(code, "O", "]").and_then(|rest| rest.split_once("IF[")) else {
            return Ok(false);
        };
        self.claim(label)?;
        let end = format!("O{label}ENDIF");
        if let Some(letter) = between(test, "EXISTS[#<_INI[AXIS_", "]WRAPPED_ROTARY>]") {
            self.wrapped = letter.parse().ok();
            self.expect(&[&format!("#<WRAPPED>=#<_INI[AXIS_{letter}]WRAPPED_ROTARY>"), &end]);
            return Ok(true);
        }
        self.expect(&["(ABORT,*)", "M2", &end]);
        if let Some(wanted) = test.strip_prefix("#<WRAPPED>NE") {
            let mut axes = control.kinematics.letters().into_iter().zip(control.machine.rotary_travel());
            let travel = axes.find(|&(letter, _)| Some(letter) == self.wrapped).ok_or_else(|| not_understood(code))?.1;
            return match wanted == if travel == RotaryTravel::Modulo { "1" } else { "0" } {
                true => Ok(true),
                false => Err("it is for a rotary axis that counts otherwise than [travel] says; post it again".into()),
            };
        }
        let (distance, limit) =
            test.strip_prefix("ABS[").and_then(|rest| rest.split_once("]GT")).ok_or_else(|| not_understood(code))?;
        judge(control, distance, limit, has_length).map(|()| true)
    }

    fn expect(&mut self, lines: &[&str]) {
        self.expected = lines.iter().rev().map(|&line| line.to_owned()).collect();
    }

    /// Refuses a label that has been used before, since a jump to it could lead anywhere.
    fn claim(&mut self, label: &str) -> Result<(), String> {
        let is_plain = label.parse::<u8>().is_ok_and(|number| number > 0 && number.to_string() == label);
        if !is_plain || self.labels.iter().any(|used| used == label) {
            return Err("its label is not a new number from 1 to 255; post the program again".into());
        }
        self.labels.push(label.into());
        Ok(())
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    text.strip_prefix(start)?.strip_suffix(end)
}

/// Judges the test that `distance`, which is a sum followed by a signed number, is within `limit` of zero.
fn judge(control: &mut Interpreter, distance: &str, limit: &str, has_length: bool) -> Result<(), String> {
    let (sum, offset) = distance.split_at(distance.rfind(['+', '-']).unwrap_or(0));
    let is_meant = |&guarded: &Guarded| sum_for(control, guarded, has_length).is_some_and(|known| known == sum);
    let guarded = Guarded::ALL.into_iter().find(is_meant).ok_or_else(|| not_understood(distance))?;
    let (what, verified_mm) = match (guarded, control.sheet) {
        (Guarded::Datum(axis), _) => ("datum", control.kinematics.table_centre_mm[axis]),
        (Guarded::Length, Some(sheet)) => ("tool length", sheet.listed_length()),
        (Guarded::Radius, Some(sheet)) => ("tool radius", sheet.cutter.radius()),
        (_, None) => return Err(not_understood(distance)),
    };
    let wanted_mm = -number(offset)?;
    if (wanted_mm - verified_mm).abs() > ROUNDING_MM {
        return Err(format!(
            "its guard asks for a {what} of {wanted_mm} mm, and the settings give {verified_mm:.4}; post it again"
        ));
    }
    if number(limit)? <= control.machine.programs.guard_mm + ROUNDING_MM {
        control.guard(guarded);
    }
    Ok(())
}

/// Returns the sum that gives a quantity, without blanks. Returns `None` if no sum gives it in the present state.
fn sum_for(control: &Interpreter, guarded: Guarded, has_length: bool) -> Option<String> {
    // A sensor that is put in by hand has no number, and its program checks no tool.
    let tool = u32::from(control.tool.unwrap_or(0));
    let offset = 5201 + 20 * (usize::from(control.machine.programs.work_offset) - 53);
    let is_plain_datum = control.datum == Some(recontour_geometry::V3::zeros()) && !control.tcp_active;
    let name = control.sheet.and_then(|sheet| sheet.cutter.name.as_ref());
    let edge = name.map_or(format!("[{tool},1]"), |name| format!("[GETT(\"{}\"),1]", name.to_ascii_uppercase()));
    Some(match (control.dialect, guarded) {
        (DialectId::Klartext, Guarded::Length) => format!("[ID50NR1IDX{tool}]+[ID50NR4IDX{tool}]"),
        (DialectId::Klartext, Guarded::Radius) => format!("[ID50NR2IDX{tool}]+[ID50NR5IDX{tool}]"),
        (DialectId::Klartext, Guarded::Datum(axis)) if is_plain_datum => {
            format!("[ID240NR1IDX{0}]-[ID270NR1IDX{0}]{1}", axis + 1, if axis == 2 { "-Q114" } else { "" })
        }
        (DialectId::Sinumerik, Guarded::Length) => format!("$TC_DP3{edge}+$TC_DP12{edge}"),
        (DialectId::Sinumerik, Guarded::Radius) => format!("$TC_DP6{edge}+$TC_DP15{edge}"),
        (DialectId::Sinumerik, Guarded::Datum(axis)) if is_plain_datum => {
            format!("$P_ACTFRAME[{0},TR]+$P_ACTFRAME[{0},FI]", &"XYZ"[axis..=axis])
        }
        // The variables of one kind end at offset 999.
        (DialectId::Fanuc, Guarded::Length) if tool < 1000 => format!("#11{tool:03}+#10{tool:03}"),
        (DialectId::Fanuc, Guarded::Radius) if tool < 1000 => format!("#13{tool:03}+#12{tool:03}"),
        (DialectId::Fanuc, Guarded::Datum(axis)) => format!("#{}+#{}", offset + axis, 5201 + axis),
        (dialect, _) if !dialect.is_linuxcnc() => return None,
        (_, Guarded::Length) if has_length && is_plain_datum => format!("#<_ABS_Z>-#<_Z>-#{}", offset + 2),
        (_, Guarded::Radius) if control.has_tool => "#5410/2".into(),
        (_, Guarded::Datum(axis)) => format!("#{}", offset + axis),
        _ => return None,
    })
}
