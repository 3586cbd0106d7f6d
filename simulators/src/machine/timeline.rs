//! The machine's state as a function of time.
//!
//! The machine appends phases ahead of the present, and the devices look up any instant up to the
//! present. A device that runs late therefore still sees the pose of its own instant. Nothing ever
//! changes the past.

use std::collections::VecDeque;
use std::sync::Arc;

use recontour_hal::RunState;

use super::kinematics::{Datum, Pose};
use super::motion::{Move, Ramp};
use super::outside::Track;
use super::probing::Presets;
use super::warp::Warp;
use crate::geometry::Solid;
use crate::{BuiltMill, Error};

/// How long the past is kept, in seconds. This is more than the sensor's buffer holds.
pub(super) const MEMORY: f64 = 90.0;

/// The part of the machine's state that changes less often than every block.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub state: RunState,
    pub selected: Arc<str>,
    pub running: Arc<str>,
    pub error: Option<String>,
    pub tool: u32,
    pub spindle_angle: f64,
    pub blade: Arc<Solid>,
    pub is_freshly_cut: bool,
    /// Whether the coolant and the chips of the last cut are still on the blade.
    pub is_dirty: bool,
    pub presets: Presets,
}

/// The machine at one instant.
#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub pose: Pose,
    pub datum: Datum,
    pub block: u32,
    pub context: Arc<Context>,
}

/// A stretch of program time with one block and one context.
#[derive(Debug, Clone)]
pub(crate) struct Phase {
    /// The phase's duration. It is less than the ramp's time when fast-forwarding.
    pub seconds: f64,
    pub motion: Option<(Box<Move>, Ramp)>,
    pub end: Snapshot,
    /// How many steps the machine has begun, this one included.
    pub step: u64,
}

struct Entry {
    /// When the phase starts, in program time.
    start: f64,
    /// When the phase was appended, in true time. While program time stands still, only this keeps a new phase out of
    /// the past.
    appended: f64,
    phase: Phase,
}

pub(crate) struct Timeline {
    machine: BuiltMill,
    /// The machine's state before the first phase in `entries`.
    earliest: Snapshot,
    entries: VecDeque<Entry>,
    pub warp: Warp,
    /// Whether the run has been cut short without the machine knowing yet. Phases that it appends meanwhile are
    /// discarded.
    halted: bool,
    /// Once an outside control reports poses, they replace those of the phases.
    outside: Track,
}

impl Timeline {
    pub fn new(machine: BuiltMill, earliest: Snapshot) -> Self {
        let (entries, warp, outside) = Default::default();
        Self { machine, earliest, entries, warp, halted: false, outside }
    }

    /// When the last phase is over, in program time.
    pub fn end(&self) -> f64 {
        self.entries.back().map_or(f64::NEG_INFINITY, |entry| entry.start + entry.phase.seconds)
    }

    /// Whether every phase that the machine has worked out lies in the past.
    pub fn caught_up(&self, now: f64) -> bool {
        !self.halted && self.end() <= self.warp.program_time(now)
    }

    pub fn is_halted(&self) -> bool {
        self.halted
    }

    /// Appends `phases` one after another. None starts before `now`, since the devices may have seen the past already.
    pub fn append(&mut self, now: f64, phases: impl IntoIterator<Item = Phase>) {
        if self.halted {
            return;
        }
        let forgotten = self.begun(now - MEMORY).saturating_sub(1);
        if let Some(last) = self.entries.drain(..forgotten).next_back() {
            self.earliest = last.phase.end;
        }
        let present = self.warp.program_time(now);
        for phase in phases {
            self.entries.push_back(Entry { start: self.end().max(present), appended: now, phase });
        }
    }

    /// NC stop: the axes slow down to a standstill on their path.
    pub fn hold(&mut self, now: f64) -> Result<(), Error> {
        if self.at(now).context.state != RunState::Started {
            return Err(Error::Operator("no program is running, so there is nothing to hold"));
        }
        self.warp.hold(now, true);
        Ok(())
    }

    /// Ends a feed hold, and returns whether a program resumes because of it.
    pub fn release(&mut self, now: f64) -> bool {
        let held = self.warp.is_held(now);
        if held {
            self.warp.hold(now, false);
        }
        held && self.at(now).context.state == RunState::Started
    }

    /// Stops the machine dead, and drops the future phases. Returns the phase that holds from then on. Once the machine
    /// has gone back to that phase, [`Self::carry_on`] must be called.
    pub fn halt(&mut self, now: f64, state: RunState, error: Option<String>) -> Phase {
        self.release(now);
        let mut end = self.at(now);
        let context = Arc::make_mut(&mut end.context);
        (context.state, context.error) = (state, error);
        self.entries.truncate(self.begun(now));
        let phase =
            Phase { seconds: 0.0, motion: None, end, step: self.entries.back().map_or(0, |last| last.phase.step) };
        self.entries.push_back(Entry { start: self.warp.program_time(now), appended: now, phase: phase.clone() });
        self.halted = true;
        phase
    }

    pub fn carry_on(&mut self, now: f64, phase: Phase) {
        self.halted = false;
        self.append(now, [phase]);
    }

    pub fn follow(&mut self, time: f64, axes: [f64; 5]) {
        self.outside.push(time, axes);
    }

    pub fn at(&self, time: f64) -> Snapshot {
        let mut snapshot = self.programmed(time);
        snapshot.pose = self.outside.at(time).unwrap_or(snapshot.pose);
        if snapshot.context.state == RunState::Started && self.warp.is_held(time) {
            Arc::make_mut(&mut snapshot.context).state = RunState::Stopped;
        }
        snapshot
    }

    fn programmed(&self, time: f64) -> Snapshot {
        let Some(Entry { start, phase, .. }) = self.begun(time).checked_sub(1).map(|index| &self.entries[index]) else {
            return self.earliest.clone();
        };
        let mut snapshot = phase.end.clone();
        let elapsed = self.warp.program_time(time) - start;
        if let Some((motion, ramp)) = &phase.motion
            && elapsed < phase.seconds
        {
            snapshot.pose = motion.pose(&self.machine, ramp.share(elapsed / phase.seconds * ramp.seconds()));
        }
        snapshot
    }

    /// How many of the phases have begun at `time`.
    fn begun(&self, time: f64) -> usize {
        let program = self.warp.program_time(time);
        self.entries.partition_point(|entry| entry.start <= program && entry.appended <= time)
    }
}
