//! The machine's state as a function of time.
//!
//! The machine appends phases ahead of the present, and the devices look up any instant up to the
//! present. A device that runs late therefore still sees the pose of its own instant.

use std::collections::VecDeque;
use std::sync::Arc;

use recontour_hal::RunState;

use super::kinematics::{Datum, Pose};
use super::motion::{Move, Ramp};
use super::outside::Track;
use crate::MachineConfig;
use crate::geometry::Solid;

/// How long the past is kept, in seconds. This is more than the sensor's buffer holds.
const MEMORY: f64 = 90.0;

/// What changes less often than every block.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub state: RunState,
    pub selected: Arc<str>,
    pub running: Arc<str>,
    pub error: Option<String>,
    pub tool: u32,
    pub spindle_angle: f64,
    pub blade: Arc<Solid>,
}

/// The machine at one instant.
#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub pose: Pose,
    pub datum: Datum,
    pub block: u32,
    pub context: Arc<Context>,
}

/// A stretch of time with one block and one context.
#[derive(Debug, Clone)]
pub(crate) struct Phase {
    /// Less than the ramp's time when fast-forwarding.
    pub seconds: f64,
    pub motion: Option<(Box<Move>, Ramp)>,
    pub end: Snapshot,
}

pub(crate) struct Timeline {
    machine: MachineConfig,
    /// What holds before the first phase.
    earliest: Snapshot,
    /// With their start times.
    phases: VecDeque<(f64, Phase)>,
    /// Once an outside control reports poses, they replace those of the phases.
    outside: Track,
}

impl Timeline {
    pub fn new(machine: MachineConfig, initial: Snapshot) -> Self {
        Self { machine, earliest: initial, phases: VecDeque::new(), outside: Track::default() }
    }

    /// When the last phase is over.
    pub fn end(&self) -> f64 {
        self.phases.back().map_or(f64::NEG_INFINITY, |(start, phase)| start + phase.seconds)
    }

    /// Nothing starts before `now`, since the devices may have seen the past already.
    pub fn append(&mut self, now: f64, phases: impl IntoIterator<Item = Phase>) {
        while let Some((_, old)) = self.phases.pop_front_if(|(start, phase)| *start + phase.seconds < now - MEMORY) {
            self.earliest = old.end;
        }
        for phase in phases {
            self.phases.push_back((self.end().max(now), phase));
        }
    }

    pub fn follow(&mut self, time: f64, axes: [f64; 5]) {
        self.outside.push(time, axes);
    }

    pub fn at(&self, time: f64) -> Snapshot {
        let own = self.programmed(time);
        Snapshot { pose: self.outside.at(time).unwrap_or(own.pose), ..own }
    }

    fn programmed(&self, time: f64) -> Snapshot {
        let begun = self.phases.partition_point(|(start, _)| *start <= time);
        let Some((start, phase)) = begun.checked_sub(1).and_then(|index| self.phases.get(index)) else {
            return self.earliest.clone();
        };
        let mut snapshot = phase.end.clone();
        if let Some((motion, ramp)) = &phase.motion
            && time - start < phase.seconds
        {
            snapshot.pose = motion.pose(&self.machine, ramp.share((time - start) / phase.seconds * ramp.seconds()));
        }
        snapshot
    }
}
