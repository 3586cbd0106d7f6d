//! Undoes what word processors, web pages and habit do to TOML. Every line keeps its number.

use crate::error::ParseError;
use crate::text::{excerpt, plain};

const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '‚'];

/// Converts the text to strict TOML wherever its meaning is unambiguous.
pub fn mend(text: &str) -> Result<String, ParseError> {
    let mut mended = String::with_capacity(text.len());
    let mut in_long_string = false;
    for (index, line) in text.split_inclusive('\n').enumerate() {
        let fences = line.matches("\"\"\"").count() + line.matches("'''").count();
        if in_long_string || (fences > 0 && !line.trim_start().starts_with('#')) {
            in_long_string ^= fences % 2 == 1;
            mended += line;
        } else if line.trim_start().starts_with("```") {
            mended.push('\n');
        } else {
            let content = line.trim_end_matches(['\r', '\n', '\u{1a}']);
            mended += &mend_line(content).map_err(|flaw| flaw.on_line(index + 1))?;
            mended += line[content.len()..].trim_matches('\u{1a}');
        }
    }
    Ok(mended)
}

fn mend_line(line: &str) -> Result<String, ParseError> {
    let key = line.split('=').next().unwrap_or_default().trim();
    let holds_path = ["file", "directory", "folder", "path"].iter().any(|ending| key.ends_with(ending));
    let mut mended = String::new();
    let mut rest = line;
    loop {
        let ends_code = |c: char| c == '#' || DOUBLE_QUOTES.contains(&c) || SINGLE_QUOTES.contains(&c);
        let (code, tail) = rest.split_at(rest.find(ends_code).unwrap_or(rest.len()));
        mended += &mend_code(&code.chars().filter_map(plain).collect::<String>())?;
        match string(tail, holds_path) {
            Some((string, after)) => (mended, rest) = (mended + &string, after),
            None => return Ok(mended + tail),
        }
    }
}

/// Returns the string that `text` starts with, rewritten in straight quotes, and the text that follows it.
fn string(text: &str, is_path: bool) -> Option<(String, &str)> {
    let opening = text.chars().next().filter(|&c| c != '#')?;
    let quotes: &[char] = if DOUBLE_QUOTES.contains(&opening) { &DOUBLE_QUOTES } else { &SINGLE_QUOTES };
    let quote = quotes[0];
    let body = &text[opening.len_utf8()..];
    let closing = |closers: &[char]| {
        let mut escaped = false;
        body.char_indices().find(|&(_, c)| {
            let closes = closers.contains(&c) && !escaped;
            escaped = c == '\\' && !escaped && quote == '"' && !is_path;
            closes
        })
    };
    let (end, closer) = (opening == quote).then(|| closing(&[quote])).flatten().or_else(|| closing(quotes))?;
    let content = &body[..end];
    // In a Windows path, `\n` and `\t` are a separator and the start of a name, and not escape sequences.
    let escapes = if is_path { "" } else { "btnfre\"uUx" };
    let is_escape = |after: &str| after.starts_with(|c| escapes.contains(c));
    let is_literal = quote == '"' && !content.replace("\\\\", "").split('\\').skip(1).all(is_escape);
    let content = if is_literal { content.replace('\\', "\\\\") } else { content.to_owned() };
    Some((format!("{quote}{content}{quote}"), &body[end + closer.len_utf8()..]))
}

/// Mends a piece of a line that is neither string nor comment.
fn mend_code(code: &str) -> Result<String, ParseError> {
    for list in code.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0)) {
        let is_tight = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
        if list.as_bytes().windows(3).any(is_tight) && !list.contains('.') && list.trim().contains([' ', ';']) {
            let cause = format!("in {} a comma may be a decimal mark or part two numbers", excerpt(code));
            return Err(ParseError::new(cause, "write decimal points, and a comma and a blank between numbers"));
        }
    }
    let Some((key, value)) = code.split_once('=') else { return Ok(code.to_owned()) };
    let mended = literal(value.trim())?;
    Ok(mended.map_or(code.to_owned(), |mended| format!("{key}={}", value.replace(value.trim(), &mended))))
}

/// Returns TOML's spelling of `value` if it is a decimal number or a Boolean. A comma that could mark either decimals
/// or thousands is an error.
pub fn literal(value: &str) -> Result<Option<String>, ParseError> {
    if ["true", "false"].contains(&value.to_lowercase().as_str()) {
        return Ok(Some(value.to_lowercase()));
    }
    let unsigned = value.strip_prefix(['-', '+']).unwrap_or(value);
    let (whole, fraction) = unsigned.split_once([',', '.']).unwrap_or((unsigned, "0"));
    if ![whole, fraction].iter().all(|digits| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit())) {
        return Ok(None);
    }
    if value.contains(',') && fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0') {
        let remedy = format!("write {} or {}", value.replace(',', "."), value.replace(',', ""));
        return Err(ParseError::new(format!("the comma in {} may mark decimals or thousands", excerpt(value)), remedy));
    }
    Ok(Some(value.replace(',', ".")))
}
