//! Loopback servers on plain threads, whose sleeps are far finer than an async timer's millisecond.
//! Every wait is short, so that each thread soon notices the order to stop.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use recontour_hal::Malformed;
use thread_priority::ThreadPriority;

use crate::Error;

const SOCKET_WAIT: Duration = Duration::from_millis(50);
const ACCEPT_PAUSE: f64 = 0.005;
/// The most clients that one port serves at a time. Further clients are turned away.
const MAX_CLIENTS: usize = 8;

/// A function that gives the size of the frame that some bytes begin with, or `None` until enough have arrived to tell.
pub(crate) type Framing = fn(&[u8]) -> Result<Option<usize>, Malformed>;

/// The cell's true clock, and the flag that tells its threads to stop.
pub(crate) struct Pace {
    started: Instant,
    stopping: AtomicBool,
}

impl Pace {
    pub fn new() -> Self {
        Self { started: Instant::now(), stopping: AtomicBool::new(false) }
    }

    pub fn now(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn sleep_until(&self, time: f64) {
        if let Ok(wait) = Duration::try_from_secs_f64(time - self.now()) {
            thread::sleep(wait);
        }
    }

    pub fn pause(&self, seconds: f64) {
        self.sleep_until(self.now() + seconds);
    }

    pub fn running(&self) -> bool {
        !self.stopping.load(Ordering::Relaxed)
    }

    pub fn stop(&self) {
        self.stopping.store(true, Ordering::Relaxed);
    }
}

/// Raises this thread's priority above all ordinary work, where the system allows it. Threads that it starts inherit
/// that. It is for threads that keep a device's time, because a real device has a processor of its own.
pub(crate) fn take_precedence() {
    let _ = ThreadPriority::Max.set_for_current();
}

/// Locks `mutex`, even if it is poisoned. The state behind each lock is valid between any two statements.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Port {
    listening: Mutex<Listening>,
    pub address: SocketAddr,
}

enum Listening {
    Yes(TcpListener),
    /// The port is not listening. A connection to ourselves keeps the system from giving it to anyone else.
    No {
        _reservation: [TcpStream; 2],
    },
}

fn listen(port: u16) -> io::Result<TcpListener> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

impl Port {
    pub fn open(port: u16) -> Result<Self, Error> {
        let open = || {
            let listener = listen(port)?;
            Ok(Self { address: listener.local_addr()?, listening: Listening::Yes(listener).into() })
        };
        open().map_err(|cause| Error::Listen { port, cause })
    }

    /// Stops or resumes listening. Meanwhile the system refuses new clients.
    pub fn set_listening(&self, wanted: bool) -> Result<(), Error> {
        let mut listening = lock(&self.listening);
        let port = self.address.port();
        let reserve = |listener: &TcpListener| {
            let client = TcpStream::connect_timeout(&self.address, Duration::from_secs(5))?;
            // A connection is waiting now: ours, or an earlier one, which serves as well.
            listener.set_nonblocking(false)?;
            Ok(Listening::No { _reservation: [client, listener.accept()?.0] })
        };
        let changed = match (&*listening, wanted) {
            (Listening::Yes(listener), false) => reserve(listener),
            (Listening::No { .. }, true) => listen(port).map(Listening::Yes),
            _ => return Ok(()),
        };
        *listening = changed.map_err(|cause| Error::Listen { port, cause })?;
        Ok(())
    }

    /// A client that is waiting, if there is one.
    pub fn accept(&self) -> Option<TcpStream> {
        let Listening::Yes(listener) = &*lock(&self.listening) else { return None };
        let (socket, _) = listener.accept().ok()?;
        socket.set_nonblocking(false).ok()?;
        socket.set_nodelay(true).ok()?;
        socket.set_read_timeout(Some(SOCKET_WAIT)).ok()?;
        socket.set_write_timeout(Some(SOCKET_WAIT)).ok()?;
        Some(socket)
    }

    /// Serves each client on a thread until the cell stops. `session` makes a client's handler from
    /// the connection's number; the handler appends the reply to a frame and says when it is due.
    pub fn serve<H>(&self, pace: &Pace, framing: Framing, session: impl Fn(u64) -> H)
    where
        H: FnMut(&[u8], &mut Vec<u8>) -> f64 + Send,
    {
        self.serve_each(pace, |socket, number| {
            let handler = session(number);
            move || converse(&socket, pace, framing, handler, |reply| send(&socket, pace, reply))
        });
    }

    /// Accepts clients until the cell stops. For each one, `talk` gets the socket and the connection's number, and
    /// returns the job that serves it on a thread of its own.
    pub fn serve_each<T>(&self, pace: &Pace, talk: impl Fn(TcpStream, u64) -> T)
    where
        T: FnOnce() -> io::Result<()> + Send,
    {
        take_precedence();
        thread::scope(|scope| {
            let mut clients = Vec::<thread::ScopedJoinHandle<_>>::new();
            let mut connections = 0;
            while pace.running() {
                clients.retain(|client| !client.is_finished());
                match self.accept() {
                    Some(socket) if clients.len() < MAX_CLIENTS => {
                        connections += 1;
                        clients.extend(thread::Builder::new().spawn_scoped(scope, talk(socket, connections)));
                    }
                    _ => pace.pause(ACCEPT_PAUSE),
                }
            }
        });
    }
}

/// Serves one client. `handler` answers each frame, and `deliver` sends the reply when it is due. This ends when the
/// client hangs up or sends a length that no frame can have.
pub(crate) fn converse(
    mut socket: &TcpStream,
    pace: &Pace,
    framing: Framing,
    mut handler: impl FnMut(&[u8], &mut Vec<u8>) -> f64,
    deliver: impl Fn(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let mut received = Vec::new();
    let mut reply = Vec::new();
    let mut chunk = [0; 8192];
    while pace.running() {
        if let Some(size) = framing(&received).map_err(io::Error::other)?.filter(|&size| size <= received.len()) {
            reply.clear();
            pace.sleep_until(handler(&received[..size], &mut reply));
            deliver(&mut reply)?;
            received.drain(..size);
            continue;
        }
        match socket.read(&mut chunk) {
            Ok(0) => break,
            Ok(count) => received.extend(&chunk[..count]),
            Err(error) if is_wait(&error) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Writes everything, however slowly the client reads, unless the cell stops first.
pub(crate) fn send(mut socket: &TcpStream, pace: &Pace, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() && pace.running() {
        match socket.write(bytes) {
            Ok(count) => bytes = &bytes[count..],
            Err(error) if is_wait(&error) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

fn is_wait(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}
