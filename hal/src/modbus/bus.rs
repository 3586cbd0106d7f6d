//! One transaction at a time on the link, in the order asked for.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::net::TcpStream;
use tokio::sync::Mutex;
use tokio::time::{sleep_until, timeout};
use tokio_modbus::client::{Client, Context, rtu, tcp};
use tokio_modbus::{ProtocolError, Request, Response, Slave};

use super::serial::{Line, frame_gap};
use super::{Config, Table};
use crate::{Fault, LinkFault, Malformed, modbus};

#[derive(Clone)]
pub(crate) struct Bus(Arc<Mutex<Wire>>);

struct Wire {
    /// The Modbus client. It is closed at the first failure of the link, which frees the port for a new driver even
    /// while clones of this one exist.
    client: Option<Context>,
    timeout: Duration,
    gap: Duration,
    quiet_since: Instant,
}

/// A reply, and the instants just before its request and just after it.
pub(crate) struct Timed<T> {
    pub reply: T,
    pub sent: Instant,
    pub arrived: Instant,
}

impl Bus {
    pub async fn open(config: &Config) -> Result<Self, Fault> {
        let unit = Slave(config.unit);
        let (client, gap) = match (config.address, &config.serial) {
            (Some(address), _) => (tcp::attach_slave(connect(address, config.timeout()).await?, unit), Duration::ZERO),
            (None, Some(serial)) => (rtu::attach_slave(Line::open(serial)?, unit), frame_gap(serial)),
            (None, None) => return Err(modbus::Fault::Setting("give either `address` or `serial`").into()),
        };
        let wire = Wire { client: Some(client), timeout: config.timeout(), gap, quiet_since: Instant::now() };
        Ok(Self(Arc::new(Mutex::new(wire))))
    }

    pub async fn read(&self, table: Table, address: u16, count: u16) -> Result<Timed<Vec<u16>>, Fault> {
        let request = match table {
            Table::Holding => Request::ReadHoldingRegisters(address, count),
            Table::Input => Request::ReadInputRegisters(address, count),
        };
        let Timed { reply, sent, arrived } = self.call(request, address, count).await?;
        match reply {
            Response::ReadHoldingRegisters(reply) | Response::ReadInputRegisters(reply) => {
                Ok(Timed { reply, sent, arrived })
            }
            _ => Err(misanswered("read")),
        }
    }

    pub async fn write(&self, address: u16, words: &[u16]) -> Result<(), Fault> {
        let count = words.len() as u16;
        match self.call(Request::WriteMultipleRegisters(address, words.to_vec().into()), address, count).await?.reply {
            Response::WriteMultipleRegisters(first, written) if (first, written) == (address, count) => Ok(()),
            _ => Err(misanswered("write")),
        }
    }

    /// Sends `request` and waits for the reply. The transaction runs as a task of its own, so that it completes and
    /// keeps the link in step even if the caller drops the future.
    async fn call(&self, request: Request<'static>, address: u16, count: u16) -> Result<Timed<Response>, Fault> {
        let mut wire = self.0.clone().lock_owned().await;
        let transaction = tokio::spawn(async move { wire.transact(request, address, count).await });
        transaction.await.map_err(|_| LinkFault::OutOfStep)?
    }
}

impl Wire {
    async fn transact(&mut self, request: Request<'_>, address: u16, count: u16) -> Result<Timed<Response>, Fault> {
        let mut client = self.client.take().ok_or(LinkFault::OutOfStep)?;
        if self.quiet_since.elapsed() < self.gap {
            sleep_until((self.quiet_since + self.gap).into()).await;
        }
        let sent = Instant::now();
        let outcome = timeout(self.timeout, client.call(request)).await;
        let arrived = Instant::now();
        let answer = outcome.map_err(|_| LinkFault::Timeout(self.timeout))?.map_err(broken)?;
        (self.client, self.quiet_since) = (Some(client), arrived);
        let reply = answer.map_err(|code| modbus::Fault::Refused { address, count, code: code.into() })?;
        Ok(Timed { reply, sent, arrived })
    }
}

async fn connect(address: SocketAddr, limit: Duration) -> Result<TcpStream, LinkFault> {
    let connect = async {
        let socket = timeout(limit, TcpStream::connect(address)).await??;
        socket.set_nodelay(true).map(|()| socket)
    };
    connect.await.map_err(|cause| LinkFault::Connect { port: address.port(), cause })
}

fn misanswered(request: &str) -> Fault {
    Malformed::Value { field: "Modbus reply", found: format!("it does not fit the {request} that was asked for") }
        .into()
}

fn broken(error: tokio_modbus::Error) -> Fault {
    let garbled = |found: String| Malformed::Value { field: "Modbus reply", found }.into();
    match error {
        tokio_modbus::Error::Protocol(ProtocolError::HeaderMismatch { message, .. }) => misaddressed(&message).into(),
        tokio_modbus::Error::Protocol(ProtocolError::FunctionCodeMismatch { .. }) => {
            garbled("it answers another function than was asked for".into())
        }
        tokio_modbus::Error::Transport(cause) => match cause.kind() {
            ErrorKind::InvalidData | ErrorKind::UnexpectedEof => garbled(cause.to_string()),
            ErrorKind::ConnectionReset | ErrorKind::BrokenPipe | ErrorKind::TimedOut => LinkFault::Lost(cause).into(),
            // For a closed socket, tokio-modbus reports whatever error the thread had last, so that error is replaced.
            _ => LinkFault::Lost(io::Error::from(ErrorKind::UnexpectedEof)).into(),
        },
    }
}

/// Explains a reply whose header is not its request's. tokio-modbus gives the two headers only as `message`, the
/// request's first.
fn misaddressed(message: &str) -> Malformed {
    let number = |text: &str| text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse::<u8>().ok());
    let after = |name: &str| message.split(name).skip(1).filter_map(number).collect::<Vec<u8>>();
    match [after("unit_id"), after("slave_id")].concat()[..] {
        [asked, answered] if asked != answered => Malformed::Value {
            field: "unit number",
            found: format!("unit {answered} answers for unit {asked}; if it is the PLC, set `unit = {answered}`"),
        },
        _ => Malformed::Value {
            field: "transaction number",
            found: "the reply is to another request; raise `timeout_ms` above the gateway's own timeout, and set \
                    the gateway to Modbus TCP, not to RTU over TCP"
                .into(),
        },
    }
}
