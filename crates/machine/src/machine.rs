//! One machine, without the settings of its drivers.

use recontour_geometry::axes::{Axes, Rotary};
use recontour_geometry::frames::{MachineFrame, SensorFrame, Transform};
use recontour_geometry::{Interval, V3};
use recontour_refusal::Refusal;

use crate::chain::{Carries, Letter};
use crate::probe::Probe;
use crate::sensor::{Encoder, MotionAxis, Mounting, Optics, References, ScanSettings};
use crate::{
    Accuracy, Chain, Cutter, DialectId, MachineBody, Programs, RotaryTravel, Speeds, Spindle, TableSettings, ToolPoint,
    Travel,
};

#[derive(Clone, Debug)]
pub struct Machine {
    /// The kinematic chain, with the axis signs of the machine's own control.
    pub kinematics: Chain,
    pub travel: Travel,
    pub speeds: Speeds,
    pub spindle: Spindle,
    pub accuracy: Accuracy,
    pub table: TableSettings,
    pub bodies: Vec<MachineBody>,
    pub programs: Programs,
    /// The dialect in which the machine's own control runs its scans.
    pub scan_dialect: DialectId,
    pub probe: Option<Probe>,
    pub mounting: Mounting,
    pub optics: Optics,
    pub references: References,
    pub scan: ScanSettings,
    /// The sensor's heights are accurate within this distance of its reference distance.
    pub band_mm: f64,
    /// The axis encoder that triggers the sensor, if there is one.
    pub encoder: Option<Encoder>,
    /// The offset that is added to reported axis positions to give machine coordinates.
    pub position_offset_mm: [f64; 3],
    /// An extra dwell at the scan's first start reference. It gives a service that the scan starts the time to get
    /// ready.
    pub start_dwell_s: f64,
}

impl Machine {
    /// Returns the kinematic chain with the axis signs that a dialect's control expects. If the machine's own control
    /// is not LinuxCNC, G-code for LinuxCNC gets the signs of LinuxCNC's own module for the layout.
    pub fn chain_for(&self, dialect: DialectId) -> Chain {
        let chain = self.kinematics;
        if !dialect.is_linuxcnc() || self.scan_dialect.is_linuxcnc() {
            return chain;
        }
        match (chain.turn.letter, chain.tilt.carries) {
            // These are `xyzac-trt-kins` and `xyzbc-trt-kins`.
            (Letter::C, Carries::Work) => chain.reversed(true, true),
            // These are `5axiskins` and `maxkins`.
            (Letter::C, Carries::Tool) => chain.reversed(true, false),
            _ => chain.reversed(false, false),
        }
    }

    /// The travel of the tilt, then that of the turn.
    pub fn rotary_travel(&self) -> [RotaryTravel; 2] {
        self.kinematics.both().map(|axis| self.travel.of(axis.letter))
    }

    /// The angles that the tilt and the turn can reach, with the signs of ISO 841.
    pub fn rotary_ranges(&self) -> [Interval; 2] {
        self.kinematics.both().map(|axis| match self.travel.of(axis.letter) {
            RotaryTravel::Limited(ends) => Interval::around(ends.map(|end| end * axis.sign())),
            _ => Interval::new(f64::MIN, f64::MAX),
        })
    }

    /// Whether both rotary axes can reach these angles, with `margin_deg` to spare.
    pub fn reaches(&self, rotary: Rotary, margin_deg: f64) -> bool {
        let mut pairs = self.rotary_ranges().into_iter().zip(rotary.both());
        pairs.all(|(range, angle)| range.grown(-margin_deg).contains(angle))
    }

    /// Refuses a position that lies past an axis's travel. `place` says what asks for it.
    pub fn check_travel(&self, axes: Axes, place: impl FnOnce() -> String) -> Result<(), Refusal> {
        let angles = self.kinematics.to_control(axes.rotary).both();
        let rotary = [0, 1].map(|i| match self.rotary_travel()[i] {
            RotaryTravel::Limited(ends) => (self.kinematics.letters()[i], angles[i], ends),
            _ => (self.kinematics.letters()[i], angles[i], [f64::MIN, f64::MAX]),
        });
        let Travel { x_mm, y_mm, z_mm, .. } = self.travel;
        let linear = [('X', axes.linear.x, x_mm), ('Y', axes.linear.y, y_mm), ('Z', axes.linear.z, z_mm)];
        match rotary.into_iter().chain(linear).find(|&(_, value, [low, high])| !(low..=high).contains(&value)) {
            Some((axis, value, [low, high])) => {
                Err(Refusal::OutOfTravel { place: place(), axis, value, travel: Interval::new(low, high), works: None })
            }
            None => Ok(()),
        }
    }

    /// The top speeds of the tilt and of the turn.
    pub fn rotary_deg_per_s(&self) -> [f64; 2] {
        self.kinematics.both().map(|axis| self.speeds.deg_per_s(axis.letter))
    }

    pub fn seconds_to_turn(&self, from: Rotary, to: Rotary) -> f64 {
        let [tilting, turning] = self.rotary_deg_per_s();
        ((to.tilt - from.tilt).abs() / tilting).max((to.turn - from.turn).abs() / turning)
    }

    /// The distance in millimetres from the spindle's gauge point to a tool's tip.
    pub fn tool_length(&self, cutter: &Cutter) -> f64 {
        match cutter.length_mm {
            Some(listed_mm) => listed_mm + self.programmed_point(cutter),
            None => self.programs.holder_mm + cutter.stickout_mm,
        }
    }

    /// The distance in millimetres from a tool's tip up to the point whose coordinates programs give.
    pub fn programmed_point(&self, cutter: &Cutter) -> f64 {
        match self.programs.tool_point {
            ToolPoint::Tip => 0.0,
            ToolPoint::Centre => cutter.radius(),
        }
    }

    /// The outward normal of the table's face, in the table frame.
    pub fn table_normal(&self) -> V3 {
        self.table.normal(&self.kinematics)
    }

    /// Where the sensor stands for a pass along `motion`, while the slides are at the machine's origin.
    pub fn sensor_pose(&self, rotary: Rotary, motion: MotionAxis) -> Transform<SensorFrame, MachineFrame> {
        self.mounting.transform(motion).then(&self.kinematics.head(rotary))
    }
}
