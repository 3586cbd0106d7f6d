//! The LJ-V7000 controller with one LJ-V7080 head.
//!
//! Triggers come from the controller's clock or an encoder. The buffer is just a range of trigger
//! numbers: a profile is worked out when it is read or streamed, from the machine's state at its
//! own instant. So an idle sensor costs nothing, and a late thread changes no measurement.

mod cable;
mod config;
mod fault;
mod head;
mod optics;
mod processing;
mod readout;
mod relay;
mod settings;
#[cfg(test)]
mod tests;
mod triggers;

use std::collections::VecDeque;
use std::sync::Arc;

pub(crate) use cable::Cable;
pub use config::{DullSpot, Encoder, EncoderAxis, SensorConfig};
pub use fault::SensorFault;
pub(crate) use head::{Head, Imaging, LAYOUT, laser_frame};
use rand::Rng;
use recontour_hal::Malformed;
use recontour_hal::keyence::command::{Level, Prepared, Reply, Request, StreamFrom, code};
use recontour_hal::keyence::record::{Format, Notice};
use recontour_hal::keyence::settings::Item;
pub use relay::{Relay, RelayConfig, RelayFault};
use settings::Settings;
use triggers::Triggers;

use crate::Truth;
use crate::clock::{Draw, random};
use crate::machine::Snapshot;
use crate::workpiece::Fixture;

/// The record format, in which heights travel in steps of 0.1 µm. Its validity is checked when compiling.
const FORMAT: Format = Format::new(LAYOUT, 10).expect("the head's layout is a valid format");
/// The buffer holds at most this many profiles, and none older than `BUFFER_SECONDS`.
const BUFFER_PROFILES: u64 = 16_384;
const BUFFER_SECONDS: u64 = 60;
const NEAR_WRAP: u32 = 0_u32.wrapping_sub(100);
/// The bytes that must follow a request's length field. Any others get `HEADER_REFUSED` as the whole reply.
const FIXED_HEADER: [u8; 4] = [0x01, 0x00, 0xF0, 0x00];
const HEADER_REFUSED: [u8; 16] = [12, 0, 0, 0, 0x01, 0x00, 0x00, 0xF0, 0x21, 0, 0, 0, 0, 0, 0, 0];
const CORRECTION_SIZE: usize = 28;

/// A function that gives the machine's state at any instant.
pub(crate) type World<'a> = &'a dyn Fn(f64) -> Snapshot;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stream {
    Off,
    Prepared {
        start_code: u32,
        from: StreamFrom,
    },
    /// The stream was prepared before the counters last restarted, so it can no longer be started.
    Outdated,
    Running,
}

/// What the stream connection is to do next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Outgoing {
    /// There is no stream, or the time of the next trigger is not known.
    Nothing,
    /// Ask again at this time.
    WaitUntil(f64),
    /// Send the record at this time.
    Record(f64),
}

pub(crate) struct Controller {
    config: Arc<Truth>,
    head: Head,
    /// The three copies of the settings: staged, running and saved.
    levels: [Settings; 3],
    triggers: Triggers,
    restarts: u64,
    /// The trigger count that trigger 0 reports. `next_first_count` replaces it at the next restart.
    first_count: u32,
    next_first_count: u32,
    laser_off: bool,
    /// When the stream began, or its last record was triggered.
    last_activity: f64,
    /// The number of the oldest unread profile. Earlier ones have been streamed or erased.
    unread: u64,
    stream: Stream,
    /// The first profile that the last stream left unsent.
    resume_point: Option<u64>,
    /// Why the last stream ended, until the connection has been told.
    notice: Option<Notice>,
    start_codes: u32,
    /// The raw profiles in the running average, and the number of the one that would come next.
    recent: (VecDeque<Vec<i32>>, u64),
}

impl Controller {
    pub fn new(config: Arc<Truth>, fixture: Arc<Fixture>) -> Self {
        let settings = Settings::factory(config.sensor.advanced_mode);
        Self {
            triggers: Triggers::new(&config, &settings, 0.0, 0),
            levels: std::array::from_fn(|_| settings.clone()),
            head: Head::new(config.clone(), fixture),
            config,
            restarts: 0,
            first_count: 0,
            next_first_count: 0,
            laser_off: false,
            last_activity: 0.0,
            unread: 0,
            stream: Stream::Off,
            resume_point: None,
            notice: None,
            start_codes: 0,
            recent: Default::default(),
        }
    }

    /// Appends the reply to a whole frame that came in at `now`. `connected` says whether the
    /// stream port has a client.
    pub fn handle(&mut self, frame: &[u8], now: f64, connected: bool, world: World, out: &mut Vec<u8>) {
        self.triggers.advance(now, world);
        if frame.get(4..8) != Some(&FIXED_HEADER) {
            return out.extend(HEADER_REFUSED);
        }
        let command = frame.get(16).copied().unwrap_or(0);
        let mut data = Vec::new();
        let outcome = match Request::decode(frame) {
            Ok(request) => self.execute(request, now, connected, world, &mut data),
            Err(Malformed::Short(_) | Malformed::TooLong { .. }) => Err(code::WRONG_LENGTH),
            Err(_) if command == Request::StartStream(0).command() => Err(code::NOT_PREPARED),
            Err(_) => Err(code::BAD_PARAMETER),
        };
        Reply { command, code: outcome.err().unwrap_or(code::OK), system_error: false, program: 0, data: &data }
            .encode(out);
    }

