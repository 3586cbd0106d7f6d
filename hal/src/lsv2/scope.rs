//! The payloads of the iTNC 530's oscilloscope.
//!
//! The client lists the [`Channel`]s, chooses [`Signal`]s and learns their [`Scale`]s, then starts
//! the recording. Each further request fetches one [`Block`], as soon as that is full.

use super::info::Payload;
use super::telegram::{Name, write_text};
use crate::Malformed;
use crate::wire::Reader;

/// The reply that describes one channel.
pub const CHANNEL: Name = *b"S_OC";
/// The reply to a choice of signals.
pub const SCALES: Name = *b"S_OP";
/// The reply that holds samples.
pub const BLOCK: Name = *b"S_OD";
/// The number of samples of each signal in one block.
pub const BLOCK_SAMPLES: usize = 32;

const NAME_FIELD: usize = 13;
const UNIT_FIELD: usize = 10;
/// The most bytes of axis names that are accepted. Controls are known to send up to 47.
const MAX_LABELS: usize = 256;
/// The address field that follows each signal's header. Only PLC signals have an address there.
const NO_ADDRESS: [u8; 4] = [0xFF; 4];

/// A quantity that can be recorded.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Channel {
    /// Its number.
    pub number: u16,
    /// The shortest time between samples.
    pub interval_us: u16,
    /// Its name, of up to 12 characters.
    pub name: String,
    /// The axis of each signal index, `-` if unused. Empty unless the quantity is one per axis.
    pub axes: Vec<String>,
}

impl Payload for Channel {
    fn encode(&self, out: &mut Vec<u8>) {
        let start = out.len();
        let kind = u16::from(!self.axes.is_empty());
        out.extend([self.number, self.interval_us, kind, 0, self.interval_us].map(u16::to_be_bytes).as_flattened());
        out.extend([0; 36]);
        write_field(out, &self.name, NAME_FIELD);
        for axis in self.axes.iter() {
            write_text(out, axis);
        }
        if !self.axes.is_empty() {
            // Pad to 90 bytes, the shortest length that controls are known to send.
            out.resize(out.len().max(start + 90), 0);
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("channel description", payload);
        let number = reader.u16_be()?;
        let interval_us = reader.u16_be()?;
        let kind = reader.u16_be()?;
        reader.take(40)?;
        let name = field(reader.take(NAME_FIELD)?);
        let labels = if matches!(kind, 1 | 4) { reader.rest() } else { &[] };
        let used = labels.iter().rposition(|&byte| byte != 0).map(|last| &labels[..=last]);
        if let Some(announced) = used.map(<[u8]>::len).filter(|&length| length > MAX_LABELS) {
            return Err(Malformed::TooLong { announced, limit: MAX_LABELS });
        }
        let axes = used.into_iter().flat_map(|labels| labels.split(|&byte| byte == 0)).map(field).collect();
        Ok(Self { number, interval_us, name, axes })
    }
}

/// One axis of one channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signal {
    /// The channel's number.
    pub channel: u16,
    /// The axis's index in [`Channel::axes`].
    pub index: u16,
}

impl Payload for Vec<Signal> {
    fn encode(&self, out: &mut Vec<u8>) {
        for signal in self {
            out.extend([signal.channel, signal.index].map(u16::to_be_bytes).as_flattened());
            out.extend(NO_ADDRESS);
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        records(Reader::new("choice of signals", payload), |reader| {
            let signal = Signal { channel: reader.u16_be()?, index: reader.u16_be()? };
            reader.take(NO_ADDRESS.len())?;
            Ok(signal)
        })
    }
}

/// A signal's value is its count times `factor`, plus `offset`.
#[derive(Debug, Clone, PartialEq)]
pub struct Scale {
    /// The value's unit, of up to 9 characters.
    pub unit: String,
    /// The value of one count.
    pub factor: f64,
    /// The value at count 0.
    pub offset: i32,
}

impl Payload for Vec<Scale> {
    fn encode(&self, out: &mut Vec<u8>) {
        for scale in self {
            write_field(out, &scale.unit, UNIT_FIELD);
            out.extend(scale.factor.to_le_bytes());
            out.extend(scale.offset.to_be_bytes());
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        records(Reader::new("list of scales", payload), |reader| {
            let unit = field(reader.take(UNIT_FIELD)?);
            let factor = f64::from_le_bytes(reader.array()?);
            if !(1e-12..=1e12).contains(&factor.abs()) {
                return Err(Malformed::value("scale factor", factor));
            }
            Ok(Scale { unit, factor, offset: reader.u32_be()?.cast_signed() })
        })
    }
}

/// Successive samples of the chosen signals.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    /// The block's counter, which is assumed to be the number of its first sample.
    pub counter: u32,
    /// The counts, in the order in which the signals were chosen.
    pub signals: Vec<[i32; BLOCK_SAMPLES]>,
}

impl Payload for Block {
    fn encode(&self, out: &mut Vec<u8>) {
        out.extend(self.counter.to_be_bytes());
        for counts in &self.signals {
            out.extend((BLOCK_SAMPLES as u16).to_be_bytes());
            out.extend(NO_ADDRESS);
            out.extend(counts.map(i32::to_be_bytes).as_flattened());
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("block of samples", payload);
        let counter = reader.u32_be()?;
        let signals = records(reader, |reader| {
            let samples = reader.u16_be()?;
            let mut counts = [0; BLOCK_SAMPLES];
            if usize::from(samples) != BLOCK_SAMPLES {
                return Err(Malformed::value("number of samples", samples));
            }
            reader.take(NO_ADDRESS.len())?;
            for count in &mut counts {
                *count = reader.u32_be()?.cast_signed();
            }
            Ok(counts)
        })?;
        Ok(Self { counter, signals })
    }
}

/// Reads records up to the end of the message.
fn records<T>(mut reader: Reader, read: impl Fn(&mut Reader) -> Result<T, Malformed>) -> Result<Vec<T>, Malformed> {
    std::iter::from_fn(|| (!reader.rest().is_empty()).then(|| read(&mut reader))).collect()
}

/// The text in a field of fixed size, without blanks around it.
fn field(bytes: &[u8]) -> String {
    bytes.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect::<String>().trim().into()
}

fn write_field(out: &mut Vec<u8>, text: &str, size: usize) {
    let end = out.len() + size;
    write_text(out, text);
    out.resize(end - 1, 0);
    out.push(0);
}
