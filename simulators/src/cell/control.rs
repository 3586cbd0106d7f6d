//! The control on its LSV2 port, behind a link that can be made to fail.

use std::io::{self, ErrorKind, Read};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use recontour_hal::lsv2::telegram::{HEADER, frame_length};

use super::{Cell, IDLE_PAUSE, Shared};
use crate::lsv2::{Disk, Link, Mill, Session};
use crate::machine::Snapshot;
use crate::net::{Port, lock, send};
use crate::{Config, Error};

/// Further clients are turned away.
const MAX_CLIENTS: usize = 8;
/// The time between the pieces of a split reply, in seconds.
const SPLIT_PAUSE: f64 = 0.001;

pub(super) struct Station {
    address: SocketAddr,
    network: Mutex<Network>,
}

struct Network {
    link: Link,
    /// `None` while the cable is pulled.
    port: Option<Port>,
    /// Each is shared with its thread while that runs.
    clients: Vec<Arc<TcpStream>>,
}

impl Station {
    pub fn open(config: &Config) -> Result<Self, Error> {
        let port = Port::open(config.cnc_port)?;
        let address = port.address;
        Ok(Self { address, network: Mutex::new(Network { link: Link::Sound, port: Some(port), clients: Vec::new() }) })
    }

    fn accept(&self) -> Option<Arc<TcpStream>> {
        let mut network = lock(&self.network);
        network.clients.retain(|client| Arc::strong_count(client) > 1);
        let client = Arc::new(network.port.as_ref()?.accept().filter(|_| network.clients.len() < MAX_CLIENTS)?);
        network.clients.push(client.clone());
        Some(client)
    }
}

impl Cell {
    /// The control's LSV2 address.
    pub fn cnc_address(&self) -> SocketAddr {
        self.shared.control.address
    }

    /// Breaks or mends the control's link. The machine runs on regardless. This fails only if
    /// something else has taken the port while the cable was pulled.
    pub fn set_control_link(&self, link: Link) -> Result<(), Error> {
        let mut network = lock(&self.shared.control.network);
        if link == Link::Pulled {
            network.port = None;
            for client in network.clients.drain(..) {
                // The client may have hung up first.
                let _ = client.shutdown(Shutdown::Both);
            }
        } else if network.port.is_none() {
            network.port = Some(Port::open(self.cnc_address().port())?);
        }
        network.link = link;
        Ok(())
    }

    pub(super) fn spawn_control(&mut self) -> Result<(), Error> {
        self.spawn("sim-control", Shared::serve_control)
    }
}

impl Shared {
    fn serve_control(&self) {
        thread::scope(|scope| {
            let mut connections = 0;
            while self.pace.running() {
                let Some(client) = self.control.accept() else {
                    self.pace.pause(IDLE_PAUSE);
                    continue;
                };
                connections += 1;

                // Without a thread, the client is turned away.
                let _ = thread::Builder::new().spawn_scoped(scope, move || self.talk_lsv2(&client, connections));
            }
        });
    }

    /// Ends when either side hangs up, or the client sends a length that no telegram can have.
    fn talk_lsv2(&self, mut client: &TcpStream, number: u64) -> io::Result<()> {
        let mut session = Session::new(self.config.clone(), number);
        let (mut received, mut reply, mut chunk) = (Vec::new(), Vec::new(), [0; 8192]);
        let (mut deaf, mut garbled) = (false, number as usize);
        while self.pace.running() {
            let Some(size) = frame_length(&received).map_err(io::Error::other)?.filter(|&size| size <= received.len())
            else {
                match client.read(&mut chunk).map_err(|error| error.kind()) {
                    Ok(1..) if deaf => {}
                    Ok(count @ 1..) => received.extend(&chunk[..count]),
                    Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                    Ok(0) | Err(_) => break,
                }
                continue;
            };
            let link = lock(&self.control.network).link;
            if link == Link::HalfOpen {
                (deaf, received) = (true, Vec::new());
                continue;
            }
            reply.clear();
            let Some(due) = session.handle(&received[..size], self.pace.now(), self, &mut reply) else { break };
            received.drain(..size);
            self.pace.sleep_until(due);
            if let Some(byte) = reply.get_mut(garbled % HEADER).filter(|_| link == Link::Garbled) {
                (*byte, garbled) = (!*byte, garbled + 1);
            }
            self.send_reply(client, &reply, link)?;
        }
        client.shutdown(Shutdown::Both)
    }

    fn send_reply(&self, client: &TcpStream, mut reply: &[u8], link: Link) -> io::Result<()> {
        if link == Link::Split {
            for size in [3, 3, reply.len() / 2] {
                let (piece, rest) = reply.split_at(size.min(reply.len()));
                send(client, &self.pace, piece)?;
                self.pace.pause(SPLIT_PAUSE);
                reply = rest;
            }
        }
        send(client, &self.pace, reply)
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
