//! A TCP connection or USB pipe that delivers whole frames, with a timeout on every wait.

mod bulk;

use std::io;
use std::net::SocketAddr;
use std::ops::Range;
use std::time::{Duration, Instant};

pub(crate) use bulk::Pipe;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{timeout, timeout_at};

use crate::{Fault, Malformed};

/// A failure of the connection itself.
#[derive(Debug, thiserror::Error)]
pub enum LinkFault {
    /// The connection could not be made.
    #[error(
        "cannot connect to port {port} ({cause}); check power and cable, that this computer is on \
         the device's subnet, and that the device allows external access"
    )]
    Connect {
        /// The port that was tried.
        port: u16,
        /// The system's reason.
        cause: io::Error,
    },
    /// The device fell silent.
    #[error("nothing arrived within {0:?}; check the cable and the device, then connect again")]
    Timeout(Duration),
    /// The device hung up, or the network failed.
    #[error("the connection was lost ({0}); check the cable and the device, then connect again")]
    Lost(io::Error),
    /// An earlier exchange broke off, so its late reply could be mistaken for the answer to a new request.
    #[error("an earlier exchange broke off and left the connection out of step; connect again")]
    OutOfStep,
}

enum Carrier {
    Tcp(TcpStream),
    Usb(Pipe),
}

/// Both methods are cancellation-safe: dropping the future loses no bytes.
impl Carrier {
    async fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Tcp(socket) => socket.read(buffer).await,
            Self::Usb(pipe) => pipe.read(buffer).await,
        }
    }

    async fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Tcp(socket) => socket.write(bytes).await,
            Self::Usb(pipe) => pipe.write(bytes),
        }
    }
}

/// Returns the number of bytes that a read or write moved. Zero bytes means a closed connection, which is a fault.
fn moved(outcome: io::Result<usize>) -> Result<usize, LinkFault> {
    match outcome {
        Ok(0) => Err(LinkFault::Lost(io::ErrorKind::UnexpectedEof.into())),
        outcome => outcome.map_err(LinkFault::Lost),
    }
}

pub(crate) struct Link {
    carrier: Carrier,
    timeout: Duration,
    /// The receive buffer. It never grows, so its size is the longest frame that can be received.
    buffer: Box<[u8]>,
    /// Where the frame last received lies in `buffer`. The bytes from its end to `filled` are not yet framed.
    frame: Range<usize>,
    filled: usize,
    arrived: Instant,
    out_of_step: bool,
}

impl Link {
    pub async fn connect(address: SocketAddr, limit: Duration, capacity: usize) -> Result<Self, LinkFault> {
        let failed = |cause| LinkFault::Connect { port: address.port(), cause };
        let socket = timeout(limit, TcpStream::connect(address))
            .await
            .map_err(|elapsed| failed(elapsed.into()))?
            .map_err(failed)?;
        socket.set_nodelay(true).map_err(failed)?;
        Ok(Self::new(Carrier::Tcp(socket), limit, capacity))
    }

    pub fn over_usb(pipe: Pipe, limit: Duration, capacity: usize) -> Self {
        Self::new(Carrier::Usb(pipe), limit, capacity)
    }

    fn new(carrier: Carrier, timeout: Duration, capacity: usize) -> Self {
        let buffer = vec![0; capacity].into();
        Self { carrier, timeout, buffer, frame: 0..0, filled: 0, arrived: Instant::now(), out_of_step: false }
    }

    /// The deadline for a wait that begins at this instant.
    pub fn deadline(&self) -> Instant {
        Instant::now() + self.timeout
    }

    pub async fn send(&mut self, mut bytes: &[u8]) -> Result<(), LinkFault> {
        if self.out_of_step {
            return Err(LinkFault::OutOfStep);
        }
        let deadline = self.deadline().into();
        while !bytes.is_empty() {
            let written = timeout_at(deadline, self.carrier.write(bytes)).await;
            // The flag stays set if the write fails, or if the future is dropped half way through the message.
            self.out_of_step = true;
            bytes = &bytes[moved(written.map_err(|_| LinkFault::Timeout(self.timeout))?)?..];
        }
        self.out_of_step = false;
        Ok(())
    }