    /// Appends the stream's next record, if its trigger has happened by `now`.
    pub fn next_outgoing(&mut self, now: f64, world: World, out: &mut Vec<u8>) -> Outgoing {
        self.triggers.advance(now, world);
        if !self.is_streaming() {
            return Outgoing::Nothing;
        }
        let SensorConfig { latency, jitter, stream_stop_after, .. } = self.config.sensor;
        let trigger = self.buffered(now).start;
        match self.triggers.instant(trigger) {
            Some(instant) if instant <= now => {
                self.record(trigger, world, out);
                (self.unread, self.last_activity) = (trigger + 1, self.last_activity.max(instant));
                let share: f64 = random(self.config.seed, Draw::ProfileJitter, trigger).random_range(0.0..1.0);
                Outgoing::Record(instant + latency + jitter * share)
            }
            _ if now - self.last_activity >= stream_stop_after => {
                self.end_stream(Notice::SILENT);
                Outgoing::Nothing
            }
            instant => instant.map_or(Outgoing::Nothing, Outgoing::WaitUntil),
        }
    }

    /// Does the controller's part of `fault`.
    pub fn inject(&mut self, fault: SensorFault, now: f64) {
        match fault {
            SensorFault::LaserOff => (self.laser_off, self.triggers.until) = (true, self.triggers.until.min(now)),
            SensorFault::StreamStop => self.end_stream(Notice::SILENT),
            SensorFault::CountNearWrap => self.next_first_count = NEAR_WRAP,
            SensorFault::AdvancedMode => self.switch_mode(true, now),
            SensorFault::Restart => {
                let saved = self.levels[Level::Saved as usize].clone();
                self.levels.fill(saved);
                self.drop_stream();
                self.restart_counters(now);
            }
            _ => {}
        }
    }

    pub fn restore(&mut self, now: f64) {
        self.next_first_count = 0;
        if std::mem::take(&mut self.laser_off) {
            self.restart_counters(now);
        }
        if self.running().advanced_mode() {
            self.switch_mode(false, now);
        }
    }

    /// Sets the laser's enable input. Without its laser the head finds no peak.
    pub fn enable_laser(&mut self, enabled: bool) {
        self.head.lit = enabled;
    }

    pub fn is_streaming(&self) -> bool {
        self.stream == Stream::Running
    }

    /// Takes the notice that is to be sent on the connection of a stream that has just ended.
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.notice.take()
    }

    /// Ends the stream without a notice, because its client has gone.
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
                if Item::CORRECTIONS.iter().any(|item| item.address(0) == address) {
                    data.resize(CORRECTION_SIZE, 0);
                }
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
            Request::PrepareStream(StreamFrom::Resume)
                if self.resume_point.is_some_and(|point| point < self.buffered(now).start) =>
            {
                return Err(code::RESUME_POINT_GONE);
            }
            Request::PrepareStream(from) => {
                self.start_codes = self.start_codes.wrapping_add(1);
                self.stream = Stream::Prepared { start_code: self.start_codes, from };
                Prepared { start_code: self.start_codes, format: FORMAT }.encode(data);
            }
            Request::StartStream(_) if !connected => return Err(code::NO_DATA_CONNECTION),
            Request::StartStream(quoted) => match self.stream {
                Stream::Prepared { start_code, from } if start_code == quoted => {
                    if from == StreamFrom::Next {
                        self.unread = self.triggers.by(now);
                    }
                    (self.stream, self.last_activity) = (Stream::Running, now);
                }
                Stream::Prepared { .. } => return Err(code::WRONG_START_CODE),
                Stream::Outdated => return Err(code::STATE_CHANGED),
                Stream::Off | Stream::Running => return Err(code::NOT_PREPARED),
            },
        }
        Ok(())
    }

    /// Copies the staged settings to every level up to `level`. Returns 0, or the detail code of a conflict, in which
    /// case nothing is copied.
    fn apply(&mut self, level: Level, now: f64) -> u32 {
        let staged = self.levels[Level::Staged as usize].clone();
        let detail = if level == Level::Staged { return 0 } else { staged.conflict() };
        if detail == 0 {
            self.levels[..=level as usize].fill(staged);
            self.restart(now, Notice::SETTING_CHANGED);
        }
        detail
    }

    fn switch_mode(&mut self, advanced: bool, now: f64) {
        for level in self.levels.iter_mut() {
            level.set_advanced_mode(advanced);
        }
        self.restart(now, Notice::SETTING_CHANGED);
    }

    fn restart(&mut self, now: f64, notice: Notice) {
        if self.is_streaming() {
            self.end_stream(notice);
        }
        self.restart_counters(now);
    }

    /// Restarts the trigger and encoder counts. This empties the buffer too.
    fn restart_counters(&mut self, now: f64) {
        self.restarts += 1;
        self.triggers = Triggers::new(&self.config, self.running(), now, self.restarts);
        if self.laser_off {
            self.triggers.until = now;
        }
        self.first_count = self.next_first_count;
        (self.unread, self.resume_point, self.recent) = Default::default();
        if let Stream::Prepared { .. } = self.stream {
            self.stream = Stream::Outdated;
        }
    }

    fn end_stream(&mut self, notice: Notice) {
        if std::mem::replace(&mut self.stream, Stream::Off) == Stream::Running {
            (self.notice, self.resume_point) = (Some(notice), Some(self.unread));
        }
    }

    fn running(&self) -> &Settings {
        &self.levels[Level::Running as usize]
    }
}
