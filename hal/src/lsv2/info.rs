//! The payloads of the control's replies.

use super::telegram::{Name, write_text};
use crate::wire::{self, Reader};
use crate::{ControlMessage, Malformed, Mode, Overrides, RunState};

/// The reply to a request for run information.
pub const RUN_INFO: Name = *b"S_RI";
/// The reply to a request for system information.
pub const SYSTEM_INFO: Name = *b"S_CI";
/// The reply to a request for the system parameters.
pub const PARAMETERS: Name = *b"S_PR";
/// The reply to a request for a file's description.
pub const FILE_INFO: Name = *b"S_FI";
/// The reply to a request for version strings.
pub const VERSION: Name = *b"S_VR";
/// The reply that holds bytes of the PLC's memory.
pub const PLC_MEMORY: Name = *b"S_MB";
/// The item of system information that holds the axis sampling period, in microseconds.
pub const SAMPLING_PERIOD: u32 = 3;

/// Selectors of run information.
pub mod selector {
    /// Axis positions in machine (REF) coordinates.
    pub const MACHINE_POSITION: u16 = 21;
    /// The tool's position in workpiece coordinates.
    pub const WORKPIECE_POSITION: u16 = 22;
    /// The operating mode.
    pub const MODE: u16 = 23;
    /// The programs and the block.
    pub const PROGRAM: u16 = 24;
    /// The override knobs.
    pub const OVERRIDES: u16 = 25;
    /// The state of execution.
    pub const STATE: u16 = 26;
    /// The first pending error.
    pub const FIRST_ERROR: u16 = 27;
    /// The pending error after the one last read.
    pub const NEXT_ERROR: u16 = 28;
}

/// A value that travels as a telegram's payload.
pub trait Payload: Sized {
    /// Appends the payload to `out`.
    fn encode(&self, out: &mut Vec<u8>);
    /// Reads the payload.
    fn decode(payload: &[u8]) -> Result<Self, Malformed>;
}

/// Axis positions. Their number and order depend on the machine.
#[derive(Debug, Clone, PartialEq)]
pub struct Positions {
    /// The flag that is taken to mean inches.
    pub inches: bool,
    /// The name and position of each axis.
    pub axes: Vec<(String, f64)>,
}

impl Positions {
    /// Appends the reply to `selector`, with numbers written by `spell`. Only machine positions list axis ids.
    pub fn encode_spelled(&self, selector: u16, spell: impl Fn(f64) -> String, out: &mut Vec<u8>) {
        out.extend([u8::from(self.inches), self.axes.len() as u8]);
        if selector == selector::MACHINE_POSITION {
            out.extend((0..self.axes.len() as u16).flat_map(u16::to_be_bytes));
        }
        for (_, value) in self.axes.iter() {
            write_text(out, &spell(*value));
        }
        for (name, _) in self.axes.iter() {
            write_text(out, name);
        }
    }

    /// Reads the reply to `selector`.
    pub fn decode(selector: u16, payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("position reply", payload);
        let [flag, count] = reader.array()?;
        if selector == selector::MACHINE_POSITION {
            reader.take(2 * usize::from(count))?;
        }
        let mut axes = Vec::with_capacity(count.into());
        for _ in 0..count {
            let text = reader.text()?;
            let value = wire::position(&text.trim_matches(' ').replace(',', "."));
            axes.push((String::new(), value.ok_or_else(|| Malformed::value("axis position", text))?));
        }
        for (name, _) in &mut axes {
            name.push_str(reader.text()?.trim());
        }
        // Leftover bytes mean that the count of axes was too low. Each name would then be paired with its neighbour's
        // value.
        if reader.rest().iter().any(|&byte| byte != 0) {
            return Err(Malformed::value("number of axes", count));
        }
        Ok(Self { inches: flag != 0, axes })
    }
}

/// The programs and the block that the control is executing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ProgramPointer {
    /// The block's number.
    pub block: u32,
    /// The main program's path.
    pub selected: String,
    /// The path of the program that holds the block.
    pub running: String,
}

impl Payload for ProgramPointer {
    fn encode(&self, out: &mut Vec<u8>) {
        out.extend(self.block.to_be_bytes());
        write_text(out, &self.selected);
        write_text(out, &self.running);
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("program reply", payload);
        let block = reader.u32_be()?;
        // A control with nothing selected may leave the names out.
        let mut path = || if reader.rest().is_empty() { Ok(String::new()) } else { reader.text() };
        Ok(Self { block, selected: path()?, running: path()? })
    }
}

