//! One connection to linuxcncrsh, with one request at a time.

use std::time::Instant;

use super::Config;
use super::codec::{self, MAX_REPLY, Request};
use crate::link::Link;
use crate::{Fault, LinkFault, Malformed, linuxcnc};

/// How often a query is tried. While another client is talking, the server occasionally refuses a valid query.
const QUERY_TRIES: usize = 3;
/// The most lines that one reading of the error queue takes.
const MAX_ERROR_LINES: usize = 1000;
/// The most remarks that may come before one reply.
const MAX_REMARKS: usize = 20;

pub(super) struct Session {
    link: Link,
    sent: Instant,
    /// Whether replies still match their requests. A reply that does not fit clears it, and no more is sent.
    in_step: bool,
    /// The `error:` and `warning:` lines that came before the last reply. LinuxCNC sends them from version 2.10 on.
    remarks: Vec<String>,
}

impl Session {
    pub async fn connect(config: &Config) -> Result<Self, Fault> {
        let link = Link::connect(config.address, config.timeout(), MAX_REPLY).await?;
        let mut session = Self { link, sent: Instant::now(), in_step: true, remarks: Vec::new() };
        match session.ask(&["hello", &config.connect_password, "recontour", "1.0"]).await? {
            reply if reply.starts_with("HELLO ACK") => {}
            reply if reply == "HELLO NAK" => return Err(linuxcnc::Fault::Password("connect_password").into()),
            reply => return Err(Malformed::value("greeting", reply).into()),
        }
        // The only reply to this command is its own echo. Commands get no reply at all until verbose is on.
        session.ask(&["set", "echo", "off"]).await?;
        if !session.set(&["verbose", "on"]).await? {
            return Err(refused("set verbose", Vec::new()));
        }
        Ok(session)
    }

    pub async fn get<T>(&mut self, keyword: &str, parse: impl Fn(&str) -> Result<T, Malformed>) -> Result<T, Fault> {
        for _ in 0..QUERY_TRIES {
            let line = self.ask(&["get", keyword]).await?;
            let parsed = codec::value(keyword, &line).and_then(|value| value.map(&parse).transpose());
            if let Some(value) = self.fits(parsed)? {
                return Ok(value);
            }
        }
        Err(refused(&format!("get {keyword}"), self.remarks.clone()))
    }

    /// Sends `set` with `words`, and returns whether the server acknowledged it.
    pub async fn set(&mut self, words: &[&str]) -> Result<bool, Fault> {
        let line = self.ask(&[&["set"], words].concat()).await?;
        self.fits(codec::acknowledged(words.first().unwrap_or(&""), &line))
    }

    /// Empties LinuxCNC's queue of errors, the oldest first.
    pub async fn take_errors(&mut self) -> Result<Vec<String>, Fault> {
        let mut errors = Vec::<String>::new();
        let mut line = self.ask(&["get", "error"]).await?;
        for _ in 0..MAX_ERROR_LINES {
            match (codec::value("error", &line), errors.last_mut()) {
                (Ok(Some("OK")), _) => return Ok(errors),
                (Ok(text), _) => errors.extend(text.map(String::from)),
                // This line continues the previous message, which had a line break. The reply is still to come.
                (Err(_), Some(message)) => {
                    *message = format!("{message} {line}");
                    line = self.receive().await?;
                    continue;
                }
                (Err(_), None) => break,
            }
            line = self.ask(&["get", "error"]).await?;
        }
        self.fits(Err(Malformed::value("list of errors", line)))
    }

    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The instants just before the last request and just after its reply.
    pub fn round_trip(&self) -> (Instant, Instant) {
        (self.sent, self.link.arrived())
    }

    async fn ask(&mut self, words: &[&str]) -> Result<String, Fault> {
        if !self.in_step {
            return Err(LinkFault::OutOfStep.into());
        }
        let request = Request::new(words).ok_or(linuxcnc::Fault::Setting("a name does not fit into a request"))?;
        self.sent = Instant::now();
        self.link.send(request.bytes()).await?;
        self.remarks.clear();
        loop {
            let line = self.receive().await?;
            let is_remark = ["error:", "warning:"].iter().any(|start| line.starts_with(start));
            // While the queue of errors is read, such a line may be the rest of a message.
            if !is_remark || words == ["get", "error"] || self.remarks.len() == MAX_REMARKS {
                return Ok(line);
            }
            self.remarks.push(line);
        }
    }

    async fn receive(&mut self) -> Result<String, Fault> {
        Ok(String::from_utf8_lossy(self.link.receive(codec::line_length).await?).trim().into())
    }

    fn fits<T>(&mut self, reply: Result<T, Malformed>) -> Result<T, Fault> {
        self.in_step &= reply.is_ok();
        Ok(reply?)
    }
}

pub(super) fn refused(request: &str, errors: Vec<String>) -> Fault {
    linuxcnc::Fault::Refused { request: request.into(), errors }.into()
}
