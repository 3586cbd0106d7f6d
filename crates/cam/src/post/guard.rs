//! Guards, which stop a program unless the control's tool and datum are those that were verified.
//!
//! Each guard adds up some of the control's variables, and compares the sum with the verified value.

use recontour_formats::number::fixed;
use recontour_machine::{DialectId, Machine, SetupSheet};

/// Heidenhain's ready-made message "Contradictory input".
const KLARTEXT_ERROR: u16 = 1016;
/// The first of the Sinumerik alarms that are left to users.
const SINUMERIK_ALARM: u16 = 65_000;
const LENGTH: &str = "THE TOOL LENGTH";
const RADIUS: &str = "THE TOOL RADIUS";
const DATUM: [&str; 3] = ["X OF THE DATUM", "Y OF THE DATUM", "Z OF THE DATUM"];

/// Writes the guards of one program, as its lines or blocks.
pub struct Guards<'a> {
    machine: &'a Machine,
    dialect: DialectId,
    count: u16,
}

/// One comparison.
struct Guard {
    what: &'static str,
    /// The expression that gives the control's value.
    sum: String,
    wanted_mm: f64,
    /// In Klartext, the system data that must first be read into Q1601 and Q1602.
    reads: Vec<String>,
}

impl Guard {
    fn new(what: &'static str, sum: impl Into<String>, wanted_mm: f64) -> Self {
        Self { what, sum: sum.into(), wanted_mm, reads: Vec::new() }
    }
}

impl<'a> Guards<'a> {
    pub fn new(machine: &'a Machine, dialect: DialectId) -> Self {
        Self { machine, dialect, count: 0 }
    }

    /// Checks the datum that holds the table's centre. It must be active, with no shift and no tool-centre-point
    /// control.
    pub fn datum(&mut self) -> Vec<String> {
        let first_variable = 5221 + 20 * usize::from(self.machine.programs.work_offset - 54);
        let guards = [0, 1, 2].map(|axis| {
            let guard = |sum: String| Guard::new(DATUM[axis], sum, self.machine.kinematics.table_centre_mm[axis]);
            match self.dialect {
                // A row of the preset table may count from the table's centre, so the row itself proves nothing. The
                // REF position less the position in the active system does. Along Z, that includes the tool's length.
                DialectId::Klartext => Guard {
                    reads: [240, 270].map(|id| format!("ID{id} NR1 IDX{}", axis + 1)).into(),
                    ..guard(if axis == 2 { "Q1601 - Q1602 - Q114" } else { "Q1601 - Q1602" }.into())
                },
                DialectId::Sinumerik => {
                    guard(format!("$P_ACTFRAME[{0},TR]+$P_ACTFRAME[{0},FI]", ['X', 'Y', 'Z'][axis]))
                }
                // A Fanuc adds its external offset to every work offset.
                DialectId::Fanuc => guard(format!("#{}+#{}", first_variable + axis, 5201 + axis)),
                _ => guard(format!("#{}", first_variable + axis)),
            }
        });
        self.write(guards)
    }

    /// Checks the tool's length, with its wear. On LinuxCNC, G43 must be on for that tool, which need not be loaded.
    pub fn length(&mut self, sheet: SetupSheet) -> Vec<String> {
        let number = sheet.cutter.number;
        let guard = |sum: String| Guard::new(LENGTH, sum, sheet.listed_length());
        let guard = match self.dialect {
            DialectId::Klartext => Guard { reads: tool_columns(number, [1, 4]), ..guard("Q1601 + Q1602".into()) },
            DialectId::Sinumerik => guard(edge_parameters(sheet, [3, 12])),
            DialectId::Fanuc => guard(format!("#{}+#{}", 11_000 + u32::from(number), 10_000 + u32::from(number))),
            _ => guard(format!("#<_abs_z>-#<_z>-#{}", 5223 + 20 * (self.machine.programs.work_offset - 54))),
        };
        self.write([guard])
    }

    /// Checks the tool's radius, with its wear. LinuxCNC tells it only for the tool in the spindle.
    pub fn radius(&mut self, sheet: SetupSheet) -> Vec<String> {
        let number = sheet.cutter.number;
        let guard = |sum: String| Guard::new(RADIUS, sum, sheet.cutter.radius());
        let guard = match self.dialect {
            DialectId::Klartext => Guard { reads: tool_columns(number, [2, 5]), ..guard("Q1601 + Q1602".into()) },
            DialectId::Sinumerik => guard(edge_parameters(sheet, [6, 15])),
            DialectId::Fanuc => guard(format!("#{}+#{}", 13_000 + u32::from(number), 12_000 + u32::from(number))),
            _ => guard("#5410/2".into()),
        };
        self.write([guard])
    }

