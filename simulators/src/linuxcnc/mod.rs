//! A simulated linuxcncrsh that reports the cell's axes. It uses LinuxCNC's signs: A and C are the opposite of ISO
//! 841's.
//!
//! It has the real server's behaviour and pitfalls, but its programs move nothing: they may only dwell (`G4 P`) and end
//! (`M2`, `M30`). The axes are moved through the [`Cell`].

mod shell;
mod task;

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use shell::Shell;
use task::Task;

use crate::cell::Shared;
use crate::net::{Pace, Port, lock};
use crate::{Cell, Error};

/// How far the operator has brought the machine up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Readiness {
    /// In emergency stop.
    EmergencyStop,
    /// Switched off.
    Off,
    /// Switched on, but no joint is homed.
    Unhomed,
    /// Switched on and homed.
    Ready,
}

/// How a second client interferes with the client under test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rival {
    /// The rival polls, which makes the server refuse every fifth of our queries.
    Polls,
    /// The rival takes command back as soon as we have it.
    TakesOver,
}

/// A linuxcncrsh with the default passwords, which serves on 127.0.0.1 until this is dropped.
pub struct LinuxCncShell {
    server: Arc<Server>,
    address: SocketAddr,
    thread: Option<JoinHandle<()>>,
}

struct Server {
    cell: Arc<Shared>,
    pace: Pace,
    task: Mutex<Task>,
    is_2_10: AtomicBool,
}

impl LinuxCncShell {
    /// Starts the server, with the machine ready, in manual mode and with no program. Port 0 takes any free port.
    pub fn attach(cell: &Cell, port: u16) -> Result<Self, Error> {
        let port = Port::open(port)?;
        let address = port.address;
        let server = Arc::new(Server {
            cell: cell.shared.clone(),
            pace: Pace::new(),
            task: Mutex::new(Task::new()),
            is_2_10: false.into(),
        });
        let served = server.clone();
        let thread = thread::Builder::new().name("sim-linuxcnc".into()).spawn(move || served.serve(&port));
        Ok(Self { server, address, thread: Some(thread.map_err(Error::Thread)?) })
    }

    /// The address on which the server listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Sets how far the machine is brought up. Any state short of ready ends a running program, with no message.
    pub fn set_readiness(&self, readiness: Readiness) {
        self.server.operate(|task| task.set_readiness(readiness));
    }

    /// Speaks as version 2.10 from now on: it has `wait_mode` for `set_wait`, and gives reasons before a refusal.
    pub fn speak_2_10(&self) {
        self.server.is_2_10.store(true, Ordering::Relaxed);
    }

    /// Queues an error message.
    pub fn raise_error(&self, text: &str) {
        self.server.operate(|task| task.complain(text));
    }

    /// Brings in another client, or sends it away.
    pub fn set_rival(&self, rival: Option<Rival>) {
        self.server.operate(|task| task.rival = rival);
    }

    /// The keywords of the `set` commands received since the last call, up to the first thousand.
    pub fn take_commands(&self) -> Vec<String> {
        self.server.operate(|task| std::mem::take(&mut task.commands))
    }
}

impl Drop for LinuxCncShell {
    fn drop(&mut self) {
        self.server.pace.stop();
        // A thread that panicked has said so already.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Server {
    fn operate<T>(&self, action: impl FnOnce(&mut Task) -> T) -> T {
        let mut task = lock(&self.task);
        task.advance(self.pace.now());
        action(&mut task)
    }

    fn serve(&self, port: &Port) {
        port.serve(&self.pace, shell::line_length, |number| {
            let mut shell = Shell::new(self, number);
            move |line: &[u8], out: &mut Vec<u8>| {
                out.extend(shell.answer(String::from_utf8_lossy(line).trim()).bytes());
                0.0
            }
        });
    }
}
