//! The cell in simulated time, with no sockets and no threads. It uses the same mill, sensor head and clocks, and runs
//! as fast as they can be computed.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::Rng;
use recontour_hal::{Axes, Layout, RunState};

use crate::clock::{Clock, Draw, random};
use crate::machine::{Machine, Timeline};
use crate::sensor::{Head, Imaging, LAYOUT};
use crate::workpiece::Uncut;
use crate::{BallTool, Build, Config, Damaged, Error, Mesh, NoseForm, Truth, WeldForm, Welded, Workpiece};

const PROGRAM: &str = "MAIN";
const IMAGING: Imaging = Imaging { fading_angle: 65.0, marks_dead_zones: false, rejects_reflections: false };
/// The control is asked for its position this often, in seconds.
const POLL: f64 = 0.008;

/// What arrives over a link. Times are seconds since the program was started.
#[allow(missing_docs)]
pub enum Reading<'a> {
    Profile { arrived: f64, trigger: u32, heights: &'a [i32] },
    Position { sent: f64, arrived: f64, axes: Axes },
}

/// A mill that runs one Klartext program after another.
pub struct Rehearsal {
    config: Arc<Truth>,
    machine: Machine,
    head: Head,
    uncut: Uncut,
    /// The trigger count. It runs on from scan to scan, so that each scan has noise of its own.
    triggers: u32,
}

impl Rehearsal {
    /// Where the sensor's columns lie.
    pub const LAYOUT: Layout = LAYOUT;
    /// Seconds between profiles, by the sensor's clock.
    pub const PERIOD: f64 = 0.001;

    /// Starts with the axes at home and the spindle empty.
    pub fn new(config: Config, workpiece: Workpiece, tool: BallTool) -> Result<Self, Error> {
        let build = Build::trunnion(&config.machine);
        Self::built(config, build, workpiece, tool)
    }

    /// Starts a mill of another build. Its readings give the tilt as `a` and the turn as `c`.
    pub fn built(config: Config, build: Build, workpiece: Workpiece, tool: BallTool) -> Result<Self, Error> {
        config.check(&tool)?;
        build.check()?;
        let config = Arc::new(Truth::new(config, build));
        let head = Head::new(config.clone(), workpiece.fixture.clone());
        let uncut = workpiece.before.clone();
        Ok(Self { machine: Machine::new(config.clone(), workpiece, tool), config, head, uncut, triggers: 0 })
    }

    /// Runs a program to its end.
    pub fn run(&mut self, program: &str) -> Result<(), Error> {
        self.timeline(program).map(drop)
    }

    /// Runs a program to its end, and passes `deliver` every profile and position of that run, in order of arrival.
    pub fn scan(&mut self, program: &str, mut deliver: impl FnMut(Reading)) -> Result<(), Error> {
        let timeline = self.timeline(program)?;
        let config = self.config.clone();
        let Truth { seed, machine, sensor, quirks, .. } = &*config;
        let period = Clock::new(*seed, Draw::SensorClock).true_period(Self::PERIOD);
        let control = Clock::new(*seed, Draw::ControlClock);
        let mut jitter = random(*seed, Draw::ReplyJitter, self.triggers.into());
        let mut taken = 0.0;
        let mut arrived = sensor.latency;
        for poll in 0..(timeline.end() / POLL) as u32 {
            let sent = POLL * f64::from(poll) + quirks.jitter * jitter.random::<f64>();
            let answered = sent + quirks.latency + quirks.jitter * jitter.random::<f64>();
            while arrived <= answered {
                let heights = self.head.measure(self.triggers.into(), &timeline.at(taken), &IMAGING);
                deliver(Reading::Profile { arrived, trigger: self.triggers, heights: &heights });
                (self.triggers, taken) = (self.triggers + 1, taken + period);
                arrived = arrived.max(taken + sensor.latency + sensor.jitter * jitter.random::<f64>());
            }
            let pose = timeline.at(control.last_tick(sent, quirks.refresh) - quirks.age).pose;
            let [x, y, z, a, c] = pose.shown(machine).map(|value| (1e4 * value).round() / 1e4);
            deliver(Reading::Position { sent, arrived: answered, axes: Axes { x, y, z, a, c } });
        }
        Ok(())
    }

    /// Returns the true workpiece, which is only for judging results.
    pub fn workpiece(&self) -> Mesh {
        self.machine.snapshot().context.blade.mesh().clone()
    }

    /// Does what [`crate::Cell::nose_form`] does. It is only for judging results.
    pub fn nose_form(&self, nominal: &Mesh, span: RangeInclusive<f64>) -> Result<NoseForm, Error> {
        self.uncut.nose_form(&self.machine.snapshot().context.blade, nominal, span)
    }

    /// Does what [`crate::Cell::damage_clearances`] does. It is only for judging results.
    pub fn damage_clearances(&self, truth: &Damaged) -> Vec<f64> {
        truth.clearances(&self.machine.snapshot().context.blade)
    }

    /// Does what [`crate::Cell::weld_form`] does. It is only for judging results.
    pub fn weld_form(&self, truth: &Welded) -> WeldForm {
        truth.form(&self.machine.snapshot().context.blade)
    }

    fn timeline(&mut self, program: &str) -> Result<Timeline, Error> {
        let text: Arc<[u8]> = program.as_bytes().into();
        let files = |path: &str| (path == PROGRAM).then(|| text.clone());
        let mut timeline = Timeline::new(self.config.machine.clone(), self.machine.snapshot());
        let mut phases = vec![self.machine.select(PROGRAM, true, &files)?, self.machine.start(true)?];
        while !phases.is_empty() {
            timeline.append(0.0, phases);
            phases = self.machine.work(true, &files);
        }
        let context = self.machine.snapshot().context;
        match context.state {
            RunState::Finished => Ok(timeline),
            state => Err(Error::Halted(context.error.clone().unwrap_or_else(|| format!("{state:?}")))),
        }
    }
}
