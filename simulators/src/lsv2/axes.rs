//! The axis positions that the control reports, for its position queries and its oscilloscope.

use std::sync::Arc;

use recontour_hal::lsv2::info::{Positions, selector};

use super::{Frames, Mill};
use crate::Truth;
use crate::clock::{Clock, Draw};

const MM_PER_INCH: f64 = 25.4;
/// The position reported for an axis that the mill does not have.
const PARKED: f64 = 77.0;

pub(super) struct Encoders {
    pub config: Arc<Truth>,
    clock: Clock,
}

impl Encoders {
    pub fn new(config: Arc<Truth>) -> Self {
        Self { clock: Clock::new(config.seed, Draw::ControlClock), config }
    }

    /// The true time of the last tick up to `now`, and the true period, for ticks every `period`
    /// on the control's clock.
    pub fn ticks(&self, now: f64, period: f64) -> (f64, f64) {
        let retune = |ppm: f64| period / (1.0 + ppm * 1e-6) / self.clock.true_period(1.0);
        let period = self.config.quirks.drift_ppm.map_or(period, retune);
        (self.clock.last_tick(now, period), self.clock.true_period(period))
    }

    /// The reply to a position query that is answered at `now`.
    pub fn polled(&self, selector: u16, now: f64, mill: &impl Mill) -> Positions {
        let quirks = &self.config.quirks;
        let of_tool = match quirks.frames {
            Frames::Differing => selector == selector::WORKPIECE_POSITION,
            Frames::Swapped => selector == selector::MACHINE_POSITION,
            Frames::Same => false,
        };
        let values = self.published(self.ticks(now, quirks.refresh).0, of_tool, mill);
        Positions { inches: quirks.inches, axes: quirks.axes.chars().map(String::from).zip(values).collect() }
    }

    /// The position of each reported axis, as published at `time`. With `of_tool`, X, Y and Z give the tool tip in the
    /// program's coordinates. Otherwise they give the gauge point in machine coordinates.
    pub fn published(&self, time: f64, of_tool: bool, mill: &impl Mill) -> Vec<f64> {
        let Truth { machine, quirks, .. } = &*self.config;
        let state = mill.state_at(time - quirks.age);
        let pose = state.pose;
        let point = if of_tool { state.datum.tip(machine, &pose) } else { pose.gauge };
        let point = if quirks.inches { point / MM_PER_INCH } else { point };
        let [.., tilt, turn] = pose.shown(machine);
        let values = [point.x, point.y, point.z, tilt, turn];
        let letters = ['X', 'Y', 'Z', machine.build.tilt.letter, machine.build.turn.letter];
        quirks
            .axes
            .chars()
            .map(|name| letters.iter().position(|&letter| letter == name).map_or(PARKED, |axis| values[axis]))
            .collect()
    }
}
