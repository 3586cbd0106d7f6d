//! Profiles that we fetch from the controller's buffer.

use std::time::{Duration, Instant};

use super::Config;
use super::channel::{Channel, accepted};
use super::command::{Buffered, Prepared, ReadFrom, Request, StreamFrom, code};
use super::record::Format;
use super::sequence::Sequence;
use crate::sensor::Trigger;
use crate::{Fault, Profile, keyence};

/// The most profiles that one poll asks for. Real controllers answer about 200 polls a second, whatever their size.
const COUNT: u8 = 100;
const PAUSE: Duration = Duration::from_millis(1);

pub(super) struct Poll {
    format: Format,
    sequence: Sequence,
    /// The records of the latest reply, and how many of their bytes have been delivered.
    records: Vec<u8>,
    delivered: usize,
    arrived: Instant,
    empty_since: Option<Instant>,
}

impl Poll {
    /// Starts polling. The first profile delivered is the next one measured.
    pub async fn start(channel: &mut Channel) -> Result<Self, Fault> {
        // Reading the newest profile gives the record format and erases the backlog. The buffer may be empty, for
        // example while an encoder stands still. Preparing a stream then gives the format.
        let format = match read(channel, ReadFrom::Newest, 1).await? {
            Some(newest) => newest.format,
            None => Prepared::decode(channel.demand(Request::PrepareStream(StreamFrom::Next)).await?.data)?.format,
        };
        Ok(Self {
            format,
            sequence: Sequence::default(),
            records: Vec::with_capacity(usize::from(COUNT) * format.record_size()),
            delivered: 0,
            arrived: Instant::now(),
            empty_since: None,
        })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub async fn next(&mut self, channel: &mut Channel, config: &Config, profile: &mut Profile) -> Result<(), Fault> {
        while self.delivered == self.records.len() {
            self.refill(channel, config).await?;
        }
        self.format.decode_record(&self.records[self.delivered..], profile)?;
        profile.arrived = self.arrived;
        self.delivered += self.format.record_size();
        Ok(())
    }

    async fn refill(&mut self, channel: &mut Channel, config: &Config) -> Result<(), Fault> {
        let overdue = self.empty_since.is_some_and(|since| since.elapsed() > config.timeout());
        let Some(Buffered { format, records, .. }) = read(channel, ReadFrom::Oldest, COUNT).await? else {
            if overdue && let Trigger::FreeRunning { .. } = config.settings.triggering() {
                self.empty_since = None;
                return Err(keyence::Fault::NoProfiles(config.timeout()).into());
            }
            self.empty_since.get_or_insert_with(Instant::now);
            tokio::time::sleep(PAUSE).await;
            return Ok(());
        };
        if format != self.format {
            return Err(keyence::Fault::FORMAT_CHANGED.into());
        }
        self.delivered = 0;
        if !self.sequence.take_batch(&format, records, &mut self.records) {
            return Err(keyence::Fault::OutOfSequence.into());
        }
        (self.arrived, self.empty_since) = (channel.arrived(), None);
        Ok(())
    }
}

/// Reads profiles and erases them from the controller's buffer. Returns `None` if the buffer is empty.
async fn read(channel: &mut Channel, from: ReadFrom, count: u8) -> Result<Option<Buffered<'_>>, Fault> {
    let reply = channel.exchange(Request::ReadProfiles { from, count, erase: true }).await?;
    if reply.code == code::NO_PROFILE { Ok(None) } else { Ok(Buffered::decode(accepted(reply)?.data)?) }
}
