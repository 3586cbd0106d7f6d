//! The machine file's `[calibration]`.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use recontour_formats::ParseError;
use recontour_formats::settings::{require, require_finite};
use recontour_geometry::axes::Rotary;
use recontour_machine::Machine;
use recontour_machine::sensor::MotionAxis;
use serde::{Deserialize, Deserializer, Serialize};

/// The sine of the lowest angle, from the plane of the table's face, at which a default pose looks at the sphere.
const LEAST_ELEVATION: f64 = -0.1;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// The sphere's centre in the table's frame. X and Y may be approximate, but Z must be exact.
    pub sphere_mm: [f64; 3],
    pub diameter_mm: f64,
    #[serde(default = "Settings::default_feed")]
    pub feed_mm_min: f64,
    /// The most that the sphere may appear to move between views once the calibration is applied.
    #[serde(default = "Settings::default_residual")]
    pub max_residual_mm: f64,
    /// The poses, if the file gives them.
    pub poses: Option<Vec<Pose>>,
    /// The date of the last calibration.
    #[serde(default, deserialize_with = "date")]
    pub date: Option<Date>,
    #[serde(default = "Settings::default_age")]
    pub max_age_days: u32,
    /// The sensor's settings that delay a profile, as they were at the last calibration.
    pub sensor_timing: Option<SensorTiming>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SensorTiming {
    pub averaging_profiles: u32,
    pub parallel_imaging: bool,
}

/// One calibration pose: the tilt and the turn in degrees with the signs of ISO 841, and the axis along which the sensor passes. The
/// spindle is turned to suit that axis.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Pose(pub f64, pub f64, pub MotionAxis);

impl Settings {
    fn default_feed() -> f64 {
        1200.0
    }

    fn default_residual() -> f64 {
        0.01
    }

    fn default_age() -> u32 {
        30
    }

    /// Returns the file's poses, or else ones that suit the machine's travel.
    pub fn poses_on(&self, machine: &Machine) -> Vec<Pose> {
        let [tilts, turns] = machine.rotary_ranges();
        let suited = |Pose(tilt, turn, motion): Pose| {
            // A tilt that is out of reach, or that looks at the sphere past its stand, gives way to a steeper one on the
            // other side.
            let elevation = machine.kinematics.tool_axis(Rotary { tilt, turn }).dot(&machine.table_normal());
            let tilt =
                if tilts.contains(tilt) && elevation > LEAST_ELEVATION { tilt } else { tilts.clamp(-1.5 * tilt) };
            Pose(tilt, turns.clamp(if turn > turns.high { turn - 360.0 } else { turn }), motion)
        };
        self.poses.clone().unwrap_or_else(|| Self::default_poses().into_iter().map(suited).collect())
    }

    fn default_poses() -> Vec<Pose> {
        let along_x = [(0.0, 0.0), (0.0, 180.0), (60.0, 90.0), (-60.0, 90.0), (-60.0, 270.0)];
        let along_y = [(0.0, 270.0), (45.0, 0.0)];
        let poses = along_x.map(|(a, c)| Pose(a, c, MotionAxis::X)).into_iter();
        poses.chain(along_y.map(|(a, c)| Pose(a, c, MotionAxis::Y))).collect()
    }

    pub fn check(&self) -> Result<(), ParseError> {
        require_finite("sphere_mm", &self.sphere_mm)?;
        require("diameter_mm", self.diameter_mm, 8.0..=32.0)?;
        require("feed_mm_min", self.feed_mm_min, 10.0..=10_000.0)?;
        require("max_residual_mm", self.max_residual_mm, 0.001..=0.1)?;
        require("max_age_days", self.max_age_days, 1..=3650)?;
        let Some(poses) = &self.poses else { return Ok(()) };
        require("the number of poses", poses.len(), 1..=24)?;
        poses.iter().try_for_each(|&Pose(tilt, turn, _)| require_finite("poses", &[tilt, turn]))
    }
}

/// Reads a date that is written either as a TOML date or as a quoted string.
fn date<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Date>, D::Error> {
    let value = toml::Value::deserialize(from)?;
    let text = value.as_datetime().map(ToString::to_string).or_else(|| value.as_str().map(Into::into));
    let date = text.and_then(|text| text.trim().parse().ok());
    date.map(Some).ok_or_else(|| serde::de::Error::custom("it is not a date such as 2026-01-31"))
}

/// Returns the date of `time` in UTC.
pub fn day_of(time: SystemTime) -> Date {
    TimeZone::UTC.to_datetime(Timestamp::try_from(time).unwrap_or_default()).date()
}
