//! The LJ-V7000 controller with one LJ-V7080 head.
//!
//! Triggers fall on the ticks of the controller's own clock. The buffer is just a range of trigger
//! numbers: a profile is worked out when it is read or streamed, from the machine's state at its
//! own instant. So an idle sensor costs nothing, and a late thread changes no measurement.

mod config;
mod head;
mod processing;
mod settings;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use recontour_hal::keyence::command::{Buffered, Level, Prepared, ReadFrom, Reply, Request, StreamFrom, code};
use recontour_hal::keyence::record::{Format, Notice};
use recontour_hal::{Invalid, Malformed};

pub use config::SensorConfig;
use head::{Head, LAYOUT};
use settings::Settings;

use crate::Config;
use crate::clock::{Clock, Draw, random};
use crate::machine::Snapshot;
use crate::workpiece::Fixture;

/// Heights travel in steps of 0.1 µm. This is checked when compiling.
const FORMAT: Format = Format::new(LAYOUT, 10).expect("the head's layout is a valid format");
/// The buffer overwrites what is older than either of these.
const BUFFER_PROFILES: u64 = 16_384;
const BUFFER_SECONDS: u64 = 60;

/// The machine's state at an instant.
pub(crate) type World<'a> = &'a dyn Fn(f64) -> Snapshot;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stream {
    Off,
    Prepared { start_code: u32, from: StreamFrom },
    Running,
}

/// What the stream connection is to do next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Outgoing {
    /// There is no stream.
    Nothing,
    /// Ask again at this time.
    WaitUntil(f64),
    /// Send the record at this time.
    Record(f64),
}

pub(crate) struct Controller {
    config: Arc<Config>,
    head: Head,
    clock: Clock,
    /// Staged, running and saved.
    levels: [Settings; 3],
    /// The instant of trigger 0, and the true time between triggers.
    first_trigger: f64,
    period: f64,
    /// Earlier profiles have been streamed or erased.
    unread: u64,
    stream: Stream,
    /// Why the last stream ended, until the connection has been told.
    notice: Option<Notice>,
    start_codes: u32,
    /// The raw profiles in the running average, and the number of the one that would come next.
    recent: (VecDeque<Vec<i32>>, u64),
}

impl Controller {
    pub fn new(config: Arc<Config>, fixture: Arc<Fixture>) -> Self {
        let mut controller = Self {
            config: config.clone(),
            clock: Clock::new(config.seed, Draw::SensorClock),
            levels: std::array::from_fn(|_| Settings::factory(config.sensor.advanced_mode)),
            head: Head::new(config, fixture),
            first_trigger: 0.0,
            period: 1.0,
            unread: 0,
            stream: Stream::Off,
            notice: None,
            start_codes: 0,
            recent: Default::default(),
        };
        controller.restart(0.0, Notice::MEMORY_CLEARED);
        controller
    }

    /// Appends the reply to a whole frame that came in at `now`. `connected` says whether the
    /// stream port has a client.
    pub fn handle(&mut self, frame: &[u8], now: f64, connected: bool, world: World, out: &mut Vec<u8>) {
        let mut data = Vec::new();
        let outcome = match Request::decode(frame) {
            Ok(request) => self.execute(request, now, connected, world, &mut data),
            Err(Malformed::Short(_)) => Err(code::WRONG_LENGTH),
            Err(_) => Err(code::BAD_PARAMETER),
        };
        let command = frame.get(16).copied().unwrap_or(0);
        Reply { command, code: outcome.err().unwrap_or(code::OK), system_error: false, program: 0, data: &data }
            .encode(out);
    }

    /// Appends the stream's next record, if its trigger has happened by `now`.
    pub fn next_outgoing(&mut self, now: f64, world: World, out: &mut Vec<u8>) -> Outgoing {
        match self.stream {
            Stream::Off | Stream::Prepared { .. } => Outgoing::Nothing,
            Stream::Running => {
                let trigger = self.buffered(now).start;
                if self.instant(trigger) > now {
                    return Outgoing::WaitUntil(self.instant(trigger));
                }
                self.record(trigger, world, out);
                self.unread = trigger + 1;
                let SensorConfig { latency, jitter, .. } = self.config.sensor;
                let share: f64 = random(self.config.seed, Draw::ProfileJitter, trigger).random_range(0.0..1.0);
                Outgoing::Record(self.instant(trigger) + latency + jitter * share)
            }
        }
    }

    /// Without its laser the head finds no peak.
    pub fn enable_laser(&mut self, enabled: bool) {
        self.head.lit = enabled;
    }

    pub fn is_streaming(&self) -> bool {
        self.stream == Stream::Running
    }

