//! The oscilloscope telegrams of one connection. Only the actual positions can be recorded.

use recontour_hal::lsv2::scope::{BLOCK, BLOCK_SAMPLES, Block, CHANNEL, Channel, SCALES, Scale, Signal};
use recontour_hal::lsv2::telegram::{ABORTED, FINISHED, OK, Refusal, Request, write};

use super::axes::Encoders;
use super::{Mill, Quirks, reply};

const POSITION_CHANNEL: u16 = 2;
const INTERVALS_US: [u32; 3] = [600, 3000, 21_000];
const MAX_SIGNALS: usize = 16;
/// The value of one count, as the control reports it.
const FACTOR: f64 = 1e-4;

#[derive(Default)]
pub(super) struct ScopeSession {
    /// For each chosen signal, its index among the reported axes.
    chosen: Vec<usize>,
    run: Option<Run>,
}

enum Run {
    Listing { next: usize },
    Recording { start: f64, period: f64, next: u32 },
}

impl ScopeSession {
    /// Whether `request` is for the oscilloscope. While a list or a recording is being sent, every request is.
    pub fn takes(&self, request: &Request) -> bool {
        self.run.is_some()
            || matches!(request, Request::Channels | Request::ChooseSignals { .. } | Request::Record { .. })
    }

    /// Appends the reply, and returns the time at which it was complete. A refusal ends any list or recording.
    pub fn handle(
        &mut self,
        request: Request,
        now: f64,
        encoders: &Encoders,
        mill: &impl Mill,
        out: &mut Vec<u8>,
    ) -> Result<f64, Refusal> {
        let quirks = &encoders.config.quirks;
        let run = match (request, self.run.take()) {
            (Request::ChooseSignals { interval_us, signals }, None) => {
                self.choose(interval_us, &signals, quirks, out)?;
                return Ok(now);
            }
            (Request::Abort(_), Some(_)) => {
                write(out, OK, |_| {});
                return Ok(now);
            }
            (Request::Channels, None) => Run::Listing { next: 0 },
            (Request::Record { interval_us }, None) if !self.chosen.is_empty() && offers(quirks, interval_us) => {
                let (last, period) = encoders.ticks(now, f64::from(interval_us) * 1e-6);
                Run::Recording { start: last + period, period, next: 0 }
            }
            (Request::NextBlock, Some(run)) => run,
            _ => return Err(Refusal::UNEXPECTED),
        };
        match run {
            Run::Listing { next } => {
                match channels(quirks).into_iter().nth(next) {
                    Some(channel) => {
                        reply(out, CHANNEL, channel);
                        self.run = Some(Run::Listing { next: next + 1 });
                    }
                    None => write(out, FINISHED, |_| {}),
                }
                Ok(now)
            }
            Run::Recording { start, period, next } => {
                let number = next + u32::from(quirks.scope.lost_block == Some(next));
                let time = |sample: usize| start + (f64::from(number) * BLOCK_SAMPLES as f64 + sample as f64) * period;
                let full = time(BLOCK_SAMPLES - 1);
                if now - full > quirks.scope.buffer {
                    Refusal::OVERRUN.encode(ABORTED, out);
                } else {
                    mill.wait_until(full);
                    let samples = std::array::from_fn(|sample| encoders.published(time(sample), false, mill));
                    reply(out, BLOCK, self.block(number, &samples, quirks));
                    self.run = Some(Run::Recording { start, period, next: number + 1 });
                }
                Ok(now.max(full))
            }
        }
    }

    fn choose(
        &mut self,
        interval_us: u32,
        signals: &[Signal],
        quirks: &Quirks,
        out: &mut Vec<u8>,
    ) -> Result<(), Refusal> {
        let exists =
            |signal: &Signal| signal.channel == POSITION_CHANNEL && usize::from(signal.index) < quirks.axes.len();
        if !(offers(quirks, interval_us) && signals.len() <= MAX_SIGNALS && signals.iter().all(exists)) {
            return Err(Refusal::BAD_SIGNALS);
        }
        self.chosen = signals.iter().map(|signal| signal.index.into()).collect();
        let length = if quirks.inches { "inch" } else { "mm" };
        let unit = |axis| if is_rotary(quirks, axis) { "deg" } else { length };
        let scale = |&axis| Scale { unit: unit(axis).into(), factor: FACTOR, offset: 0 };
        reply(out, SCALES, self.chosen.iter().map(scale).collect::<Vec<_>>());
        Ok(())
    }

    fn block(&self, number: u32, samples: &[Vec<f64>; BLOCK_SAMPLES], quirks: &Quirks) -> Block {
        let counts = |&axis: &usize| {
            let step = if is_rotary(quirks, axis) { quirks.scope.rotary_scale } else { FACTOR };
            samples.each_ref().map(|axes| (axes[axis] / step).round() as i32)
        };
        let counted = number.wrapping_mul(if quirks.scope.counts_blocks { 1 } else { BLOCK_SAMPLES as u32 });
        Block {
            counter: quirks.scope.first_count.wrapping_add(counted),
            signals: self.chosen.iter().map(counts).collect(),
        }
    }
}

fn offers(quirks: &Quirks, interval_us: u32) -> bool {
    INTERVALS_US.contains(&interval_us) && interval_us >= quirks.scope.shortest_interval_us.into()
}

fn is_rotary(quirks: &Quirks, axis: usize) -> bool {
    matches!(quirks.axes.as_bytes().get(axis), Some(b'A'..=b'C'))
}

fn channels(quirks: &Quirks) -> [Channel; 3] {
    let axes: Vec<_> = quirks.axes.chars().chain(['-']).map(String::from).collect();
    let interval_us = quirks.scope.shortest_interval_us;
    let channel = |number, name: &str, axes| Channel { number, interval_us, name: name.into(), axes };
    [
        channel(0, "Feed rate", Vec::new()),
        channel(1, "v actual", axes.clone()),
        channel(POSITION_CHANNEL, &quirks.scope.channel, axes),
    ]
}
