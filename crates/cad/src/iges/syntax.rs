//! The fixed 80-column form of IGES 5.3: the global section, the directory and each entity's parameters.

use recontour_geometry::V3;

use crate::error::{Budget, Error, Result, check_size, deeper};

const MAX_VISITS: usize = 40_000_000;

pub struct File<'a> {
    /// The length on the real part, in millimetres, of one unit in the file. It includes the model's scale.
    pub unit_mm: f64,
    delimiters: [u8; 2],
    directory: Vec<&'a [u8]>,
    parameters: Vec<&'a [u8]>,
    /// The budget that is charged for every value read. Shared references can make a small file describe a vast model.
    pub visits: Budget,
}

/// A directory entry.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The number of the entry's first line in the directory, by which other entities point at it.
    pub id: usize,
    pub kind: usize,
    pub form: usize,
    pub transform: usize,
    pub hidden: bool,
    /// Whether the entity exists only as a part of another entity.
    pub dependent: bool,
    /// Whether the entity is geometry of the model, as opposed to annotation, a definition or construction geometry.
    pub real: bool,
    first_line: usize,
    lines: usize,
}

pub struct Entity<'a> {
    pub file: &'a File<'a>,
    pub entry: Entry,
    /// The entity's parameters, numbered as in the specification, with the type at index zero. A field that does not
    /// parse as a number is NaN.
    values: Vec<f64>,
    depth: usize,
}

impl<'a> File<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        check_size(bytes)?;
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        // Some files have no line ends at all.
        let lines = bytes
            .split(|byte| b"\r\n".contains(byte))
            .flat_map(|line| line.chunks(if line.len() < 160 { 160 } else { 80 }));
        let mut global = Vec::new();
        let mut directory = Vec::new();
        let mut parameters = Vec::new();
        let mut ended = false;
        for (number, line) in lines.map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty()).enumerate() {
            // The column of the section letter is counted from the right, since text in UTF-8 makes a line longer.
            let column = line.len().max(80) - 8;
            match line.get(72).filter(|letter| line.len() <= 80 || letter.is_ascii_uppercase()).or(line.get(column)) {
                Some(b'G') => global.extend(&line[..column]),
                Some(b'D') => directory.push(line),
                Some(b'P') => parameters.push(&line[..64]),
                Some(b'T') => ended = true,
                Some(b'S') => {}
                _ if number == 0 => {
                    return Err(Error::new(
                        "it does not begin as an IGES file does",
                        "export the model as uncompressed ASCII IGES",
                    ));
                }
                _ => return Err(Error::damaged("it is not an 80-column record").at(format!("line {}", number + 1))),
            }
            if ended {
                break;
            }
        }
        if !ended {
            return Err(Error::damaged("the file is cut short"));
        }
        let (delimiters, unit_mm) = read_global(&global).map_err(|error| error.at("the global section"))?;
        Ok(Self { unit_mm, delimiters, directory, parameters, visits: Budget::new(MAX_VISITS) })
    }

    pub fn entries(&self) -> impl Iterator<Item = Result<Entry>> {
        (1..=self.directory.len()).step_by(2).map(|id| self.entry(id))
    }

    fn entry(&self, id: usize) -> Result<Entry> {
        let lines = id.checked_sub(1).filter(|_| id % 2 == 1).and_then(|at| self.directory.get(at..)?.get(..2));
        let lines = lines.ok_or_else(|| Error::damaged(format!("directory entry {id} is missing")))?;
        let field = |line: usize, index: usize| {
            // The status may have blanks for zeros, and a null entity a sign.
            let text = lines[line][8 * index..8 * index + 8].trim_ascii();
            text.iter().try_fold(0, |sum, &byte| match byte {
                b'0'..=b'9' => Ok(sum * 10 + usize::from(byte - b'0')),
                b' ' | b'+' | b'-' => Ok(sum * 10),
                _ => Err(Error::damaged("a field is not a number").at(format!("directory entry {id}"))),
            })
        };
        let status = field(0, 8)?;
        Ok(Entry {
            id,
            kind: field(0, 0)?,
            form: field(1, 4)?,
            transform: field(0, 6)?,
            hidden: status / 1_000_000 == 1,
            dependent: status / 10_000 % 2 == 1,
            real: matches!(status / 100 % 100, 0 | 3),
            first_line: field(0, 1)?,
            lines: field(1, 3)?,
        })
    }

    pub fn entity(&'a self, entry: Entry, depth: usize) -> Result<Entity<'a>> {
        let lines = entry.first_line.checked_sub(1).and_then(|at| self.parameters.get(at..at + entry.lines));
        let text = lines.ok_or_else(|| Error::damaged("its parameters are missing").at(entry.place()))?.concat();
        // An empty value takes one byte of the file, and as much memory as any other.
        let commas = text.iter().filter(|&&byte| byte == self.delimiters[0]).count();
        self.visits.spend(30 + (text.len() / 8).max(commas / 2))?;
        let values: Vec<_> = fields(&text, self.delimiters).map(number).collect();
        if values.first() != Some(&(entry.kind as f64)) {
            return Err(Error::damaged("its parameters belong to another entity").at(entry.place()));
        }
        Ok(Entity { file: self, entry, values, depth })
    }
}