    /// The last words for the connection of a stream that has just ended.
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.notice.take()
    }

    /// The stream's client has gone.
    pub fn drop_stream(&mut self) {
        self.stream = Stream::Off;
    }

    fn execute(
        &mut self,
        request: Request,
        now: f64,
        connected: bool,
        world: World,
        data: &mut Vec<u8>,
    ) -> Result<(), u8> {
        match request {
            Request::Other(_) => return Err(code::UNKNOWN_COMMAND),
            Request::ClearMemory => self.restart(now, Notice::MEMORY_CLEARED),
            Request::GetSetting(level, address) => {
                data.extend(self.levels[level as usize].get(address).ok_or(code::BAD_PARAMETER)?.to_le_bytes());
            }
            Request::SetSetting(level, address, value) => {
                self.levels[Level::Staged as usize].set(address, value).ok_or(code::BAD_PARAMETER)?;
                data.extend(self.apply(level, now).to_le_bytes());
            }
            Request::ApplyStaged(level) => data.extend(self.apply(level, now).to_le_bytes()),
            Request::ReloadStaged { saved } => {
                let source = if saved { Level::Saved } else { Level::Running };
                self.levels[Level::Staged as usize] = self.levels[source as usize].clone();
            }
            Request::StopStream => self.end_stream(Notice::STOPPED),
            _ if self.running().advanced_mode() => return Err(code::ADVANCED_MODE),
            Request::ReadProfiles { from, count, erase } => self.read(from, count.into(), erase, now, world, data)?,
            _ if self.is_streaming() => return Err(code::ALREADY_STREAMING),
            Request::PrepareStream(from) => {
                self.start_codes = self.start_codes.wrapping_add(1);
                self.stream = Stream::Prepared { start_code: self.start_codes, from };
                Prepared { start_code: self.start_codes, format: FORMAT }.encode(data);
            }
            Request::StartStream(_) if !connected => return Err(code::NO_DATA_CONNECTION),
            Request::StartStream(quoted) => match self.stream {
                Stream::Prepared { start_code, from } if start_code == quoted => {
                    if from == StreamFrom::Next {
                        self.unread = self.triggers_by(now);
                    }
                    self.stream = Stream::Running;
                }
                _ => return Err(code::WRONG_START_CODE),
            },
        }
        Ok(())
    }

    /// Copies the staged settings up to `level`, and returns the detail code.
    fn apply(&mut self, level: Level, now: f64) -> u32 {
        let staged = self.levels[Level::Staged as usize].clone();
        let detail = if level == Level::Staged { return 0 } else { staged.conflict() };
        if detail == 0 {
            self.levels[..=level as usize].fill(staged);
            self.restart(now, Notice::SETTING_CHANGED);
        }
        detail
    }

    /// Empties the buffer, restarts the trigger count, and ends any stream with `notice`.
    fn restart(&mut self, now: f64, notice: Notice) {
        let nominal = 1.0 / f64::from(self.running().frequency());
        self.period = self.clock.true_period(nominal);
        self.first_trigger = self.clock.last_tick(now, nominal) + self.period;
        (self.unread, self.recent) = Default::default();
        self.end_stream(notice);
    }

    fn end_stream(&mut self, notice: Notice) {
        if std::mem::replace(&mut self.stream, Stream::Off) == Stream::Running {
            self.notice = Some(notice);
        }
    }

    fn read(
        &mut self,
        from: ReadFrom,
        count: u64,
        erase: bool,
        now: f64,
        world: World,
        data: &mut Vec<u8>,
    ) -> Result<(), u8> {
        let buffered = self.buffered(now);
        let first = match from {
            ReadFrom::Newest => buffered.end.saturating_sub(count).max(buffered.start),
            ReadFrom::Oldest => buffered.start,
            ReadFrom::Number(number) => number.into(),
        };
        if !buffered.contains(&first) {
            // Real controllers send this much with the refusal.
            data.extend([0; 24]);
            return Err(code::NO_PROFILE);
        }
        let end = buffered.end.min(first + count);
        let mut records = Vec::new();
        (first..end).for_each(|trigger| self.record(trigger, world, &mut records));
        if erase {
            self.unread = end;
        }
        let [newest, oldest_unread, first] = [buffered.end - 1, self.buffered(now).start, first].map(|n| n as u32);
        Buffered { newest, oldest_unread, first, format: FORMAT, records: &records }.encode(data);
        Ok(())
    }

    fn record(&mut self, trigger: u64, world: World, out: &mut Vec<u8>) {
        let count = self.running().averaged_profiles();
        let heights = match (trigger + 1).checked_sub(count) {
            None => vec![Invalid::JudgementWait.code(); LAYOUT.columns],
            Some(_) if count == 1 => self.profile(trigger, world),
            Some(oldest) => {
                let (mut recent, next) = std::mem::take(&mut self.recent);
                if next != trigger || recent.pop_front().is_none() {
                    recent = (oldest..trigger).map(|earlier| self.profile(earlier, world)).collect();
                }
                recent.push_back(self.profile(trigger, world));
                let mean = processing::average(&recent);
                self.recent = (recent, trigger + 1);
                mean
            }
        };
        // Nothing is wired to the encoder input.
        FORMAT.encode_record(trigger as u32, 0, &heights, out);
    }

    fn profile(&self, trigger: u64, world: World) -> Vec<i32> {
        let settings = self.running();
        let exposed = self.instant(trigger) - if settings.parallel_imaging() { self.period } else { 0.0 };
        let raw = self.head.measure(trigger, &world(exposed), &settings.imaging());
        processing::smooth(processing::median(raw, settings.median_points()), settings.smoothing_points())
    }

    /// The profiles that can be read at `now`. Its start is the next to deliver, even if it is empty.
    fn buffered(&self, now: f64) -> Range<u64> {
        let end = self.triggers_by(now - self.config.sensor.latency);
        let capacity = BUFFER_PROFILES.min(BUFFER_SECONDS * u64::from(self.running().frequency()));
        self.unread.max(end.saturating_sub(capacity))..end
    }

    fn triggers_by(&self, time: f64) -> u64 {
        ((time - self.first_trigger) / self.period + 1.0) as u64
    }

    fn instant(&self, trigger: u64) -> f64 {
        self.first_trigger + trigger as f64 * self.period
    }

    fn running(&self) -> &Settings {
        &self.levels[Level::Running as usize]
    }
}
