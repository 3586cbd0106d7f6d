//! The command connection: one request, one reply.

use std::time::Instant;

use super::command::{Level, Reply, Request, code, frame_length};
use super::settings::{Item, Settings};
use crate::link::Link;
use crate::{Fault, Malformed, keyence};

pub(super) struct Channel {
    link: Link,
    out: Vec<u8>,
    /// A request that was sent but whose reply has not been read, with the deadline for that reply. It outlives a call
    /// if the caller drops its future.
    pending: Option<(Request, Instant)>,
}

impl Channel {
    pub fn new(link: Link) -> Self {
        Self { link, out: Vec::new(), pending: None }
    }

    /// Sends `request` and returns the reply, whatever its return code. If the same request is still pending from a
    /// dropped future, its reply is used and nothing is sent. That matters for reads that erase profiles from the
    /// buffer.
    pub async fn exchange(&mut self, request: Request) -> Result<Reply<'_>, Fault> {
        if self.pending.is_none_or(|(pending, _)| pending != request) {
            // The controller ignores a request that arrives before it has answered the previous one.
            self.await_pending().await?;
            self.out.clear();
            request.encode(&mut self.out);
            self.link.send(&self.out).await?;
            self.pending = Some((request, self.link.deadline()));
        }
        self.await_pending().await?;
        // The controller sends nothing unasked. Surplus bytes therefore mean that bytes were added on the link, and
        // have pushed the end of the reply out of its frame.
        if let stray @ 1.. = self.link.unread().len() {
            return Err(Malformed::value("number of bytes after a reply", stray).into());
        }
        let reply = Reply::decode(self.link.frame())?;
        if reply.command != request.command() {
            return Err(Malformed::value("command in a reply", reply.command).into());
        }
        if reply.system_error {
            return Err(keyence::Fault::SystemError.into());
        }
        Ok(reply)
    }

    async fn await_pending(&mut self) -> Result<(), Fault> {
        if let Some((_, due)) = self.pending {
            self.link.receive_by(due, frame_length).await?;
            self.pending = None;
        }
        Ok(())
    }

    /// Sends `request` and returns the reply. Any return code other than success is a fault.
    pub async fn demand(&mut self, request: Request) -> Result<Reply<'_>, Fault> {
        accepted(self.exchange(request).await?)
    }

    /// When the last reply arrived.
    pub fn arrived(&self) -> Instant {
        self.link.arrived()
    }

    /// Makes sure that the controller answers and is in high-speed mode. Returns the active program.
    pub async fn probe(&mut self) -> Result<u8, Fault> {
        let mode = self.demand(Request::GetSetting(Level::Running, Item::OPERATION_MODE.address(0))).await?;
        if mode.word()? & 0xFF != 0 {
            return Err(keyence::Fault::AdvancedMode.into());
        }
        match mode.program {
            program @ 0..16 => Ok(program),
            other => Err(Malformed::value("active program", other).into()),
        }
    }

    /// Checks the operation mode and the corrections, then puts `settings` into force in the active program.
    pub async fn configure(&mut self, settings: &Settings) -> Result<(), Fault> {
        let program = self.probe().await?;
        for item in Item::CORRECTIONS {
            if self.demand(Request::GetSetting(Level::Running, item.address(program))).await?.word()? & 0xFF != 0 {
                return Err(keyence::Fault::Corrected(item.name).into());
            }
        }
        let codes = settings.codes();

        // Applying puts every staged edit into force, so first discard the edits that other clients left.
        self.demand(Request::ReloadStaged { saved: false }).await?;
        for &(item, value) in &codes {
            let reply = self.exchange(Request::SetSetting(Level::Staged, item.address(program), value)).await?;
            if reply.code == code::BAD_PARAMETER {
                return Err(keyence::Fault::SettingRefused { setting: item.name, value }.into());
            }
            without_conflict(reply)?;
        }
        without_conflict(self.exchange(Request::ApplyStaged(Level::Running)).await?)?;

        for (item, written) in codes {
            let read = self.demand(Request::GetSetting(Level::Running, item.address(program))).await?.word()?;
            if read != written {
                return Err(keyence::Fault::SettingMismatch { setting: item.name, written, read }.into());
            }
        }
        Ok(())
    }
}

pub(super) fn accepted(reply: Reply<'_>) -> Result<Reply<'_>, Fault> {
    match reply.code {
        code::OK => Ok(reply),
        // For every command that the driver sends, 0x80 means that the controller is in advanced mode.
        code::ADVANCED_MODE => Err(keyence::Fault::AdvancedMode.into()),
        code => Err(keyence::Fault::Refused { command: reply.command, code }.into()),
    }
}

/// Fails if the reply to a change of settings reports a conflict or a refusal. It is not known which return code
/// accompanies a conflict's detail code, so both codes are checked.
fn without_conflict(reply: Reply<'_>) -> Result<(), Fault> {
    match reply.word() {
        Ok(detail) if detail != 0 => Err(keyence::Fault::SettingsConflict { detail }.into()),
        _ => accepted(reply).map(drop),
    }
}
