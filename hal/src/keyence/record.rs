//! Profile records, and the stream that carries them.
//!
//! A record is a 24-byte header, the heights and a 4-byte trailer of unknown content. Heights are
//! 20-bit two's complement values packed into a little-endian bit string, padded to whole words;
//! the four lowest values are the invalid codes. The stream is bare records back to back, with
//! 8-byte notices in between.

use super::unpack::{LOWEST, LOWEST_HEIGHT, unpack};
use crate::wire::Reader;
use crate::{Invalid, Layout, Malformed, Profile, Simd};

const HEADER: usize = 24;
const TRAILER: usize = 4;
const HIGHEST: i32 = (1 << 19) - 1;
const NOTICE_MARK: [u8; 4] = [0xFF; 4];
/// The most columns that a profile can have, which is with two heads joined.
const MAX_COLUMNS: usize = 1600;
/// The largest height unit accepted, in 0.01 µm. Up to it, every scaled height fits 32 bits and stays clear of the
/// invalid codes.
const MAX_UNIT: u16 = 4096;

/// The size and scale of records, from the controller's info block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    layout: Layout,
    unit: u16,
}

impl Format {
    pub(super) const SIZE: usize = 12;

    /// The format of records with `layout`, whose heights count in steps of `unit` × 0.01 µm. Returns `None` if the
    /// number of columns, the pitch or the unit is out of range.
    pub const fn new(layout: Layout, unit: u16) -> Option<Self> {
        if matches!((layout.columns, layout.pitch, unit), (1..=MAX_COLUMNS, 1.., 1..=MAX_UNIT)) {
            Some(Self { layout, unit })
        } else {
            None
        }
    }

    /// Where the columns lie.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Bytes per record.
    pub fn record_size(&self) -> usize {
        HEADER + (20 * self.layout.columns).div_ceil(32) * 4 + TRAILER
    }

    pub(super) fn encode(&self, out: &mut Vec<u8>) {
        out.extend((self.layout.columns as u16).to_le_bytes());
        out.extend(self.unit.to_le_bytes());
        out.extend(self.layout.first_x.to_le_bytes());
        out.extend(self.layout.pitch.to_le_bytes());
    }

    pub(super) fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let columns = usize::from(u16::from_le_bytes(reader.array()?));
        let unit = u16::from_le_bytes(reader.array()?);
        let first_x = i32::from_le_bytes(reader.array()?);
        let pitch = i32::from_le_bytes(reader.array()?);
        Self::new(Layout { first_x, pitch, columns }, unit)
            .ok_or_else(|| Malformed::value("point count, pitch and height unit", (columns, pitch, unit)))
    }

    /// Appends a record. Heights are rounded to the unit; those missing or past its range become
    /// [`Invalid::NoPeak`].
    pub fn encode_record(&self, trigger: u32, encoder: u32, heights: &[i32], out: &mut Vec<u8>) {
        let end = out.len() + self.record_size();
        out.extend([0, trigger, encoder, 0, 0, 0].map(u32::to_le_bytes).as_flattened());
        let packed = |column: usize| {
            if column >= self.layout.columns {
                return 0;
            }
            let raw = heights.get(column).map_or(LOWEST, |&height| self.raw(height));
            u64::from(raw.cast_unsigned() & 0xF_FFFF)
        };
        for column in (0..self.layout.columns).step_by(2) {
            out.extend(&(packed(column) | packed(column + 1) << 20).to_le_bytes()[..5]);
        }
        out.resize(end, 0);
    }

    /// Decodes `record` into `profile`. Every field is filled except the time of arrival.
    pub fn decode_record(&self, record: &[u8], profile: &mut Profile) -> Result<(), Malformed> {
        self.decode_with(Simd::detect(), record, profile)
    }

    /// Does what [`Self::decode_record`] does, with the vector instructions that `simd` allows.
    pub fn decode_with(&self, simd: Simd, record: &[u8], profile: &mut Profile) -> Result<(), Malformed> {
        let mut reader = Reader::new("profile record", record);
        reader.take(4)?;
        profile.trigger = reader.u32_le()?;
        profile.encoder = reader.u32_le()?;
        reader.take(12)?;
        let packed = reader.take(self.record_size() - HEADER)?;
        profile.heights.resize(self.layout.columns, 0);
        unpack(simd, packed, self.unit.into(), &mut profile.heights);
        Ok(())
    }

    fn raw(&self, height: i32) -> i32 {
        if let Some(invalid) = Invalid::from_code(height) {
            return LOWEST + invalid as i32;
        }
        let unit = i32::from(self.unit);
        let raw = height.saturating_add(unit / 2).div_euclid(unit);
        if (LOWEST_HEIGHT..=HIGHEST).contains(&raw) { raw } else { LOWEST }
    }
}

/// The trigger count in the first bytes of a record.
pub(super) fn trigger_count(&[.., b4, b5, b6, b7]: &[u8; 8]) -> u32 {
    u32::from_le_bytes([b4, b5, b6, b7])
}

/// A status message that the controller sends between records. The value is its word of flags.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Notice(pub u32);

impl Notice {
    pub(super) const SIZE: usize = 8;

    /// The stream was ended by command.
    pub const STOPPED: Self = Self(1);
    /// The stream ended because a setting changed.
    pub const SETTING_CHANGED: Self = Self(1 << 1);
    /// The stream ended because the program changed.
    const PROGRAM_CHANGED: Self = Self(1 << 2);
    /// The stream ended after 30 s without a profile.
    pub const SILENT: Self = Self(1 << 3);
    /// The stream ended because the memory was cleared.
    pub const MEMORY_CLEARED: Self = Self(1 << 8);

    /// Appends the notice to `out`.
    pub fn encode(self, out: &mut Vec<u8>) {
        out.extend(NOTICE_MARK);
        out.extend(self.0.to_le_bytes());
    }

    /// Reads the notice that `item` begins with. Returns `None` if it does not begin with one, as a record does not.
    pub fn decode(item: &[u8]) -> Option<Self> {
        item.strip_prefix(&NOTICE_MARK)?.first_chunk().map(|&flags| Self(u32::from_le_bytes(flags)))
    }

    /// Whether the notice has at least one flag that ends the stream, and no other bit set.
    pub(super) fn is_plain_ending(self) -> bool {
        self.0 != 0 && self.0 & !(0b1111 | Self::MEMORY_CLEARED.0) == 0
    }

    /// Why the stream has ended; `None` if it goes on.
    pub fn ending(self) -> Option<&'static str> {
        // With bit 31 set the other bits are a batch's profile count, not flags.
        if self.0 >> 31 != 0 {
            return None;
        }
        [
            (Self::STOPPED, "it was stopped by command"),
            (Self::SETTING_CHANGED, "a setting was changed"),
            (Self::PROGRAM_CHANGED, "the program was changed"),
            (Self::SILENT, "there was no profile for 30 s"),
            (Self::MEMORY_CLEARED, "the memory was cleared"),
        ]
        .into_iter()
        .find_map(|(flag, why)| (self.0 & flag.0 != 0).then_some(why))
    }
}
