//! The control's side of LSV2, as an iTNC 530 with the [`Quirks`] that it is given.

mod axes;
mod disk;
mod files;
mod plc;
mod quirks;
mod scope;

use std::sync::{Arc, MutexGuard};

use axes::Encoders;
pub(crate) use disk::Disk;
use files::FileSession;
pub use quirks::{Frames, Quirks, ScopeQuirks, Spelling};
use rand::Rng;
use rand_pcg::Pcg64Mcg;
use recontour_hal::lsv2::info::{self, Parameters, Payload, ProgramPointer, SystemValue, selector};
use recontour_hal::lsv2::telegram::{Name, OK, REFUSED, Refusal, Request, SystemCommand, Telegram, write, write_text};
use recontour_hal::{ControlMessage, Mode, Overrides, RunState};
use scope::ScopeSession;

use crate::Truth;
use crate::clock::{Draw, random};
use crate::machine::Snapshot;

/// The axis sampling period that the control reports.
const SAMPLING_PERIOD_US: u32 = 3000;
const LOGINS: [&str; 5] = ["INSPECT", "FILE", "DNC", "OSZI", "PLCDEBUG"];

/// The state of the network between the control and its clients.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Link {
    /// The link works normally.
    #[default]
    Sound,
    /// Connections are broken off, and new ones refused.
    Pulled,
    /// Connections stay open and fall silent. Mending the link breaks them off.
    HalfOpen,
    /// Replies come in three pieces, the first cut falling in the header.
    Split,
    /// Replies have one byte of their header inverted, a different one each time.
    Garbled,
}

/// The machine, as its control sees it.
pub(crate) trait Mill {
    /// The machine's state at `time`, which must not be in the future.
    fn state_at(&self, time: f64) -> Snapshot;
    fn wait_until(&self, time: f64);
    /// The setting of the feed override knob, in percent.
    fn feed_override(&self) -> f64;
    fn disk(&self) -> MutexGuard<'_, Disk>;
}

/// One client's connection.
pub(crate) struct Session {
    config: Arc<Truth>,
    encoders: Encoders,
    jitter: Pcg64Mcg,
    logins: Vec<String>,
    files: FileSession,
    scope: ScopeSession,
    /// The index of the pending error that is to be reported next.
    next_error: usize,
}

impl Session {
    /// Starts a session. `number` is the connection's serial number, which gives each connection its own jitter.
    pub fn new(config: Arc<Truth>, number: u64) -> Self {
        Self {
            encoders: Encoders::new(config.clone()),
            jitter: random(config.seed, Draw::ReplyJitter, number),
            logins: Vec::new(),
            files: FileSession::new(config.quirks.largest_upload_block),
            scope: ScopeSession::default(),
            next_error: 0,
            config,
        }
    }

    /// Appends the reply to a whole telegram that came in at `now`, and returns when it is due.
    /// `None` means that the control hangs up.
    pub fn handle(&mut self, frame: &[u8], now: f64, mill: &impl Mill, out: &mut Vec<u8>) -> Option<f64> {
        let request = Telegram::decode(frame).and_then(Request::decode).map_err(|_| Refusal::MALFORMED);
        let [before, after] = match &request {
            Ok(request) if Some(request.name()) == self.config.quirks.hangs_up_on => return None,
            // Blocks of a file follow each other at the speed of the link.
            Ok(request @ (Request::Block(_) | Request::NextBlock)) if !self.scope.takes(request) => [0.0; 2],
            _ => self.delays(),
        };
        let now = now + before;
        mill.wait_until(now);
        let answered = request.and_then(|request| {
            if !self.scope.takes(&request) {
                return self.answer(request, now, mill, out).map(|()| now);
            }
            self.require("OSZI")?;
            self.scope.handle(request, now, &self.encoders, mill, out)
        });
        Some(answered.inspect_err(|refusal| refusal.encode(REFUSED, out)).unwrap_or(now) + after)
    }

    /// Draws two delays, in seconds: until the request is answered, and from then until its reply arrives.
    fn delays(&mut self) -> [f64; 2] {
        let quirks = &self.config.quirks;
        let [there, back, luck]: [f64; 3] = self.jitter.random();
        let mut delays = [there * quirks.request_jitter, quirks.latency + back * quirks.jitter];
        if luck < quirks.stall_chance {
            delays[usize::from(self.jitter.random::<bool>())] += quirks.stall;
        }
        delays
    }

