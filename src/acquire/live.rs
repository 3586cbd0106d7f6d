//! One scan from live devices: a task for each, and a thread that records and assembles.
//!
//! The tasks only stamp and pass on, through bounded queues, so neither a slow disk nor planning delays
//! a reading. A profile that finds its queue full shows as a gap in the trigger count.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use recontour_hal::{AxisSample, Cnc, Layout, Profile, ProfileSensor};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::MissedTickBehavior;

use super::assembler::{Assembler, State};
use super::recording::Recorder;
use super::setup::{Devices, MAX_COLUMNS, ScanSetup, Station};
use super::{Event, RawScan};
use crate::formats::Flaw;
use crate::geometry::V3;
use crate::geometry::kinematics::{Axes, Rotary};

const POSITION_PERIOD: Duration = Duration::from_millis(8);
/// Assumed for a control that does not tell how often it refreshes its positions.
const UNKNOWN_REFRESH: Duration = POSITION_PERIOD;
const QUEUED_PROFILES: usize = 4096;
const QUEUED_POSITIONS: usize = 1024;

#[derive(Debug, thiserror::Error)]
pub enum AcquireError {
    #[error(transparent)]
    Device(#[from] recontour_hal::Error),
    #[error("the sensor cannot be used as it is set: {0}")]
    Unusable(#[from] Flaw),
    #[error("{}: the recording cannot be written: {source}; free some space or choose another folder", path.display())]
    Recording { path: PathBuf, source: io::Error },
    #[error("acquisition ended before the scan was saved")]
    Abandoned,
}

struct Slot {
    arrived: Instant,
    trigger: u32,
    encoder: u32,
    columns: usize,
    heights: [i32; MAX_COLUMNS],
}

/// A running acquisition. Dropping it ends the tasks and the thread.
pub struct Acquisition {
    tasks: JoinSet<Result<(), AcquireError>>,
    state: watch::Receiver<State>,
    done: Arc<AtomicBool>,
}

impl Acquisition {
    /// Starts both devices. When the axes save the scan, it goes to `scans`, after its recording is on disk.
    pub async fn start(
        mut sensor: impl ProfileSensor + 'static,
        mut cnc: impl Cnc + 'static,
        (station, step): (Station, f64),
        path: &Path,
        scans: Sender<RawScan>,
    ) -> Result<Self, AcquireError> {
        let (epoch, refresh) = (Instant::now(), cnc.sampling_period().await?.unwrap_or(UNKNOWN_REFRESH));
        let layout @ Layout { first_x, pitch, columns } = sensor.start().await?;
        let trigger_period_s = sensor.trigger_period().as_secs_f64();
        let devices = Devices { columns, first_x, pitch, trigger_period_s, position_period_s: refresh.as_secs_f64() };
        let setup = ScanSetup { station, devices };
        setup.check()?;

        let (profiles_in, profiles) = rtrb::RingBuffer::new(QUEUED_PROFILES);
        let (positions_in, positions) = crossbeam_channel::bounded(QUEUED_POSITIONS);
        let ((state_in, state), done) = (watch::channel(State::Idle), Arc::new(AtomicBool::new(false)));
        let mut tasks = JoinSet::new();
        tasks.spawn(read_profiles(sensor, layout, profiles_in, done.clone()));
        tasks.spawn(read_positions(cnc, positions_in, done.clone()));
        let (inlets, path) = (Inlets { profiles, positions, epoch, done: done.clone() }, path.to_owned());
        tasks.spawn_blocking(move || {
            let scan = inlets.assemble(setup, step, &path, &state_in);
            let scan = scan.map_err(|source| AcquireError::Recording { path, source })?;
            scan.and_then(|scan| scans.send(scan).ok()).ok_or(AcquireError::Abandoned)
        });
        Ok(Self { tasks, state, done })
    }

    pub fn state(&self) -> State {
        *self.state.borrow()
    }

    /// Waits until the scan has been handed on, or for the first fault. May be dropped and called again.
    pub async fn finished(&mut self) -> Result<(), AcquireError> {
        while let Some(ended) = self.tasks.join_next().await {
            match ended.unwrap_or(Err(AcquireError::Abandoned)) {
                // The device's own fault, which follows, says more.
                Err(AcquireError::Abandoned) if !self.tasks.is_empty() => {}
                ended => ended?,
            }
        }
        if self.state() == State::Saved { Ok(()) } else { Err(AcquireError::Abandoned) }
    }
}

impl Drop for Acquisition {
    fn drop(&mut self) {
        self.done.store(true, Ordering::Relaxed);
    }
}

async fn read_profiles(
    mut sensor: impl ProfileSensor,
    layout: Layout,
    mut queue: rtrb::Producer<Slot>,
    done: Arc<AtomicBool>,
) -> Result<(), AcquireError> {
    let mut profile = Profile::new(&layout);
    while !done.load(Ordering::Relaxed) {
        sensor.next_profile(&mut profile).await?;
        let Profile { arrived, trigger, encoder, ref heights } = profile;
        let mut slot =
            Slot { arrived, trigger, encoder, columns: heights.len().min(MAX_COLUMNS), heights: [0; MAX_COLUMNS] };
        slot.heights[..slot.columns].copy_from_slice(&heights[..slot.columns]);
        let _full = queue.push(slot).is_err();
    }
    Ok(sensor.stop().await?)
}

async fn read_positions(
    mut cnc: impl Cnc,
    queue: Sender<AxisSample>,
    done: Arc<AtomicBool>,
) -> Result<(), AcquireError> {
    let mut ticks = tokio::time::interval(POSITION_PERIOD);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
    while !done.load(Ordering::Relaxed) {
        ticks.tick().await;
        // A position that finds no room is a stall like any other: the poses around it are judged by the track.
        let _full = queue.try_send(cnc.positions().await?).is_err();
    }
    Ok(())
}

/// The assembling thread's ends of the queues.
struct Inlets {
    profiles: rtrb::Consumer<Slot>,
    positions: Receiver<AxisSample>,
    epoch: Instant,
    done: Arc<AtomicBool>,
}

impl Inlets {
    fn assemble(
        mut self,
        setup: ScanSetup,
        step: f64,
        path: &Path,
        state: &watch::Sender<State>,
    ) -> io::Result<Option<RawScan>> {
        let mut recorder = Recorder::new(BufWriter::with_capacity(1 << 16, File::create(path)?), &setup)?;
        let mut assembler = Assembler::new(setup, step);
        let seconds = |instant: Instant| instant.saturating_duration_since(self.epoch).as_secs_f64();
        while assembler.state() != State::Saved && !self.done.load(Ordering::Relaxed) {
            let mut feed = |event: Event| recorder.record(event).map(|()| assembler.feed(event));
            let position = self.positions.recv_timeout(2 * POSITION_PERIOD);
            while let Ok(Slot { arrived, trigger, encoder, columns, heights }) = self.profiles.pop() {
                feed(Event::Profile { arrived: seconds(arrived), trigger, encoder, heights: &heights[..columns] })?;
            }
            match position {
                Ok(AxisSample { axes: recontour_hal::Axes { x, y, z, a, c }, sent, arrived }) => {
                    let axes = Axes { linear: V3::new(x, y, z), rotary: Rotary { a, c } };
                    feed(Event::Position { sent: seconds(sent), arrived: seconds(arrived), axes })?;
                }
                Err(fault) if fault.is_disconnected() => break,
                Err(_) => {}
            }
            state.send_replace(assembler.state());
        }
        self.done.store(true, Ordering::Relaxed);
        recorder.into_inner().into_inner()?.sync_all()?;
        Ok((assembler.state() == State::Saved).then(|| assembler.scan()))
    }
}
