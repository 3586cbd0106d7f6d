//! Framing, requests and refusals.
//!
//! A telegram is its payload's length, a four-letter name and the payload. Each request gets one
//! reply, and nothing ties the two together but their order.

use std::fmt;

use super::info::Payload;
use super::scope::Signal;
use crate::Malformed;
use crate::wire::Reader;

/// Bytes before the payload.
pub const HEADER: usize = 8;
/// The longest telegram accepted. Controls negotiate at most 4096 bytes.
pub(super) const MAX_TELEGRAM: usize = 1 << 16;

/// A telegram's name.
pub type Name = [u8; 4];
/// Success, or the request for the next block.
pub const OK: Name = *b"T_OK";
/// The end of a run of blocks.
pub const FINISHED: Name = *b"T_FD";
/// A block of a file.
pub const FILE_BLOCK: Name = *b"S_FL";
/// A refused request.
pub const REFUSED: Name = *b"T_ER";
/// An aborted transfer.
pub const ABORTED: Name = *b"T_BD";

/// The size of the telegram that `bytes` begin with, once its length field is there.
pub fn frame_length(bytes: &[u8]) -> Result<Option<usize>, Malformed> {
    let Some(field) = bytes.first_chunk() else { return Ok(None) };
    match (u32::from_be_bytes(*field) as usize).saturating_add(HEADER) {
        announced if announced > MAX_TELEGRAM => Err(Malformed::TooLong { announced, limit: MAX_TELEGRAM }),
        size => Ok(Some(size)),
    }
}

/// Appends a telegram whose payload `payload` writes.
pub fn write(out: &mut Vec<u8>, name: Name, payload: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend([[0; 4], name].as_flattened());
    payload(out);
    let length = (out.len() - start - HEADER) as u32;
    out[start..start + 4].copy_from_slice(&length.to_be_bytes());
}

/// Appends `text` as Latin-1 with a closing zero; what that cannot hold becomes `?`.
pub fn write_text(out: &mut Vec<u8>, text: &str) {
    out.extend(text.chars().map(|c| u8::try_from(c).ok().filter(|&byte| byte != 0).unwrap_or(b'?')));
    out.push(0);
}

/// One message in either direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Telegram<'a> {
    /// The four letters that give the telegram's type.
    pub name: Name,
    /// The bytes after the header.
    pub payload: &'a [u8],
}

impl<'a> Telegram<'a> {
    /// Reads one whole frame.
    pub fn decode(frame: &'a [u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("telegram", frame);
        let length = reader.u32_be()?;
        Ok(Self { name: reader.array()?, payload: reader.take(length as usize)? })
    }

    /// The reason, if this refuses a request or aborts a transfer.
    pub fn refusal(&self) -> Option<Refusal> {
        matches!(self.name, REFUSED | ABORTED).then(|| Refusal(self.payload.get(1).copied().unwrap_or(99)))
    }
}

/// The control's code for why it refuses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Refusal(pub u8);

impl Refusal {
    /// The payload does not fit the telegram.
    pub const MALFORMED: Self = Self(20);
    /// The telegram makes no sense at this point.
    pub const UNEXPECTED: Self = Self(21);
    /// No such telegram.
    pub const UNKNOWN: Self = Self(22);
    /// The login that the request needs is missing.
    pub const NO_RIGHT: Self = Self(23);
    /// No such selector or value.
    pub const WRONG_PARAMETER: Self = Self(24);
    /// Not a valid file name.
    pub const BAD_NAME: Self = Self(31);
    /// No such file.
    pub const NO_FILE: Self = Self(32);
    /// The file exists.
    pub const EXISTS: Self = Self(34);
    /// The PLC has no such address.
    pub const BAD_ADDRESS: Self = Self(52);
    /// The disk has no room for a new file or directory.
    pub const NO_ROOM: Self = Self(53);
    /// No such directory.
    pub const NO_DIRECTORY: Self = Self(55);
    /// The normal end of the list of errors.
    pub const NO_MORE_ERRORS: Self = Self(57);
    /// The oscilloscope cannot record these signals.
    pub const BAD_SIGNALS: Self = Self(83);
    /// The disk filled up during a transfer.
    pub const DISK_FULL: Self = Self(101);
    /// A transfer's blocks are not what the control expects.
    pub const BAD_FORMAT: Self = Self(103);
    /// The transfer was called off.
    pub const CANCELLED: Self = Self(111);
    /// The oscilloscope's buffer ran over.
    pub const OVERRUN: Self = Self(112);

    /// Whether the refusal is temporary: the control is only busy, or out of connections.
    pub(super) fn is_passing(self) -> bool {
        matches!(self.0, 58 | 80 | 81 | 90)
    }