    fn answer(&mut self, request: Request, now: f64, mill: &impl Mill, out: &mut Vec<u8>) -> Result<(), Refusal> {
        let quirks = &self.config.quirks;
        match request {
            Request::Login(name) if LOGINS.contains(&name.as_str()) && !quirks.refused_logins.contains(&name) => {
                self.logins.retain(|login| *login != name);
                self.logins.push(name);
                write(out, OK, |_| {});
            }
            Request::Login(_) => return Err(Refusal::NO_RIGHT),
            Request::Logout(name) => {
                self.logins.retain(|login| name.as_ref().is_some_and(|name| name != login));
                write(out, OK, |_| {});
            }
            Request::Other(_) => return Err(Refusal::UNKNOWN),
            _ if !self.has("INSPECT") => return Err(Refusal::NO_RIGHT),
            Request::Version(Some(_))
            | Request::SystemInfo(_)
            | Request::RunInfo(selector::FIRST_ERROR | selector::NEXT_ERROR)
                if !quirks.optional_queries =>
            {
                return Err(Refusal::WRONG_PARAMETER);
            }
            Request::Version(selector) => {
                let all = [&quirks.model, "340490 08", "SIMULATED.PLC", "%0000000000000000"];
                let versions = match selector.map(usize::from) {
                    None => &all[..],
                    Some(place @ 1..=4) => &all[place - 1..place],
                    Some(_) => return Err(Refusal::WRONG_PARAMETER),
                };
                write(out, info::VERSION, |out| versions.iter().for_each(|version| write_text(out, version)));
            }
            Request::Parameters => write(out, info::PARAMETERS, |out| {
                Parameters { markers: plc::MARKERS, words: plc::WORDS, max_block: quirks.max_block }.encode(out);
                out.extend(quirks.long_parameters.then_some([0; 4]).iter().flatten());
            }),
            Request::SystemInfo(item) => {
                let value = match item {
                    // Turbo mode is off, and DNC is allowed.
                    1 | 2 => SystemValue::Flag(item == 2),
                    info::SAMPLING_PERIOD => SystemValue::Integer(SAMPLING_PERIOD_US),
                    _ => return Err(Refusal::WRONG_PARAMETER),
                };
                reply(out, info::SYSTEM_INFO, value);
            }
            Request::System(command) => {
                match SystemCommand::BUFFERS.into_iter().find(|(known, _)| *known == command) {
                    Some((_, size)) if size <= quirks.max_block.into() => self.files.buffer = size,
                    None if quirks.secure_send => self.files.secure_send = true,
                    _ => return Err(Refusal::WRONG_PARAMETER),
                }
                write(out, OK, |_| {});
            }
            Request::RunInfo(selector) => self.run_info(selector, now, mill, out)?,
            Request::PlcMemory { address, count } => {
                self.require("PLCDEBUG")?;
                let bytes = plc::read(address, count, now, &self.config.machine, mill)?;
                write(out, info::PLC_MEMORY, |out| out.extend(bytes));
            }
            request => {
                self.require("FILE")?;
                self.files.handle(request, &mut mill.disk(), out)?;
            }
        }
        Ok(())
    }

    fn run_info(&mut self, selector: u16, now: f64, mill: &impl Mill, out: &mut Vec<u8>) -> Result<(), Refusal> {
        let quirks = &self.config.quirks;
        if quirks.run_info_needs_dnc || selector == selector::OVERRIDES {
            self.require("DNC")?;
        }
        let build = &self.config.machine.build;
        let Snapshot { block, context, .. } = mill.state_at(now);
        match selector {
            selector::MACHINE_POSITION | selector::WORKPIECE_POSITION => write(out, info::RUN_INFO, |out| {
                let spell = |value| quirks.spelling.spell(value);
                self.encoders.polled(selector, now, mill).encode_spelled(selector, spell, out);
            }),
            selector::STATE if context.state == RunState::Stopped && build.stop_reads_interrupted => {
                reply(out, info::RUN_INFO, RunState::Interrupted);
            }
            selector::STATE => reply(out, info::RUN_INFO, context.state),
            selector::MODE => reply(out, info::RUN_INFO, Mode::Automatic),
            selector::PROGRAM => {
                let separator = if build.forward_slashes { "/" } else { "\\" };
                let [selected, running] =
                    [&context.selected, &context.running].map(|path| path.replace('\\', separator));
                let block = if self.has("DNC") { block } else { 0 };
                reply(out, info::RUN_INFO, ProgramPointer { block, selected, running });
            }
            selector::OVERRIDES => {
                // One knob serves feed and rapid.
                let feed = mill.feed_override();
                reply(out, info::RUN_INFO, Overrides { feed, spindle: 100.0, rapid: feed });
            }
            selector::FIRST_ERROR | selector::NEXT_ERROR => {
                let place = if selector == selector::FIRST_ERROR { 0 } else { self.next_error };
                let text = context.error.iter().chain(&quirks.standing_errors).nth(place);
                let text = text.ok_or(Refusal::NO_MORE_ERRORS)?.clone();
                self.next_error = place + 1;
                reply(out, info::RUN_INFO, ControlMessage { class: 3, group: 2, number: place as i32 + 1, text });
            }
            _ => return Err(Refusal::WRONG_PARAMETER),
        }
        Ok(())
    }

    fn has(&self, name: &str) -> bool {
        self.logins.iter().any(|login| login == name)
    }

    fn require(&self, name: &str) -> Result<(), Refusal> {
        if self.has(name) { Ok(()) } else { Err(Refusal::NO_RIGHT) }
    }
}

fn reply(out: &mut Vec<u8>, name: Name, payload: impl Payload) {
    write(out, name, |out| payload.encode(out));
}
