//! Requests and replies on the command port.
//!
//! A frame is a length, four bytes that give the direction, a header code, the body's length and
//! the body. A request's body is the command and its data. A reply's body echoes the command and
//! adds a return code, a status and the active program before its data.

use super::record::Format;
use super::settings::Address;
use crate::Malformed;
use crate::wire::Reader;

/// The longest frame accepted: room for 255 records of 1600 points.
pub(super) const MAX_FRAME: usize = 1 << 20;

const TO_CONTROLLER: [u8; 4] = [0x01, 0x00, 0xF0, 0x00];
const FROM_CONTROLLER: [u8; 4] = [0x01, 0x00, 0x00, 0xF0];
const SYSTEM_ERROR: u8 = 0xFF;
/// The field name in the [`Malformed`] error for a reply that holds a second head's data.
pub(super) const HEADS: &str = "number of heads";

/// Return codes. From 0x80 up their meaning depends on the command.
pub mod code {
    /// Accepted.
    pub const OK: u8 = 0x00;
    /// No such command.
    pub const UNKNOWN_COMMAND: u8 = 0x31;
    /// The data has the wrong length.
    pub const WRONG_LENGTH: u8 = 0x32;
    /// A parameter is out of range.
    pub const BAD_PARAMETER: u8 = 0x42;
    /// Reading or streaming: the controller is in advanced mode.
    pub const ADVANCED_MODE: u8 = 0x80;
    /// Preparing a stream: the profile to resume at has left the buffer.
    pub const RESUME_POINT_GONE: u8 = 0x81;
    /// Reading: batch measurement is on.
    pub(crate) const BATCH_ON: u8 = 0x81;
    /// Reading: the buffer is empty.
    pub const NO_PROFILE: u8 = 0xA0;
    /// Starting a stream: nothing is connected to the stream port.
    pub const NO_DATA_CONNECTION: u8 = 0xA0;
    /// Streaming: a stream is running already.
    pub const ALREADY_STREAMING: u8 = 0xA1;
    /// Starting a stream: none has been prepared.
    pub const NOT_PREPARED: u8 = 0xA2;
    /// Starting a stream: the start code is not the one that preparing the stream returned.
    pub const WRONG_START_CODE: u8 = 0xA3;
    /// Starting a stream: the controller's state has changed since it was prepared.
    pub const STATE_CHANGED: u8 = 0xA4;
}

/// The size of the frame that `bytes` begin with, once its length field is there.
pub fn frame_length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
    let Some(field) = bytes.first_chunk() else { return Ok(None) };
    match (u32::from_le_bytes(*field) as usize).saturating_add(4) {
        announced if announced > MAX_FRAME => Err(Malformed::TooLong { announced, limit: MAX_FRAME }),
        size => Ok(Some(size)),
    }
}

fn write_frame(out: &mut Vec<u8>, direction: [u8; 4], body: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([[0; 4], direction, [0; 4], [0; 4]].as_flattened());
    body(out);
    let length = (out.len() - start - 16) as u32;
    out[start..start + 4].copy_from_slice(&(length + 12).to_le_bytes());
    out[start + 12..start + 16].copy_from_slice(&length.to_le_bytes());
}

fn read_body(frame: &[u8], direction: [u8; 4]) -> Result<Reader<'_>, Malformed> {
    let mut reader = Reader::new("frame", frame);
    reader.take(4)?;
    let found = reader.array()?;
    if found != direction {
        return Err(Malformed::value("frame header", found));
    }
    let [header_code, ..] = reader.array::<4>()?;
    if header_code != 0 {
        return Err(Malformed::value("header code", header_code));
    }
    let length = reader.u32_le()?;
    if length as usize != reader.rest().len() {
        return Err(Malformed::value("body length", length));
    }
    Ok(reader)
}

/// One of the controller's three copies of its settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// The edits that are not in force yet.
    Staged,
    /// The settings that are in force.
    Running,
    /// The settings that survive a power-off.
    Saved,
}

/// Which buffered profiles to read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadFrom {
    /// Read the newest profiles.
    Newest,
    /// Begin with the oldest profile.
    Oldest,
    /// Begin with the profile of this number.
    Number(u32),
}

/// Where a stream begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StreamFrom {
    /// Begin where the last stream ended.
    Resume,
    /// Begin at the oldest buffered profile.
    Oldest,
    /// Begin at the next profile measured.
    Next,
}