/// Implements [`Payload`] for an enum that travels as a 16-bit code. A code that is not listed reads as `Undefined`. A
/// longer payload is refused, since it answers some other selector.
macro_rules! coded {
    ($name:ident: $($variant:ident = $code:literal),*) => {
        impl Payload for $name {
            fn encode(&self, out: &mut Vec<u8>) {
                out.extend(u16::to_be_bytes(match self { $(Self::$variant => $code),* }));
            }

            fn decode(payload: &[u8]) -> Result<Self, Malformed> {
                let code = payload.try_into().map_err(|_| Malformed::value("size of status reply", payload.len()))?;
                Ok(match u16::from_be_bytes(code) {
                    $($code => Self::$variant,)*
                    _ => Self::Undefined,
                })
            }
        }
    };
}

coded!(Mode: Manual = 0, Mdi = 1, Referencing = 2, SingleBlock = 3, Automatic = 4, Undefined = 5);
coded!(RunState: Started = 0, Stopped = 1, Finished = 2, Cancelled = 3, Interrupted = 4, Error = 5,
    ErrorCleared = 6, Idle = 7, Undefined = 8);

impl Payload for Overrides {
    fn encode(&self, out: &mut Vec<u8>) {
        for percent in [self.feed, self.spindle, self.rapid] {
            out.extend(((percent * 100.0).round() as u32).to_be_bytes());
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("override reply", payload);
        let mut percent = || reader.u32_be().map(|hundredths| f64::from(hundredths) / 100.0);
        Ok(Self { feed: percent()?, spindle: percent()?, rapid: percent()? })
    }
}

impl Payload for ControlMessage {
    fn encode(&self, out: &mut Vec<u8>) {
        out.extend(self.class.to_be_bytes());
        out.extend(self.group.to_be_bytes());
        out.extend(self.number.to_be_bytes());
        write_text(out, &self.text);
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("error message", payload);
        Ok(Self {
            class: reader.u16_be()?,
            group: reader.u16_be()?,
            number: reader.u32_be()?.cast_signed(),
            text: reader.text()?,
        })
    }
}

/// One item of system information.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SystemValue {
    /// Yes or no.
    Flag(bool),
    /// A number.
    Integer(u32),
}

impl Payload for SystemValue {
    fn encode(&self, out: &mut Vec<u8>) {
        let words = match *self {
            Self::Flag(flag) => [1, u32::from(flag)],
            Self::Integer(value) => [2, value],
        };
        out.extend(words.map(u32::to_be_bytes).as_flattened());
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("system information", payload);
        match (reader.u32_be()?, reader.u32_be()?) {
            (1, value) => Ok(Self::Flag(value != 0)),
            (2, value) => Ok(Self::Integer(value)),
            (kind, _) => Err(Malformed::value("type of system information", kind)),
        }
    }
}

/// The control's version strings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Versions {
    /// The model, such as `iTNC530`.
    pub control: String,
    /// The number and release of the NC software.
    pub nc_software: String,
    /// The PLC program.
    pub plc: String,
    /// The software options, as the control writes them. Old controls leave this empty.
    pub options: String,
}

impl Payload for Versions {
    fn encode(&self, out: &mut Vec<u8>) {
        for text in [&self.control, &self.nc_software, &self.plc, &self.options] {
            write_text(out, text);
        }
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("version reply", payload);
        let control = reader.text()?;
        let nc_software = reader.text()?;
        let plc = reader.text()?;
        // A safety PLC's version may come before the options.
        let options = std::iter::from_fn(|| reader.text().ok()).last().unwrap_or_default();
        Ok(Self { control, nc_software, plc, options })
    }
}

/// A part of the PLC's memory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Area {
    /// The address of its first byte.
    pub start: u32,
    /// The area's size, in bytes.
    pub size: u32,
}

/// The system parameters that the driver needs. The payload has 120 bytes, or 124 of which the last 4 are not read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Parameters {
    /// The PLC's markers, one byte each.
    pub markers: Area,
    /// The PLC's bytes, words and double words, which overlap.
    pub words: Area,
    /// The longest telegram that the control handles.
    pub max_block: u16,
}

impl Payload for Parameters {
    fn encode(&self, out: &mut Vec<u8>) {
        for (area, gap) in [(self.markers, 32), (self.words, 48)] {
            out.extend([area.start, area.size].map(u32::to_be_bytes).as_flattened());
            out.resize(out.len() + gap, 0);
        }
        // The protocol's version and its feature flags.
        out.extend([1, 255]);
        out.extend(self.max_block.to_be_bytes());
        out.extend([0; 20]);
    }

    fn decode(payload: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader::new("parameter reply", payload);
        let mut area = |gap| {
            let area = Area { start: reader.u32_be()?, size: reader.u32_be()? };
            reader.take(gap).map(|_| area)
        };
        Ok(Self { markers: area(32)?, words: area(50)?, max_block: reader.u16_be()? })
    }
}
