//! The connection: one request, one reply.

use std::time::{Duration, Instant};

use tokio::task::coop::unconstrained;
use tokio::time::timeout_at;

use super::config::Config;
use super::info::{PARAMETERS, Parameters, Payload};
use super::telegram::{MAX_TELEGRAM, Name, OK, Refusal, Request, Telegram, frame_length};
use crate::link::Link;
use crate::{Fault, LinkFault, Malformed, lsv2};

/// The telegram that the control sends unasked when a slow system command has finished.
const COMMAND_DONE: Name = *b"M_CC";
/// The most unasked telegrams in a row that are skipped. One more is taken as the reply, and fails as unexpected.
const MAX_UNASKED: usize = 8;

pub(super) struct Session {
    link: Link,
    timeout: Duration,
    out: Vec<u8>,
    sent: Instant,
    /// A reply is still to come. If the caller has dropped its future, the next request discards it.
    reply_due: bool,
    /// The control is in the middle of a transfer and takes nothing but its blocks.
    pub transferring: bool,
    /// The session has failed, and nothing more may be sent.
    pub spent: bool,
    /// The control took the DNC login.
    pub dnc: bool,
}

impl Session {
    /// Connects and logs in for reading.
    pub async fn connect(config: &Config) -> Result<Self, Fault> {
        config.check()?;
        let mut session = Self {
            link: Link::connect(config.address, config.timeout(), MAX_TELEGRAM).await?,
            timeout: config.timeout(),
            out: Vec::new(),
            sent: Instant::now(),
            reply_due: false,
            transferring: false,
            spent: false,
            dnc: false,
        };
        session.login("INSPECT").await?;
        // A control without the DNC option refuses this login and still answers most queries.
        session.dnc = session.ask(&Request::Login("DNC".into()), OK).await?.is_ok();
        Ok(session)
    }

    /// Sends a request that gets no reply.
    pub async fn send(&mut self, request: &Request<'_>) -> Result<(), Fault> {
        use Request::{Abort, Block, Channels, Download, Finished, NextBlock, Record, Upload};
        if self.spent || (self.transferring && !matches!(request, Block(_) | NextBlock | Finished | Abort(_))) {
            return Err(LinkFault::OutOfStep.into());
        }
        if self.reply_due {
            self.receive().await?;
        }
        self.out.clear();
        request.encode(&mut self.out);
        self.sent = Instant::now();
        // tokio must not yield here merely for fairness. A future that was dropped at that point would leave the
        // connection out of step.
        unconstrained(self.link.send(&self.out)).await?;
        self.transferring |= matches!(request, Upload { .. } | Download { .. } | Channels | Record { .. });
        Ok(())
    }

    /// Sends a request whose [`Self::reply`] is then due.
    pub async fn request(&mut self, request: &Request<'_>) -> Result<(), Fault> {
        self.send(request).await?;
        self.reply_due = true;
        Ok(())
    }

    pub fn reply_due(&self) -> bool {
        self.reply_due
    }

    /// Waits for the reply, or for the control's refusal. A refusal also ends a transfer. Dropping the future loses
    /// nothing.
    pub async fn reply(&mut self) -> Result<Result<Telegram<'_>, Refusal>, Fault> {
        self.receive().await?;
        let reply = Telegram::decode(self.link.frame())?;
        if let Some(refusal) = reply.refusal() {
            self.transferring = false;
            return Ok(Err(refusal));
        }
        Ok(Ok(reply))
    }

    /// Sends a request and waits for its [`Self::reply`].
    pub async fn exchange(&mut self, request: &Request<'_>) -> Result<Result<Telegram<'_>, Refusal>, Fault> {
        self.request(request).await?;
        self.reply().await
    }

    /// Does what [`Self::exchange`] does, and returns the payload. The reply must be named `expected`.
    pub async fn ask(&mut self, request: &Request<'_>, expected: Name) -> Result<Result<&[u8], Refusal>, Fault> {
        match self.exchange(request).await? {
            Ok(reply) => named(reply, expected).map(Ok),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    /// Does what [`Self::ask`] does, but a refusal is a fault. `action` describes the request in the fault's message.
    pub async fn demand(&mut self, request: &Request<'_>, expected: Name, action: &str) -> Result<&[u8], Fault> {
        self.ask(request, expected).await?.map_err(|refusal| refused(action, refusal))
    }

    pub async fn login(&mut self, name: &str) -> Result<(), Fault> {
        self.demand(&Request::Login(name.into()), OK, &format!("log us in as {name}")).await.map(drop)
    }

    pub async fn parameters(&mut self) -> Result<Parameters, Fault> {
        Ok(Parameters::decode(self.demand(&Request::Parameters, PARAMETERS, "tell its parameters").await?)?)
    }

    /// When the last request was sent and when its reply arrived.
    pub fn round_trip(&self) -> (Instant, Instant) {
        (self.sent, self.link.arrived())
    }

    async fn receive(&mut self) -> Result<(), Fault> {
        if self.spent {
            return Err(LinkFault::OutOfStep.into());
        }
        // The timeout counts from the request, so that a wait which is repeatedly dropped and resumed still ends.
        let deadline = (self.sent + self.timeout).into();
        for _ in 0..=MAX_UNASKED {
            let Ok(frame) = timeout_at(deadline, self.link.receive(frame_length)).await else {
                self.spent = true;
                return Err(LinkFault::Timeout(self.timeout).into());
            };
            if Telegram::decode(frame?)?.name != COMMAND_DONE {
                break;
            }
        }
        self.reply_due = false;
        Ok(())
    }
}

pub(super) fn refused(action: &str, refusal: Refusal) -> Fault {
    lsv2::Fault::Refused { action: action.into(), refusal }.into()
}

/// The payload of a reply that must be named `expected`.
pub(super) fn named(reply: Telegram<'_>, expected: Name) -> Result<&[u8], Fault> {
    if reply.name == expected { Ok(reply.payload) } else { Err(unexpected(reply)) }
}

pub(super) fn unexpected(reply: Telegram<'_>) -> Fault {
    Malformed::value("reply telegram", String::from_utf8_lossy(&reply.name)).into()
}
