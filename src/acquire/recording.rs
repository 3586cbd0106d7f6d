//! The raw recording of a scan: every event, in the order in which it was assembled.
//!
//! docs/formats.md gives the layout. Replaying it gives the very scan that the live run gave.

use std::io::{self, Write};

use super::assembler::{Assembler, State};
use super::setup::ScanSetup;
use super::{Event, Link, RawScan};
use crate::formats::Flaw;
use crate::geometry::V3;
use crate::geometry::kinematics::{Axes, Rotary};

const MAGIC: &[u8; 12] = b"RECONTOURRAW";
const FORMAT: u32 = 1;
const SETUP: u8 = b'S';
const PROFILE: u8 = b'P';
const POSITION: u8 = b'A';
const RECONNECTED: u8 = b'R';

pub fn is_recording(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub struct Recorder<W> {
    out: W,
    block: Vec<u8>,
}

impl<W: Write> Recorder<W> {
    pub fn new(mut out: W, setup: &ScanSetup) -> io::Result<Self> {
        out.write_all(MAGIC)?;
        out.write_all(&FORMAT.to_le_bytes())?;
        let mut recorder = Self { out, block: Vec::with_capacity(32 + 10 * setup.devices.columns) };
        recorder.block.push(SETUP);
        serde_json::to_writer(&mut recorder.block, setup)?;
        recorder.seal().map(|()| recorder)
    }

    pub fn record(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Profile { arrived, trigger, encoder, heights } => {
                self.block.push(PROFILE);
                self.block.extend(arrived.to_le_bytes());
                self.block.extend([trigger, encoder].into_iter().flat_map(u32::to_le_bytes));
                pack(heights, &mut self.block);
            }
            Event::Position { sent, arrived, axes: Axes { linear, rotary }, tick } => {
                let numbers = [sent, arrived, linear.x, linear.y, linear.z, rotary.a, rotary.c];
                self.block.push(POSITION);
                self.block.extend(numbers.into_iter().flat_map(f64::to_le_bytes));
                self.block.extend(tick.into_iter().flat_map(u32::to_le_bytes));
            }
            Event::Reconnected(link) => {
                self.block.extend([RECONNECTED, if link == Link::Sensor { PROFILE } else { POSITION }])
            }
        }
        self.seal()
    }

    fn seal(&mut self) -> io::Result<()> {
        self.out.write_all(&(self.block.len() as u32).to_le_bytes())?;
        self.out.write_all(&crc32fast::hash(&self.block).to_le_bytes())?;
        self.out.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }

    pub fn into_inner(self) -> W {
        self.out
    }
}

/// Assembles a recording at raster `step`, and tells whether it ran up to the save reference.
/// One that is cut short gives what it holds up to its last whole block.
pub fn replay(bytes: &[u8], step: f64) -> Result<(RawScan, bool), Flaw> {
    const REMEDY: &str = "use another copy of it, or scan again";
    let mut rest = bytes.strip_prefix(MAGIC).unwrap_or_default();
    match take(&mut rest).map(u32::from_le_bytes) {
        Some(FORMAT) => {}
        Some(other) => return Err(Flaw::new(format!("it has format {other}, not {FORMAT}"), "upgrade recontour")),
        None => return Err(Flaw::new("it is not a recording", REMEDY)),
    }
    let (mut assembler, mut heights) = (None::<(Assembler, usize)>, Vec::new());
    loop {
        let offset = bytes.len() - rest.len();
        let damaged = || Flaw::new("this block is damaged", REMEDY).at(format_args!("byte {offset}"));
        let header = take(&mut rest).zip(take(&mut rest)).map(|header| <[_; 2]>::from(header).map(u32::from_le_bytes));
        let Some((block, check)) = header.and_then(|[length, check]| Some((rest.split_off(..length as usize)?, check)))
        else {
            break;
        };
        // After a power cut, a file's tail may read as zeros.
        if block.is_empty() && rest.iter().all(|&byte| byte == 0) {
            break;
        }
        match (block.split_first().filter(|_| crc32fast::hash(block) == check), &mut assembler) {
            (Some((&SETUP, json)), None) => {
                let setup: ScanSetup = serde_json::from_slice(json).map_err(|_| damaged())?;
                setup.check()?;
                assembler = Some((Assembler::new(setup, step), setup.devices.columns));
            }
            (Some((&kind, body)), Some((assembler, columns))) => {
                assembler.feed(event(kind, body, *columns, &mut heights).ok_or_else(damaged)?);
            }
            _ => return Err(damaged()),
        }
    }
    let (assembler, _) = assembler.ok_or_else(|| Flaw::new("it ends within its header", REMEDY))?;
    let saved = assembler.state() == State::Saved;
    Ok((assembler.finish(), saved))
}

