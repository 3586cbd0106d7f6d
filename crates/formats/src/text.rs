//! Text as people save it: any byte-order mark, UTF-16 without one, or a legacy code page.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::ParseError;

/// The greatest length of a line. It is several times that of a row of the widest height map.
const MAX_LINE_BYTES: usize = 1 << 20;

/// Refuses a line so long that splitting it would be expensive. Only a few bytes in each mebibyte are examined.
pub fn check_lines(text: &str) -> Result<(), ParseError> {
    let mut start = 0;
    while let Some(window) = text.as_bytes().get(start..=start + MAX_LINE_BYTES) {
        let Some(end) = window.iter().rposition(|&byte| byte == b'\n') else {
            let flaw =
                ParseError::new("the line is longer than 1 MiB", "check that it is the right file, with its line ends");
            return Err(flaw.on_line(text[..start].lines().count() + 1));
        };
        start += end + 1;
    }
    Ok(())
}

/// Decodes text. Lines then end in LF or CR LF.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (text, ..) = encoding(bytes).decode(bytes);
    let has_bare_return = text.split('\r').skip(1).any(|after| !after.is_empty() && !after.starts_with('\n'));
    if text.contains('\n') && !has_bare_return {
        return text;
    }
    Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Maps a typographic or full-width character to the ASCII character that it stands for. Returns `None` for an
/// invisible character, and any other character unchanged.
pub fn plain(c: char) -> Option<char> {
    match c {
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        '\u{2010}'..='\u{2014}' | '\u{2212}' => Some('-'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

/// Guesses the encoding to use if there is no byte-order mark.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let mostly_zero =
        |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else if head.iter().filter(|byte| !byte.is_ascii()).all(|&byte| byte == 0xb5) && head.contains(&0xb5) {
        // A lone µ gives the detector too little evidence, and misreading it would lose a heading's unit.
        WINDOWS_1252
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[..bytes.len().min(1 << 20)], true);
        detector.guess(None, Utf8Detection::Deny)
    }
}

/// Returns the first 40 characters of a text in backticks, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    let shown: String = text.trim().chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}`")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "name = \"Verdichterschaufel für Größe 3\"\n";
        let wide = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
        };
        let saved = [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            wide(u16::to_le_bytes, "\u{feff}"),
            wide(u16::to_le_bytes, ""),
            wide(u16::to_be_bytes, ""),
            WINDOWS_1252.encode(text).0.into_owned(),
        ];
        for bytes in saved.iter() {
            assert_eq!(decode(bytes), text);
        }
    }
}
