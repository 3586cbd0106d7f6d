//! One client's conversation with linuxcncrsh.

use std::sync::atomic::Ordering;

use recontour_hal::Malformed;

use super::task::Task;
use super::{Readiness, Rival, Server};

/// The longest request line, in bytes. The real server overruns its buffer at this length, whereas this one hangs up.
const MAX_LINE: usize = 255;
/// How often the server looks whether a command has been received or done, in seconds.
const COMMAND_POLL: f64 = 0.1;
/// Positions are refreshed this often, in seconds.
const TASK_CYCLE: f64 = 0.001;
const MAX_COMMANDS: usize = 1000;

pub(super) fn line_length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
    match bytes.iter().take(MAX_LINE).position(|byte| matches!(byte, b'\r' | b'\n')) {
        None if bytes.len() >= MAX_LINE => Err(Malformed::TooLong { announced: bytes.len(), limit: MAX_LINE }),
        end => Ok(end.map(|end| end + 1)),
    }
}

pub(super) struct Shell<'a> {
    server: &'a Server,
    number: u64,
    greeted: bool,
    echo: bool,
    verbose: bool,
    queries: u64,
}

impl<'a> Shell<'a> {
    pub fn new(server: &'a Server, number: u64) -> Self {
        Self { server, number, greeted: false, echo: true, verbose: false, queries: 0 }
    }

    pub fn answer(&mut self, line: &str) -> String {
        let echo = if self.greeted && self.echo && !line.is_empty() { format!("{line}\r\n") } else { String::new() };
        let mut words = line.split(' ');
        let [verb, word, argument] = [(); 3].map(|()| words.next().unwrap_or(""));
        let keyword = word.to_uppercase();
        let reply = match verb.to_uppercase().as_str() {
            "HELLO" => {
                self.greeted = word == "EMC";
                if self.greeted { "HELLO ACK EMCNETSVR 1.1\r\n" } else { "HELLO NAK\r\n" }.into()
            }
            "GET" => match self.server.operate(|task| self.get(task, &keyword, argument)) {
                Some(value) => format!("{keyword} {value}\r\n"),
                None => format!("GET {keyword} NAK\r\n\r\n"),
            },
            "SET" if !self.set(&keyword, argument) => format!("{}SET {keyword} NAK\n\r", self.reason(&keyword)),
            "SET" if self.verbose => format!("SET {keyword} ACK\n\r"),
            _ => String::new(),
        };
        echo + &reply
    }

    fn get(&mut self, task: &mut Task, keyword: &str, argument: &str) -> Option<String> {
        self.queries += 1;
        if task.rival == Some(Rival::Polls) && self.queries.is_multiple_of(5) {
            return None;
        }
        let switch = |on| if on { "ON" } else { "OFF" }.into();
        Some(match keyword {
            "JOINT_POS" if !argument.is_empty() => {
                format!("{argument} {:.6}", self.joints().get(argument.parse::<usize>().ok()?)?)
            }
            "JOINT_POS" => self.joints().map(|position| format!("{position:.6}")).join(" "),
            "JOINT_UNITS" => "MM MM MM DEG DEG MM".into(),
            "JOINT_HOMED" => if task.homed { "YES " } else { "NO " }.repeat(5) + "NO",
            "ESTOP" => switch(task.readiness == Readiness::EmergencyStop),
            "MACHINE" => switch(task.readiness > Readiness::Off),
            "ENABLE" => switch(task.enabled == Some(self.number)),
            "MODE" => if task.automatic { "AUTO" } else { "MANUAL" }.into(),
            "PROGRAM" => task.program.clone().unwrap_or("NONE".into()),
            "PROGRAM_STATUS" => task.activity().into(),
            "PROGRAM_LINE" => task.line.to_string(),
            "ERROR" => task.errors.pop_front().unwrap_or("OK".into()),
            _ => return None,
        })
    }

    fn is_2_10(&self) -> bool {
        self.server.is_2_10.load(Ordering::Relaxed)
    }

    /// The lines that version 2.10 puts before a refusal.
    fn reason(&self, keyword: &str) -> String {
        if self.is_2_10() { format!("warning: be careful\r\nerror: {keyword} failed\r\n") } else { String::new() }
    }

    fn joints(&self) -> [f64; 6] {
        let cell = &self.server.cell;
        let pose = cell.state_at((cell.pace.now() / TASK_CYCLE).floor() * TASK_CYCLE).pose;
        [pose.gauge.x, pose.gauge.y, pose.gauge.z, -pose.tilt, -pose.turn, 0.0]
    }

    /// Carries out `set keyword argument`, and returns whether it is acknowledged.
    fn set(&mut self, keyword: &str, argument: &str) -> bool {
        let server = self.server;
        let (enabled, powered) = server.operate(|task| {
            task.commands.push(keyword.to_lowercase());
            task.commands.truncate(MAX_COMMANDS);
            (task.enabled == Some(self.number), task.readiness > Readiness::Off)
        });
        match (keyword, argument.to_uppercase().as_str()) {
            _ if !self.greeted => return false,
            ("ECHO", state @ ("ON" | "OFF")) => self.echo = state == "ON",
            ("VERBOSE", state @ ("ON" | "OFF")) => self.verbose = state == "ON",
            ("ENABLE", _) if argument == "EMCTOO" => {
                server.operate(|task| task.enabled = (task.rival != Some(Rival::TakesOver)).then_some(self.number));
            }
            _ if !enabled => return false,
            (_, wait @ ("RECEIVED" | "DONE")) if keyword == if self.is_2_10() { "WAIT_MODE" } else { "SET_WAIT" } => {
                server.operate(|task| task.wait_done = wait == "DONE");
            }
            ("WAIT", "DONE") => return self.wait_until_done(),
            ("OPEN", _) => return self.order(|task| task.open(argument)),
            _ if !powered => return false,
            ("MODE", mode @ ("AUTO" | "MANUAL")) => return self.order(|task| task.set_mode(mode == "AUTO")),
            ("RUN", "") => return self.order(Task::run),
            ("ABORT", "") => return self.order(Task::abort),
            ("PAUSE" | "RESUME", "") => return self.order(|task| task.paused = keyword == "PAUSE"),
            _ => return false,
        }
        true
    }

    /// Passes a command on to the task, and returns whether it is acknowledged. The server learns of a failure only if
    /// it is set to wait until commands are done.
    fn order(&self, command: impl FnOnce(&mut Task)) -> bool {
        let wait_done = self.server.operate(|task| {
            task.failed = false;
            command(task);
            task.wait_done
        });
        self.server.pace.pause(COMMAND_POLL);
        !wait_done || self.wait_until_done()
    }

    fn wait_until_done(&self) -> bool {
        while self.server.pace.running() && self.server.operate(|task| task.activity() == "RUNNING") {
            self.server.pace.pause(COMMAND_POLL);
        }
        self.server.operate(|task| !task.failed)
    }
}
