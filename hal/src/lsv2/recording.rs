//! A running oscilloscope recording of the five axes.

use std::time::Duration;

use super::config::ScopeConfig;
use super::info::Payload;
use super::positions::{RotaryNames, axes, by_name};
use super::scope::{BLOCK, BLOCK_SAMPLES, Block, CHANNEL, Channel, SCALES, Scale, Signal};
use super::session::{Session, refused, unexpected};
use super::telegram::{FINISHED, Refusal, Request};
use crate::{AxisSample, Fault, Malformed, lsv2};

/// The longest list of channels that is accepted. No control has nearly as many.
const MAX_CHANNELS: usize = 1024;
/// How long to wait for a reply after stopping a recording. It is short, because it is not known whether a control
/// replies at all.
const STOP_WAIT: Duration = Duration::from_millis(100);

pub(super) struct Recording {
    config: ScopeConfig,
    /// The scales of X, Y, Z, A and C, in that order.
    scales: [Scale; 5],
    /// The block last received, with its counter in samples.
    block: Option<Block>,
    /// How many samples of `block` have been handed out.
    taken: usize,
}

impl Recording {
    /// Chooses the signals. The recording starts when the first sample is asked for.
    pub async fn prepare(session: &mut Session, config: &ScopeConfig, rotary: RotaryNames) -> Result<Self, Fault> {
        session.login("OSZI").await?;
        let channel = find_channel(session, &config.channel).await?;
        if config.interval_us < channel.interval_us.into() {
            return Err(lsv2::Fault::ScopeTooFast(channel.interval_us).into());
        }
        let indices = channel.axes.iter().cloned().zip(0..=u16::MAX).collect::<Vec<_>>();
        let signals = by_name(&indices, rotary)?.map(|index| Signal { channel: channel.number, index }).to_vec();
        let request = Request::ChooseSignals { interval_us: config.interval_us, signals };
        let scales = Vec::<Scale>::decode(session.demand(&request, SCALES, "record its axes").await?)?;
        let mut scales: [Scale; 5] = scales.try_into().map_err(|all| Malformed::value("list of scales", all))?;
        if scales.iter().any(|scale| scale.unit.to_ascii_lowercase().starts_with("in")) {
            return Err(lsv2::Fault::Inches.into());
        }
        for rotary in &mut scales[3..] {
            rotary.factor = config.rotary_scale.unwrap_or(rotary.factor);
        }
        Ok(Self { config: config.clone(), scales, block: None, taken: 0 })
    }

    /// Returns the next sample, and fetches a new block when the last is used up. Dropping the future loses nothing.
    pub async fn next_sample(&mut self, session: &mut Session) -> Result<AxisSample, Fault> {
        loop {
            if let Some(block) = self.block.as_ref().filter(|_| self.taken < BLOCK_SAMPLES) {
                let values = std::array::from_fn(|axis| {
                    let Scale { factor, offset, .. } = self.scales[axis];
                    f64::from(block.signals[axis][self.taken]) * factor + f64::from(offset)
                });
                let tick = Some(block.counter.wrapping_add(self.taken as u32));
                let (sent, arrived) = session.round_trip();
                self.taken += 1;
                return Ok(AxisSample { axes: axes(values), sent, arrived, tick });
            }
            (self.block, self.taken) = (Some(self.fetch(session).await?), 0);
        }
    }

    pub async fn stop(&self, session: &mut Session) -> Result<(), Fault> {
        if session.transferring {
            session.request(&Request::Abort(Refusal::CANCELLED)).await?;
            let _unknown = tokio::time::timeout(STOP_WAIT, session.reply()).await;
        }
        Ok(())
    }

    async fn fetch(&self, session: &mut Session) -> Result<Block, Fault> {
        if !session.reply_due() {
            let start = Request::Record { interval_us: self.config.interval_us };
            session.request(if self.block.is_some() { &Request::NextBlock } else { &start }).await?;
        }
        let mut block = match session.reply().await? {
            Ok(reply) if reply.name == BLOCK => Block::decode(reply.payload)?,
            Ok(reply) => return Err(unexpected(reply)),
            Err(Refusal::OVERRUN) => return Err(lsv2::Fault::ScopeOverrun.into()),
            Err(refusal) => return Err(refused("send its recording", refusal)),
        };
        if block.signals.len() != self.scales.len() {
            return Err(Malformed::value("number of signals", block.signals.len()).into());
        }
        if self.config.counts_blocks {
            block.counter = block.counter.wrapping_mul(BLOCK_SAMPLES as u32);
        }
        match self.block.as_ref().map(|last| last.counter.wrapping_add(BLOCK_SAMPLES as u32)) {
            Some(expected) if expected != block.counter => {
                Err(lsv2::Fault::ScopeGap { expected, found: block.counter }.into())
            }
            _ => Ok(block),
        }
    }
}

/// Finds the per-axis channel called `name`. The list of channels is read to its end, since the control accepts no
/// other request before that.
async fn find_channel(session: &mut Session, name: &str) -> Result<Channel, Fault> {
    let mut channels = Vec::new();
    loop {
        let request = if channels.is_empty() { Request::Channels } else { Request::NextBlock };
        match session.exchange(&request).await?.map_err(|refusal| refused("list its scope channels", refusal))? {
            reply if reply.name == CHANNEL && channels.len() < MAX_CHANNELS => {
                channels.push(Channel::decode(reply.payload)?);
            }
            reply if reply.name == FINISHED => break,
            reply => return Err(unexpected(reply)),
        }
    }
    session.transferring = false;
    channels.retain(|channel| !channel.axes.is_empty());
    let found = channels.iter().find(|channel| channel.name.eq_ignore_ascii_case(name)).cloned();
    let offered = channels.into_iter().map(|channel| channel.name).collect();
    found.ok_or_else(|| lsv2::Fault::MissingChannel { channel: name.into(), offered }.into())
}
