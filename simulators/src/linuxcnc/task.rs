//! The state of LinuxCNC that all its clients share.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};

use super::{Readiness, Rival};

const MAX_ERRORS: usize = 200;
/// The most bytes of a program that are read. The rest is ignored.
const MAX_PROGRAM: u64 = 1 << 20;

pub(super) struct Task {
    pub readiness: Readiness,
    pub homed: bool,
    pub automatic: bool,
    pub program: Option<String>,
    pub line: u32,
    pub paused: bool,
    pub errors: VecDeque<String>,
    /// Whether the last command has failed.
    pub failed: bool,
    /// The connection that may give commands.
    pub enabled: Option<u64>,
    pub wait_done: bool,
    pub rival: Option<Rival>,
    pub commands: Vec<String>,
    /// The open file's lines, as they were when it was opened.
    file: Option<VecDeque<String>>,
    /// While a program runs: the seconds left of its current line.
    dwell: Option<f64>,
    now: f64,
}

impl Task {
    pub fn new() -> Self {
        Self {
            readiness: Readiness::Ready,
            homed: true,
            automatic: false,
            program: None,
            line: 0,
            paused: false,
            errors: VecDeque::new(),
            failed: false,
            enabled: None,
            wait_done: false,
            rival: None,
            commands: Vec::new(),
            file: None,
            dwell: None,
            now: 0.0,
        }
    }

    pub fn activity(&self) -> &'static str {
        match self.dwell {
            None => "IDLE",
            Some(_) if self.paused => "PAUSED",
            Some(_) => "RUNNING",
        }
    }

    /// Sets the readiness, and aborts any program unless that is ready. The joints stay homed through an emergency
    /// stop.
    pub fn set_readiness(&mut self, readiness: Readiness) {
        self.readiness = readiness;
        if readiness > Readiness::Off {
            self.homed = readiness == Readiness::Ready;
        }
        if readiness != Readiness::Ready {
            self.abort();
        }
    }

    pub fn complain(&mut self, text: &str) {
        self.failed = true;
        self.errors.push_back(text.into());
        self.errors.truncate(MAX_ERRORS);
    }

    pub fn set_mode(&mut self, automatic: bool) {
        self.abort();
        self.automatic = automatic;
    }

    pub fn open(&mut self, path: &str) {
        if self.file.is_some() {
            return self.complain("A file is already open");
        }
        match File::open(path).and_then(|file| io::read_to_string(file.take(MAX_PROGRAM))) {
            Ok(text) => (self.file, self.program) = (Some(text.lines().map(String::from).collect()), Some(path.into())),
            Err(_) => self.complain(&format!("Unable to open file <{path}>")),
        }
    }

    pub fn run(&mut self) {
        if !self.automatic || !self.homed || self.dwell.is_some() {
            return self.complain("cannot run a program now");
        }
        if self.file.is_none() {
            self.open(&self.program.clone().unwrap_or_default());
        }
        (self.dwell, self.line, self.paused) = (self.file.is_some().then_some(0.0), 0, false);
    }

    pub fn abort(&mut self) {
        (self.file, self.dwell) = (None, None);
    }

    /// Runs the program up to `now`.
    pub fn advance(&mut self, now: f64) {
        let passed = now - std::mem::replace(&mut self.now, now);
        self.dwell = self.dwell.map(|left| if self.paused { left } else { left - passed });
        while let Some(left @ ..0.0) = self.dwell {
            self.line += 1;
            match self.file.as_mut().and_then(VecDeque::pop_front).as_deref().map(interpret) {
                Some(Ok(Some(seconds))) => self.dwell = Some(left + seconds),
                end => {
                    if let Err(reason) = end.unwrap_or(Err("File ended with no program end")) {
                        self.complain(reason);
                    }
                    self.abort();
                }
            }
        }
    }
}

/// The seconds that a line takes, or `None` for the program's end.
fn interpret(line: &str) -> Result<Option<f64>, &'static str> {
    let words = line.split([';', '(']).next().unwrap_or("").replace(' ', "").to_uppercase();
    match (words.as_str(), words.strip_prefix("G4P").map(str::parse)) {
        ("", _) => Ok(Some(0.0)),
        ("M2" | "M30", _) => Ok(None),
        (_, Some(Ok(seconds @ 0.0..))) => Ok(Some(seconds)),
        _ => Err("the simulator runs only G4, M2 and M30"),
    }
}
