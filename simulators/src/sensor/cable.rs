//! The network link between the controller and its clients, with the faults that it can be given.

use std::io;
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex, Weak};

use rand::Rng;

use super::{FORMAT, SensorFault};
use crate::clock::{Draw, random};
use crate::net::{Pace, lock, send};

const STALL: f64 = 0.05;
/// The pause between the pieces of a split message, in seconds. It is long enough for a client to read each piece by
/// itself.
const PIECE_PAUSE: f64 = 0.0001;

pub(crate) struct Cable {
    seed: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    sockets: Vec<Weak<TcpStream>>,
    pulled: bool,
    silent: bool,
    splitting: bool,
    stalled_until: f64,
    /// How many bytes are still to be lost, and how many are to be inserted.
    garble: (usize, usize),
    /// Whether a loss of bytes runs on into the next message.
    losing: bool,
    messages: u64,
}

impl Cable {
    pub fn new(seed: u64) -> Self {
        Self { seed, state: Mutex::default() }
    }

    /// Registers a connection, so that a fault of the cable can cut it.
    pub fn attach(&self, socket: TcpStream) -> Arc<TcpStream> {
        let socket = Arc::new(socket);
        let mut state = lock(&self.state);
        state.sockets.retain(|socket| socket.strong_count() > 0);
        state.sockets.push(Arc::downgrade(&socket));
        if state.pulled {
            state.cut();
        }
        socket
    }

    pub fn is_silent(&self) -> bool {
        lock(&self.state).silent
    }

    /// Does the cable's part of `fault`.
    pub fn inject(&self, fault: SensorFault, now: f64) {
        let mut state = lock(&self.state);
        match fault {
            SensorFault::CablePulled => {
                state.pulled = true;
                state.cut();
            }
            SensorFault::Restart => state.cut(),
            SensorFault::HalfOpen => state.silent = true,
            SensorFault::SplitFrames => state.splitting = true,
            SensorFault::BytesLost(count) => state.garble.0 = count.into(),
            SensorFault::BytesInserted(count) => state.garble.1 = count.into(),
            SensorFault::Stall => state.stalled_until = now + STALL,
            _ => {}
        }
    }

    pub fn restore(&self) {
        let mut state = lock(&self.state);
        if state.silent {
            state.cut();
        }
        *state = State { sockets: std::mem::take(&mut state.sockets), ..State::default() };
    }

    /// Sends one reply, record or notice.
    pub fn send(&self, socket: &TcpStream, pace: &Pace, message: &mut Vec<u8>) -> io::Result<()> {
        let mut state = lock(&self.state);
        if state.silent || message.is_empty() {
            return Ok(());
        }
        state.messages += 1;
        let mut random = random(self.seed, Draw::Cable, state.messages);
        if message.len() >= FORMAT.record_size() && state.garble != (0, 0) {
            let start = if state.losing { 0 } else { message.len() / 2 };
            let lost = state.garble.0.min(message.len() - start);
            let inserted = state.garble.1;
            message.splice(start..start + lost, (0..inserted).map(|_| random.random::<u8>()));
            state.garble = (state.garble.0 - lost, 0);
            state.losing = state.garble.0 > 0;
        }
        let stalled_until = state.stalled_until;
        let splitting = state.splitting;
        drop(state);
        pace.sleep_until(stalled_until);

        let mut rest = &message[..];
        if splitting {
            // The first cut falls within the length field, the notice's mark or the trigger count.
            for longest in [8, message.len()] {
                let piece;
                (piece, rest) = rest.split_at(random.random_range(0..=longest).min(rest.len()));
                send(socket, pace, piece)?;
                pace.pause(PIECE_PAUSE);
            }
        }
        send(socket, pace, rest)
    }
}

impl State {
    fn cut(&mut self) {
        for socket in self.sockets.drain(..).filter_map(|socket| socket.upgrade()) {
            // The client may have hung up first.
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}
