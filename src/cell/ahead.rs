//! Work that is done while a scan goes on, on a thread of its own: each view is cleaned as soon as it is finished.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use recontour_hal::Invalid;

use crate::acquire::live::{AcquireError, Log};
use crate::acquire::setup::ScanSetup;
use crate::acquire::{Event, Line};
use crate::cloud::{Cleaned, Filter};

/// Views that may wait. One that finds no room is cleaned after the scan.
const QUEUED: usize = 8;

enum News {
    View(Vec<Line>),
    End(Ending),
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub last_profile: Instant,
    /// For how long before that the sensor saw nothing, on the machine's way to the save reference.
    pub dark: Duration,
}

/// Passes all on to the log that it wraps.
pub struct Herald<L> {
    log: L,
    news: Sender<News>,
    /// When the last profile arrived, and the last that showed anything.
    arrivals: (f64, f64),
}

pub struct Ahead(Option<JoinHandle<(Cleaned, Option<Ending>)>>);

impl Ahead {
    /// The thread ends with the scan, or when the herald is dropped.
    pub fn start<L>(filter: Filter, log: L) -> (Self, Herald<L>) {
        let (news, heard) = crossbeam_channel::bounded(QUEUED);
        let work = move || {
            let mut cleaned = Cleaned::default();
            loop {
                match heard.recv() {
                    Ok(News::View(lines)) => filter.clean_view(&lines, &mut cleaned),
                    Ok(News::End(ending)) => return (cleaned, Some(ending)),
                    Err(_) => return (cleaned, None),
                }
            }
        };
        // With no thread, all is done afterwards.
        let thread = std::thread::Builder::new().name("views".into()).spawn(work).ok();
        (Self(thread), Herald { log, news, arrivals: (0.0, 0.0) })
    }

    pub fn finish(self) -> (Cleaned, Option<Ending>) {
        self.0.and_then(|thread| thread.join().ok()).unwrap_or_default()
    }
}

impl<L: Log> Log for Herald<L> {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError> {
        self.log.begin(setup)
    }

    fn record(&mut self, event: Event) -> Result<(), AcquireError> {
        if let Event::Profile { arrived, heights, .. } = event {
            let is_lit = heights.iter().any(|&height| Invalid::from_code(height).is_none());
            self.arrivals = (arrived, if is_lit { arrived } else { self.arrivals.1 });
        }
        self.log.record(event)
    }

    fn finished_view(&mut self, lines: Vec<Line>) {
        let _ = self.news.try_send(News::View(lines));
    }

    fn finish(&mut self) -> Result<(), AcquireError> {
        let dark = Duration::try_from_secs_f64(self.arrivals.0 - self.arrivals.1).unwrap_or_default();
        let _ = self.news.try_send(News::End(Ending { last_profile: Instant::now(), dark }));
        self.log.finish()
    }
}
