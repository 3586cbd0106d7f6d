//! LinuxCNC as an [`AxisSource`] and a [`Cnc`].

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, OwnedMutexGuard};
use tokio::time::Interval;

use super::Config;
use super::control::Control;
use super::files::Place;
use crate::axes::pace;
use crate::{Axes, AxisSample, AxisSource, Cnc, ControlMessage, Error, Fault, LinkFault, Status, linuxcnc};

/// One connection to LinuxCNC. All clones share it, because linuxcncrsh confuses the requests of two connections.
///
/// Calls take turns, and one that has begun is completed even if its future is dropped. Paths are
/// relative to the configured directory, such as `blade/finish.ngc`. Signs are LinuxCNC's.
pub struct LinuxCnc {
    config: Arc<Config>,
    control: Arc<Mutex<Control>>,
    turns: Option<Interval>,
}

impl Clone for LinuxCnc {
    fn clone(&self) -> Self {
        Self { config: self.config.clone(), control: self.control.clone(), turns: None }
    }
}

impl LinuxCnc {
    /// Connects for reading, and checks the joints' units.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        config.check().map_err(|fault| config.error(fault))?;
        let config = Arc::new(config.clone());
        let control = Control::connect(config.clone()).await.map_err(|fault| config.error(fault))?;
        Ok(Self { config, control: Arc::new(Mutex::new(control)), turns: None })
    }

    /// Fails if the machine is in emergency stop, switched off or not homed.
    pub async fn check_ready(&self) -> Result<(), Error> {
        self.in_turn(async |mut control| control.check_ready().await).await
    }

    /// Takes command, selects automatic mode, opens an uploaded program and forgets earlier errors.
    /// LinuxCNC does not look at the program's text yet.
    pub async fn open(&self, path: &str) -> Result<(), Error> {
        let path = self.place(path)?.remote;
        self.in_turn(async |mut control| control.open(path).await).await
    }

    /// Starts the latest upload of the program that [`Self::open`] opened. **This moves the machine**,
    /// and losing the connection does not stop it. No positions come in the run's first 0.1 s.
    ///
    /// [`Cnc::status`] tells how the run ends: `Error` with any message, else `Finished` if the joints
    /// are at `ends_at` and `Interrupted` if they are not. Without `ends_at` it is `Undefined`.
    pub async fn run(&self, ends_at: Option<Axes>) -> Result<(), Error> {
        self.in_turn(async move |mut control| control.run(ends_at).await).await
    }

    /// Takes command and ends whatever program runs. The axes may still be braking on return.
    pub async fn abort(&self) -> Result<(), Error> {
        self.in_turn(async |mut control| control.abort().await).await
    }

    async fn in_turn<T, F>(&self, job: impl FnOnce(OwnedMutexGuard<Control>) -> F) -> Result<T, Error>
    where
        T: Send + 'static,
        F: Future<Output = Result<T, Fault>> + Send + 'static,
    {
        let outcome = tokio::spawn(job(self.control.clone().lock_owned().await)).await;
        outcome.unwrap_or(Err(LinkFault::OutOfStep.into())).map_err(|fault| self.config.error(fault))
    }

    fn place(&self, path: &str) -> Result<Place, Error> {
        Place::new(&self.config, path).map_err(|fault| self.config.error(fault))
    }

    async fn on_disk<T: Send + 'static>(
        &self,
        path: &str,
        job: impl FnOnce(&Place) -> Result<T, linuxcnc::Fault> + Send + 'static,
    ) -> Result<T, Error> {
        self.place(path)?.work(job).await.map_err(|fault| self.config.error(fault))
    }
}

impl AxisSource for LinuxCnc {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        self.turns.get_or_insert_with(|| pace(self.config.poll_hz)).tick().await;
        self.in_turn(async |mut control| control.sample().await).await
    }

    fn refresh_period(&self) -> Option<Duration> {
        self.config.refresh_ms.map(|ms| Duration::from_secs_f64(ms / 1000.0))
    }
}

impl Cnc for LinuxCnc {
    async fn status(&mut self) -> Result<Status, Error> {
        self.in_turn(async |mut control| control.status().await).await
    }

    async fn pending_errors(&mut self) -> Result<Vec<ControlMessage>, Error> {
        self.in_turn(async |mut control| control.pending_errors().await).await
    }

    async fn make_directory(&mut self, path: &str) -> Result<(), Error> {
        match path.trim_end_matches('/') {
            // An empty path names the shared directory itself, which is never created here.
            "" => Ok(()),
            path => self.on_disk(path, Place::make_directory).await,
        }
    }

    async fn upload(&mut self, path: &str, content: &[u8]) -> Result<(), Error> {
        let content = content.to_vec();
        self.on_disk(path, move |place| place.store(&content)).await
    }

    async fn download(&mut self, path: &str) -> Result<Vec<u8>, Error> {
        self.on_disk(path, Place::load).await
    }
}
