//! Acquires one scan from live devices. One task reads each device, and one thread records and assembles.
//!
//! All memory is allocated before the scan starts, except for a copy of each finished view. Neither a slow disk nor
//! planning delays a reading.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use recontour_hal::{AxisSample, AxisSource, Layout, ProfileSensor, Trigger};
use recontour_machine::sensor::ScanSettings;
use tokio::sync::watch;
use tokio::task::JoinSet;

use crate::assembler::{Assembler, State};
use crate::error::AcquireError;
use crate::profile_queue::{self, ProfileReceiver, Queued};
use crate::readers::{Connect, Read, Reader};
use crate::recording::Recorder;
use crate::setup::{Devices, ScanSetup, Station};
use crate::{Event, FinishedView, Link, RawScan, priority};

/// The refresh period that is assumed for a control that does not tell how often it refreshes its positions.
const UNKNOWN_REFRESH: Duration = Duration::from_millis(8);
/// The shortest period that is assumed for a sensor that an encoder triggers, if it tells none.
const UNKNOWN_PERIOD: Duration = Duration::from_millis(1);
const QUEUED_POSITIONS: usize = 4096;
/// How long the assembling thread sleeps when there is nothing to do.
const PAUSE: Duration = Duration::from_millis(1);

/// Where the raw data goes before it is assembled.
pub trait Log: Send + 'static {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError>;
    fn record(&mut self, event: Event) -> Result<(), AcquireError>;
    /// Ends the log, and returns once all its data is safely stored.
    fn finish(&mut self) -> Result<(), AcquireError>;
}

/// A recording in a file.
pub struct LogFile {
    path: PathBuf,
    recorder: Option<Recorder<BufWriter<File>>>,
}

impl LogFile {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), recorder: None }
    }

    fn failed(&self, source: io::Error) -> AcquireError {
        AcquireError::Recording { path: self.path.clone(), source }
    }
}

impl Log for LogFile {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError> {
        let recorder =
            File::create(&self.path).and_then(|file| Recorder::new(BufWriter::with_capacity(1 << 16, file), setup));
        self.recorder = Some(recorder.map_err(|source| self.failed(source))?);
        Ok(())
    }

    fn record(&mut self, event: Event) -> Result<(), AcquireError> {
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.record(event)).map_err(|source| self.failed(source))
    }

    fn finish(&mut self) -> Result<(), AcquireError> {
        let sync = |mut out: BufWriter<File>| out.flush().and_then(|()| out.get_ref().sync_all());
        self.recorder
            .take()
            .map_or(Ok(()), |recorder| sync(recorder.into_inner()))
            .map_err(|source| self.failed(source))
    }
}

/// Where an acquisition's results go.
pub struct Outlets {
    /// Receives the scan once the axes have signalled the save reference and the log is safely stored.
    pub scan: Sender<RawScan>,
    /// Receives a copy of each finished view while the scan goes on. A copy is dropped if the channel is full.
    pub views: Option<Sender<FinishedView>>,
}

/// A running acquisition. Dropping it ends the tasks and the thread.
pub struct Acquisition {
    tasks: JoinSet<Result<(), AcquireError>>,
    state: watch::Receiver<State>,
    done: watch::Sender<bool>,
}

impl Acquisition {
    /// Starts both devices and the acquisition.
    pub async fn start(
        mut sensor_link: impl Connect<Device: ProfileSensor>,
        mut axes_link: impl Connect<Device: AxisSource>,
        (station, settings): (Station, ScanSettings),
        mut log: impl Log,
        outlets: Outlets,
    ) -> Result<Self, AcquireError> {
        let epoch = Instant::now();
        let mut sensor = sensor_link.connect().await?;
        let axes = axes_link.connect().await?;
        let layout @ Layout { first_x, pitch, columns } = sensor.start().await?;
        let (period, encoder) = match sensor.trigger() {
            Trigger::FreeRunning { period } => (period, None),
            Trigger::Encoder { .. } => {
                (sensor.least_period().unwrap_or(UNKNOWN_PERIOD), Some(station.encoder.ok_or(AcquireError::NoEncoder)?))
            }
        };
        let [trigger_period_s, position_period_s] =
            [period, axes.refresh_period().unwrap_or(UNKNOWN_REFRESH)].map(|period| period.as_secs_f64());
        let has_clock = encoder.is_none() && sensor.device_time().is_some();
        let devices = Devices { columns, first_x, pitch, trigger_period_s, position_period_s, has_clock };
        let setup = ScanSetup { station: Station { encoder, ..station }, devices };
        setup.check()?;
        log.begin(&setup)?;

        let (profiles_in, profiles) = profile_queue::bounded(columns, trigger_period_s);
        let (positions_in, positions) = crossbeam_channel::bounded(QUEUED_POSITIONS);
        let (state_in, state) = watch::channel(State::Idle);
        let done = watch::Sender::new(false);
        let assembler = Assembler::new(setup, settings.step_mm);
        let mut tasks = JoinSet::new();
        tasks.spawn(Reader::new(sensor_link, sensor, settings.reconnect_s).profiles(
            layout,
            profiles_in,
            done.subscribe(),
        ));
        tasks.spawn(Reader::new(axes_link, axes, settings.reconnect_s).positions(positions_in, done.subscribe()));
        let inlets = Inlets { profiles, positions, epoch, done: done.clone() };
        tasks.spawn_blocking(move || {
            priority::raise(priority::ASSEMBLING);
            let scan = inlets.assemble(assembler, log, outlets.views, &state_in)?;
            outlets.scan.send(scan).map_err(|_| AcquireError::Abandoned)
        });
        Ok(Self { tasks, state, done })
    }

