//! What must be known, besides the raw data, to turn a scan into points.

use std::ops::Range;

use recontour_formats::ParseError;
use recontour_formats::settings::require;
use recontour_geometry::V3;
use recontour_geometry::axes::{Axes, ReportedAxes};
use recontour_geometry::frames::{SensorFrame, TableFrame, Transform, WorkpieceFrame};
use recontour_hal::HEIGHT_UNITS_PER_MM;
use recontour_machine::scan_path::ScanPath;
use recontour_machine::sensor::{Encoder, FINE_HALF_WIDTH_MM, MotionAxis, Mounting, References};
use recontour_machine::{Chain, Machine};
use serde::{Deserialize, Serialize};

/// The most points in a profile.
pub const MAX_COLUMNS: usize = recontour_hal::line_sensor::MAX_POINTS;

/// The layout and timing that the sensor and the control report.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Devices {
    pub columns: usize,
    /// The X of the first column, in the sensor's units.
    pub first_x: i32,
    /// The distance between two columns, in the sensor's units.
    pub pitch: i32,
    /// The time between two triggers of the sensor. If an encoder triggers it, this is the shortest such time.
    pub trigger_period_s: f64,
    /// How often the control refreshes its positions.
    pub position_period_s: f64,
    /// Whether each profile comes with its time on the sensor's own clock. Profiles then need no steady rate.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_clock: bool,
}

/// The machine and the part's place on it.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Station {
    pub kinematics: Chain,
    pub mounting: Mounting,
    pub references: References,
    pub retract_z_mm: f64,
    /// The offset that is added to the reported positions to give machine coordinates.
    pub offset_mm: [f64; 3],
    /// The encoder, if one triggers the profiles.
    pub encoder: Option<Encoder>,
    pub motion: MotionAxis,
    /// The index of the first view whose passes run along the other axis than `motion`. All later views do so too.
    pub crosswise_from: Option<u32>,
    pub feed_mm_min: f64,
    pub max_pose_error_mm: f64,
    /// The rotation of the workpiece frame in the table's frame.
    pub rotate_deg: [f64; 3],
    /// The origin of the workpiece frame in the table's frame.
    pub shift_mm: [f64; 3],
    /// The lowest and the highest corner of a box round the edge, in the workpiece frame.
    pub edge_box_mm: [[f64; 3]; 2],
    #[serde(default)]
    pub fine: Option<FineViews>,
    #[serde(default)]
    pub rear: Option<RearViews>,
}

/// The views whose middle is rastered a second time, finely.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct FineViews {
    pub step_mm: f64,
    /// One bit for each view, which is set if the view is rastered finely. Bit 0 stands for the first view.
    pub mask: u64,
}

impl FineViews {
    pub fn has(self, view: u32) -> bool {
        self.mask.checked_shr(view).is_some_and(|bits| bits & 1 == 1)
    }
}

/// The views of the trailing edge.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct RearViews {
    pub first: u32,
    /// The lowest and the highest corner of a box round the trailing edge, in the workpiece frame.
    pub box_mm: [[f64; 3]; 2],
}

impl Station {
    /// Creates the station for a scan along `path`. The scan's points come out in the table's frame, and none is
    /// cropped.
    pub fn new(machine: &Machine, path: &ScanPath) -> Self {
        let motion = path.views.first().map_or(MotionAxis::X, |view| view.motion);
        Self {
            kinematics: machine.kinematics,
            mounting: machine.mounting,
            references: machine.references,
            retract_z_mm: machine.travel.retract_z_mm,
            offset_mm: machine.position_offset_mm,
            encoder: machine.encoder,
            motion,
            crosswise_from: path.views.iter().position(|view| view.motion != motion).map(|view| view as u32),
            feed_mm_min: path.feed_mm_min,
            max_pose_error_mm: machine.scan.max_pose_error_mm,
            rotate_deg: [0.0; 3],
            shift_mm: [0.0; 3],
            edge_box_mm: [[-1e4; 3], [1e4; 3]],
            fine: None,
            rear: None,
        }
    }

    pub fn motion(&self, view: u32) -> MotionAxis {
        if self.crosswise_from.is_some_and(|first| view >= first) { self.motion.other() } else { self.motion }
    }

    /// The direction of a view's passes, in machine coordinates.
    pub fn sweep(&self, view: u32, axes: Axes) -> V3 {
        self.motion(view).sweep(&self.kinematics, axes.rotary)
    }

    /// Converts reported positions to machine coordinates and the signs of ISO 841.
    pub fn interpreted(&self, reported: ReportedAxes) -> Axes {
        Axes { linear: reported.linear + V3::from(self.offset_mm), rotary: self.kinematics.to_iso(reported.angles) }
    }

    pub fn sensor_to_table(&self, view: u32, axes: Axes) -> Transform<SensorFrame, TableFrame> {
        self.mounting.transform(self.motion(view)).then(&self.kinematics.spindle_to_table(axes))
    }

    pub fn sensor_to_workpiece(&self, view: u32, axes: Axes) -> Transform<SensorFrame, WorkpieceFrame> {
        let placement = Transform::<WorkpieceFrame, TableFrame>::from_degrees(self.rotate_deg, self.shift_mm);
        self.sensor_to_table(view, axes).then(&placement.inverse())
    }
}

/// The header of a recording.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct ScanSetup {
    pub station: Station,
    pub devices: Devices,
}

impl ScanSetup {
    pub fn check(&self) -> Result<(), ParseError> {
        self.station.mounting.check()?;
        self.station.references.check()?;
        self.station.encoder.as_ref().map_or(Ok(()), Encoder::check)?;
        require("feed_mm_min", self.station.feed_mm_min, 10.0..=10_000.0)?;
        self.station.fine.map_or(Ok(()), |fine| require("edge_step_mm", fine.step_mm, 0.02..=2.0))?;
        require("points per profile", self.devices.columns, 1..=MAX_COLUMNS)?;
        require("trigger period", self.devices.trigger_period_s, 1e-6..=1.0)?;
        require("position period", self.devices.position_period_s, 0.0..=1.0)
    }

    /// The columns of the fine raster.
    pub fn fine_columns(&self) -> Range<usize> {
        let mut middle = (0..self.devices.columns).filter(|&column| self.x_mm(column).abs() <= FINE_HALF_WIDTH_MM);
        middle.next().map_or(0..0, |first| first..middle.next_back().unwrap_or(first) + 1)
    }

    /// Returns this setup as if the sensor had only the columns of [`Self::fine_columns`].
    pub fn narrowed(&self) -> Self {
        let columns = self.fine_columns();
        let first_x = self.devices.first_x.saturating_add(self.devices.pitch.saturating_mul(columns.start as i32));
        Self { devices: Devices { columns: columns.len(), first_x, ..self.devices }, ..*self }
    }

    /// The distance between two columns.
    pub fn pitch_mm(&self) -> f64 {
        f64::from(self.devices.pitch).abs() / HEIGHT_UNITS_PER_MM
    }

    pub fn x_mm(&self, column: usize) -> f64 {
        (f64::from(self.devices.first_x) + column as f64 * f64::from(self.devices.pitch)) / HEIGHT_UNITS_PER_MM
    }
}
