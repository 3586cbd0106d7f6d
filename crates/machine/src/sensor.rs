//! The laser-line sensor on the machine: how it is mounted, and how it scans.

use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_finite, require_rising};
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{SensorFrame, SpindleFrame, Transform};
use recontour_geometry::{V2, V3};
use serde::{Deserialize, Serialize};

use crate::Chain;
use crate::scene::POINT_SPACING_MM;

/// The default for `Machine::band_mm`. The usual sensor's heights are accurate within this distance of its reference
/// distance.
pub const DEFAULT_BAND_MM: f64 = 5.0;
/// The fine raster covers this distance to either side of the middle of the laser line. That is enough to hold the nose
/// of a blade that sits 2 mm out of place.
pub const FINE_HALF_WIDTH_MM: f64 = 4.5;
/// The least distance allowed between the sensor's body and any point of the scene. It is twice the points' spacing, so
/// that no part of the body can slip between them.
pub const BODY_CLEARANCE_MM: f64 = 2.0 * POINT_SPACING_MM;

/// The axis along which the sensor passes. On a swivel head it is the spindle housing's axis, and tilts with that.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub enum MotionAxis {
    #[serde(alias = "x")]
    X,
    #[serde(alias = "y")]
    Y,
}

impl MotionAxis {
    pub fn of(self, position: V3) -> f64 {
        position[self as usize]
    }

    /// The direction of a pass in machine coordinates.
    pub fn sweep(self, chain: &Chain, rotary: Rotary) -> V3 {
        let along = V3::ith(self as usize, 1.0);
        if !chain.has_head() {
            return along;
        }
        // The angles are rounded, so that the flicker of their last digits does not move the raster.
        chain.head(rotary.map(|degrees| (10.0 * degrees).round() / 10.0)).direction(along)
    }

    pub fn other(self) -> Self {
        if self == Self::X { Self::Y } else { Self::X }
    }
}

/// The sensor's pose in the spindle, and the latency of each device's data.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Mounting {
    pub tool_number: u16,
    pub origin_mm: [f64; 3],
    pub rotate_deg: [f64; 3],
    pub profile_delay_ms: f64,
    pub position_delay_ms: f64,
    /// Whether the operator puts the sensor in by hand, at spindle angle 0. If so, programs neither call it as a tool
    /// nor orient the spindle.
    #[serde(default)]
    pub by_hand: bool,
    /// Two corners of a box round the head and its holder, in the sensor's own frame.
    #[serde(default = "Mounting::default_body")]
    pub body_mm: [[f64; 3]; 2],
    /// The steepest angle between laser and surface normal at which this head still measures soundly.
    #[serde(default = "Mounting::default_sound_incidence", skip_serializing_if = "Mounting::is_default_incidence")]
    pub sound_incidence_deg: f64,
}

impl Mounting {
    pub fn default_body() -> [[f64; 3]; 2] {
        [[-25.0, -70.0, 75.0], [25.0, 70.0, 250.0]]
    }

    /// The default for `sound_incidence_deg`. It is about 65°, which suits a blue laser line on matt metal.
    pub fn default_sound_incidence() -> f64 {
        65.165_412_5
    }

    fn is_default_incidence(degrees: &f64) -> bool {
        *degrees == Self::default_sound_incidence()
    }

    /// Returns the spindle angle that lays the laser line across the direction of motion. With the blade upright and the
    /// tilt positive, this angle turns a receiver on the sensor's +y side away from the blade's platform, which would
    /// otherwise shade it.
    pub fn spindle_deg(&self, motion: MotionAxis) -> f64 {
        let line =
            Transform::<SensorFrame, SpindleFrame>::from_degrees(self.rotate_deg, self.origin_mm).direction(V3::x());
        if motion.of(line).abs() > 0.7 { 270.0 } else { 0.0 }
    }

    /// Returns the distance from the sensor's body to a point in its own frame.
    pub fn distance_mm(&self, point: V3) -> f64 {
        let [low, high] = self.body_mm.map(V3::from);
        (point - point.sup(&low).inf(&high)).norm()
    }

    /// Where the sensor stands in the spindle for a pass along `motion`.
    pub fn transform(&self, motion: MotionAxis) -> Transform<SensorFrame, SpindleFrame> {
        self.turned_to(self.spindle_deg(motion))
    }

    /// Where the sensor stands while the spindle is oriented to this angle.
    pub fn turned_to(&self, spindle_deg: f64) -> Transform<SensorFrame, SpindleFrame> {
        let spindle = Transform::<SpindleFrame, SpindleFrame>::from_degrees([0.0, 0.0, spindle_deg], [0.0; 3]);
        Transform::from_degrees(self.rotate_deg, self.origin_mm).then(&spindle)
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require_finite("origin_mm", &self.origin_mm)?;
        require_finite("rotate_deg", &self.rotate_deg)?;
        (0..3).try_for_each(|axis| require_rising("body_mm", self.body_mm.map(|corner| corner[axis])))?;
        require("sound_incidence_deg", self.sound_incidence_deg, 30.0..=85.0)?;
        require("profile_delay_ms", self.profile_delay_ms, -100.0..=100.0)?;
        require("position_delay_ms", self.position_delay_ms, -100.0..=100.0)
    }
}

