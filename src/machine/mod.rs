//! The machine file, and a part set up on that machine.

pub mod calibration;
mod dialect;
mod programs;
pub mod service;

use std::path::Path;

use recontour_hal::keyence::settings::TriggerMode;
use recontour_hal::{keyence, linuxcnc, lsv2, modbus};
use serde::Deserialize;

pub use self::dialect::Dialect;
pub use self::programs::{Programs, ToolPoint};
use crate::acquire::setup::{Encoder, Mounting, References, ScanSettings};
use crate::cloud::Filter;
use crate::formats::settings::{self, require, require_finite, require_rising};
use crate::formats::{self, Flaw, InputError, text};
use crate::geometry::Interval;
use crate::geometry::frames::{Machine, Transform, Workpiece};
use crate::geometry::kinematics::{Axes, Kinematics, Rotary};
use crate::part::Part;
use crate::part::file::Placement;
use crate::refusal::Refusal;

const FORMAT: i64 = 1;
const SIMULATED: &str = include_str!("../../config/simulated.toml");

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MachineFile {
    #[serde(default, rename = "format")]
    _format: u32,
    pub kinematics: Kinematics,
    pub travel: Travel,
    #[serde(default)]
    pub speeds: Speeds,
    #[serde(default)]
    pub spindle: Spindle,
    #[serde(default)]
    pub table: TableSettings,
    pub programs: Programs,
    pub cnc: Option<lsv2::Config>,
    pub linuxcnc: Option<linuxcnc::Config>,
    pub modbus: Option<modbus::Config>,
    #[serde(default)]
    pub wiring: Wiring,
    pub sensor: keyence::Config,
    pub mounting: Mounting,
    pub references: References,
    #[serde(default)]
    pub scan: ScanSettings,
    #[serde(default)]
    pub filter: Filter,
    pub calibration: Option<calibration::Settings>,
    #[serde(default)]
    pub service: service::Settings,
    /// The file as it was read, as strict TOML.
    #[serde(skip)]
    pub text: String,
}

#[derive(Clone)]
pub enum Control {
    Heidenhain(lsv2::Config),
    LinuxCnc(linuxcnc::Config),
}

/// What is connected to what.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Wiring {
    pub positions_from_plc: bool,
    /// Added to the positions that are reported, to give machine coordinates.
    pub offset_mm: [f64; 3],
    /// The PLC has the cell's signals.
    pub signals: bool,
    pub encoder: Option<Encoder>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Travel {
    x_mm: [f64; 2],
    y_mm: [f64; 2],
    z_mm: [f64; 2],
    pub a_deg: [f64; 2],
    pub retract_z_mm: f64,
}

impl Travel {
    pub fn a(&self) -> Interval {
        Interval::new(self.a_deg[0], self.a_deg[1])
    }

    pub fn check(&self, axes: Axes, place: impl FnOnce() -> String) -> Result<(), Refusal> {
        let Axes { linear, rotary } = axes;
        let all = [
            ('A', rotary.a, self.a_deg),
            ('X', linear.x, self.x_mm),
            ('Y', linear.y, self.y_mm),
            ('Z', linear.z, self.z_mm),
        ];
        match all.into_iter().find(|&(_, value, [low, high])| !(low..=high).contains(&value)) {
            Some((axis, value, [low, high])) => {
                Err(Refusal::OutOfTravel { place: place(), axis, value, travel: Interval::new(low, high) })
            }
            None => Ok(()),
        }
    }
}

/// The fastest that the axes go.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Speeds {
    pub rapid_mm_min: f64,
    pub a_deg_per_s: f64,
    pub c_deg_per_s: f64,
}

impl Default for Speeds {
    fn default() -> Self {
        Self { rapid_mm_min: 30_000.0, a_deg_per_s: 120.0, c_deg_per_s: 120.0 }
    }
}

