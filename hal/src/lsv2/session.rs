//! The connection: one request, one reply.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use super::telegram::{MAX_TELEGRAM, Name, OK, Refusal, Request, Telegram, frame_length};
use crate::link::Link;
use crate::{Fault, LinkFault, Malformed, lsv2};

/// Sent unasked when a slow system command has finished.
const COMMAND_DONE: Name = *b"M_CC";
/// More unasked telegrams than this in a row are taken as the reply, and fail as such.
const MAX_UNASKED: usize = 8;

pub(super) struct Session {
    link: Link,
    out: Vec<u8>,
    sent: Instant,
    /// A reply is still to come, because the caller dropped its future.
    reply_due: bool,
    /// The control is in the middle of a transfer and takes nothing but its blocks.
    pub transferring: bool,
}

impl Session {
    pub async fn connect(address: SocketAddr, timeout: Duration) -> Result<Self, Fault> {
        let link = Link::connect(address, timeout, MAX_TELEGRAM).await?;
        Ok(Self { link, out: Vec::new(), sent: Instant::now(), reply_due: false, transferring: false })
    }

    /// Sends a request without waiting for a reply.
    pub async fn send(&mut self, request: &Request<'_>) -> Result<(), Fault> {
        let in_transfer = matches!(request, Request::Block(_) | Request::NextBlock | Request::Finished);
        if self.transferring && !in_transfer {
            return Err(LinkFault::OutOfStep.into());
        }
        if self.reply_due {
            self.receive().await?;
        }
        self.out.clear();
        request.encode(&mut self.out);
        self.sent = Instant::now();
        self.link.send(&self.out).await?;
        self.transferring |= matches!(request, Request::Upload { .. } | Request::Download { .. });
        Ok(())
    }

    /// The reply, or the control's reason for giving none. A refusal also ends a transfer.
    pub async fn exchange(&mut self, request: &Request<'_>) -> Result<Result<Telegram<'_>, Refusal>, Fault> {
        self.send(request).await?;
        self.reply_due = true;
        self.receive().await?;
        let reply = Telegram::decode(self.link.frame())?;
        if let Some(refusal) = reply.refusal() {
            self.transferring = false;
            return Ok(Err(refusal));
        }
        Ok(Ok(reply))
    }

    /// As [`Self::exchange`], for a reply that must be named `expected`.
    pub async fn ask(&mut self, request: &Request<'_>, expected: Name) -> Result<Result<&[u8], Refusal>, Fault> {
        match self.exchange(request).await? {
            Ok(reply) if reply.name != expected => Err(unexpected(reply)),
            outcome => Ok(outcome.map(|reply| reply.payload)),
        }
    }

    /// As [`Self::ask`], where a refusal to do `action` is a fault.
    pub async fn demand(&mut self, request: &Request<'_>, expected: Name, action: &str) -> Result<&[u8], Fault> {
        self.ask(request, expected).await?.map_err(|refusal| refused(action, refusal))
    }

    pub async fn login(&mut self, name: &str) -> Result<(), Fault> {
        self.demand(&Request::Login(name.into()), OK, &format!("log us in as {name}")).await.map(drop)
    }

    /// When the last request was sent and when its reply arrived.
    pub fn round_trip(&self) -> (Instant, Instant) {
        (self.sent, self.link.arrived())
    }

    async fn receive(&mut self) -> Result<(), Fault> {
        for _ in 0..=MAX_UNASKED {
            if Telegram::decode(self.link.receive(frame_length).await?)?.name != COMMAND_DONE {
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

pub(super) fn unexpected(reply: Telegram<'_>) -> Fault {
    Malformed::value("reply telegram", String::from_utf8_lossy(&reply.name)).into()
}
