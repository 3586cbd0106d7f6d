//! The ways in which input is damaged: as bytes, as binary fields, as written numbers and as lines.

use std::ops::Range;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

const NUMBERS: &str = "0 -0 -1 1 2 3 0.0 -1.0 1e-9 1e-320 1e9 1e18 1e308 -1e308 1e999 nan inf 255 256 65535 65536 \
    2147483647 2147483648 4294967295 4294967296 18446744073709551615 99999999999999999999999 . - 1e 1,5";
const MARKS: &[&str] = &[
    "\0", "\r", "\n", "\t", " ", ",", ";", "\"", "'", "(", ")", "[", "]", "#", "=", "*", "~", "é", "\u{feff}",
    "\u{2212}",
];
const FIELDS: &[u64] = &[0, 1, 2, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fff_ffff, 0x8000_0000, u64::MAX];
const FLOATS: &[f64] = &[f64::NAN, f64::INFINITY, -1e300, 3e38, 1e-300, -1.0];

/// Damages `input` in one way. `other` lends pieces.
pub(crate) fn once(input: &mut Vec<u8>, other: &[u8], random: &mut impl Rng) {
    // Headers say the most, so they get more than their share.
    let reach = if random.random_ratio(1, 4) { input.len().min(256) } else { input.len() };
    let at = random.random_range(0..=reach);
    let short = at..(at + random.random_range(1..32)).min(input.len());
    let (place, new) = match random.random_range(0..14) {
        0 => (at..input.len(), vec![]),
        1 => (short, vec![]),
        2 => over(input, at, vec![random.random()]),
        3 => over(input, at, vec![input.get(at).unwrap_or(&0) ^ (1 << random.random_range(0..8))]),
        4 => (at..at, MARKS.choose(random).map_or(vec![], |mark| mark.bytes().collect())),
        5 => (at..at, input[short].repeat(1 << random.random_range(0..10))),
        6 | 7 => over(input, at, field(random)),
        8 | 9 => (number(input, at), NUMBERS.split(' ').choose(random).unwrap_or("").into()),
        // A digit for a digit keeps fixed columns and counted strings whole.
        10 => over(input, number(input, at).start, vec![random.random_range(b'0'..=b'9')]),
        11 => (line(input, at), vec![]),
        12 => (line(input, at), other[line(other, random.random_range(0..=other.len()))].to_vec()),
        _ => (at..at, other[random.random_range(0..=other.len())..].iter().take(64).copied().collect()),
    };
    input.splice(place, new);
}

fn over(input: &[u8], at: usize, new: Vec<u8>) -> (Range<usize>, Vec<u8>) {
    (at..(at + new.len()).min(input.len()), new)
}

/// An extreme integer or float, in either byte order.
fn field(random: &mut impl Rng) -> Vec<u8> {
    let whole = *FIELDS.choose(random).unwrap_or(&0);
    let float = *FLOATS.choose(random).unwrap_or(&0.0);
    let mut bytes = match random.random_range(0..6) {
        4 => (float as f32).to_le_bytes().to_vec(),
        5 => float.to_le_bytes().to_vec(),
        width => whole.to_le_bytes()[..1 << width].to_vec(),
    };
    if random.random() {
        bytes.reverse();
    }
    bytes
}

/// The next written number.
fn number(input: &[u8], from: usize) -> Range<usize> {
    let start = (from..input.len()).find(|&i| input[i].is_ascii_digit()).unwrap_or(input.len());
    start..(start..input.len()).find(|&i| !b"0123456789.eE".contains(&input[i])).unwrap_or(input.len())
}

fn line(input: &[u8], at: usize) -> Range<usize> {
    let start = input[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |i| i + 1);
    start..input[at..].iter().position(|&byte| byte == b'\n').map_or(input.len(), |i| at + i + 1)
}
