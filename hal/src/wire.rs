//! Bounds-checked reading of received bytes, shared by the codecs.

/// An error quotes no more characters than this of what a device sent.
const MAX_QUOTE: usize = 120;
/// A position of this size or more is refused. No axis gets this far, in millimetres or degrees.
const MAX_POSITION: f64 = 1e9;

/// Bytes that do not follow the protocol.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    /// The message ends before its last field.
    #[error("the {0} is cut short")]
    Short(&'static str),
    /// A length field exceeds that of any real message, so the byte stream is out of step.
    #[error("a frame announces {announced} bytes, past the limit of {limit}")]
    TooLong {
        /// The length field.
        announced: usize,
        /// The most that is accepted.
        limit: usize,
    },
    /// A field holds an impossible value.
    #[error("unexpected {field}: {found}")]
    Value {
        /// The field's name.
        field: &'static str,
        /// Its content.
        found: String,
    },
}

impl Malformed {
    pub(crate) fn value(field: &'static str, found: impl std::fmt::Debug) -> Self {
        let mut found = format!("{found:?}");
        if let Some((end, _)) = found.char_indices().nth(MAX_QUOTE) {
            found.replace_range(end.., "…");
        }
        Self::Value { field, found }
    }
}

/// Parses an axis position as controls write it: an optional sign, perhaps blanks, then digits with at most one point.
pub(crate) fn position(text: &str) -> Option<f64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).trim_start_matches(' ');
    let plain = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let size = digits.parse().ok().filter(|&size: &f64| plain && size < MAX_POSITION)?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// A cursor over one message. If the bytes run out, the error names the message.
pub(crate) struct Reader<'a> {
    message: &'static str,
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(message: &'static str, bytes: &'a [u8]) -> Self {
        Self { message, rest: bytes }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.rest.split_off(..count).ok_or(Malformed::Short(self.message))
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (head, rest) = self.rest.split_first_chunk().ok_or(Malformed::Short(self.message))?;
        self.rest = rest;
        Ok(*head)
    }

    pub fn u32_le(&mut self) -> Result<u32, Malformed> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u16_be(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32_be(&mut self) -> Result<u32, Malformed> {
        self.array().map(u32::from_be_bytes)
    }

    /// Latin-1 text up to and including a zero byte.
    pub fn text(&mut self) -> Result<String, Malformed> {
        let length = self.rest.iter().position(|&byte| byte == 0).ok_or(Malformed::Short(self.message))?;
        let text = self.take(length)?.iter().map(|&byte| char::from(byte)).collect();
        self.take(1)?;
        Ok(text)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }
}