impl Speeds {
    pub fn seconds_to_turn(&self, from: Rotary, to: Rotary) -> f64 {
        ((to.a - from.a).abs() / self.a_deg_per_s).max((to.c - from.c).abs() / self.c_deg_per_s)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Spindle {
    /// Of its nose. Without it, nothing above the holder is checked.
    pub diameter_mm: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableSettings {
    pub diameter_mm: f64,
    centre_parts_at_mm: Option<f64>,
}

impl Default for TableSettings {
    fn default() -> Self {
        Self { diameter_mm: 500.0, centre_parts_at_mm: None }
    }
}

impl MachineFile {
    /// The file at `path`, or else the simulated cell.
    pub fn load(path: Option<&Path>) -> Result<Self, InputError> {
        let Some(path) = path else {
            return Self::parse(SIMULATED).map_err(|flaw| flaw.in_file(Path::new("simulated.toml")));
        };
        Self::parse(&text::decode(&formats::read(path, settings::MAX_BYTES)?)).map_err(|flaw| flaw.in_file(path))
    }

    pub fn parse(text: &str) -> Result<Self, Flaw> {
        let file = Self { text: settings::mend(text)?, ..settings::parse(text, FORMAT)? };
        file.check().map(|()| file)
    }

    pub fn control(&self) -> Control {
        match (&self.linuxcnc, &self.cnc) {
            (Some(config), _) => Control::LinuxCnc(config.clone()),
            (None, Some(config)) => Control::Heidenhain(config.clone()),
            (None, None) => unreachable!("a machine file with no control fails its check"),
        }
    }

    /// Where a program of this name lies on the control.
    pub fn program_path(&self, name: &str) -> String {
        if self.linuxcnc.is_some() { format!("{}.ngc", name.to_lowercase()) } else { self.programs.path(name) }
    }

    /// Of the programs that are written, the one that this control runs.
    pub fn finishing_dialect(&self) -> Option<Dialect> {
        let its_own: &[Dialect] =
            if self.linuxcnc.is_some() { &[Dialect::LinuxCnc, Dialect::LinuxCncJoints] } else { &[Dialect::Klartext] };
        self.programs.dialects().into_iter().find(|dialect| its_own.contains(dialect))
    }

    /// The encoder, if it triggers the sensor.
    pub fn encoder(&self) -> Option<Encoder> {
        self.wiring.encoder.filter(|_| self.sensor.settings.trigger == TriggerMode::Encoder)
    }

    fn check_links(&self) -> Result<(), Flaw> {
        let Wiring { positions_from_plc, offset_mm, signals, encoder } = self.wiring;
        let rules = [
            (self.cnc.is_some() != self.linuxcnc.is_some(), "it needs one control", "give either [cnc] or [linuxcnc]"),
            (self.modbus.is_some() || !(positions_from_plc || signals), "[wiring] uses a PLC", "add [modbus]"),
            (
                encoder.is_some() || self.sensor.settings.trigger != TriggerMode::Encoder,
                "an encoder triggers the sensor",
                "give its axis and mm_per_count as `encoder` in [wiring]",
            ),
        ];
        rules
            .into_iter()
            .try_for_each(|(holds, cause, remedy)| if holds { Ok(()) } else { Err(Flaw::new(cause, remedy)) })?;
        let unusable =
            |table: &str, fault: &dyn std::fmt::Display| Flaw::new(fault, "docs/settings.md lists every key").at(table);
        self.modbus.iter().try_for_each(|config| config.check().map_err(|fault| unusable("modbus", &fault)))?;
        self.linuxcnc.iter().try_for_each(|config| config.check().map_err(|fault| unusable("linuxcnc", &fault)))?;
        require_finite("offset_mm", &offset_mm)?;
        encoder.as_ref().map_or(Ok(()), Encoder::check)
    }

    fn check(&self) -> Result<(), Flaw> {
        let Self { kinematics, travel, programs, .. } = self;
        require_finite("table_centre_mm", &kinematics.table_centre_mm)?;
        require_finite("a_pivot_mm", &kinematics.a_pivot_mm)?;
        for (key, range) in
            [("x_mm", travel.x_mm), ("y_mm", travel.y_mm), ("z_mm", travel.z_mm), ("a_deg", travel.a_deg)]
        {
            require_rising(key, range)?;
        }
        require("retract_z_mm", travel.retract_z_mm, travel.z_mm[0]..=travel.z_mm[1])?;
        require("rapid_mm_min", self.speeds.rapid_mm_min, 100.0..=1e6)?;
        require("a_deg_per_s", self.speeds.a_deg_per_s, 1.0..=1e5)?;
        require("c_deg_per_s", self.speeds.c_deg_per_s, 1.0..=1e5)?;
        require("diameter_mm of [spindle]", self.spindle.diameter_mm.unwrap_or(1.0), 1.0..=1000.0)?;
        require("centre_parts_at_mm", self.table.centre_parts_at_mm.unwrap_or(0.0), 0.0..=1000.0)?;
        programs.check()?;
        require("diameter_mm", self.table.diameter_mm, 0.0..=2000.0)?;
        self.check_links()?;
        self.calibration.as_ref().map_or(Ok(()), calibration::Settings::check)?;
        self.service.check(self.wiring.signals)?;
        self.mounting.check()?;
        self.references.check()?;
        self.scan.check()?;
        self.filter.check()
    }
}

/// One part, clamped on one machine.
pub struct Setup {
    pub machine: MachineFile,
    pub part: Part,
    pub placement: Placement,
}

impl Setup {
    pub fn new(machine: MachineFile, part: Part) -> Self {
        let centred = || machine.table.centre_parts_at_mm.map(|height| Placement::centred(&part, height));
        let placement = part.file.placement.or_else(centred).unwrap_or_default();
        Self { machine, part, placement }
    }

    pub fn machine_to_workpiece(&self, rotary: Rotary) -> Transform<Machine, Workpiece> {
        self.machine.kinematics.machine_to_table(rotary).then(&self.placement.transform().inverse())
    }

    /// From the spindle's gauge point to the mill's tip.
    pub fn tool_length(&self) -> f64 {
        self.machine.programs.holder_mm + self.part.file.tool.stickout_mm
    }

    /// From the mill's tip up to the point that Klartext programs give.
    pub fn programmed_point(&self) -> f64 {
        if self.machine.programs.tool_point == ToolPoint::Centre { self.part.file.tool.radius() } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stored_sample_opens() {
        let file = MachineFile::parse(include_str!("../../tests/samples/machine-1.toml")).unwrap();
        assert_eq!((file.programs.tool_point, file.filter.view_offsets_mm.len()), (ToolPoint::Centre, 3));
        assert_eq!(file.programs.path("SCAN"), "TNC:\\BLADES\\CELL_1\\SCAN.H");
    }

    #[test]
    fn the_simulated_cell_has_the_published_sensor_settings() {
        assert_eq!(MachineFile::load(None).unwrap().sensor.settings, keyence::Settings::default());
    }

    #[test]
    fn unsafe_values_are_refused_by_key() {
        let said = |from: &str, to: &str| MachineFile::parse(&SIMULATED.replace(from, to)).unwrap_err().to_string();
        assert!(said("RECONTOUR'", "A M30'").starts_with("directory:"));
        assert!(said("retract_z_mm = -1.0", "retract_z_mm = 5").starts_with("retract_z_mm:"));
        assert!(said("[60.0, 60.0]", "[60.0, 40.0]").contains("reference"));
    }
}
