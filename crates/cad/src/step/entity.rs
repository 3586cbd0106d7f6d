//! Checked access to STEP records.

use super::syntax::{Part, Records, Value};
use crate::error::{Budget, Error, Result, deeper};

pub struct File<'a> {
    pub records: Records<'a>,
    /// The budget that is charged for every value read. Shared references can make a small file describe a vast model.
    pub visits: Budget,
}

impl<'a> File<'a> {
    pub fn entities(&'a self) -> impl Iterator<Item = Entity<'a>> {
        self.records.iter().map(|(&id, parts)| Entity::new(self, id, parts, 0))
    }
}

/// An entity, viewed as one of its types. A complex entity has several types, and starts as a view of the first.
#[derive(Clone, Copy)]
pub struct Entity<'a> {
    pub file: &'a File<'a>,
    pub id: u64,
    pub kind: &'a str,
    parts: &'a [Part<'a>],
    attributes: &'a [Value<'a>],
    /// The number of references that were followed to reach this entity.
    depth: usize,
}

/// An attribute, which may be missing.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    owner: Entity<'a>,
    value: &'a Value<'a>,
}

impl<'a> Entity<'a> {
    fn new(file: &'a File<'a>, id: u64, parts: &'a [Part<'a>], depth: usize) -> Self {
        Self { file, id, kind: parts[0].0, parts, attributes: &parts[0].1, depth }
    }

    pub fn is_complex(&self) -> bool {
        self.parts.len() > 1
    }

    pub fn part(&self, kind: &str) -> Option<Self> {
        let (kind, attributes) = self.parts.iter().find(|part| part.0 == kind)?;
        Some(Self { kind, attributes, ..*self })
    }

    /// Returns a view of the entity without its first `count` attributes.
    pub fn skip(&self, count: usize) -> Self {
        Self { attributes: self.attributes.get(count..).unwrap_or_default(), ..*self }
    }

    pub fn get(&self, index: usize) -> Field<'a> {
        Field { owner: *self, value: self.attributes.get(index).unwrap_or(&Value::Other) }
    }

    /// The entity that an attribute refers to.
    pub fn child(&self, index: usize) -> Result<Self> {
        self.get(index).entity()
    }

    pub fn place(&self) -> String {
        format!("entity #{} ({:.60})", self.id, self.kind)
    }

    pub fn damaged(&self, cause: impl Into<String>) -> Error {
        Error::damaged(cause).at(self.place())
    }

    pub fn unsupported(&self) -> Error {
        Error::unsupported(&self.parts.iter().map(|part| part.0).collect::<Vec<_>>().join(" ")).at(self.place())
    }
}

impl<'a> Field<'a> {
    fn wrong(&self, expected: &str) -> Error {
        self.owner.damaged(format!("an attribute that should be {expected} is not"))
    }

    pub fn is_reference(self) -> bool {
        matches!(self.value, Value::Reference(_))
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let (&Value::Reference(id), file) = (self.value, self.owner.file) else {
            return Err(self.wrong("a reference"));
        };
        file.visits.spend(1)?;
        let parts = file.records.get(&id).ok_or_else(|| self.owner.damaged(format!("#{id} is missing")))?;
        Ok(Entity::new(file, id, parts, deeper(self.owner.depth).map_err(|error| error.at(self.owner.place()))?))
    }

    pub fn number(self) -> Result<f64> {
        if let Value::Number(number) = self.value { Ok(*number) } else { Err(self.wrong("a number")) }
    }

    pub fn word(self) -> Option<&'a str> {
        if let Value::Word(word) = self.value { Some(word) } else { None }
    }

    pub fn flag(self) -> Result<bool> {
        self.word().map(|word| !word.starts_with('F')).ok_or_else(|| self.wrong("true or false"))
    }

    /// Reads every item of a list.
    pub fn each<T>(self, mut read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let Value::List(values) = self.value else { return Err(self.wrong("a list")) };
        self.owner.file.visits.spend(values.len())?;
        values.iter().map(|value| read(Self { value, ..self })).collect()
    }

    pub fn entities(self) -> Result<Vec<Entity<'a>>> {
        self.each(Self::entity)
    }
}
