//! Exponential backoff while a lost link is connected again.

use std::time::{Duration, Instant};

use crate::error::AcquireError;

const FIRST_WAIT: Duration = Duration::from_millis(20);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub struct Backoff {
    patience: Duration,
    /// When the outage began, and how long the next wait is. It is `None` while the link works.
    current: Option<(Instant, Duration)>,
}

impl Backoff {
    pub fn new(patience_s: f64) -> Self {
        Self { patience: Duration::from_secs_f64(patience_s), current: None }
    }

    /// Waits before the next attempt to connect, twice as long each time up to `LONGEST_WAIT`. Fails if the error is
    /// not transient, or if the outage has lasted longer than the patience.
    pub async fn wait(&mut self, error: recontour_hal::Error) -> Result<(), AcquireError> {
        if !error.is_transient() {
            return Err(error.into());
        }
        if self.current.is_none() {
            tracing::warn!("{error}; connecting again");
        }
        let (since, wait) = self.current.unwrap_or((Instant::now(), FIRST_WAIT));
        if since.elapsed() >= self.patience {
            return Err(AcquireError::GaveUp { error, patience: self.patience });
        }
        self.current = Some((since, LONGEST_WAIT.min(2 * wait)));
        tokio::time::sleep(wait).await;
        Ok(())
    }

    /// Ends the outage. Call this when the link has delivered data.
    pub fn end(&mut self) {
        self.current = None;
    }
}
