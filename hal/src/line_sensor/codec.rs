//! The messages of the line sensor protocol. All numbers are little-endian, and lengths are millimetres.

use std::time::Duration;

use super::{MAX_POINTS, resample};
use crate::{HEIGHT_UNITS_PER_MM, Invalid, Layout, Malformed, Trigger};

const MAGIC: [u8; 4] = *b"RCLS";
const VERSION: u32 = 1;
pub(super) const GREETING_BYTES: usize = 40;
const HEADER_BYTES: usize = 24;
pub(super) const LONGEST_MESSAGE_BYTES: usize = HEADER_BYTES + 8 * MAX_POINTS;
/// No sensor's line or range reaches this far. A larger number is in another unit, or is a maker's mark for no point.
pub(super) const REACH_MM: f32 = 900.0;
const HAS_CLOCK: u32 = 1;

/// What the shop's program says of its sensor, once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Greeting {
    pub layout: Layout,
    /// Whether profiles carry the time of the sensor's own clock.
    pub has_clock: bool,
    /// The time between two triggers. If an encoder gives them, it is the shortest.
    pub period: Duration,
    pub trigger: Trigger,
}

/// What comes before a message's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    pub kind: Kind,
    points: usize,
    pub trigger: u32,
    pub encoder: u32,
    pub time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// There is no profile, and the program is still there.
    Alive,
    /// One height for each column of the greeting.
    Even,
    /// The X of each point, and then the height of each.
    Uneven,
    /// The sensor has failed. Text follows in place of points.
    Failure,
}

fn word<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

fn refuse(field: &'static str, found: impl std::fmt::Display, wanted: &str) -> Malformed {
    Malformed::Value { field, found: format!("{found}, where the protocol needs {wanted}") }
}

impl Greeting {
    /// Gives the greeting's length, unless the first bytes show that this is another protocol.
    pub fn length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
        match word::<4>(bytes, 0) {
            Some(MAGIC) | None => Ok(Some(GREETING_BYTES)),
            Some(other) => Err(refuse("greeting", other.escape_ascii(), "RCLS")),
        }
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Malformed> {
        let short = || Malformed::Short("greeting");
        let integer = |at: usize| word(bytes, at).map(u32::from_le_bytes).ok_or_else(short);
        let length_mm = |at: usize| word(bytes, at).map(f32::from_le_bytes).ok_or_else(short);
        let version = integer(4)?;
        let flags = integer(8)?;
        let columns = integer(12)? as usize;
        let first_x_mm = length_mm(16)?;
        let pitch_mm = length_mm(20)?;
        let period_s = word(bytes, 24).map(f64::from_le_bytes).ok_or_else(short)?;
        let counts = integer(32)?;
        if version != VERSION {
            return Err(refuse("version", version, "1"));
        }
        if flags > HAS_CLOCK {
            return Err(refuse("flags", flags, "0 or 1"));
        }
        if !(2..=MAX_POINTS).contains(&columns) {
            return Err(refuse("number of columns", columns, "2 to 4096"));
        }
        if !(0.001..=1.0).contains(&pitch_mm) {
            return Err(refuse("distance between columns", pitch_mm, "0.001 to 1 mm"));
        }
        if !(first_x_mm < 0.0 && first_x_mm + pitch_mm * (columns - 1) as f32 > 0.0 && -first_x_mm < REACH_MM) {
            return Err(refuse("first X", first_x_mm, "X = 0 to lie within the line, and millimetres"));
        }
        if !(1e-6..=1.0).contains(&period_s) {
            return Err(refuse("period", period_s, "0.000001 to 1 s"));
        }
        let units = |mm: f32| (f64::from(mm) * HEIGHT_UNITS_PER_MM).round() as i32;
        let layout = Layout { first_x: units(first_x_mm), pitch: units(pitch_mm), columns };
        // A layout counts in whole units, and what its pitch is rounded by would add up along the line.
        if (f64::from(pitch_mm) * HEIGHT_UNITS_PER_MM - f64::from(layout.pitch)).abs() > 0.01 {
            return Err(refuse("distance between columns", pitch_mm, "a multiple of 0.00001 mm; send each point's X"));
        }
        let period = Duration::from_secs_f64(period_s);
        let trigger = if counts == 0 { Trigger::FreeRunning { period } } else { Trigger::Encoder { counts } };
        Ok(Self { layout, has_clock: flags == HAS_CLOCK, period, trigger })
    }
}

impl Header {
    /// Decodes the header with which `bytes` begin, once all of it has come.
    pub fn decode(bytes: &[u8]) -> Result<Option<Self>, Malformed> {
        let integer = |at: usize| word(bytes, at).map(u32::from_le_bytes);
        let (Some(kind), Some(points), Some(trigger), Some(encoder), Some(time)) =
            (integer(0), integer(4), integer(8), integer(12), word(bytes, 16))
        else {
            return Ok(None);
        };
        let kinds = [Kind::Alive, Kind::Even, Kind::Uneven, Kind::Failure];
        let kind = *kinds.get(kind as usize).ok_or_else(|| refuse("kind of message", kind, "0 to 3"))?;
        let points = points as usize;
        if points > MAX_POINTS {
            return Err(refuse("number of points", points, "at most 4096"));
        }
        Ok(Some(Self { kind, points, trigger, encoder, time: Duration::from_nanos(u64::from_le_bytes(time)) }))
    }