    /// Checks that LinuxCNC wraps just those rotary axes that the program takes for modulo.
    pub fn wrapping(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        let axes = self.machine.kinematics.letters().into_iter().zip(self.machine.rotary_travel());
        for (letter, travel) in axes.filter(|_| self.machine.programs.has_guard()) {
            let setting = format!("#<_ini[AXIS_{letter}]WRAPPED_ROTARY>");
            let is_modulo = travel == recontour_machine::RotaryTravel::Modulo;
            let label = self.next_label();
            lines.extend([
                "#<wrapped> = 0".into(),
                format!("o{label} if [EXISTS[{setting}]]"),
                format!("#<wrapped> = {setting}"),
                format!("o{label} endif"),
            ]);
            let message = format!("WRAPPED_ROTARY OF {letter} MUST BE {}", u8::from(is_modulo));
            lines.extend(self.abort_if(&format!("#<wrapped> NE {}", u8::from(is_modulo)), &message));
        }
        lines
    }

    fn write(&mut self, guards: impl IntoIterator<Item = Guard>) -> Vec<String> {
        let programs = &self.machine.programs;
        guards.into_iter().filter(|_| programs.has_guard()).flat_map(|guard| self.lines(guard)).collect()
    }

    fn lines(&mut self, Guard { what, sum, wanted_mm, reads }: Guard) -> Vec<String> {
        let limit = fixed(self.machine.programs.guard_mm, 4);
        let less = format!("{:+}", fixed(-wanted_mm, 4));
        let message = format!("{what} MUST BE {}", fixed(wanted_mm, 4));
        match self.dialect {
            DialectId::Klartext => {
                let label = self.next_label();
                let read = |(q, datum): (u16, String)| format!("FN 18: SYSREAD Q{q} = {datum}");
                let mut blocks: Vec<String> = (1601..).zip(reads).map(read).collect();
                let (sign, digits) = less.split_at(1);
                blocks.extend([
                    format!("Q1600 = ABS ( {sum} {sign} {digits} )"),
                    format!("FN 12: IF +Q1600 LT +{limit} GOTO LBL {label}"),
                    format!("FN 14: ERROR = {KLARTEXT_ERROR} ;{message}"),
                    format!("LBL {label}"),
                ]);
                blocks
            }
            // After each alarm comes the program's end, for a control that would go on.
            DialectId::Sinumerik => vec![
                format!("IF ABS({sum}{less})>{limit}"),
                format!("SETAL({SINUMERIK_ALARM},\"{message}\")"),
                "M2".into(),
                "ENDIF".into(),
            ],
            // A Fanuc shows 26 characters of its message.
            DialectId::Fanuc => vec![format!("IF[ABS[{sum}{less}]GT{limit}]THEN#3000=1({what} IS WRONG)")],
            _ => self.abort_if(&format!("ABS[{sum}{less}] GT {limit}"), &message),
        }
    }

    /// LinuxCNC before 2.9 takes `ABORT` for a plain comment, so the program's end follows it.
    fn abort_if(&mut self, condition: &str, message: &str) -> Vec<String> {
        let label = self.next_label();
        vec![format!("o{label} if [{condition}]"), format!("(ABORT,{message})"), "M2".into(), format!("o{label} endif")]
    }

    fn next_label(&mut self) -> u16 {
        self.count += 1;
        self.count
    }
}

/// Names columns of a Heidenhain control's tool table, for `FN 18`.
fn tool_columns(tool: u16, columns: [u8; 2]) -> Vec<String> {
    columns.map(|column| format!("ID50 NR{column} IDX{tool}")).into()
}

/// The sum of two parameters of the first edge of a Sinumerik's tool.
fn edge_parameters(sheet: SetupSheet, parameters: [u8; 2]) -> String {
    let tool = sheet.cutter.name.as_ref().map_or(sheet.cutter.number.to_string(), |name| format!("GETT(\"{name}\")"));
    parameters.map(|parameter| format!("$TC_DP{parameter}[{tool},1]")).join("+")
}
