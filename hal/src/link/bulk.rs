//! USB bulk endpoints as a byte stream.
//!
//! libusb's transfers block, so each endpoint has a thread. A reader fills a queue of fixed size and
//! pauses while that is full, which leaves the backlog in the device. The threads end soon after
//! their pipe is dropped, and the last one releases the interface.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc};
use std::thread;
use std::time::Duration;

use rusb::{Context, DeviceHandle};
use tokio::sync::Notify;

/// The size of one bulk read, in bytes. It is a multiple of every packet size, so that no packet can overflow it.
const TRANSFER: usize = 16 << 10;
const QUEUE: usize = 64 * TRANSFER;
/// The timeout of one bulk read. After it, the reader's thread checks whether its pipe still exists.
const READ_WAIT: Duration = Duration::from_millis(50);
const FULL_PAUSE: Duration = Duration::from_millis(1);

type Handle = Arc<DeviceHandle<Context>>;

pub(crate) struct Pipe {
    inbox: Arc<Inbox>,
    outbox: Option<mpsc::SyncSender<Vec<u8>>>,
}

struct Inbox {
    /// The bytes that have arrived, and the first error that ended the transfers in either direction.
    state: Mutex<(VecDeque<u8>, Option<rusb::Error>)>,
    changed: Notify,
}

impl Inbox {
    fn state(&self) -> MutexGuard<'_, (VecDeque<u8>, Option<rusb::Error>)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fail(&self, error: rusb::Error) {
        self.state().1.get_or_insert(error);
        self.changed.notify_one();
    }
}

impl Pipe {
    /// Starts reading from `endpoint` of a claimed interface.
    pub fn reading(handle: &Handle, endpoint: u8) -> io::Result<Self> {
        let inbox = Arc::new(Inbox { state: (VecDeque::with_capacity(QUEUE), None).into(), changed: Notify::new() });
        let handle = handle.clone();
        let wanted = Arc::downgrade(&inbox);
        thread::Builder::new().name("usb-in".into()).spawn(move || read_while_wanted(&handle, endpoint, &wanted))?;
        Ok(Self { inbox, outbox: None })
    }

    /// Lets the pipe write to `endpoint` too. A write that fails, or takes longer than `limit`, fails the next read.
    pub fn writing(mut self, handle: &Handle, endpoint: u8, limit: Duration) -> io::Result<Self> {
        let (outbox, messages) = mpsc::sync_channel::<Vec<u8>>(4);
        let handle = handle.clone();
        let inbox = self.inbox.clone();
        thread::Builder::new().name("usb-out".into()).spawn(move || {
            for message in messages {
                match handle.write_bulk(endpoint, &message, limit) {
                    Ok(count) if count == message.len() => {}
                    outcome => return inbox.fail(outcome.err().unwrap_or(rusb::Error::Timeout)),
                }
            }
        })?;
        self.outbox = Some(outbox);
        Ok(self)
    }

    /// Waits for bytes and moves them into `buffer`. Dropping the future loses nothing.
    pub async fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut *self.inbox.state() {
                (bytes, _) if !bytes.is_empty() => return bytes.read(buffer),
                (_, Some(error)) => return Err(io::Error::other(format!("USB: {error}"))),
                _ => {}
            }
            self.inbox.changed.notified().await;
        }
    }

    /// Queues `bytes` as one transfer.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let queued = self.outbox.as_ref().is_some_and(|outbox| outbox.try_send(bytes.to_vec()).is_ok());
        if queued { Ok(bytes.len()) } else { Err(io::ErrorKind::BrokenPipe.into()) }
    }
}

fn read_while_wanted(handle: &Handle, endpoint: u8, wanted: &Weak<Inbox>) {
    let mut transfer = [0; TRANSFER];
    while let Some(inbox) = wanted.upgrade() {
        if inbox.state().0.len() + TRANSFER > QUEUE {
            thread::sleep(FULL_PAUSE);
            continue;
        }
        match handle.read_bulk(endpoint, &mut transfer, READ_WAIT) {
            Ok(count) => {
                inbox.state().0.extend(&transfer[..count]);
                inbox.changed.notify_one();
            }
            Err(rusb::Error::Timeout | rusb::Error::Interrupted) => {}
            Err(error) => return inbox.fail(error),
        }
    }
}
