//! One scan of a cycle while it runs: its recording, its preview, and the cleaning of its views.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use recontour_acquisition::error::AcquireError;
use recontour_acquisition::live::{Acquisition, Log, LogFile, Outlets};
use recontour_acquisition::setup::{ScanSetup, Station};
use recontour_acquisition::{Event, RawScan};
use recontour_hal::Invalid;

use crate::cell::preview::Monitor;
use crate::cell::session::Session;
use crate::cell::view_cleaner::ViewCleaner;
use crate::error::JobError;
use crate::job::folder::Folder;

/// All that is needed to begin acquiring one scan.
#[derive(Clone, Copy)]
pub struct ScanOrder<'a> {
    pub station: Station,
    pub folder: &'a Folder,
    /// The stem of the names of the scan's files.
    pub name: &'a str,
    pub monitor: &'a Monitor,
}

pub struct Scanning {
    pub acquisition: Acquisition,
    /// Receives the scan once it is saved.
    pub scan: Receiver<RawScan>,
    pub ending: Receiver<Ending>,
    pub cleaner: ViewCleaner,
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub last_profile: Instant,
    /// How long the sensor saw nothing before the last profile, while the machine moved to the save reference.
    pub dark: Duration,
}

impl ScanOrder<'_> {
    pub async fn begin(&self, session: &Session<'_>) -> Result<Scanning, JobError> {
        let recording = self.monitor.tap(LogFile::new(&self.folder.path(&format!("{}.rec", self.name))));
        let (ending_sender, ending) = crossbeam_channel::bounded(1);
        let log = EndTimer { log: recording, ending: ending_sender, last_arrival_s: 0.0, last_lit_s: 0.0 };
        let (cleaner, views) = ViewCleaner::start(session.machine().filter.clone());
        let (scan_sender, scan) = crossbeam_channel::bounded(1);
        let acquisition = session.acquire(self.station, log, Outlets { scan: scan_sender, views: Some(views) }).await?;
        Ok(Scanning { acquisition, scan, ending, cleaner })
    }
}

/// Passes every event on to the log that it wraps, and reports when the scan has ended.
struct EndTimer<L> {
    log: L,
    ending: Sender<Ending>,
    last_arrival_s: f64,
    /// The arrival time of the last profile that had a valid point.
    last_lit_s: f64,
}

impl<L: Log> Log for EndTimer<L> {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError> {
        self.log.begin(setup)
    }

    fn record(&mut self, event: Event) -> Result<(), AcquireError> {
        if let Event::Profile { arrived, heights, .. } = event {
            self.last_arrival_s = arrived;
            if heights.iter().any(|&height| Invalid::from_code(height).is_none()) {
                self.last_lit_s = arrived;
            }
        }
        self.log.record(event)
    }

    fn finish(&mut self) -> Result<(), AcquireError> {
        let dark = Duration::try_from_secs_f64(self.last_arrival_s - self.last_lit_s).unwrap_or_default();
        // The receiver is gone if the scan was abandoned, so a failure is ignored.
        let _ = self.ending.try_send(Ending { last_profile: Instant::now(), dark });
        self.log.finish()
    }
}
