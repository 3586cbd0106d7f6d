//! A TCP connection that delivers whole frames, with a timeout on every wait.

use std::io;
use std::net::SocketAddr;
use std::ops::Range;
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{timeout, timeout_at};

use crate::{Fault, Malformed};

/// A failure of the connection itself.
#[derive(Debug, thiserror::Error)]
pub enum LinkFault {
    /// No connection came about.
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
    /// A late reply could be mistaken for the answer to a new request.
    #[error("an earlier exchange broke off and left the connection out of step; connect again")]
    OutOfStep,
}

pub(crate) struct Link {
    socket: TcpStream,
    timeout: Duration,
    /// Never grows. Its size is the longest frame that can be received.
    buffer: Box<[u8]>,
    /// The frame last received; bytes from its end to `filled` are not yet framed.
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
        Ok(Self {
            socket,
            timeout: limit,
            buffer: vec![0; capacity].into(),
            frame: 0..0,
            filled: 0,
            arrived: Instant::now(),
            out_of_step: false,
        })
    }

    pub async fn send(&mut self, bytes: &[u8]) -> Result<(), LinkFault> {
        // Stays set if the write fails or is dropped half way.
        if std::mem::replace(&mut self.out_of_step, true) {
            return Err(LinkFault::OutOfStep);
        }
        timeout(self.timeout, self.socket.write_all(bytes))
            .await
            .map_err(|_| LinkFault::Timeout(self.timeout))?
            .map_err(LinkFault::Lost)?;
        self.out_of_step = false;
        Ok(())
    }

    /// Waits for the next frame. `length` gives its size once enough of it is there to tell.
    /// Dropping the future loses nothing.
    pub async fn receive(
        &mut self,
        length: impl Fn(&[u8]) -> Result<Option<usize>, Malformed>,
    ) -> Result<&[u8], Fault> {
        if self.out_of_step {
            return Err(LinkFault::OutOfStep.into());
        }
        let outcome = self.advance(length).await;
        self.out_of_step = outcome.is_err();
        outcome.map(|()| self.frame())
    }

    /// The frame last received.
    pub fn frame(&self) -> &[u8] {
        &self.buffer[self.frame.clone()]
    }

    /// When that frame's last byte was read. The socket is read only while no whole frame is
    /// waiting, so the latest read is always the one that completed it.
    pub fn arrived(&self) -> Instant {
        self.arrived
    }

    async fn advance(&mut self, length: impl Fn(&[u8]) -> Result<Option<usize>, Malformed>) -> Result<(), Fault> {
        let deadline = tokio::time::Instant::now() + self.timeout;
        loop {
            let start = self.frame.end;
            match length(&self.buffer[start..self.filled])? {
                Some(size) if size <= self.filled - start => {
                    self.frame = start..start + size;
                    return Ok(());
                }
                Some(size) if size > self.buffer.len() => {
                    return Err(Malformed::TooLong { announced: size, limit: self.buffer.len() }.into());
                }
                _ => {}
            }
            self.buffer.copy_within(start..self.filled, 0);
            self.filled -= start;
            self.frame = 0..0;
            let count = timeout_at(deadline, self.socket.read(&mut self.buffer[self.filled..]))
                .await
                .map_err(|_| LinkFault::Timeout(self.timeout))?
                .map_err(LinkFault::Lost)?;
            if count == 0 {
                return Err(LinkFault::Lost(io::ErrorKind::UnexpectedEof.into()).into());
            }
            self.arrived = Instant::now();
            self.filled += count;
        }
    }
}
