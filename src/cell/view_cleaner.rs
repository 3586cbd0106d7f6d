//! Cleans each view of a scan as soon as it is finished, on a thread of its own, while the scan goes on.

use std::thread::JoinHandle;

use crossbeam_channel::Sender;
use recontour_acquisition::FinishedView;
use recontour_acquisition::cloud::{Cleaned, Filter};

/// How many views may wait to be cleaned. A view that finds the queue full is cleaned after the scan.
const QUEUED_VIEWS: usize = 8;

pub struct ViewCleaner(Option<JoinHandle<Cleaned>>);

impl ViewCleaner {
    /// Starts the cleaning thread, and returns the sender that feeds it. The thread ends when the sender is dropped.
    pub fn start(filter: Filter) -> (Self, Sender<FinishedView>) {
        let (sender, views) = crossbeam_channel::bounded::<FinishedView>(QUEUED_VIEWS);
        let clean_all = move || {
            let mut cleaned = Cleaned::default();
            for view in views {
                filter.clean_view(&view.lines, view.pitch_mm, &mut cleaned);
            }
            cleaned
        };
        // If no thread can be started, all views are cleaned after the scan.
        let thread = std::thread::Builder::new().name("views".into()).spawn(clean_all).ok();
        (Self(thread), sender)
    }

    pub fn finish(self) -> Cleaned {
        self.0.and_then(|thread| thread.join().ok()).unwrap_or_default()
    }
}
