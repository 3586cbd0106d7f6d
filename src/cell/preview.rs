//! A rough picture of a scan while it runs. Nothing is measured from it.
//!
//! The assembling thread offers a copy of some profiles to a bounded channel and never waits, so whoever
//! looks at the picture, however slowly, cannot delay a scan.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Sender};
use recontour_acquisition::Event;
use recontour_acquisition::error::AcquireError;
use recontour_acquisition::live::Log;
use recontour_acquisition::setup::{MAX_COLUMNS, ScanSetup};
use recontour_geometry::V3;
use recontour_geometry::axes::ReportedAxes;
use recontour_geometry::frames::Point;
use recontour_hal::{HEIGHT_UNITS_PER_MM, Invalid};

const MAX_POINTS: usize = 400_000;
/// The least time between two preview frames.
const PERIOD_S: f64 = 0.01;
/// How many frames may wait in the channel.
const QUEUED: usize = 64;
/// Points are added to the picture only once the spindle has moved this far since the last ones.
const STEP_MM: f64 = 0.2;

struct PreviewFrame {
    setup: ScanSetup,
    /// The latest axis positions, as the control reports them.
    axes: ReportedAxes,
    heights: [i32; MAX_COLUMNS],
}

/// What the devices last showed.
#[derive(Clone, Default)]
pub struct Readout {
    /// The positions of X, Y, Z, A and C, as the control reports them.
    pub axes: Option<[f64; 5]>,
    /// The valid points of the laser line, each as its position along the line and its height in millimetres. It is
    /// empty between scans.
    pub profile: Vec<[f32; 2]>,
    /// A counter that rises with each new scan.
    pub scan: u64,
    /// How many points the picture of that scan has so far.
    pub points: usize,
}

#[derive(Default)]
struct Picture {
    readout: Readout,
    points: Vec<[f32; 3]>,
    /// The spindle's position when the last points were added.
    drawn_at: V3,
}

pub struct Monitor {
    queue: (Sender<PreviewFrame>, Receiver<PreviewFrame>),
    picture: Mutex<Picture>,
}

impl Default for Monitor {
    fn default() -> Self {
        Self { queue: crossbeam_channel::bounded(QUEUED), picture: Mutex::default() }
    }
}

impl Monitor {
    fn picture(&self) -> MutexGuard<'_, Picture> {
        self.picture.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn readout(&self) -> Readout {
        self.picture().readout.clone()
    }

    pub fn points(&self, from: usize) -> Vec<[f32; 3]> {
        self.picture().points.get(from..).unwrap_or_default().to_vec()
    }

    /// Begins a new scan's picture. Returns a wrapper round `log` that also feeds the picture.
    pub fn tap<L: Log>(&self, log: L) -> Tap<L> {
        self.queue.1.try_iter().for_each(drop);
        let mut picture = self.picture();
        picture.points.clear();
        (picture.readout.scan, picture.readout.points) = (picture.readout.scan + 1, 0);
        Tap { log, queue: self.queue.0.clone(), setup: None, axes: None, offered: f64::NEG_INFINITY }
    }

    /// Shows these axis positions and no profile, as is the case between scans.
    pub fn rest(&self, axes: Option<[f64; 5]>) {
        let readout = &mut self.picture().readout;
        (readout.axes, readout.profile) = (axes, Vec::new());
    }

    /// Adds the frames that have been queued since the last call to the picture.
    pub fn update(&self) {
        self.queue.1.try_iter().take(QUEUED).for_each(|frame| self.picture().add(&frame));
    }
}

impl Picture {
    fn add(&mut self, PreviewFrame { setup, axes, heights }: &PreviewFrame) {
        let linear = &axes.linear;
        let valid = heights.iter().take(setup.devices.columns).enumerate();
        let valid = valid.filter(|&(_, &height)| Invalid::from_code(height).is_none());
        let line = valid.map(|(column, &height)| [setup.x_mm(column), f64::from(height) / HEIGHT_UNITS_PER_MM]);
        self.readout.profile = line.clone().map(|point| point.map(|value| value as f32)).collect();
        self.readout.axes = Some((*axes).into());
        if (linear - self.drawn_at).norm() < STEP_MM {
            return;
        }
        let station = &setup.station;
        // All views of a blade run along one axis, so the mounting of view 0 serves for every view.
        let to_workpiece = station.sensor_to_workpiece(0, station.interpreted(*axes));
        let [low, high] = station.edge_box_mm;
        let placed = line.map(|[x, z]| to_workpiece.point(Point::new(V3::new(x, 0.0, z))).coordinates());
        let on_edge = placed.filter(|point| (0..3).all(|axis| (low[axis]..=high[axis]).contains(&point[axis])));
        let room = MAX_POINTS - self.points.len();
        self.points.extend(on_edge.take(room).map(|point| <[f32; 3]>::from(point.cast::<f32>())));
        (self.readout.points, self.drawn_at) = (self.points.len(), *linear);
    }
}

pub struct Tap<L> {
    log: L,
    queue: Sender<PreviewFrame>,
    setup: Option<ScanSetup>,
    axes: Option<ReportedAxes>,
    /// The arrival time of the last profile that was offered as a frame, in seconds.
    offered: f64,
}

impl<L: Log> Log for Tap<L> {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError> {
        self.setup = Some(*setup);
        self.log.begin(setup)
    }

    fn record(&mut self, event: Event) -> Result<(), AcquireError> {
        self.log.record(event)?;
        match (event, self.setup, self.axes) {
            (Event::Position { axes, .. }, ..) => self.axes = Some(axes),
            (Event::Profile { arrived, heights: line, .. }, Some(setup), Some(axes))
                if arrived >= self.offered + PERIOD_S =>
            {
                let mut heights = [0; MAX_COLUMNS];
                heights.iter_mut().zip(line).for_each(|(copy, height)| *copy = *height);
                // If the channel is full, the frame is left out of the picture.
                let _ = self.queue.try_send(PreviewFrame { setup, axes, heights });
                self.offered = arrived;
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), AcquireError> {
        self.log.finish()
    }
}
