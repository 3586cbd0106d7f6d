//! The driver: a link, a command channel, and one of the two ways of delivery.

use std::net::SocketAddr;
use std::time::Duration;

use super::channel::Channel;
use super::command::{MAX_FRAME, Request};
use super::config::Route;
use super::poll::Poll;
use super::stream::{self, Stream};
use super::{Config, Transfer};
use crate::link::Link;
use crate::sensor::Trigger;
use crate::{Error, Fault, Layout, LinkFault, Profile, ProfileSensor, keyence};

/// A USB endpoint that has been silent for this long has nothing left from an earlier user.
const DRAINED: Duration = Duration::from_millis(100);

/// A connected and configured LJ-V7000.
pub struct Keyence {
    config: Config,
    channel: Channel,
    /// The address of the stream port, if the link is Ethernet.
    stream_address: Option<SocketAddr>,
    /// The stream endpoint, if the link is USB. A running stream takes it, and hands it back when it stops.
    stream_pipe: Option<Link>,
    delivery: Delivery,
}

enum Delivery {
    Stopped,
    Stream(Stream),
    Poll(Poll),
}

impl Keyence {
    /// Connects, checks the operation mode, applies the settings and reads them back.
    pub async fn connect(config: &Config) -> Result<Self, Error> {
        Self::open(config).await.map_err(|fault| config.error(fault))
    }

    async fn open(config: &Config) -> Result<Self, Fault> {
        let timeout = config.timeout();
        let (mut channel, stream_address, mut stream_pipe) = match config.check().map_err(keyence::Fault::Config)? {
            Route::Ethernet { commands, stream } => {
                (Channel::new(Link::connect(commands, timeout, MAX_FRAME).await?), Some(stream), None)
            }
            // Unlike a new TCP connection, a USB endpoint can hold bytes that its last user left, or still be
            // streaming.
            Route::Usb(usb) => {
                let (commands, stream) = usb.open(config.transfer == Transfer::Stream, timeout).await?;
                let mut commands = Link::over_usb(commands, timeout, MAX_FRAME);
                commands.drain(DRAINED).await?;
                let mut channel = Channel::new(commands);
                channel.exchange(Request::StopStream).await?;
                (channel, None, stream.map(|pipe| Link::over_usb(pipe, timeout, stream::BUFFER)))
            }
        };
        channel.configure(&config.settings).await?;
        if let Some(pipe) = &mut stream_pipe {
            pipe.drain(DRAINED).await?;
        }
        Ok(Self { config: config.clone(), channel, stream_address, stream_pipe, delivery: Delivery::Stopped })
    }

    async fn begin(&mut self) -> Result<Layout, Fault> {
        self.end().await?;
        let format;
        (format, self.delivery) = match self.config.transfer {
            Transfer::Stream => {
                let link = match self.stream_address {
                    Some(address) => Link::connect(address, self.config.timeout(), stream::BUFFER).await?,
                    None => self.stream_pipe.take().ok_or(LinkFault::OutOfStep)?,
                };
                let stream = Stream::start(&mut self.channel, link, self.stream_address).await?;
                (stream.format(), Delivery::Stream(stream))
            }
            Transfer::Poll => {
                let poll = Poll::start(&mut self.channel).await?;
                (poll.format(), Delivery::Poll(poll))
            }
        };
        Ok(format.layout())
    }

    async fn end(&mut self) -> Result<(), Fault> {
        if let Delivery::Stream(stream) = std::mem::replace(&mut self.delivery, Delivery::Stopped) {
            self.stream_pipe = stream.stop(&mut self.channel).await?;
        }
        Ok(())
    }
}

impl ProfileSensor for Keyence {
    async fn start(&mut self) -> Result<Layout, Error> {
        self.begin().await.map_err(|fault| self.config.error(fault))
    }

    async fn next_profile(&mut self, profile: &mut Profile) -> Result<(), Error> {
        let Self { config, channel, delivery, .. } = self;
        let outcome = match delivery {
            Delivery::Stopped => Err(keyence::Fault::NotStarted.into()),
            Delivery::Stream(stream) => stream.next(channel, config, profile).await,
            Delivery::Poll(poll) => poll.next(channel, config, profile).await,
        };
        outcome.map_err(|fault| config.error(fault))
    }

    async fn stop(&mut self) -> Result<(), Error> {
        self.end().await.map_err(|fault| self.config.error(fault))
    }

    fn trigger(&self) -> Trigger {
        self.config.settings.triggering()
    }
}