impl Entry {
    pub fn place(&self) -> String {
        format!("directory entry {} (type {})", self.id, self.kind)
    }
}

impl Entity<'_> {
    pub fn damaged(&self, cause: &str) -> Error {
        Error::damaged(cause).at(self.entry.place())
    }

    pub fn unsupported(&self) -> Error {
        Error::unsupported(&format!("IGES entity type {}, form {},", self.entry.kind, self.entry.form))
            .at(self.entry.place())
    }

    pub fn numbers(&self, first: usize, count: usize) -> Result<&[f64]> {
        let numbers = self.values.get(first..).and_then(|rest| rest.get(..count));
        let numbers = numbers.filter(|numbers| numbers.iter().all(|number| number.is_finite()));
        numbers.ok_or_else(|| self.damaged("a parameter is missing or is not a number"))
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        Ok(self.numbers(index, 1)?[0])
    }

    /// Reads a count, flag or pointer, and checks that it is small enough to multiply safely.
    pub fn count(&self, index: usize) -> Result<usize> {
        let number = self.number(index)?;
        if (0.0..1e8).contains(&number) {
            Ok(number as usize)
        } else {
            Err(self.damaged("a count or pointer is out of range"))
        }
    }

    pub fn vector(&self, first: usize) -> Result<V3> {
        Ok(V3::new(self.number(first)?, self.number(first + 1)?, self.number(first + 2)?))
    }

    pub fn follow(&self, id: usize) -> Result<Self> {
        let follow = || self.file.entity(self.file.entry(id)?, deeper(self.depth)?);
        follow().map_err(|error| error.at(self.entry.place()))
    }

    /// The entity that a parameter points at.
    pub fn child(&self, index: usize) -> Result<Self> {
        self.follow(self.count(index)?)
    }
}

/// Splits a record into its fields. A Hollerith string is returned without its length and `H`.
fn fields(text: &[u8], [comma, stop]: [u8; 2]) -> impl Iterator<Item = &[u8]> {
    let mut pending = Some(text);
    std::iter::from_fn(move || {
        let rest = pending?.trim_ascii_start();
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let string = (digits > 0 && rest.get(digits) == Some(&b'H')).then(|| {
            let start = digits + 1;
            start..start.saturating_add(number(&rest[..digits]) as usize).min(rest.len())
        });
        let from = string.as_ref().map_or(0, |string| string.end);
        let end = from + rest[from..].iter().take_while(|&&byte| byte != comma && byte != stop).count();
        pending = (rest.get(end) == Some(&comma)).then(|| &rest[end + 1..]);
        Some(&rest[string.unwrap_or(0..end)])
    })
}

/// Parses a number, whose exponent may be marked with `D`. An empty field is zero, and a malformed one is NaN.
fn number(field: &[u8]) -> f64 {
    let letters = field.iter().filter(|&&byte| byte != b' ');
    let text: String = letters.map(|&byte| if b"Dd".contains(&byte) { 'E' } else { char::from(byte) }).collect();
    if text.is_empty() { 0.0 } else { text.parse().unwrap_or(f64::NAN) }
}

/// Reads the global section. Returns the parameter and record delimiters, and the file's unit in millimetres.
fn read_global(text: &[u8]) -> Result<([u8; 2], f64)> {
    let (comma, rest) = match text.trim_ascii_start() {
        [b'1', b'H', comma, _, rest @ ..] => (*comma, rest),
        [b',', rest @ ..] => (b',', rest),
        _ => return Err(Error::damaged("it does not begin with the delimiters")),
    };
    let stop = if let [b'1', b'H', stop, ..] = rest.trim_ascii_start() { *stop } else { b';' };
    // The scale is the 13th parameter, and `rest` starts at the second.
    let mut wanted = fields(rest, [comma, stop]).skip(11);
    let [scale, flag, name] = [(); 3].map(|()| wanted.next().unwrap_or_default());
    let unit = match (number(flag), name.trim_ascii().to_ascii_uppercase().as_slice()) {
        (2.0, _) | (0.0 | 3.0, b"MM") => 1.0,
        (4.0, _) | (0.0 | 3.0, b"FT") => 304.8,
        (5.0, _) | (0.0 | 3.0, b"MI") => 1_609_344.0,
        (6.0, _) | (0.0 | 3.0, b"M") => 1e3,
        (7.0, _) | (0.0 | 3.0, b"KM") => 1e6,
        (8.0, _) | (0.0 | 3.0, b"MIL") => 0.0254,
        (9.0, _) | (0.0 | 3.0, b"UM") => 1e-3,
        (10.0, _) | (0.0 | 3.0, b"CM") => 10.0,
        (11.0, _) | (0.0 | 3.0, b"UIN") => 2.54e-5,
        (0.0 | 1.0, _) | (3.0, b"IN" | b"INCH") => 25.4,
        _ => return Err(Error::damaged("the unit is not one that IGES defines")),
    };
    match number(scale) {
        0.0 => Ok(([comma, stop], unit)),
        scale @ 1e-12..1e12 => Ok(([comma, stop], unit / scale)),
        _ => Err(Error::damaged("the model's scale is not a positive number")),
    }
}
