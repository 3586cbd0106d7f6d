//! The link to a Sinumerik or a Fanuc, whose master program calls what it is ordered to.
//!
//! [`recontour_machine::handshake`] explains orders, reports and tickets.

use std::time::SystemTime;

use recontour_cam::post::called;
use recontour_hal::plc_control::{PlcControl, State};
use recontour_hal::{Error, Mode, RunState, Status};
use recontour_machine::Machine;
use recontour_machine::handshake::{self, Called, File, Order};

use crate::error::JobError;

/// The file in the control's folder that holds the last ticket, so that no restart of `recontour` gives one out again.
const LAST_TICKET: &str = "TICKET.TXT";

pub struct Dispatcher {
    pub link: PlcControl,
    machine: Machine,
}

impl Dispatcher {
    pub fn new(link: PlcControl, machine: Machine) -> Self {
        Self { link, machine }
    }

    fn name(&self, file: File) -> String {
        file.name(self.machine.scan_dialect, &self.machine.programs)
    }

    /// Reads the control's state. A master that waits for an order counts as stopped, and its block is the report.
    pub async fn status(&mut self) -> Result<Status, Error> {
        let State { is_running, is_held, has_alarm, report, .. } = self.link.state().await?;
        let under_way = if is_held { RunState::Stopped } else { RunState::Started };
        let (state, running, block) = match Called::of_report(report) {
            called if has_alarm => (RunState::Error, called.map(File::Called), 0),
            called if !is_running && !is_held => {
                (called.map_or(RunState::Idle, |_| RunState::Cancelled), called.map(File::Called), 0)
            }
            Some(called) => (under_way, Some(File::Called(called)), 0),
            None if report == 0 => (under_way, None, 0),
            None => (RunState::Stopped, Some(File::Master), report.into()),
        };
        let selected_program = running.map(|_| self.name(File::Master)).unwrap_or_default();
        let running_program = running.map(|file| self.name(file)).unwrap_or_default();
        Ok(Status { state, mode: Mode::Undefined, selected_program, running_program, block, overrides: None })
    }

    /// Stores a verified program for the master to call, and returns the one order under which it runs.
    pub async fn deliver(&self, called: Called, verified: &str) -> Result<Order, JobError> {
        let order = Order { called, ticket: self.next_ticket().await? };
        let text = recontour_release::callable(&self.machine, order, verified)?;
        self.link.upload(&self.name(File::Called(called)), text.as_bytes()).await?;
        Ok(order)
    }

    /// Returns a program that makes no move.
    pub fn stub(&self, file: File) -> String {
        called::stub(&self.machine, file)
    }

    /// A folder that has lost its count starts from the clock, and so most likely from another ticket than last time.
    async fn next_ticket(&self) -> Result<u16, Error> {
        let stored = self.link.download(LAST_TICKET).await.ok();
        let last = stored.and_then(|bytes| String::from_utf8(bytes).ok()?.trim().parse().ok());
        let clock = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs());
        let ticket = handshake::ticket_after(last.unwrap_or_else(clock));
        self.link.upload(LAST_TICKET, format!("{ticket}\n").as_bytes()).await?;
        Ok(ticket)
    }
}