/// A command to the controller.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Request {
    /// Empties the buffer and restarts the counters.
    ClearMemory,
    /// Reads a setting of a level.
    GetSetting(Level, Address),
    /// Writes a setting. Above [`Level::Staged`] this also applies every staged edit.
    SetSetting(Level, Address, u32),
    /// Puts the staged settings into force.
    ApplyStaged(Level),
    /// Overwrites the staged settings with the running ones or with the saved ones.
    ReloadStaged {
        /// Whether to copy the saved settings instead of the running ones.
        saved: bool,
    },
    /// Reads from the buffer, with batch measurement off.
    ReadProfiles {
        /// Which profiles to read.
        from: ReadFrom,
        /// The most profiles to read.
        count: u8,
        /// Whether to erase the profiles read, and all older ones, from the buffer.
        erase: bool,
    },
    /// Asks for a start code and the record format.
    PrepareStream(StreamFrom),
    /// Starts the stream that has this start code.
    StartStream(u32),
    /// Ends the stream.
    StopStream,
    /// Any other command; its data is not kept.
    Other(u8),
}

impl Request {
    /// The command's number.
    pub fn command(&self) -> u8 {
        match *self {
            Self::ClearMemory => 0x27,
            Self::GetSetting(..) => 0x31,
            Self::SetSetting(..) => 0x32,
            Self::ApplyStaged(_) => 0x33,
            Self::ReloadStaged { .. } => 0x35,
            Self::ReadProfiles { .. } => 0x42,
            Self::PrepareStream(_) => 0x47,
            Self::StopStream => 0x48,
            Self::StartStream(_) => 0xA0,
            Self::Other(command) => command,
        }
    }

    /// Appends the frame to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) {
        write_frame(out, TO_CONTROLLER, |out| {
            let mut words = |words: &[u32]| out.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            words(&[self.command().into()]);
            match *self {
                Self::ClearMemory | Self::StopStream | Self::Other(_) => {}
                Self::GetSetting(level, address) => words(&[0, level as u32, address.word(), 0]),
                Self::SetSetting(level, address, value) => words(&[level as u32, address.word(), 0, value]),
                Self::ApplyStaged(level) => words(&[level as u32]),
                Self::ReloadStaged { saved } => words(&[saved.into()]),
                Self::ReadProfiles { from, count, erase } => {
                    let (position, number) = match from {
                        ReadFrom::Newest => (0, 0),
                        ReadFrom::Oldest => (1, 0),
                        ReadFrom::Number(number) => (2, number),
                    };
                    words(&[0, position << 8, number, u32::from(count) | u32::from(erase) << 8]);
                }
                Self::PrepareStream(from) => words(&[from as u32]),
                Self::StartStream(start_code) => words(&[0x47, start_code]),
            }
        });
    }

    /// Reads one whole frame.
    pub fn decode(frame: &[u8]) -> Result<Self, Malformed> {
        fn one_of<T: Copy, const N: usize>(field: &'static str, index: u32, all: [T; N]) -> Result<T, Malformed> {
            all.get(index as usize).copied().ok_or_else(|| Malformed::value(field, index))
        }
        let level = |word| one_of("level", word, [Level::Staged, Level::Running, Level::Saved]);

        let mut body = read_body(frame, TO_CONTROLLER)?;
        let [command, ..] = body.array::<4>()?;
        let mut word = || body.u32_le();
        let request = match command {
            0x27 => Self::ClearMemory,
            0x31 => {
                let [_, at, address, _head] = [word()?, word()?, word()?, word()?];
                Self::GetSetting(level(at)?, Address::from_word(address))
            }
            0x32 => {
                let [at, address, _head, value] = [word()?, word()?, word()?, word()?];
                Self::SetSetting(level(at)?, Address::from_word(address), value)
            }
            0x33 => Self::ApplyStaged(one_of("level", word()?.wrapping_sub(1), [Level::Running, Level::Saved])?),
            0x35 => Self::ReloadStaged { saved: one_of("source", word()?, [false, true])? },
            0x42 => {
                let [_, position, number, amount] = [word()?, word()?, word()?, word()?];
                let starts = [ReadFrom::Newest, ReadFrom::Oldest, ReadFrom::Number(number)];
                let [count, erase, ..] = amount.to_le_bytes();
                Self::ReadProfiles { from: one_of("position", position >> 8, starts)?, count, erase: erase != 0 }
            }
            0x47 => {
                let starts = [StreamFrom::Resume, StreamFrom::Oldest, StreamFrom::Next];
                Self::PrepareStream(one_of("start point", word()?, starts)?)
            }
            0x48 => Self::StopStream,
            0xA0 => match [word()?, word()?] {
                [0x47, start_code] => Self::StartStream(start_code),
                [other, _] => return Err(Malformed::value("preparing command", other)),
            },
            other => return Ok(Self::Other(other)),
        };
        match body.rest().len() {
            0 => Ok(request),
            surplus => Err(Malformed::TooLong { announced: frame.len(), limit: frame.len() - surplus }),
        }
    }
}

