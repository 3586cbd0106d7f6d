//! The control's side of LSV2, as an iTNC 530 with the DNC option.

mod disk;
mod files;

use std::sync::Arc;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use recontour_hal::lsv2::info::{self, Parameters, Payload, Positions, ProgramPointer, SystemValue, selector};
use recontour_hal::lsv2::telegram::{Name, OK, REFUSED, Refusal, Request, Telegram, write, write_text};
use recontour_hal::{ControlMessage, Mode, Overrides};

pub(crate) use disk::Disk;
use files::FileSession;

use crate::Config;
use crate::clock::{Clock, Draw, random};
use crate::machine::Snapshot;

/// All axes are sampled together at this period of the control's clock.
const SAMPLING_PERIOD_US: u32 = 3000;
const REPLY_LATENCY: f64 = 0.001;
const REPLY_JITTER: f64 = 0.001;
/// Control, NC software, PLC and options.
const VERSIONS: [&str; 4] = ["iTNC530", "340490 08", "SIMULATED.PLC", "%0000000000000000"];
const LOGINS: [&str; 3] = ["INSPECT", "FILE", "DNC"];

/// One client's connection.
pub(crate) struct Session {
    config: Arc<Config>,
    clock: Clock,
    jitter: Pcg64Mcg,
    logins: Vec<String>,
    files: FileSession,
}

impl Session {
    /// `number` counts the connections, so that each has its own jitter.
    pub fn new(config: Arc<Config>, number: u64) -> Self {
        let clock = Clock::new(config.seed, Draw::ControlClock);
        let jitter = random(config.seed, Draw::ReplyJitter, number);
        Self { config, clock, jitter, logins: Vec::new(), files: FileSession::default() }
    }

    /// Appends the reply to a whole telegram that came in at `now`, and returns when it is due.
    /// `machine` gives the machine's state at an instant.
    pub fn handle(
        &mut self,
        frame: &[u8],
        now: f64,
        machine: impl Fn(f64) -> Snapshot,
        disk: &mut Disk,
        out: &mut Vec<u8>,
    ) -> f64 {
        let request = Telegram::decode(frame).and_then(Request::decode).map_err(|_| Refusal::MALFORMED);
        // Blocks of a file follow each other at the speed of the link.
        let in_transfer = matches!(request, Ok(Request::Block(_) | Request::NextBlock));
        if let Err(refusal) = request.and_then(|request| self.answer(request, now, machine, disk, out)) {
            refusal.encode(REFUSED, out);
        }
        if in_transfer { now } else { now + REPLY_LATENCY + self.jitter.random_range(0.0..REPLY_JITTER) }
    }

    fn answer(
        &mut self,
        request: Request,
        now: f64,
        machine: impl Fn(f64) -> Snapshot,
        disk: &mut Disk,
        out: &mut Vec<u8>,
    ) -> Result<(), Refusal> {
        match request {
            Request::Login(name) if LOGINS.contains(&name.as_str()) => {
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
            Request::Version(selector) => {
                let versions = match selector.map(usize::from) {
                    None => &VERSIONS[..],
                    Some(place @ 1..=4) => &VERSIONS[place - 1..place],
                    Some(_) => return Err(Refusal::WRONG_PARAMETER),
                };
                write(out, *b"S_VR", |out| versions.iter().for_each(|version| write_text(out, version)));
            }
            Request::Parameters => reply(out, info::PARAMETERS, Parameters { max_block: 4096 }),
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
                self.files.configure(command);
                write(out, OK, |_| {});
            }
            Request::RunInfo(selector @ (selector::MACHINE_POSITION | selector::WORKPIECE_POSITION)) => {
                let sampled = machine(self.clock.last_tick(now, f64::from(SAMPLING_PERIOD_US) * 1e-6));
                write(out, info::RUN_INFO, |out| self.positions(selector, &sampled).encode(selector, out));
            }
            Request::RunInfo(selector) => self.status(selector, &machine(now), out)?,
            _ if !self.has("FILE") => return Err(Refusal::NO_RIGHT),
            request => self.files.handle(request, disk, out)?,
        }
        Ok(())
    }

    fn positions(&self, selector: u16, Snapshot { pose, datum, .. }: &Snapshot) -> Positions {
        let machine = &self.config.machine;
        let point = if selector == selector::MACHINE_POSITION { pose.gauge } else { datum.tip(machine, pose) };
        let c = if machine.wrap_c { pose.c.rem_euclid(360.0) } else { pose.c };
        let names = ["X", "Y", "Z", "A", "C"].map(String::from);
        Positions { inches: false, axes: names.into_iter().zip([point.x, point.y, point.z, pose.a, c]).collect() }
    }

    fn status(
        &self,
        selector: u16,
        Snapshot { block, context, .. }: &Snapshot,
        out: &mut Vec<u8>,
    ) -> Result<(), Refusal> {
        match selector {
            selector::STATE => reply(out, info::RUN_INFO, context.state),
            selector::MODE => reply(out, info::RUN_INFO, Mode::Automatic),
            selector::PROGRAM => {
                let (selected, running) = (context.selected.to_string(), context.running.to_string());
                reply(out, info::RUN_INFO, ProgramPointer { block: *block, selected, running });
            }
            selector::OVERRIDES if !self.has("DNC") => return Err(Refusal::NO_RIGHT),
            selector::OVERRIDES => reply(out, info::RUN_INFO, Overrides { feed: 100.0, spindle: 100.0, rapid: 100.0 }),
            selector::FIRST_ERROR => {
                let text = context.error.clone().ok_or(Refusal::NO_MORE_ERRORS)?;
                reply(out, info::RUN_INFO, ControlMessage { class: 3, group: 2, number: 1, text });
            }
            // The first error stops the program, so there is never a second.
            selector::NEXT_ERROR => return Err(Refusal::NO_MORE_ERRORS),
            _ => return Err(Refusal::WRONG_PARAMETER),
        }
        Ok(())
    }

    fn has(&self, name: &str) -> bool {
        self.logins.iter().any(|login| login == name)
    }
}

fn reply(out: &mut Vec<u8>, name: Name, payload: impl Payload) {
    write(out, name, |out| payload.encode(out));
}
