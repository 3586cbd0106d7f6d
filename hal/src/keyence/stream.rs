//! Profiles that the controller pushes.

use std::net::SocketAddr;
use std::pin::Pin;
use std::time::{Duration, Instant};

use super::Config;
use super::channel::{Channel, accepted};
use super::command::{Prepared, Request, StreamFrom, code};
use super::record::{Format, Notice};
use super::sequence::{Front, Sequence};
use crate::link::Link;
use crate::sensor::Trigger;
use crate::{Fault, LinkFault, Profile, keyence};

pub(super) const BUFFER: usize = 256 << 10;
/// A record is taken to be intact if nothing follows it for one sampling period plus this time.
const HOLD: Duration = Duration::from_millis(20);
/// How often a silent controller is asked whether it is still there.
const PROBE_INTERVAL: Duration = Duration::from_secs(1);

type Connecting = Pin<Box<dyn Future<Output = Result<Link, LinkFault>> + Send + Sync>>;

/// The state of the stream. The controller ends a stream after 30 s without a profile, and the driver then restarts it.
/// Each step of that restart is a state, so that the next call can continue where a dropped future left off.
enum State {
    Running,
    Reconnecting(Connecting),
    Preparing,
    Starting(u32),
    Ended,
}

pub(super) struct Stream {
    link: Link,
    /// The stream port's address, since each stream over Ethernet needs a new connection. It is `None` over USB, where
    /// one pipe carries all streams.
    address: Option<SocketAddr>,
    state: State,
    format: Format,
    sequence: Sequence,
    began: Instant,
    /// When the last byte of the first unread record arrived.
    whole: Option<Instant>,
    /// When the wait for more bytes began, and when the controller last answered during it.
    silence: Option<(Instant, Instant)>,
}