    /// Appends the telegram `name`, which is [`REFUSED`] or [`ABORTED`].
    pub fn encode(self, name: Name, out: &mut Vec<u8>) {
        write(out, name, |out| out.extend([1, self.0]));
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = match self.0 {
            20..=22 | 24 | 50 | 51 => "it does not understand the request; check that it is an iTNC 530",
            23 | 49 | 59 | 67 => "access is denied; allow external access in the MOD dialog and check the DNC option",
            31 | 35 | 102 => "the file's name or type is not allowed; choose another name",
            32 => "there is no such file; check the path",
            34 => "the file exists; delete it on the control",
            33 | 36 | 45 => "the file is in use or protected; deselect it on the control",
            37 | 55 | 100 => "the directory is missing or protected; check the path",
            53 | 101 => "its disk is full; delete files on the control",
            56 | 60 => "it is in the wrong mode or running; stop the program and try again",
            103 => "it rejects the file's blocks; lower `buffer_bytes`",
            74 => "its oscilloscope is in use; close it on the control and in other clients",
            83 | 85 => "its oscilloscope cannot record these signals; check `scope.channel` and `scope.interval_us`",
            80 | 81 => "it has too many connections; close other clients",
            58 | 90 => "it is busy; try again",
            _ => "look for a message on its screen",
        };
        write!(f, "code {}: {advice}", self.0)
    }
}

/// The two families of system commands that are safe to send. Others reset the control or
/// activate a PLC program, so they cannot be expressed here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SystemCommand {
    /// Telegrams of up to 512 bytes.
    Buffer512 = 4,
    /// Telegrams of up to 1024 bytes.
    Buffer1024 = 3,
    /// Telegrams of up to 2048 bytes.
    Buffer2048 = 5,
    /// Telegrams of up to 3072 bytes.
    Buffer3072 = 6,
    /// Telegrams of up to 4096 bytes.
    Buffer4096 = 7,
    /// Makes the control answer the end of an upload.
    SecureSend = 19,
}

impl SystemCommand {
    /// The telegram size that holds until a command raises it.
    pub const INITIAL_BUFFER: usize = 256;
    /// The buffer commands and their sizes, largest first.
    pub const BUFFERS: [(Self, usize); 5] = [
        (Self::Buffer4096, 4096),
        (Self::Buffer3072, 3072),
        (Self::Buffer2048, 2048),
        (Self::Buffer1024, 1024),
        (Self::Buffer512, 512),
    ];

    fn from_code(code: u16) -> Result<Self, Malformed> {
        let mut all = Self::BUFFERS.into_iter().map(|(command, _)| command).chain([Self::SecureSend]);
        all.find(|&command| command as u16 == code).ok_or_else(|| Malformed::value("system command", code))
    }
}

/// The oscilloscope's trigger settings with which it is known to run freely.
const NO_TRIGGER: [u8; 12] = [0, 6, 0xFF, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0];

/// A telegram from the client.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Request<'a> {
    /// Adds the rights of this login.
    Login(String),
    /// Drops the named login, or all logins if none is named.
    Logout(Option<String>),
    /// Asks for one version string, or for all if none is named.
    Version(Option<u8>),
    /// Asks for the system parameters.
    Parameters,
    /// Asks for one item of system information.
    SystemInfo(u32),
    /// Sets up the connection.
    System(SystemCommand),
    /// Asks for the run information of one selector.
    RunInfo(u16),
    /// Changes the connection's directory.
    ChangeDirectory(String),
    /// Describes the connection's directory.
    DirectoryInfo,
    /// Makes one directory.
    MakeDirectory(String),
    /// Describes a file or directory.
    FileInfo(String),
    /// Deletes a file.
    DeleteFile(String),
    /// Opens an upload.
    Upload {
        /// The file to create.
        path: String,
        /// Whether to transfer the bytes unchanged, line endings included.
        binary: bool,
    },
    /// Opens a download.
    Download {
        /// The file to read.
        path: String,
        /// Whether to transfer the bytes unchanged, line endings included.
        binary: bool,
    },
    /// The next block of an upload.
    Block(&'a [u8]),
    /// Asks for the next block of a download, a list or a recording.
    NextBlock,
    /// Ends an upload.
    Finished,
    /// Breaks off a run of blocks.
    Abort(Refusal),
    /// Reads the PLC's memory.
    PlcMemory {
        /// The address of the first byte.
        address: u32,
        /// How many bytes to read.
        count: u8,
    },
    /// Opens the list of the oscilloscope's channels.
    Channels,
    /// Says what the oscilloscope is to record.
    ChooseSignals {
        /// The time between samples.
        interval_us: u32,
        /// The signals.
        signals: Vec<Signal>,
    },
    /// Starts the oscilloscope at once, and asks for its first block.
    Record {
        /// The time between samples.
        interval_us: u32,
    },
    /// Any other telegram; its payload is not kept.
    Other(Name),
}

