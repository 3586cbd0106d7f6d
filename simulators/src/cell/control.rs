//! The control on its LSV2 port, behind a link that can be made to fail.

use std::io;
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::MutexGuard;
use std::sync::atomic::{AtomicBool, Ordering};

use recontour_hal::lsv2::telegram::{HEADER, frame_length};

use super::{Cell, Shared};
use crate::lsv2::{Disk, Link, Mill, Session};
use crate::machine::Snapshot;
use crate::net::{Port, converse, lock};
use crate::sensor::{Cable, SensorFault};
use crate::{Error, Truth};

pub(super) struct Station {
    port: Port,
    /// The control's network cable. It is of the same type as the sensor's, and can have the same faults.
    cable: Cable,
    garbling: AtomicBool,
}

impl Station {
    pub fn open(config: &Truth) -> Result<Self, Error> {
        Ok(Self { port: Port::open(config.cnc_port)?, cable: Cable::new(config.seed), garbling: false.into() })
    }
}

impl Cell {
    /// The control's LSV2 address.
    pub fn cnc_address(&self) -> SocketAddr {
        self.shared.control.port.address
    }

    /// Breaks or mends the control's link. The machine runs on regardless.
    pub fn set_control_link(&self, link: Link) -> Result<(), Error> {
        let Station { port, cable, garbling } = &self.shared.control;
        cable.restore();
        port.set_listening(link != Link::Pulled)?;
        garbling.store(link == Link::Garbled, Ordering::Relaxed);
        let fault = match link {
            Link::Sound | Link::Garbled => return Ok(()),
            Link::Pulled => SensorFault::CablePulled,
            Link::HalfOpen => SensorFault::HalfOpen,
            Link::Split => SensorFault::SplitFrames,
        };
        cable.inject(fault, self.shared.pace.now());
        Ok(())
    }

    pub(super) fn spawn_control(&mut self) -> Result<(), Error> {
        self.spawn("sim-control", Shared::serve_control)
    }
}

impl Shared {
    fn serve_control(&self) {
        self.control.port.serve_each(&self.pace, |socket, number| {
            let socket = self.control.cable.attach(socket);
            move || self.talk_lsv2(&socket, number)
        });
    }

    fn talk_lsv2(&self, socket: &TcpStream, number: u64) -> io::Result<()> {
        let Self { control: Station { cable, garbling, .. }, pace, .. } = self;
        let mut session = Session::new(self.config.clone(), number);
        let mut spoilt = number as usize;
        let answer = |frame: &[u8], out: &mut Vec<u8>| {
            let now = pace.now();
            if cable.is_silent() {
                return now;
            }
            let Some(due) = session.handle(frame, now, self, out) else {
                // The client may have hung up first.
                let _ = socket.shutdown(Shutdown::Both);
                return now;
            };
            if let Some(byte) = out.get_mut(spoilt % HEADER).filter(|_| garbling.load(Ordering::Relaxed)) {
                (*byte, spoilt) = (!*byte, spoilt + 1);
            }
            due
        };
        converse(socket, pace, frame_length, answer, |reply| cable.send(socket, pace, reply))
    }
}

impl Mill for Shared {
    fn state_at(&self, time: f64) -> Snapshot {
        Shared::state_at(self, time)
    }

    fn wait_until(&self, time: f64) {
        self.pace.sleep_until(time);
    }

    fn feed_override(&self) -> f64 {
        lock(&self.timeline).warp.setting() * 100.0
    }

    fn disk(&self) -> MutexGuard<'_, Disk> {
        lock(&self.disk)
    }
}
