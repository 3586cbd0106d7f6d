//! The running service, as a client of its API sees it.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(180);

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_recontour"));
    command.current_dir(folder).args(arguments);
    command
}

/// The exit status, and standard output followed by standard error.
pub fn run(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let output = command(folder, arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[track_caller]
pub fn eventually<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(began.elapsed() < PATIENCE, "it never came to pass");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn is_over(job: &Value) -> bool {
    ["done", "refused", "aborted", "faulted"].iter().any(|end| job["state"] == *end)
}

/// Dropping it is `kill -9`.
pub struct Daemon {
    process: Child,
    url: String,
    agent: ureq::Agent,
}

impl Daemon {
    /// With the folder's `machine.toml` and `data`.
    pub fn start(folder: &Path, flags: &[&str]) -> Self {
        let arguments = ["run", "--config", "machine.toml", "--data", "data", "--listen", "127.0.0.1:0"];
        let mut process =
            command(folder, &arguments).args(flags).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let log = BufReader::new(process.stderr.take().unwrap());
        std::thread::spawn(|| log.lines().map_while(Result::ok).for_each(|line| eprintln!("{line}")));
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("listening on ").unwrap().into();
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        Self { process, url, agent }
    }

    /// Sends SIGTERM, and gives the exit status.
    pub fn stop(mut self) -> Option<i32> {
        self.signal("TERM");
        self.process.wait().unwrap().code()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn text(&self, path: &str) -> String {
        let mut answer = self.agent.get(format!("{}{path}", self.url)).call().unwrap();
        assert_eq!(answer.status(), 200, "{path}");
        answer.body_mut().read_to_string().unwrap()
    }

    pub fn get(&self, path: &str) -> Value {
        serde_json::from_str(&self.text(path)).unwrap()
    }

    pub fn post(&self, path: &str, body: Value) -> (u16, Value) {
        let request = self.agent.post(format!("{}{path}", self.url)).content_type("application/json");
        let mut answer = request.send(body.to_string()).unwrap();
        let said = answer.body_mut().read_to_string().unwrap();
        (answer.status().as_u16(), serde_json::from_str(&said).unwrap_or_default())
    }

    pub fn status(&self) -> Value {
        self.get("/api/status")
    }

    pub fn job(&self, id: i64) -> Value {
        self.get(&format!("/api/jobs/{id}"))
    }

    pub fn order(&self, serial: &str) -> i64 {
        let (_, answer) = self.post("/api/jobs", json!({"part": "short", "serial": serial}));
        answer["id"].as_i64().unwrap_or_else(|| panic!("{answer}"))
    }

    /// Approves, or aborts. Gives the HTTP status.
    pub fn act(&self, id: i64, action: &str) -> u16 {
        self.post(&format!("/api/jobs/{id}/{action}"), json!({})).0
    }

    pub fn outcome(&self, id: i64) -> Value {
        eventually(|| Some(self.job(id)).filter(is_over))
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The states that a job has been in.
pub fn states(job: &Value) -> String {
    let changes = job["changes"].as_array().unwrap().iter();
    changes.map(|change| change["state"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_ends(job: &Value, state: &str, cause: &str) {
    let message = job["message"].as_str().unwrap();
    assert!(job["state"] == state && message.contains(cause), "{}: {message}", states(job));
}