impl<'a> Request<'a> {
    /// The telegram's name.
    pub fn name(&self) -> Name {
        *match self {
            Self::Login(_) => b"A_LG",
            Self::Logout(_) => b"A_LO",
            Self::Version(_) => b"R_VR",
            Self::Parameters => b"R_PR",
            Self::SystemInfo(_) => b"R_CI",
            Self::System(_) => b"C_CC",
            Self::RunInfo(_) => b"R_RI",
            Self::ChangeDirectory(_) => b"C_DC",
            Self::DirectoryInfo => b"R_DI",
            Self::MakeDirectory(_) => b"C_DM",
            Self::FileInfo(_) => b"R_FI",
            Self::DeleteFile(_) => b"C_FD",
            Self::Upload { .. } => b"C_FL",
            Self::Download { .. } => b"R_FL",
            Self::Block(_) => &FILE_BLOCK,
            Self::NextBlock => &OK,
            Self::Finished => &FINISHED,
            Self::Abort(_) => &ABORTED,
            Self::PlcMemory { .. } => b"R_MB",
            Self::Channels => b"R_OC",
            Self::ChooseSignals { .. } => b"R_OP",
            Self::Record { .. } => b"R_OD",
            Self::Other(name) => name,
        }
    }

    /// Appends the telegram to `out`.
    pub fn encode(&self, out: &mut Vec<u8>) {
        write(out, self.name(), |out| match self {
            Self::Login(text)
            | Self::Logout(Some(text))
            | Self::ChangeDirectory(text)
            | Self::MakeDirectory(text)
            | Self::FileInfo(text)
            | Self::DeleteFile(text) => write_text(out, text),
            Self::Version(selector) => out.extend(selector),
            Self::SystemInfo(item) => out.extend(item.to_be_bytes()),
            Self::System(command) => out.extend((*command as u16).to_be_bytes()),
            Self::RunInfo(selector) => out.extend(selector.to_be_bytes()),
            Self::Upload { path, binary } | Self::Download { path, binary } => {
                write_text(out, path);
                out.push(u8::from(*binary));
            }
            Self::Block(bytes) => out.extend(*bytes),
            Self::Abort(refusal) => out.extend([1, refusal.0]),
            Self::PlcMemory { address, count } => out.extend(address.to_be_bytes().into_iter().chain([*count])),
            Self::ChooseSignals { interval_us, signals } => {
                out.extend(interval_us.to_be_bytes());
                signals.encode(out);
            }
            Self::Record { interval_us } => out.extend(NO_TRIGGER.into_iter().chain(interval_us.to_be_bytes())),
            Self::Logout(None)
            | Self::Channels
            | Self::Parameters
            | Self::DirectoryInfo
            | Self::NextBlock
            | Self::Finished
            | Self::Other(_) => {}
        });
    }

    /// Interprets a telegram from a client.
    pub fn decode(telegram @ Telegram { name, payload }: Telegram<'a>) -> Result<Self, Malformed> {
        let mut reader = Reader::new("request", payload);
        Ok(match &name {
            b"A_LG" => Self::Login(reader.text()?),
            b"A_LO" => Self::Logout(reader.text().ok()),
            b"R_VR" => Self::Version(payload.first().copied()),
            b"R_PR" => Self::Parameters,
            b"R_CI" => Self::SystemInfo(reader.u32_be()?),
            b"C_CC" => Self::System(SystemCommand::from_code(reader.u16_be()?)?),
            b"R_RI" => Self::RunInfo(reader.u16_be()?),
            b"C_DC" => Self::ChangeDirectory(reader.text()?),
            b"R_DI" => Self::DirectoryInfo,
            b"C_DM" => Self::MakeDirectory(reader.text()?),
            b"R_FI" => Self::FileInfo(reader.text()?),
            b"C_FD" => Self::DeleteFile(reader.text()?),
            b"C_FL" => Self::Upload { path: reader.text()?, binary: reader.rest() == [1] },
            b"R_FL" => Self::Download { path: reader.text()?, binary: reader.rest() == [1] },
            &FILE_BLOCK => Self::Block(payload),
            &OK => Self::NextBlock,
            &FINISHED => Self::Finished,
            &ABORTED => Self::Abort(telegram.refusal().unwrap_or(Refusal::CANCELLED)),
            b"R_MB" => Self::PlcMemory { address: reader.u32_be()?, count: u8::from_be_bytes(reader.array()?) },
            b"R_OC" => Self::Channels,
            b"R_OP" => Self::ChooseSignals { interval_us: reader.u32_be()?, signals: Vec::decode(reader.rest())? },
            b"R_OD" => Self::Record { interval_us: reader.take(NO_TRIGGER.len()).and_then(|_| reader.u32_be())? },
            _ => Self::Other(name),
        })
    }
}
