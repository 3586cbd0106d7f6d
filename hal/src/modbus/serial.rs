//! A serial port that is fit for Modbus RTU.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::{ClearBuffer, SerialPort, SerialPortBuilderExt, SerialStream, StopBits};

use super::adapter::EchoFilter;
use super::{Fault, Parity, Serial};

/// A serial port that discards whatever it has received before each write. RTU replies carry no transaction number, so
/// one stray reply would otherwise leave every later reply one request behind.
pub(super) struct Line {
    port: SerialStream,
    echo: EchoFilter,
    /// The bytes of the reply that have not been read yet.
    reply: Vec<u8>,
}

impl Line {
    pub fn open(serial: &Serial) -> Result<Self, Fault> {
        let parity = match serial.parity {
            Parity::None => tokio_serial::Parity::None,
            Parity::Even => tokio_serial::Parity::Even,
            Parity::Odd => tokio_serial::Parity::Odd,
        };
        let stop_bits = if serial.stop_bits == 2 { StopBits::Two } else { StopBits::One };
        let port = tokio_serial::new(&serial.port, serial.baud).parity(parity).stop_bits(stop_bits);
        let port = port.open_native_async().map_err(|cause| Fault::SerialPort(cause.to_string()))?;
        Ok(Self { port, echo: EchoFilter::default(), reply: Vec::new() })
    }
}

/// The silence that must part two frames: 3.5 characters of 11 bits, and no less than 1.75 ms.
pub(super) fn frame_gap(serial: &Serial) -> Duration {
    (Duration::from_millis(38_500) / serial.baud).max(Duration::from_micros(1750))
}

impl AsyncRead for Line {
    fn poll_read(mut self: Pin<&mut Self>, task: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let Self { port, echo, reply } = &mut *self;
        while reply.is_empty() {
            let mut bytes = [0; 256];
            let mut received = ReadBuf::new(&mut bytes);
            ready!(Pin::new(&mut *port).poll_read(task, &mut received))?;
            if received.filled().is_empty() {
                break;
            }
            echo.received(received.filled(), reply);
        }
        let count = reply.len().min(buffer.remaining());
        buffer.put_slice(reply.drain(..count).as_slice());
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Line {
    fn poll_write(mut self: Pin<&mut Self>, task: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.port.clear(ClearBuffer::Input)?;
        self.reply.clear();
        let count = ready!(Pin::new(&mut self.port).poll_write(task, bytes))?;
        self.echo.sent(&bytes[..count]);
        Poll::Ready(Ok(count))
    }

    /// Does nothing. The port's own flush would block the thread until the last bit has left, and the reply shows
    /// anyway that the request was sent.
    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_flush(task)
    }
}
