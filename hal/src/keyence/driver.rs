//! Profile delivery, by stream or by polling the buffer.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Settings;
use super::channel::{Channel, accepted};
use super::command::{Buffered, Prepared, ReadFrom, Request, StreamFrom, code};
use super::record::{Format, Notice};
use crate::link::Link;
use crate::{Error, Fault, Layout, Profile, ProfileSensor, keyence};

const STREAM_BUFFER: usize = 256 << 10;
/// Profiles per poll. Real controllers answer about 200 polls a second, whatever their size.
const POLL_COUNT: u8 = 100;
const POLL_PAUSE: Duration = Duration::from_millis(1);

/// How profiles get from the controller to us.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Transfer {
    /// The controller pushes each one over a second connection.
    #[default]
    Stream,
    /// We fetch them from its buffer, several at a time.
    Poll,
}

/// How to reach the controller and set it up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    /// IP address and command port.
    pub address: SocketAddr,
    /// The port of the profile stream.
    #[serde(default = "default_stream_port")]
    pub stream_port: u16,
    /// Streaming or polling.
    #[serde(default)]
    pub transfer: Transfer,
    /// The longest wait for a connection, a reply or a profile.
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u32,
    /// The measurement settings.
    #[serde(default)]
    pub settings: Settings,
}

fn default_stream_port() -> u16 {
    24692
}

fn default_timeout_ms() -> u32 {
    5000
}

impl Config {
    /// The defaults, for a controller with these ports.
    pub fn new(address: SocketAddr, stream_port: u16) -> Self {
        Self {
            address,
            stream_port,
            transfer: Transfer::default(),
            timeout_ms: default_timeout_ms(),
            settings: Settings::default(),
        }
    }

    fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout_ms.into())
    }

    fn error(&self, fault: Fault) -> Error {
        Error { device: "Keyence LJ-V7000", address: self.address.to_string(), fault }
    }
}

/// A connected and configured LJ-V7000.
pub struct Keyence {
    config: Config,
    channel: Channel,
    delivery: Delivery,
}

enum Delivery {
    Stopped,
    Stream(Link, Format),
    Poll(Batch, Format),
}

/// The records of the latest poll.
struct Batch {
    records: Vec<u8>,
    delivered: usize,
    arrived: Instant,
}

impl Keyence {
    /// Connects, checks the operation mode, applies the settings and reads them back.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        let mut channel =
            Channel::connect(config.address, config.timeout()).await.map_err(|fault| config.error(fault))?;
        channel.configure(&config.settings).await.map_err(|fault| config.error(fault))?;
        Ok(Self { config: config.clone(), channel, delivery: Delivery::Stopped })
    }

    async fn begin(&mut self) -> Result<Layout, Fault> {
        self.end().await?;
        let timeout = self.config.timeout();
        match self.config.transfer {
            Transfer::Stream => {
                let address = SocketAddr::new(self.config.address.ip(), self.config.stream_port);
                let link = Link::connect(address, timeout, STREAM_BUFFER).await?;
                let reply = self.channel.demand(Request::PrepareStream(StreamFrom::Next)).await?;
                let Prepared { start_code, format } = Prepared::decode(reply.data)?;
                self.channel.demand(Request::StartStream(start_code)).await?;
                self.delivery = Delivery::Stream(link, format);
                Ok(format.layout())
            }
            Transfer::Poll => {
                // Taking the newest profile tells the format and erases the backlog.
                let mut batch = Batch { records: Vec::new(), delivered: 0, arrived: Instant::now() };
                let format = batch.refill(&mut self.channel, ReadFrom::Newest, 1, timeout).await?;
                batch.records.clear();
                batch.records.reserve(usize::from(POLL_COUNT) * format.record_size());
                self.delivery = Delivery::Poll(batch, format);
                Ok(format.layout())
            }
        }
    }

    async fn deliver(&mut self, profile: &mut Profile) -> Result<(), Fault> {
        let why = match &mut self.delivery {
            Delivery::Stopped => return Err(keyence::Fault::NotStarted.into()),
            Delivery::Stream(link, format) => loop {
                let item = link.receive(|bytes| Ok(format.item_length(bytes))).await?;
                let Some(notice) = Notice::decode(item) else {
                    format.decode_record(item, profile)?;
                    profile.arrived = link.arrived();
                    return Ok(());
                };
                if let Some(why) = notice.ending() {
                    break why;
                }
            },
            Delivery::Poll(batch, format) => {
                let timeout = self.config.timeout();
                if batch.delivered < batch.records.len()
                    || batch.refill(&mut self.channel, ReadFrom::Oldest, POLL_COUNT, timeout).await? == *format
                {
                    format.decode_record(&batch.records[batch.delivered..], profile)?;
                    profile.arrived = batch.arrived;
                    batch.delivered += format.record_size();
                    return Ok(());
                }
                "the profile format was changed"
            }
        };
        self.delivery = Delivery::Stopped;
        Err(keyence::Fault::DeliveryEnded(why).into())
    }

    async fn end(&mut self) -> Result<(), Fault> {
        // The stream's connection stays open until the controller has stopped writing to it.
        if let Delivery::Stream(_link, _) = std::mem::replace(&mut self.delivery, Delivery::Stopped) {
            self.channel.demand(Request::StopStream).await?;
        }
        Ok(())
    }
}

impl Batch {
    /// Polls until there is at least one record.
    async fn refill(
        &mut self,
        channel: &mut Channel,
        from: ReadFrom,
        count: u8,
        timeout: Duration,
    ) -> Result<Format, Fault> {
        let began = Instant::now();
        loop {
            let overdue = began.elapsed() > timeout;
            let reply = channel.exchange(Request::ReadProfiles { from, count, erase: true }).await?;
            if reply.code != code::NO_PROFILE
                && let Some(Buffered { format, records, .. }) = Buffered::decode(accepted(reply)?.data)?
            {
                self.records.clear();
                self.records.extend(records);
                self.delivered = 0;
                self.arrived = channel.arrived();
                return Ok(format);
            }
            if overdue {
                return Err(keyence::Fault::NoProfiles(timeout).into());
            }
            tokio::time::sleep(POLL_PAUSE).await;
        }
    }
}

impl ProfileSensor for Keyence {
    async fn start(&mut self) -> Result<Layout, Error> {
        self.begin().await.map_err(|fault| self.config.error(fault))
    }

    async fn next_profile(&mut self, profile: &mut Profile) -> Result<(), Error> {
        self.deliver(profile).await.map_err(|fault| self.config.error(fault))
    }

    async fn stop(&mut self) -> Result<(), Error> {
        self.end().await.map_err(|fault| self.config.error(fault))
    }

    fn trigger_period(&self) -> Duration {
        Duration::from_secs(1) / self.config.settings.sampling_frequency_hz.get()
    }
}