    pub fn message_bytes(&self) -> usize {
        let per_point = match self.kind {
            Kind::Alive => 0,
            Kind::Failure => 1,
            Kind::Even => 4,
            Kind::Uneven => 8,
        };
        HEADER_BYTES + per_point * self.points
    }

    /// Overwrites `heights` with those of a whole message, one for each column of `layout`.
    pub fn heights(&self, message: &[u8], layout: &Layout, heights: &mut Vec<i32>) -> Result<(), Malformed> {
        let (numbers, _) = body(message).as_chunks::<4>();
        let number = |bytes: &[u8; 4]| f32::from_le_bytes(*bytes);
        heights.clear();
        if self.kind == Kind::Uneven {
            let (xs, zs) = numbers.split_at(numbers.len() / 2);
            heights.resize(layout.columns, Invalid::NoPeak.code());
            resample::onto(layout, xs.iter().map(number).zip(zs.iter().map(number)), heights);
        } else if self.points == layout.columns {
            heights.extend(numbers.iter().map(|bytes| height(number(bytes))));
        } else {
            return Err(refuse("number of heights", self.points, "as many as the greeting has columns"));
        }
        Ok(())
    }
}

fn body(message: &[u8]) -> &[u8] {
    message.get(HEADER_BYTES..).unwrap_or_default()
}

/// Returns the text of a failure, with nothing in it that a terminal would act on.
pub(super) fn failure(message: &[u8]) -> String {
    String::from_utf8_lossy(body(message)).chars().filter(|letter| !letter.is_control()).take(200).collect()
}

/// Converts a height to the profile's units. A NaN fails the comparison, and so is no point either.
#[inline(always)]
pub(super) fn height(mm: f32) -> i32 {
    if mm.abs() < REACH_MM { (mm * HEIGHT_UNITS_PER_MM as f32) as i32 } else { Invalid::NoPeak.code() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn greeting(columns: u32, first_x_mm: f32, pitch_mm: f32) -> Vec<u8> {
        let integers = [1, 1, columns].map(u32::to_le_bytes).concat();
        let lengths = [first_x_mm, pitch_mm].map(f32::to_le_bytes).concat();
        [&MAGIC[..], &integers, &lengths, &0.001_f64.to_le_bytes(), &[0; 8]].concat()
    }

    fn message(kind: u32, points: u32, numbers: &[f32]) -> Vec<u8> {
        let header = [kind, points, 7, 9].map(u32::to_le_bytes).concat();
        let body = numbers.iter().flat_map(|number| number.to_le_bytes());
        header.into_iter().chain(1500_u64.to_le_bytes()).chain(body).collect()
    }

    /// Reads a greeting and one message.
    fn read(bytes: &[u8]) -> Result<Vec<i32>, Malformed> {
        Greeting::length(bytes)?;
        let Greeting { layout, .. } = Greeting::decode(bytes)?;
        let rest = bytes.get(GREETING_BYTES..).unwrap_or_default();
        let header = Header::decode(rest)?.ok_or(Malformed::Short("header"))?;
        let mut heights = Vec::new();
        header.heights(rest.get(..header.message_bytes()).ok_or(Malformed::Short("points"))?, &layout, &mut heights)?;
        Ok(heights)
    }

    #[test]
    fn a_makers_marks_for_no_point_are_no_heights() {
        let heights = [1.5, f32::NAN, -999.999, f32::INFINITY, -0.25];
        let none = Invalid::NoPeak.code();
        let bytes = [greeting(5, -0.1, 0.05), message(1, 5, &heights)].concat();
        assert_eq!(read(&bytes).unwrap(), [150_000, none, none, none, -25_000]);
    }

    #[test]
    fn a_slip_in_the_shops_program_is_named_with_what_is_needed() {
        let slips = [
            (b"HTTP/1.1 400 Bad Request".to_vec(), "HTTP, where the protocol needs RCLS"),
            (greeting(5000, -20.0, 0.01), "2 to 4096"),
            (greeting(3200, -20_000.0, 12.5), "0.001 to 1 mm"),
            (greeting(3200, 0.0, 0.0125), "X = 0 to lie within the line"),
            (greeting(3072, -20.0, 40.0 / 3072.0), "send each point's X"),
            ([greeting(5, -0.1, 0.05), message(1, 4, &[0.0; 4])].concat(), "as many as the greeting has columns"),
            ([greeting(5, -0.1, 0.05), message(1, 4097, &[])].concat(), "at most 4096"),
            ([greeting(5, -0.1, 0.05), message(1 << 24, 5, &[])].concat(), "kind of message"),
        ];
        for (bytes, wanted) in slips {
            let said = read(&bytes).unwrap_err().to_string();
            assert!(said.contains(wanted), "{said}");
        }
    }

    #[test]
    fn fuzz_a_greeting_and_a_profile() {
        let messages = [message(1, 5, &[1.0; 5]), message(2, 3, &[-0.07, 0.01, 0.08, 1.0, 1.1, 1.2])];
        let samples = messages.map(|message| [greeting(5, -0.1, 0.05), message].concat());
        recontour_fuzz::fuzz(&samples, 3000, |bytes| read(bytes).inspect(|it| assert!(it.len() <= MAX_POINTS)).is_ok());
    }
}
