//! The shop's program as a [`ProfileSensor`].

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::codec::{self, Greeting, Header, Kind, LONGEST_MESSAGE_BYTES};
use crate::link::Link;
use crate::{Error, Fault, Layout, LinkFault, Malformed, Profile, ProfileSensor, Trigger};

/// One read takes up to this many of the longest messages.
const BUFFERED_MESSAGES: usize = 8;

/// Where the shop's program listens.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// Its IP address and port.
    pub address: SocketAddr,
    /// The longest wait for the connection, for the greeting, or for any message.
    #[serde(default = "default_timeout_ms")]
    pub timeout_ms: u32,
}

fn default_timeout_ms() -> u32 {
    5000
}

impl Config {
    /// The defaults, for a program at `address`.
    pub fn new(address: SocketAddr) -> Self {
        Self { address, timeout_ms: default_timeout_ms() }
    }

    fn error(&self, fault: impl Into<Fault>) -> Error {
        Error { device: "line sensor's program", address: self.address.to_string(), fault: fault.into() }
    }
}

/// A link to the shop's program. The sensor runs for as long as the link is open.
pub struct LineSensor {
    config: Config,
    /// It is `None` once the sensor has been stopped.
    link: Option<Link>,
    greeting: Greeting,
    /// The header of the latest profile.
    latest: Option<Header>,
}

impl LineSensor {
    /// Connects, and reads the greeting.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        let greeted = async {
            let timeout = Duration::from_millis(config.timeout_ms.into());
            let mut link = Link::connect(config.address, timeout, BUFFERED_MESSAGES * LONGEST_MESSAGE_BYTES).await?;
            let greeting = Greeting::decode(link.receive(Greeting::length).await?)?;
            Ok::<_, Fault>(Self { config: config.clone(), link: Some(link), greeting, latest: None })
        };
        greeted.await.map_err(|fault| config.error(fault))
    }

    async fn receive(&mut self, profile: &mut Profile) -> Result<(), Fault> {
        let link = self.link.as_mut().ok_or(LinkFault::OutOfStep)?;
        let length = |bytes: &[u8]| Ok(Header::decode(bytes)?.map(|header| header.message_bytes()));
        loop {
            let message = link.receive(length).await?;
            let header = Header::decode(message)?.ok_or(Malformed::Short("header"))?;
            match header.kind {
                Kind::Alive => continue,
                Kind::Failure => {
                    let said = format!("it reports: {}", codec::failure(message));
                    return Err(LinkFault::Lost(io::Error::other(said)).into());
                }
                Kind::Even | Kind::Uneven => header.heights(message, &self.greeting.layout, &mut profile.heights)?,
            }
            if let Some(before) = self.latest.replace(header) {
                check_order(&before, &header, self.greeting.has_clock)?;
            }
            profile.trigger = header.trigger;
            profile.encoder = header.encoder;
            profile.arrived = link.arrived();
            return Ok(());
        }
    }
}

/// Refuses a profile whose count or time does not rise, since it could be given the pose of another.
fn check_order(before: &Header, next: &Header, has_clock: bool) -> Result<(), Malformed> {
    let refuse = |field, found: String| Err(Malformed::Value { field, found: format!("{found}, but it must rise") });
    if next.trigger.wrapping_sub(before.trigger).cast_signed() <= 0 {
        return refuse("trigger count", format!("{} after {}", next.trigger, before.trigger));
    }
    if has_clock && next.time <= before.time {
        return refuse("time", format!("{} ns after {} ns", next.time.as_nanos(), before.time.as_nanos()));
    }
    Ok(())
}

impl ProfileSensor for LineSensor {
    async fn start(&mut self) -> Result<Layout, Error> {
        if self.link.is_none() {
            *self = Self::connect(&self.config).await?;
        }
        Ok(self.greeting.layout)
    }

    async fn next_profile(&mut self, profile: &mut Profile) -> Result<(), Error> {
        self.receive(profile).await.map_err(|fault| self.config.error(fault))
    }

    async fn stop(&mut self) -> Result<(), Error> {
        self.link = None;
        Ok(())
    }

    fn trigger(&self) -> Trigger {
        self.greeting.trigger
    }

    fn least_period(&self) -> Option<Duration> {
        Some(self.greeting.period)
    }

    fn device_time(&self) -> Option<Duration> {
        self.greeting.has_clock.then(|| self.latest.map_or(Duration::ZERO, |header| header.time))
    }
}