impl Stream {
    /// Starts a stream at the next profile measured. `link` must hold no bytes of an earlier stream.
    pub async fn start(channel: &mut Channel, link: Link, address: Option<SocketAddr>) -> Result<Self, Fault> {
        let reply = channel.demand(Request::PrepareStream(StreamFrom::Next)).await?;
        let Prepared { start_code, format } = Prepared::decode(reply.data)?;
        let began = Instant::now();
        channel.demand(Request::StartStream(start_code)).await?;
        let sequence = Sequence::default();
        Ok(Self { link, address, state: State::Running, format, sequence, began, whole: None, silence: None })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Waits for the next profile. If the buffer already holds a record that is vouched for, this uses no timer and
    /// makes no system call.
    pub async fn next(&mut self, channel: &mut Channel, config: &Config, profile: &mut Profile) -> Result<(), Fault> {
        let size = self.format.record_size();
        let mut quiet = false;
        loop {
            if !matches!(self.state, State::Running) {
                self.resume(channel).await?;
                continue;
            }
            let bytes = self.link.unread();
            if bytes.len() >= size && self.whole.is_none() {
                self.whole = Some(self.link.arrived());
            }
            let front = self.sequence.front(&self.format, bytes, std::mem::take(&mut quiet), || {
                // This is the most triggers that can have occurred since the start. The margins cover the drift between
                // the clocks and the time that starting took.
                let seconds = self.began.elapsed().as_secs_f64() * 1.001 + 1.0;
                (seconds * f64::from(config.settings.sampling_frequency_hz.get())).min(i32::MAX.into()) as u32
            });
            match front {
                Front::Sound => {
                    self.format.decode_record(bytes, profile)?;
                    profile.arrived = self.take_record();
                    return Ok(());
                }
                Front::Suspect => drop(self.take_record()),
                Front::Notice(notice) => self.take_notice(notice, config)?,
                Front::Broken => return Err(keyence::Fault::OutOfSequence.into()),
                Front::Unvouched => {
                    let deadline = self.link.arrived() + config.settings.period() + HOLD;
                    // A link error is ignored here, so that this last record is delivered. The next read fails again.
                    quiet = !self.link.fill_by(deadline).await.unwrap_or(false);
                }
                Front::Partial => self.wait(channel, config).await?,
            }
        }
    }

    /// Ends the stream. Over USB it returns the link, which can carry the next stream.
    pub async fn stop(mut self, channel: &mut Channel) -> Result<Option<Link>, Fault> {
        if matches!(self.state, State::Starting(_)) {
            self.resume(channel).await?;
        }
        if matches!(self.state, State::Running) {
            // The connection stays open until the controller has stopped writing to it.
            channel.demand(Request::StopStream).await?;
        }
        if self.address.is_some() {
            return Ok(None);
        }
        if matches!(self.state, State::Running) {
            let ends = |tail: &[u8; 8]| Notice::decode(tail).is_some_and(Notice::is_plain_ending);
            self.link.discard_through(ends).await?;
        }
        Ok(Some(self.link))
    }

    /// Removes the first unread record from the link, and returns when its last byte arrived.
    fn take_record(&mut self) -> Instant {
        self.sequence.take(self.link.unread());
        self.link.consume(self.format.record_size());
        self.whole.take().unwrap_or(self.link.arrived())
    }

    fn take_notice(&mut self, notice: Notice, config: &Config) -> Result<(), Fault> {
        self.link.consume(Notice::SIZE);
        self.whole = None;
        if notice == Notice::SILENT {
            let connect = |address| Box::pin(Link::connect(address, config.timeout(), BUFFER)) as Connecting;
            self.state = self.address.map(connect).map_or(State::Preparing, State::Reconnecting);
        } else if let Some(why) = notice.ending() {
            self.state = State::Ended;
            return Err(keyence::Fault::DeliveryEnded(why).into());
        }
        Ok(())
    }

    /// Takes one step towards streaming again from where the last stream ended, so that profiles
    /// measured in between are not lost.
    async fn resume(&mut self, channel: &mut Channel) -> Result<(), Fault> {
        let step = async {
            Ok(match &mut self.state {
                State::Ended => return Err(keyence::Fault::NotStarted.into()),
                State::Running => State::Running,
                State::Reconnecting(connecting) => {
                    self.link = connecting.await?;
                    State::Preparing
                }
                State::Preparing => {
                    let reply = channel.exchange(Request::PrepareStream(StreamFrom::Resume)).await?;
                    if reply.code == code::RESUME_POINT_GONE {
                        return Err(keyence::Fault::OutOfSequence.into());
                    }
                    let Prepared { start_code, format } = Prepared::decode(accepted(reply)?.data)?;
                    if format != self.format {
                        return Err(keyence::Fault::FORMAT_CHANGED.into());
                    }
                    State::Starting(start_code)
                }
                State::Starting(start_code) => {
                    channel.demand(Request::StartStream(*start_code)).await?;
                    State::Running
                }
            })
        };
        let outcome: Result<State, Fault> = step.await;
        self.state = State::Ended;
        outcome.map(|state| self.state = state)
    }

    /// Waits for more bytes, or else makes sure that the controller is still there.
    async fn wait(&mut self, channel: &mut Channel, config: &Config) -> Result<(), Fault> {
        let timeout = config.timeout();
        let now = Instant::now();
        let (since, answered) = *self.silence.get_or_insert((now, now));
        let overdue = answered - since >= timeout;
        let pause = if overdue { Duration::ZERO } else { PROBE_INTERVAL.min(timeout) };
        if self.link.fill_by(answered + pause).await? {
            self.silence = None;
        } else if !overdue {
            channel.probe().await?;
            self.silence = Some((since, Instant::now()));
        } else {
            self.silence = None;
            if !self.link.unread().is_empty() {
                return Err(keyence::Fault::OutOfSequence.into());
            }
            if let Trigger::FreeRunning { .. } = config.settings.triggering() {
                return Err(keyence::Fault::NoProfiles(timeout).into());
            }
        }
        Ok(())
    }
}
