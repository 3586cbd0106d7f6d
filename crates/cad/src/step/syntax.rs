//! The clear-text encoding of ISO 10303-21: bytes in, numbered records out.

use std::collections::BTreeMap;

use crate::error::{Budget, Error, Result, check_size, deeper};

const MAX_VALUES: usize = 20_000_000;

#[derive(Debug)]
pub enum Value<'a> {
    Number(f64),
    Reference(u64),
    /// An enumeration, without its dots.
    Word(&'a str),
    List(Box<[Value<'a>]>),
    /// A string, or a value left out.
    Other,
}

/// A type's name and attributes. A complex entity has several.
pub type Part<'a> = (&'a str, Box<[Value<'a>]>);
pub type Records<'a> = BTreeMap<u64, Vec<Part<'a>>>;

/// Whether a byte is dropped before parsing. Line ends have no meaning in STEP, even inside a number.
fn is_ignored(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n' | 0) || !byte.is_ascii()
}

/// Converts the file to one line of upper-case ASCII.
pub fn flatten(bytes: &[u8]) -> Result<String> {
    check_size(bytes)?;
    Ok(bytes.iter().filter(|&&byte| !is_ignored(byte)).map(|byte| char::from(byte.to_ascii_uppercase())).collect())
}

/// Parses `text`, which is `bytes` flattened.
pub fn parse<'a>(text: &'a str, bytes: &[u8]) -> Result<Records<'a>> {
    let mut parser = Parser { rest: text, values: Budget::new(MAX_VALUES) };
    if !parser.take("ISO-10303-21") {
        return Err(Error::new("it does not begin as a STEP file does", "export the model as uncompressed STEP"));
    }
    parser.records().map_err(|error| {
        let mut kept = bytes.iter().enumerate().filter(|(_, byte)| !is_ignored(**byte));
        let before = &bytes[..kept.nth(text.len() - parser.rest.len()).map_or(bytes.len(), |(at, _)| at)];
        let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
        error.at(format!("line {}", 1 + count(b'\n').max(count(b'\r'))))
    })
}

struct Parser<'a> {
    rest: &'a str,
    values: Budget,
}

impl<'a> Parser<'a> {
    fn skip(&mut self) {
        self.rest = self.rest.trim_start();
        while let Some(comment) = self.rest.strip_prefix("/*") {
            self.rest = comment.split_once("*/").map_or("", |(_, after)| after).trim_start();
        }
    }

    fn take(&mut self, token: &str) -> bool {
        self.skip();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        Error::damaged(match self.rest {
            "" => "the file is cut short".into(),
            rest => format!("expected {what}, found `{:.20}`", rest[..rest.len().min(20)].escape_debug().to_string()),
        })
    }

    fn need(&mut self, token: &str) -> Result<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn run(&mut self, extra: &[u8]) -> &'a str {
        self.skip();
        let length = self.rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || extra.contains(byte)).count();
        let (run, rest) = self.rest.split_at(length);
        self.rest = rest;
        run
    }

    fn id(&mut self) -> Result<u64> {
        self.run(b"").parse().map_err(|_| self.expected("an entity's number"))
    }

    /// Skips the rest of a string, after its opening quote. A doubled quote reads as two strings in a row.
    fn string(&mut self, quote: char) -> Result<()> {
        loop {
            let end = self.rest.find(quote).ok_or_else(|| Error::damaged("a string never ends"))?;
            let escaped = self.rest[..end].ends_with("\\S\\") && !self.rest[end + 1..].starts_with([',', ')']);
            self.rest = &self.rest[end + 1..];
            match self.rest.strip_prefix(quote) {
                Some(rest) => self.rest = rest,
                None if escaped => {}
                None => return Ok(()),
            }
        }
    }

    fn records(&mut self) -> Result<Records<'a>> {
        let mut records = Records::new();
        while !self.take("END-ISO-10303-21") {
            if !self.take("#") {
                // Header entities and section marks are skipped. They say nothing about shape, and are often malformed.
                while !self.take(";") {
                    if self.take("'") {
                        self.string('\'')?;
                    } else {
                        self.rest = self.rest.get(1..).ok_or_else(|| self.expected("`;`"))?;
                    }
                }
                continue;
            }
            let id = self.id()?;
            self.need("=")?;
            let complex = self.take("(");
            let mut parts = vec![self.part()?];
            while complex && !self.take(")") {
                parts.push(self.part()?);
            }
            self.need(";")?;
            if parts.len() > 64 || records.insert(id, parts).is_some() {
                return Err(Error::damaged(format!("#{id} is defined more than once")));
            }
        }
        Ok(records)
    }

    fn part(&mut self) -> Result<Part<'a>> {
        self.values.spend(3)?;
        let name = self.run(b"_!");
        self.need("(")?;
        Ok((name, self.list(0)?))
    }

    /// Parses the values of a list, up to and including its closing bracket.
    fn list(&mut self, depth: usize) -> Result<Box<[Value<'a>]>> {
        let mut values = Vec::new();
        while !self.take(")") {
            if !values.is_empty() {
                self.need(",")?;
            }
            values.push(self.value(deeper(depth)?)?);
        }
        Ok(values.into())
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>> {
        self.values.spend(1)?;
        self.skip();
        let first = self.rest.chars().next().ok_or_else(|| self.expected("a value"))?;
        if "#($*'\"".contains(first) {
            self.rest = &self.rest[1..];
        }
        match first {
            '#' => self.id().map(Value::Reference),
            '(' => self.list(depth).map(Value::List),
            '$' | '*' => Ok(Value::Other),
            '\'' | '"' => self.string(first).map(|()| Value::Other),
            // A typed value, such as LENGTH_MEASURE(25.4), stands for its content.
            'A'..='Z' => {
                self.run(b"_");
                self.need("(")?;
                Ok(self.list(depth)?.into_vec().pop().unwrap_or(Value::Other))
            }
            _ => {
                let token = self.run(b"_.+-");
                match (token.parse::<f64>(), token.strip_prefix('.').and_then(|word| word.strip_suffix('.'))) {
                    (Ok(number), _) if number.is_finite() => Ok(Value::Number(number)),
                    (_, Some(word)) => Ok(Value::Word(word)),
                    _ if token.is_empty() || self.rest.is_empty() => Err(self.expected("a value")),
                    _ => Err(Error::damaged(format!("`{token:.20}` is not a number"))),
                }
            }
        }
    }
}
