//! The raw recording of a scan: every event, in the order in which it was assembled.
//!
//! docs/formats.md gives the layout. Replaying it gives the very scan that the live run gave.

use std::io;
use std::io::Write;

use recontour_formats::ParseError;
use recontour_formats::settings::require_finite;
use recontour_geometry::axes::ReportedAxes;

use crate::assembler::{Assembler, State};
use crate::setup::ScanSetup;
use crate::{Event, Link, RawScan};

const MAGIC: &[u8; 12] = b"RECONTOURRAW";
/// Format 2 adds the sensor's own time, and profiles of more points than this. What needs neither is written as format 1.
const FORMAT: u32 = 2;
const FORMAT_1_COLUMNS: usize = 800;
const SETUP: u8 = b'S';
const PROFILE: u8 = b'P';
const DEVICE_TIME: u8 = b'T';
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
        let format = if setup.devices.has_clock || setup.devices.columns > FORMAT_1_COLUMNS { FORMAT } else { 1 };
        out.write_all(&format.to_le_bytes())?;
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
            Event::DeviceTime { microseconds } => {
                self.block.push(DEVICE_TIME);
                self.block.extend(microseconds.to_le_bytes());
            }
            Event::Position { sent, arrived, axes: ReportedAxes { linear, angles }, tick } => {
                let numbers = [sent, arrived, linear.x, linear.y, linear.z, angles.tilt, angles.turn];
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

/// Assembles a recording into a scan whose raster spacing is `step` millimetres. Also returns whether the recording ran
/// up to the save reference. A recording that is cut short gives what it holds up to its last whole block.
pub fn replay(bytes: &[u8], step: f64) -> Result<(RawScan, bool), ParseError> {
    const REMEDY: &str = "use another copy of it, or scan again";
    let mut rest = bytes.strip_prefix(MAGIC).unwrap_or_default();
    match take(&mut rest).map(u32::from_le_bytes) {
        Some(1..=FORMAT) => {}
        Some(other) => return Err(ParseError::newer(other, FORMAT)),
        None => return Err(ParseError::new("it is not a recording", REMEDY)),
    }
    let mut assembler = None::<(Assembler, usize)>;
    let mut heights = Vec::new();
    loop {
        let offset = bytes.len() - rest.len();
        let damaged = || ParseError::new("this block is damaged", REMEDY).at(format_args!("byte {offset}"));
        let header = take(&mut rest).zip(take(&mut rest)).map(|header| <[_; 2]>::from(header).map(u32::from_le_bytes));
        let Some((block, sum)) = header.and_then(|[length, sum]| Some((rest.split_off(..length as usize)?, sum)))
        else {
            break;
        };
        // After a power cut, a file's tail may read as zeros.
        if block.is_empty() && rest.iter().all(|&byte| byte == 0) {
            break;
        }
        match (block.split_first().filter(|_| crc32fast::hash(block) == sum), &mut assembler) {
            (Some((&SETUP, json)), None) => {
                let setup: ScanSetup = serde_json::from_slice(json).map_err(|_| damaged())?;
                check(&setup)?;
                assembler = Some((Assembler::new(setup, step), setup.devices.columns));
            }
            (Some((&kind, body)), Some((assembler, columns))) => {
                assembler.feed(event(kind, body, *columns, &mut heights).ok_or_else(damaged)?);
            }
            _ => return Err(damaged()),
        }
    }
    let (assembler, _) = assembler.ok_or_else(|| ParseError::new("it ends within its header", REMEDY))?;
    let saved = assembler.state() == State::Saved;
    Ok((assembler.finish(), saved))
}

/// Checks a recording's setup, including its geometry. A live scan does not need the geometry checked here, since it
/// comes from files that have been checked.
fn check(setup: &ScanSetup) -> Result<(), ParseError> {
    let station = &setup.station;
    require_finite("offset_mm", &station.offset_mm)?;
    require_finite("rotate_deg", &station.rotate_deg)?;
    require_finite("shift_mm", &station.shift_mm)?;
    setup.check()
}

fn event<'a>(kind: u8, mut body: &[u8], columns: usize, heights: &'a mut Vec<i32>) -> Option<Event<'a>> {
    let body = &mut body;
    let mut number = || take(body).map(f64::from_le_bytes).filter(|number| number.abs() < 1e9);
    match kind {
        POSITION => {
            let sent = number()?;
            let arrived = number()?;
            let axes = ReportedAxes::from([number()?, number()?, number()?, number()?, number()?]);
            Some(Event::Position { sent, arrived, axes, tick: take(body).map(u32::from_le_bytes) })
        }
        DEVICE_TIME => Some(Event::DeviceTime { microseconds: u32::from_le_bytes(take(body)?) }),
        RECONNECTED => Some(Event::Reconnected(if take(body)? == [PROFILE] { Link::Sensor } else { Link::Axes })),
        PROFILE => {
            let arrived = number()?;
            let trigger = u32::from_le_bytes(take(body)?);
            let encoder = u32::from_le_bytes(take(body)?);
            unpack(body, columns, heights)?;
            Some(Event::Profile { arrived, trigger, encoder, heights })
        }
        _ => None,
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// Compresses heights. Each is written as its difference from the height before, zigzag-encoded as a variable-length
/// integer. A difference of zero is followed by the length of its run.
fn pack(heights: &[i32], out: &mut Vec<u8>) {
    let mut put = |mut value: u32| {
        while value > 0x7F {
            out.push(value as u8 | 0x80);
            value >>= 7;
        }
        out.push(value as u8);
    };
    let mut last = 0;
    let mut rest = heights;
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
    use recontour_testing::{fuzz_within, seeded};

    use super::*;
    use crate::cloud::{Crop, Filter};
    use crate::rig::Rig;

    /// Parts the blocks of a recording that has lost its lengths and checksums.
    const BETWEEN: &[u8] = b"\n<block>\n";

    fn samples() -> [Vec<u8>; 2] {
        let polled = Rig { length: 20.0, views: 1, ..Rig::SHOP_FLOOR };
        [polled, Rig { streamed: true, encoder: Some(0.001), ..polled }].map(|rig| {
            let mut recorder = Recorder::new(Vec::new(), &rig.setup()).unwrap();
            for delivery in rig.deliveries().iter() {
                recorder.record(delivery.event()).unwrap();
            }
            recorder.record(Event::Reconnected(Link::Sensor)).unwrap();
            recorder.into_inner()
        })
    }

    fn blocks(recording: &[u8]) -> Vec<&[u8]> {
        let mut rest = &recording[MAGIC.len() + 4..];
        let next = || {
            let (length, _) = take(&mut rest).map(u32::from_le_bytes).zip(take::<4>(&mut rest))?;
            rest.split_off(..length as usize)
        };
        std::iter::from_fn(next).collect()
    }

    fn sealed<'a>(blocks: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
        let mut recorder = Recorder { out: [&MAGIC[..], &FORMAT.to_le_bytes()].concat(), block: Vec::new() };
        for block in blocks {
            recorder.block.extend(block);
            recorder.seal().unwrap();
        }
        recorder.out
    }

    fn gives_finite_points(bytes: &[u8]) -> bool {
        let Ok((scan, _)) = replay(bytes, 0.25) else { return false };
        let points = Filter { crop: Crop::None, ..Filter::default() }.apply(&scan).points;
        assert!(points.iter().all(|point| point.position.norm().is_finite()));
        !scan.lines.is_empty()
    }

    /// The assembler's rings, at their largest.
    const MEMORY: u64 = 160 << 20;

    #[test]
    fn fuzz_the_file() {
        fuzz_within(MEMORY, &samples(), 60, gives_finite_points);
    }

    #[test]
    fn fuzz_the_events_behind_their_checksums() {
        fuzz_within(MEMORY, &samples().map(|sample| blocks(&sample).join(BETWEEN)), 50, |mut rest| {
            let next = || {
                let end = (0..rest.len()).find(|&at| rest[at] == b'\n' && rest[at..].starts_with(BETWEEN));
                let block = rest.split_off(..end.unwrap_or(rest.len()));
                rest = rest.strip_prefix(BETWEEN).unwrap_or(rest);
                block.filter(|block| end.is_some() || !block.is_empty())
            };
            gives_finite_points(&sealed(std::iter::from_fn(next)))
        });
    }

    #[test]
    fn fuzz_the_setup_behind_its_checksum() {
        for sample in samples() {
            let blocks = blocks(&sample);
            fuzz_within(MEMORY, &blocks[..1], 40, |setup| {
                gives_finite_points(&sealed([setup].into_iter().chain(blocks[1..].iter().copied())))
            });
        }
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn heights_survive_packing(runs in prop::collection::vec((any::<i32>(), 0..32u32, 1..5usize), 0..60)) {
            let heights: Vec<i32> = runs.iter().flat_map(|&(height, shift, run)| vec![height >> shift; run]).collect();
            let mut packed = Vec::new();
            let mut read = Vec::new();
            pack(&heights, &mut packed);
            prop_assert_eq!(unpack(&mut &packed[..], heights.len(), &mut read), Some(()));
            prop_assert_eq!(read, heights);
        }
    }
}
