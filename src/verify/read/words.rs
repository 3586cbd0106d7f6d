//! Numbers, and the words and comments of a line of G-code.

use crate::formats::text::excerpt;
use crate::post::Dialect;

/// An address with its number, such as `X-1.5` or `A3=0.5`, or a name with its arguments, such as `FGROUP(X,Y,Z)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Word<'a> {
    pub name: &'a str,
    pub value: &'a str,
    /// As it was written.
    pub text: &'a str,
}

pub fn not_understood(text: &str) -> String {
    format!(
        "`{}` is not understood; post the program with straight moves only, as docs/dialects.md lists",
        excerpt(text)
    )
}

/// A decimal with a point or a comma, and no exponent.
pub fn decimal(text: &str) -> Result<f64, String> {
    let is_plain = text.len() < 32 && text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,".contains(&byte));
    let value = text.replace(',', ".").parse().ok().filter(|_| is_plain);
    value.ok_or_else(|| format!("`{}` is not a number", excerpt(text)))
}

/// A decimal that a control takes for a coordinate.
pub fn number(text: &str) -> Result<f64, String> {
    decimal(text).and_then(|value| if value.abs() < 1e5 { Ok(value) } else { Err(format!("{text} is out of range")) })
}

/// A line's code, in capitals, and its comments.
pub fn split(dialect: Dialect, line: &str) -> Result<(String, Vec<&str>), String> {
    let (mut code, mut comments, mut rest) = (String::new(), Vec::new(), line);
    while let Some(at) = rest.find(|c| c == ';' || (c == '(' && dialect != Dialect::Sinumerik)) {
        code.push_str(&rest[..at]);
        let (mark, after) = rest[at..].split_at(1);
        let (comment, after) = match (mark, dialect) {
            ("(", _) => after.split_once(')').filter(|(inside, _)| !inside.contains('(')),
            // A Fanuc shows the end of a block so, and would run what follows.
            (_, Dialect::Fanuc) => after.trim().is_empty().then_some(("", "")),
            _ => Some((after, "")),
        }
        .ok_or("its comment is not well formed; put it in one pair of brackets")?;
        comments.push(comment);
        rest = after;
    }
    Ok(((code + rest).to_ascii_uppercase(), comments))
}

pub fn words(code: &str) -> Result<Vec<Word<'_>>, String> {
    let (mut words, mut rest) = (Vec::new(), code.trim());
    while !rest.is_empty() {
        let after_letters = rest.trim_start_matches(|c: char| c.is_ascii_uppercase());
        let after_digits = after_letters.trim_start_matches(|c: char| c.is_ascii_digit());
        let after_name = if after_digits.starts_with(['=', '(']) { after_digits } else { after_letters };
        let name = &rest[..rest.len() - after_name.len()];
        let (value, after) = match after_name.strip_prefix('(') {
            Some(arguments) => arguments.split_once(')').ok_or_else(|| not_understood(rest))?,
            None => {
                let digits = after_name.strip_prefix('=').unwrap_or(after_name).trim_start();
                digits
                    .split_at(digits.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)).unwrap_or(digits.len()))
            }
        };
        if name.is_empty() {
            return Err(not_understood(rest));
        }
        words.push(Word { name, value, text: rest[..rest.len() - after.len()].trim_end() });
        rest = after.trim_start();
    }
    Ok(words)
}