fn event<'a>(kind: u8, mut body: &[u8], columns: usize, heights: &'a mut Vec<i32>) -> Option<Event<'a>> {
    let body = &mut body;
    let mut number = || take(body).map(f64::from_le_bytes).filter(|number| number.abs() < 1e9);
    match kind {
        POSITION => {
            let (sent, arrived, linear) = (number()?, number()?, V3::new(number()?, number()?, number()?));
            let axes = Axes { linear, rotary: Rotary { a: number()?, c: number()? } };
            Some(Event::Position { sent, arrived, axes, tick: take(body).map(u32::from_le_bytes) })
        }
        RECONNECTED => Some(Event::Reconnected(if take(body)? == [PROFILE] { Link::Sensor } else { Link::Axes })),
        PROFILE => {
            let (arrived, trigger, encoder) =
                (number()?, u32::from_le_bytes(take(body)?), u32::from_le_bytes(take(body)?));
            unpack(body, columns, heights)?;
            Some(Event::Profile { arrived, trigger, encoder, heights })
        }
        _ => None,
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// Each height as its zigzag difference from the one before; a zero is followed by the length of its run.
fn pack(heights: &[i32], out: &mut Vec<u8>) {
    let mut put = |mut value: u32| {
        while value > 0x7F {
            out.push(value as u8 | 0x80);
            value >>= 7;
        }
        out.push(value as u8);
    };
    let (mut last, mut rest) = (0, heights);
    while let Some(&height) = rest.first() {
        let change = height.wrapping_sub(last);
        let run = if change == 0 { rest.iter().take_while(|&&next| next == last).count() } else { 1 };
        put(((change << 1) ^ (change >> 31)).cast_unsigned());
        if change == 0 {
            put(run as u32);
        }
        (last, rest) = (height, &rest[run..]);
    }
}

fn unpack(bytes: &mut &[u8], most: usize, heights: &mut Vec<i32>) -> Option<()> {
    let get = |bytes: &mut &[u8]| {
        let length = bytes.iter().take(5).position(|&byte| byte < 0x80)? + 1;
        Some(bytes.split_off(..length)?.iter().rev().fold(0, |value: u32, &byte| (value << 7) | u32::from(byte & 0x7F)))
    };
    heights.clear();
    while !bytes.is_empty() {
        let zigzag = get(bytes)?;
        let run = if zigzag == 0 { get(bytes)? as usize } else { 1 };
        let change = (zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed();
        let height = heights.last().unwrap_or(&0).wrapping_add(change);
        heights.resize(Some(heights.len() + run).filter(|&length| length <= most)?, height);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn heights_survive_packing(runs in prop::collection::vec((any::<i32>(), 0..32u32, 1..5usize), 0..60)) {
            let heights: Vec<i32> = runs.iter().flat_map(|&(height, shift, run)| vec![height >> shift; run]).collect();
            let (mut packed, mut read) = (Vec::new(), Vec::new());
            pack(&heights, &mut packed);
            prop_assert_eq!(unpack(&mut &packed[..], heights.len(), &mut read), Some(()));
            prop_assert_eq!(read, heights);
        }

        #[test]
        fn no_bytes_unpack_past_the_limit(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
            let mut read = Vec::new();
            unpack(&mut &bytes[..], 10, &mut read);
            prop_assert!(read.len() <= 10);
        }
    }
}