    /// Waits for the next frame. `length` gives its size once enough of it is there to tell.
    /// Dropping the future loses nothing.
    pub async fn receive(
        &mut self,
        length: impl Fn(&[u8]) -> Result<Option<usize>, Malformed>,
    ) -> Result<&[u8], Fault> {
        self.receive_by(self.deadline(), length).await
    }

    /// Does what [`Self::receive`] does, with the `deadline` of a wait that began earlier.
    pub async fn receive_by(
        &mut self,
        deadline: Instant,
        length: impl Fn(&[u8]) -> Result<Option<usize>, Malformed>,
    ) -> Result<&[u8], Fault> {
        if self.out_of_step {
            return Err(LinkFault::OutOfStep.into());
        }
        let outcome = self.advance(deadline, length).await;
        self.out_of_step = outcome.is_err();
        outcome.map(|()| self.frame())
    }

    /// The frame last received.
    pub fn frame(&self) -> &[u8] {
        &self.buffer[self.frame.clone()]
    }

    /// When the last byte of the latest frame was read. The socket is read only while no whole frame is waiting, so the
    /// latest read is always the one that completed that frame.
    pub fn arrived(&self) -> Instant {
        self.arrived
    }

    /// The bytes that have arrived after the latest frame.
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.frame.end..self.filled]
    }

    /// Makes a frame of the first `size` unread bytes.
    pub fn consume(&mut self, size: usize) {
        self.frame = self.frame.end..self.filled.min(self.frame.end + size);
    }

    /// Reads once, and adds to the unread bytes. Returns false if none came by `deadline`. Dropping the future loses
    /// nothing.
    pub async fn fill_by(&mut self, deadline: Instant) -> Result<bool, LinkFault> {
        self.buffer.copy_within(self.frame.end..self.filled, 0);
        self.filled -= self.frame.end;
        self.frame = 0..0;
        let Ok(read) = timeout_at(deadline.into(), self.carrier.read(&mut self.buffer[self.filled..])).await else {
            return Ok(false);
        };
        self.filled += moved(read)?;
        self.arrived = Instant::now();
        Ok(true)
    }

    /// Throws bytes away until none has come for `quiet`.
    pub async fn drain(&mut self, quiet: Duration) -> Result<(), LinkFault> {
        let deadline = self.deadline() + quiet;
        while Instant::now() < deadline {
            self.consume(self.unread().len());
            if !self.fill_by(Instant::now() + quiet).await? {
                return Ok(());
            }
        }
        Err(LinkFault::OutOfStep)
    }

    /// Discards bytes until the latest `N` that have arrived satisfy `is_last`. Those `N` are discarded too.
    pub async fn discard_through<const N: usize>(
        &mut self,
        is_last: impl Fn(&[u8; N]) -> bool,
    ) -> Result<(), LinkFault> {
        let deadline = self.deadline();
        while !self.unread().last_chunk().is_some_and(&is_last) {
            self.consume(self.unread().len().saturating_sub(N));
            if Instant::now() > deadline || !self.fill_by(deadline).await? {
                return Err(LinkFault::Timeout(self.timeout));
            }
        }
        self.consume(self.unread().len());
        Ok(())
    }

    async fn advance(
        &mut self,
        deadline: Instant,
        length: impl Fn(&[u8]) -> Result<Option<usize>, Malformed>,
    ) -> Result<(), Fault> {
        loop {
            match length(self.unread())? {
                Some(size) if size <= self.unread().len() => {
                    self.consume(size);
                    return Ok(());
                }
                Some(size) if size > self.buffer.len() => {
                    return Err(Malformed::TooLong { announced: size, limit: self.buffer.len() }.into());
                }
                _ if self.fill_by(deadline).await? => {}
                _ => return Err(LinkFault::Timeout(self.timeout).into()),
            }
        }
    }
}
