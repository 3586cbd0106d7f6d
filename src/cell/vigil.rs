//! Watches the machine from the end of a scan until its cut starts.
//!
//! A program belongs to one scan of one clamping. So a plan is void if the machine runs meanwhile, or if it goes
//! unwatched for long enough to have done so.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use recontour_hal::{RunState, Status};
use tokio::task::JoinHandle;

use super::links::Links;
use super::session::STATUS_PERIOD;

/// The longest that the machine or its door may go unseen. No scan is over, and no blade is changed, in less.
pub const LONGEST_UNSEEN: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Lapse {
    #[error("the machine could not be seen for over {} s since the scan", LONGEST_UNSEEN.as_secs())]
    Unseen,
    #[error("the machine has run since the scan")]
    Ran,
    #[error("the door has been opened since the scan, or could not be seen")]
    Door,
}

/// What has been seen of the machine.
struct Sightings {
    last: Instant,
    /// The program and the block at which the machine has come to rest after the scan.
    rests_at: Option<(String, u32)>,
    lapse: Option<Lapse>,
}

impl Sightings {
    fn new(now: Instant) -> Self {
        Self { last: now, rests_at: None, lapse: None }
    }

    fn add(&mut self, now: Instant, status: &Status) {
        self.lapse = self.lapse(now);
        self.last = now;
        let is_running = status.state == RunState::Started;
        // Only a program that waits has a block. After a program's end, a control may show any.
        let place = (status.running_program.clone(), if status.state == RunState::Stopped { status.block } else { 0 });
        match &self.rests_at {
            Some(rest) if is_running || *rest != place => {
                self.lapse = self.lapse.or(Some(Lapse::Ran));
            }
            None if !is_running => self.rests_at = Some(place),
            _ => {}
        }
    }

    fn lapse(&self, now: Instant) -> Option<Lapse> {
        self.lapse.or((now.saturating_duration_since(self.last) > LONGEST_UNSEEN).then_some(Lapse::Unseen))
    }
}

/// The handle of the watching task, which has a link of its own. It ends when this is dropped.
pub struct Vigil {
    sightings: Arc<Mutex<Sightings>>,
    task: JoinHandle<()>,
}

impl Vigil {
    /// Begins to watch. `scan_path` is the scan program, whose last moves may still be under way or on hold.
    pub fn start(mut links: Links, scan_path: String) -> Self {
        let sightings = Arc::new(Mutex::new(Sightings::new(Instant::now())));
        let shared = sightings.clone();
        // A fault is not reported here. If it lasts, the gap that it leaves voids the plan.
        let task = tokio::spawn(async move {
            loop {
                if let Ok(mut controller) = links.controller().await {
                    while let Ok(mut status) = controller.status().await {
                        if status.state == RunState::Stopped && status.running_program.eq_ignore_ascii_case(&scan_path)
                        {
                            status.state = RunState::Started;
                        }
                        shared.lock().unwrap_or_else(PoisonError::into_inner).add(Instant::now(), &status);
                        tokio::time::sleep(STATUS_PERIOD).await;
                    }
                }
                tokio::time::sleep(STATUS_PERIOD).await;
            }
        });
        Self { sightings, task }
    }

    pub fn lapse(&self) -> Option<Lapse> {
        self.sightings.lock().unwrap_or_else(PoisonError::into_inner).lapse(Instant::now())
    }
}

impl Drop for Vigil {
    fn drop(&mut self) {
        self.task.abort();
    }
}

#[cfg(test)]
mod tests {
    use recontour_hal::Mode;

    use super::*;

    /// The lapse at `now_s`, after sightings that each have a time, a state and a block.
    fn lapse(seen: &[(u64, RunState, u32)], now_s: u64) -> Option<Lapse> {
        let start = Instant::now();
        let mut sightings = Sightings::new(start);
        for &(seconds, state, block) in seen {
            let [selected_program, running_program] = ["MASTER"; 2].map(String::from);
            let status =
                Status { state, mode: Mode::Automatic, selected_program, running_program, block, overrides: None };
            sightings.add(start + Duration::from_secs(seconds), &status);
        }
        sightings.lapse(start + Duration::from_secs(now_s))
    }

    #[test]
    fn a_run_or_a_gap_is_never_forgotten() {
        use RunState::{Started, Stopped};
        assert_eq!(lapse(&[(1, Started, 90), (2, Stopped, 3), (6, Stopped, 3)], 9), None);
        assert_eq!(lapse(&[(1, Stopped, 3), (2, Started, 3), (3, Stopped, 3)], 3), Some(Lapse::Ran));
        assert_eq!(lapse(&[(1, Stopped, 3), (2, Stopped, 7)], 2), Some(Lapse::Ran));
        assert_eq!(lapse(&[(1, Stopped, 3), (18, Stopped, 3), (19, Stopped, 3)], 19), Some(Lapse::Unseen));
        assert_eq!(lapse(&[(1, Stopped, 3)], 18), Some(Lapse::Unseen));
    }
}