/// The controller's answer. A refusal can carry data too, so look at `code` first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reply<'a> {
    /// The request's command.
    pub command: u8,
    /// The return code, one of those in [`code`].
    pub code: u8,
    /// The controller has stopped measuring because of a system error.
    pub system_error: bool,
    /// The active program.
    pub program: u8,
    /// The command's own reply data.
    pub data: &'a [u8],
}

impl<'a> Reply<'a> {
    /// Appends the frame to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) {
        write_frame(out, FROM_CONTROLLER, |out| {
            let status = if self.system_error { SYSTEM_ERROR } else { 0 };
            out.extend([self.command, self.code, status, 0, 0, 0, 0, 0, self.program, 0, 0, 0]);
            out.extend(self.data);
        });
    }

    /// Reads one whole frame.
    pub fn decode(frame: &'a [u8]) -> Result<Self, Malformed> {
        let mut body = read_body(frame, FROM_CONTROLLER)?;
        let [command, code, status, .., program, _, _, _] = body.array::<12>()?;
        Ok(Self { command, code, system_error: status == SYSTEM_ERROR, program, data: body.rest() })
    }

    /// The data as one word: a setting's value, or the detail code of a change.
    pub fn word(&self) -> Result<u32, Malformed> {
        Reader::new("reply", self.data).u32_le()
    }
}

/// The data of the reply to [`Request::PrepareStream`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Prepared {
    /// The code that [`Request::StartStream`] must quote.
    pub start_code: u32,
    /// The format of the records to come.
    pub format: Format,
}

impl Prepared {
    /// Appends the data to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) {
        out.extend([0, self.start_code, 0, 0].map(u32::to_le_bytes).as_flattened());
        self.format.encode(out);
    }

    /// Reads the data. A second head's format is refused, since it doubles the records.
    pub fn decode(data: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("stream preparation", data);
        reader.take(4)?;
        let start_code = reader.u32_le()?;
        reader.take(8)?;
        let format = Format::read(&mut reader)?;
        match reader.rest().len() / Format::SIZE {
            0 => Ok(Self { start_code, format }),
            more => Err(Malformed::value(HEADS, more + 1)),
        }
    }
}

/// The data of the reply to [`Request::ReadProfiles`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Buffered<'a> {
    /// Number of the newest profile in the buffer.
    pub newest: u32,
    /// Number of the oldest profile not yet read.
    pub oldest_unread: u32,
    /// Number of the first profile in `records`.
    pub first: u32,
    /// The format of the records.
    pub format: Format,
    /// Whole records; at most 255.
    pub records: &'a [u8],
}

impl<'a> Buffered<'a> {
    /// Appends the data to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) {
        let count = (self.records.len() / self.format.record_size()) as u32;
        out.extend([self.newest, self.oldest_unread, self.first, count, 0, 0].map(u32::to_le_bytes).as_flattened());
        self.format.encode(out);
        out.extend(self.records);
    }

    /// Reads the data. Returns `None` if it holds no record, in which case the format may be missing too.
    pub fn decode(data: &'a [u8]) -> Result<Option<Self>, Malformed> {
        let mut reader = Reader::new("buffer reply", data);
        let [newest, oldest_unread, first] = [reader.u32_le()?, reader.u32_le()?, reader.u32_le()?];
        let [count, ..] = reader.array::<12>()?;
        if count == 0 {
            return Ok(None);
        }
        let format = Format::read(&mut reader)?;
        let records = reader.rest();
        let count = usize::from(count);
        let heights = (20 * format.layout().columns).div_ceil(32) * 4;
        match records.len().checked_sub(count * format.record_size()) {
            Some(0) => Ok(Some(Self { newest, oldest_unread, first, format, records })),
            Some(surplus) if surplus == Format::SIZE + count * heights => Err(Malformed::value(HEADS, 2)),
            _ => Err(Malformed::value("size of the records", records.len())),
        }
    }
}
