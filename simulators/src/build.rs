//! How a simulated mill is built and set up, where that differs from the plain A/C table.

use std::ops::Deref;
use std::path::PathBuf;

use crate::errors::{ErrorSizes, TrueErrors};
use crate::lsv2::Quirks;
use crate::sensor::SensorConfig;
use crate::{Config, Error, MachineConfig};

/// A mill's rotary axes, and the habits and faults of its control. Start from [`Build::trunnion`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Build {
    /// The rotary axis that is nearer to the tool.
    pub tilt: RotaryAxis,
    /// The rotary axis that is nearer to the work.
    pub turn: RotaryAxis,
    /// The preset row that holds the table's centre.
    pub table_preset: u32,
    /// How far that row is wrong, in millimetres.
    pub preset_error: [f64; 3],
    /// How far the cutter's length in the tool table is from its true length to the tip, in millimetres.
    pub length_error: f64,
    /// How far the cutter's radius in the tool table is wrong, in millimetres.
    pub radius_error: f64,
    /// Whether the control reports a `STOP` as "interrupted".
    pub stop_reads_interrupted: bool,
    /// Whether the control writes the paths of its programs with `/`.
    pub forward_slashes: bool,
    /// Whether the control reads called programs when their caller starts, and so misses a later delivery.
    pub reads_calls_early: bool,
    /// The errors of mill and sensor, of which neither the control nor any calibration knows.
    pub errors: ErrorSizes,
    /// The seed that draws those errors, so that cells with different blades can share them. By default it is the cell's.
    pub errors_seed: Option<u64>,
    /// The path of a program on the control that blows a cut blade clean.
    pub cleaning_macro: Option<String>,
    /// The path of a program on the control that takes the time of measuring a tool, and changes nothing.
    pub measuring_macro: Option<String>,
    /// The corners of the cutter's outline above its ball, with the holder, each as its height above the tip and its
    /// radius. It must stay out of a workpiece's [neighbours](crate::Workpiece::among).
    pub tool_outline: Vec<[f64; 2]>,
    /// Two corners of the sensor's body in its own frame, which must stay out of them too.
    pub sensor_body: Option<[[f64; 3]; 2]>,
    /// The language of the control's programs.
    pub language: Language,
    /// The folder from which the control reads its programs, in place of its own disk.
    pub program_folder: Option<PathBuf>,
    /// The G code of the work offset that holds the table's centre, on a Sinumerik or a Fanuc.
    pub work_offset: u32,
    /// The byte of a Sinumerik's `$A_DBW` at which the PLC's order lies. The report follows it.
    pub link_byte: u16,
}

/// The language that a control reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Language {
    Klartext,
    Sinumerik,
    Fanuc,
}

/// A rotary axis as it lies while both are at zero.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RotaryAxis {
    /// `A`, `B` or `C`.
    pub letter: char,
    /// Whether the axis swivels the spindle. If not, it carries the work.
    pub carries_tool: bool,
    /// The vector about which a positive angle of ISO 841 turns the tool, as seen from the work.
    pub direction: [f64; 3],
    /// A point of the axis: in machine coordinates, or from the gauge point if it carries the tool.
    pub point: [f64; 3],
    /// Whether the control counts the axis against ISO 841.
    pub reversed: bool,
    /// The lowest and the highest angle, with the control's sign. It is `None` for an axis with no limit.
    pub travel: Option<[f64; 2]>,
    /// Whether the control reduces the angle to 0° to 360°. It then takes the shorter way only under M126.
    pub modulo: bool,
}