/// What the sensor's head can see. The defaults are those of a Keyence LJ-V7080.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Optics {
    /// The length of the measured line at the reference distance.
    pub line_mm: f64,
    /// How much shorter that line gets with each millimetre towards the head.
    pub narrowing: f64,
    /// The angle between the laser and the receiver. It is positive for a receiver on the sensor's +y side.
    pub receiver_deg: f64,
}

impl Default for Optics {
    fn default() -> Self {
        Self { line_mm: 32.0, narrowing: 0.3, receiver_deg: 32.0 }
    }
}

impl Optics {
    /// Returns how far to either side of the line's middle a plan may count on, at a height. A sixteenth is kept in
    /// reserve, for a blade that sits out of place.
    pub fn usable_half_width_mm(&self, height_mm: f64) -> f64 {
        0.5 * (self.line_mm * 15.0 / 16.0 - self.narrowing * height_mm)
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require("line_mm", self.line_mm, 4.0..=500.0)?;
        require("narrowing", self.narrowing, 0.0..=1.5)?;
        require("receiver_deg, without its sign", self.receiver_deg.abs(), 5.0..=70.0)
    }
}

/// The reference positions, as X and Y in machine coordinates. A program starts, pauses, stops or saves a scan by
/// holding the retracted spindle still at one of them.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct References {
    pub start_mm: [f64; 2],
    pub pause_mm: [f64; 2],
    pub stop_mm: [f64; 2],
    pub save_mm: [f64; 2],
    /// How long the spindle must stand at a reference position for that to count. Scan programs dwell three times as
    /// long.
    #[serde(default = "References::default_hold")]
    pub hold_s: f64,
}

impl References {
    fn default_hold() -> f64 {
        0.15
    }

    pub fn check(&self) -> Result<(), ParseError> {
        let all = [self.start_mm, self.pause_mm, self.stop_mm, self.save_mm];
        require_finite("references", all.as_flattened())?;
        if (0..4).any(|i| (0..i).any(|j| (V2::from(all[i]) - V2::from(all[j])).norm() < 1.0)) {
            return Err(ParseError::new("two reference positions are within 1 mm", "move them apart").at("references"));
        }
        require("hold_s", self.hold_s, 0.05..=5.0)
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ScanSettings {
    pub feed_mm_min: f64,
    /// The raster's spacing along the motion axis.
    pub step_mm: f64,
    /// The raster's spacing round the leading edge, where a notch must not fall between two lines.
    pub edge_step_mm: f64,
    /// Whether the trailing edge is scanned too, if the machine can reach it.
    pub trailing_edge: bool,
    /// The uncertainty of a calibrated sensor's heights, at 95 % confidence. It does not include their noise.
    pub uncertainty_mm: f64,
    pub side_view_deg: f64,
    /// The steepest angle between laser and surface normal at which a view counts as seeing the surface.
    pub max_incidence_deg: f64,
    /// A profile is dropped if its pose has a larger standard error.
    pub max_pose_error_mm: f64,
    /// How long the program keeps trying to reconnect a lost link to a device.
    pub reconnect_s: f64,
}

impl Default for ScanSettings {
    fn default() -> Self {
        Self {
            feed_mm_min: 3000.0,
            step_mm: 0.25,
            edge_step_mm: 0.05,
            trailing_edge: true,
            uncertainty_mm: 0.003,
            side_view_deg: 60.0,
            max_incidence_deg: 55.0,
            max_pose_error_mm: 0.03,
            reconnect_s: 10.0,
        }
    }
}

impl ScanSettings {
    pub fn check(&self) -> Result<(), ParseError> {
        require("feed_mm_min", self.feed_mm_min, 10.0..=10_000.0)?;
        require("step_mm", self.step_mm, 0.02..=2.0)?;
        require("edge_step_mm", self.edge_step_mm, 0.02..=2.0)?;
        require("uncertainty_mm", self.uncertainty_mm, 0.0005..=0.5)?;
        require("max_incidence_deg", self.max_incidence_deg, 15.0..=80.0)?;
        require("max_pose_error_mm", self.max_pose_error_mm, 0.001..=1.0)?;
        require("reconnect_s", self.reconnect_s, 0.0..=600.0)?;
        require("side_view_deg", self.side_view_deg, 20.0..=90.0)
    }
}

/// An axis's encoder, wired to the sensor's trigger input.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Encoder {
    pub axis: MotionAxis,
    /// The axis travel per encoder count. It is negative if the count falls as the axis position rises.
    pub mm_per_count: f64,
}

impl Encoder {
    pub fn check(&self) -> Result<(), ParseError> {
        require("mm_per_count, without its sign", self.mm_per_count.abs(), 1e-6..=1.0)
    }
}

/// Counts of what became of the profiles while the scan was running.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Counts {
    /// Profiles that were given a pose and merged into the raster.
    pub placed: u64,
    /// Profiles taken at a standstill, or on the way to or from a pass.
    pub in_transit: u64,
    /// Profiles dropped because their pose was too uncertain, as at each end of a pass or where the feed changes.
    pub unsteady: u64,
    /// Those of the `unsteady` profiles that arrived too late to be timed, as when the link cannot keep up.
    #[serde(default)]
    pub late: u64,
    /// Profiles that were measured but never delivered, or were pushed out of a full buffer.
    pub lost: u64,
    /// Raster lines that were pushed out of the ring buffer when it was full.
    pub lost_lines: u64,
    /// How often a link was lost and connected anew.
    pub reconnections: u64,
    /// The longest time in which a free-running sensor sent nothing.
    pub silent_ms: u64,
}
