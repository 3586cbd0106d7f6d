//! The control on its LSV2 port.

use std::net::SocketAddr;

use recontour_hal::lsv2;

use super::{Cell, Shared};
use crate::lsv2::Session;
use crate::net::{Port, lock};
use crate::{Config, Error};

pub(super) struct Station {
    port: Port,
}

impl Station {
    pub fn open(config: &Config) -> Result<Self, Error> {
        Ok(Self { port: Port::open(config.cnc_port)? })
    }
}

impl Cell {
    /// The control's LSV2 address.
    pub fn cnc_address(&self) -> SocketAddr {
        self.shared.control.port.address
    }

    pub(super) fn spawn_control(&mut self) -> Result<(), Error> {
        self.spawn("sim-control", Shared::serve_control)
    }
}

impl Shared {
    fn serve_control(&self) {
        self.control.port.serve(&self.pace, lsv2::telegram::frame_length, |number| {
            let mut session = Session::new(self.config.clone(), number);
            move |frame: &[u8], out: &mut Vec<u8>| {
                session.handle(frame, self.pace.now(), |time| self.state_at(time), &mut lock(&self.disk), out)
            }
        });
    }
}