impl Build {
    /// The A/C table that `machine` describes, under a control with no fault.
    pub fn trunnion(machine: &MachineConfig) -> Self {
        let tilt = RotaryAxis {
            letter: 'A',
            carries_tool: false,
            direction: [1.0, 0.0, 0.0],
            point: machine.a_pivot,
            reversed: false,
            travel: Some(machine.travel[3]),
            modulo: false,
        };
        let point = machine.table_centre;
        Self {
            tilt,
            turn: RotaryAxis {
                letter: 'C',
                direction: [0.0, 0.0, 1.0],
                point,
                travel: None,
                modulo: machine.wrap_c,
                ..tilt
            },
            table_preset: 1,
            preset_error: [0.0; 3],
            length_error: 0.0,
            radius_error: 0.0,
            stop_reads_interrupted: false,
            forward_slashes: false,
            reads_calls_early: false,
            errors: ErrorSizes::IDEAL,
            errors_seed: None,
            cleaning_macro: None,
            measuring_macro: None,
            tool_outline: Vec::new(),
            sensor_body: None,
            language: Language::Klartext,
            program_folder: None,
            work_offset: 57,
            link_byte: 0,
        }
    }

    /// Returns the text of the shop's macro at this path.
    pub(crate) fn macro_at(&self, path: &str) -> Option<&'static str> {
        let macros = [
            (&self.cleaning_macro, "BEGIN PGM CLEAN MM\nM25\nCYCL DEF 9.1 DWELL 0.5\nEND PGM CLEAN MM"),
            (&self.measuring_macro, "BEGIN PGM MEASURE MM\nCYCL DEF 9.1 DWELL 0.5\nEND PGM MEASURE MM"),
        ];
        let is_here = |given: &Option<String>| given.as_ref().is_some_and(|given| given.eq_ignore_ascii_case(path));
        macros.into_iter().find(|(given, _)| is_here(given)).map(|(_, text)| text)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.errors.check()?;
        let axes = [self.tilt, self.turn];
        let errors = self.preset_error.into_iter().chain([self.length_error, self.radius_error]);
        let mut numbers = axes.iter().flat_map(|axis| [axis.point, axis.direction]).flatten().chain(errors);
        Error::first_broken([
            (
                axes.iter().all(|axis| "ABC".contains(axis.letter)) && self.tilt.letter != self.turn.letter,
                "the rotary axes need two of the letters A, B and C",
            ),
            (numbers.all(|number| number.abs() <= 1e4), "positions must lie within 10 m"),
            (axes.iter().all(|axis| axis.direction != [0.0; 3]), "a rotary axis needs a direction"),
            (self.tilt.carries_tool || !self.turn.carries_tool, "the turn must be the axis nearer to the work"),
        ])
    }
}

impl RotaryAxis {
    /// Converts an angle between the control's sign and that of ISO 841, either way.
    pub(crate) fn signed(&self, degrees: f64) -> f64 {
        if self.reversed { -degrees } else { degrees }
    }

    /// What the control shows for an angle of ISO 841.
    pub(crate) fn shown(&self, degrees: f64) -> f64 {
        if self.modulo { self.signed(degrees).rem_euclid(360.0) } else { self.signed(degrees) }
    }
}

/// A mill's figures together with its build, which overrides them for the rotary axes.
#[derive(Debug, Clone)]
pub(crate) struct BuiltMill {
    config: MachineConfig,
    pub build: Build,
    pub errors: TrueErrors,
}

impl BuiltMill {
    pub fn is_ideal(&self) -> bool {
        self.build.errors == ErrorSizes::IDEAL
    }
}

impl Deref for BuiltMill {
    type Target = MachineConfig;

    fn deref(&self) -> &MachineConfig {
        &self.config
    }
}

impl Default for BuiltMill {
    fn default() -> Self {
        Truth::from(Config::default()).machine
    }
}

/// All the true parameters of a running cell.
#[derive(Debug, Clone)]
pub(crate) struct Truth {
    pub seed: u64,
    pub sensor_port: u16,
    pub cnc_port: u16,
    pub machine: BuiltMill,
    pub quirks: Quirks,
    pub sensor: SensorConfig,
}

impl Truth {
    pub fn new(Config { seed, sensor_port, cnc_port, machine, quirks, sensor }: Config, build: Build) -> Self {
        let errors = TrueErrors::draw(build.errors_seed.unwrap_or(seed), &build.errors);
        Self { seed, sensor_port, cnc_port, machine: BuiltMill { config: machine, build, errors }, quirks, sensor }
    }
}

impl From<Config> for Truth {
    fn from(config: Config) -> Self {
        let build = Build::trunnion(&config.machine);
        Self::new(config, build)
    }
}
