//! The true parameters of the simulated cell, which the product never sees.

use crate::Error;
use crate::lsv2::Quirks;
use crate::sensor::SensorConfig;

/// The parameters of the whole simulated cell.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Config {
    /// The random seed that decides noise, jitter and the devices' clocks.
    pub seed: u64,
    /// The sensor's command port. The stream is on the next port. With 0, any two free ports are taken.
    pub sensor_port: u16,
    /// The control's port. With 0, any free port is taken.
    pub cnc_port: u16,
    /// The mill.
    pub machine: MachineConfig,
    /// How the control behaves on its port.
    pub quirks: Quirks,
    /// The sensor and its mounting.
    pub sensor: SensorConfig,
}

/// A mill with an A/C table. Positions are in machine (REF) coordinates, where X, Y and Z give
/// the spindle's gauge point.
#[derive(Debug, Clone, PartialEq)]
pub struct MachineConfig {
    /// Where the C axis meets the table top at A = 0. This is also preset row 1.
    pub table_centre: [f64; 3],
    /// A point on the A axis, which is parallel to X.
    pub a_pivot: [f64; 3],
    /// The lowest and highest X, Y, Z and A. C is endless.
    pub travel: [[f64; 2]; 4],
    /// Rapid traverse, in mm/min.
    pub rapid: f64,
    /// Linear acceleration, in mm/s².
    pub acceleration: f64,
    /// Top speed of A and C, in °/s.
    pub rotary_speed: f64,
    /// Acceleration of A and C, in °/s².
    pub rotary_acceleration: f64,
    /// Whether the control reports C between 0 and 360°.
    pub wrap_c: bool,
    /// If the spindle-on part of a program would take longer than this many seconds, it is sped up to take this long.
    pub fast_forward_to: f64,
    /// The share of each cut's depth by which tool and blade give way.
    pub deflection: f64,
    /// The touch probe in the magazine. Its stickout is the stylus.
    pub probe: BallTool,
}

impl Default for MachineConfig {
    fn default() -> Self {
        Self {
            table_centre: [2.5, -1.5, -620.0],
            a_pivot: [0.0, -1.2, -570.0],
            travel: [[-450.0, 450.0], [-450.0, 450.0], [-560.0, 0.0], [-120.0, 120.0]],
            rapid: 50_000.0,
            acceleration: 5000.0,
            rotary_speed: 240.0,
            rotary_acceleration: 1500.0,
            wrap_c: false,
            fast_forward_to: 2.5,
            deflection: 0.0,
            probe: BallTool { number: 98, diameter: 4.0, length: 150.0, stickout: 50.0 },
        }
    }
}

/// A tool in the magazine that ends in a ball: the cutter, or the touch probe.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BallTool {
    /// The tool's number in the magazine.
    pub number: u32,
    /// The diameter of ball and shank, in millimetres.
    pub diameter: f64,
    /// The distance from the spindle's gauge point to the tool's tip, in millimetres.
    pub length: f64,
    /// The distance from the holder to the tool's tip, in millimetres.
    pub stickout: f64,
}

impl Config {
    pub(crate) fn check(&self, tool: &BallTool) -> Result<(), Error> {
        let Self { machine, sensor, .. } = self;
        sensor.check()?;
        self.quirks.check()?;
        let numbers = [0, tool.number, sensor.tool_number, machine.probe.number];
        let balls = [tool, &machine.probe];
        let rates = [machine.rapid, machine.acceleration, machine.rotary_speed, machine.rotary_acceleration];
        let points = [machine.table_centre, machine.a_pivot, sensor.origin];
        Error::first_broken([
            (self.sensor_port < u16::MAX, "the sensor needs the port after its own for the stream"),
            (points.as_flattened().iter().all(|v| v.abs() <= 1e4), "positions must lie within 10 m"),
            (
                machine.travel.iter().all(|[low, high]| (-1e4..=0.0).contains(low) && (0.0..=1e4).contains(high)),
                "each axis's travel must include 0 and stay within 10 m",
            ),
            (rates.iter().all(|rate| (1.0..=1e7).contains(rate)), "speeds and accelerations must be from 1 to 1e7"),
            (machine.fast_forward_to > 0.0, "the fast-forward time must be positive"),
            (
                (1..numbers.len()).all(|k| !numbers[..k].contains(&numbers[k])),
                "cutter, sensor and probe need different tool numbers, none of them 0",
            ),
            (
                balls.iter().all(|it| it.diameter >= 0.1 && (it.diameter / 2.0..=it.length).contains(&it.stickout)),
                "cutter and probe need a diameter of 0.1 mm or more, and a stickout between radius and length",
            ),
            (balls.iter().all(|it| it.length <= 1e3), "cutter and probe must not be longer than 1 m"),
        ])
    }
}