    pub fn state(&self) -> State {
        *self.state.borrow()
    }

    /// Waits until the scan has been handed on, or for the first fault. May be dropped and called again.
    pub async fn finished(&mut self) -> Result<(), AcquireError> {
        while let Some(ended) = self.tasks.join_next().await {
            ended.unwrap_or(Err(AcquireError::Abandoned))?;
        }
        if self.state() == State::Saved { Ok(()) } else { Err(AcquireError::Abandoned) }
    }
}

impl Drop for Acquisition {
    fn drop(&mut self) {
        self.done.send_replace(true);
    }
}

/// The assembling thread's ends of the queues.
struct Inlets {
    profiles: ProfileReceiver,
    positions: Receiver<Read<AxisSample>>,
    epoch: Instant,
    done: watch::Sender<bool>,
}

impl Inlets {
    fn assemble(
        mut self,
        mut assembler: Assembler,
        mut log: impl Log,
        views: Option<Sender<FinishedView>>,
        state: &watch::Sender<State>,
    ) -> Result<RawScan, AcquireError> {
        while assembler.state() != State::Saved && !*self.done.borrow() {
            if !self.drain(&mut |event| log.record(event).map(|()| assembler.feed(event)))? {
                std::thread::sleep(PAUSE);
            }
            if let (Some(view), Some(views)) = (assembler.finished_view(), &views) {
                // If the channel is full, only this copy is dropped. The view is still in the scan.
                let _ = views.try_send(view);
            }
            state.send_if_modified(|shown| std::mem::replace(shown, assembler.state()) != *shown);
        }
        self.done.send_replace(true);
        log.finish()?;
        if assembler.state() == State::Saved { Ok(assembler.finish()) } else { Err(AcquireError::Abandoned) }
    }

    /// Passes the next queued position to `feed`, after the profiles that arrived before it. With no position queued,
    /// it passes on the profiles that have arrived so far. Returns whether there was a position.
    fn drain(&mut self, feed: &mut impl FnMut(Event) -> Result<(), AcquireError>) -> Result<bool, AcquireError> {
        let seconds = |instant: Instant| instant.saturating_duration_since(self.epoch).as_secs_f64();
        let position = self.positions.try_recv().ok();
        let until = position.as_ref().map_or_else(Instant::now, |read| read.item.arrived);
        let mut pass_on = |profile: Queued, heights: &[i32]| {
            let Queued { arrived, trigger, encoder, device_time, reconnected, .. } = profile;
            if reconnected {
                feed(Event::Reconnected(Link::Sensor))?;
            }
            if let Some(time) = device_time {
                feed(Event::DeviceTime { microseconds: time.as_micros() as u32 })?;
            }
            feed(Event::Profile { arrived: seconds(arrived), trigger, encoder, heights })
        };
        while self.profiles.next_by(until, &mut pass_on).transpose()?.is_some() {}
        let Some(Read { item, reconnected }) = position else { return Ok(false) };
        if reconnected {
            feed(Event::Reconnected(Link::Axes))?;
        }
        let AxisSample { axes: recontour_hal::Axes { x, y, z, a, c }, sent, arrived, tick } = item;
        let axes = [x, y, z, a, c].into();
        feed(Event::Position { sent: seconds(sent), arrived: seconds(arrived), axes, tick }).map(|()| true)
    }
}
