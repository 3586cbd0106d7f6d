//! A serial port that is fit for Modbus RTU.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_serial::{ClearBuffer, SerialPort, SerialPortBuilderExt, SerialStream, StopBits};

use super::{Fault, Parity, Serial};

/// A serial port that discards whatever it has received before each write. RTU replies carry no transaction number, so
/// one stray reply would otherwise leave every later reply one request behind.
pub(super) struct Line(SerialStream);

impl Line {
    pub fn open(serial: &Serial) -> Result<Self, Fault> {
        let parity = match serial.parity {
            Parity::None => tokio_serial::Parity::None,
            Parity::Even => tokio_serial::Parity::Even,
            Parity::Odd => tokio_serial::Parity::Odd,
        };
        let stop_bits = if serial.stop_bits == 2 { StopBits::Two } else { StopBits::One };
        let port = tokio_serial::new(&serial.port, serial.baud).parity(parity).stop_bits(stop_bits);
        port.open_native_async().map(Self).map_err(|cause| Fault::SerialPort(cause.to_string()))
    }
}

/// The silence that must part two frames: 3.5 characters of 11 bits, and no less than 1.75 ms.
pub(super) fn frame_gap(serial: &Serial) -> Duration {
    (Duration::from_millis(38_500) / serial.baud).max(Duration::from_micros(1750))
}

impl AsyncRead for Line {
    fn poll_read(mut self: Pin<&mut Self>, task: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_read(task, buffer)
    }
}

impl AsyncWrite for Line {
    fn poll_write(mut self: Pin<&mut Self>, task: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.0.clear(ClearBuffer::Input)?;
        Pin::new(&mut self.0).poll_write(task, bytes)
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
