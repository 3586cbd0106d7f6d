//! Rows of numbers in text, with whatever separator, decimal mark and heading they were saved with.

use super::Flaw;
use super::text::excerpt;
use crate::geometry::V3;

/// How many rows are looked at to learn the layout.
const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Char(char),
    Blanks,
}

impl Separator {
    /// Splits a line into trimmed, unquoted fields, without empty ones at its end.
    fn split<'a>(self, line: &'a str, fields: &mut Vec<&'a str>) {
        fields.clear();
        let bare = |field: &'a str| field.trim().trim_matches('"').trim();
        match self {
            Self::Blanks => fields.extend(line.split_whitespace().map(bare)),
            Self::Char(separator) => {
                let mut quoted = false;
                let splits = |c: char| {
                    quoted ^= c == '"';
                    c == separator && !quoted
                };
                fields.extend(line.split(splits).map(bare));
            }
        }
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
    }
}

/// A number with a decimal point or comma, and perhaps a typographic minus.
pub fn number(field: &str) -> Option<f64> {
    fast_float2::parse(field).ok().or_else(|| {
        let plain = field.replace(',', ".").replace('\u{2212}', "-");
        fast_float2::parse(&plain).ok().filter(|_| !field.ends_with(','))
    })
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '!', '%']) || line.trim_start().starts_with("//")
}

pub struct Table<'a> {
    text: &'a str,
    separator: Separator,
    /// The index of the first line of data.
    first: usize,
    /// Fields in a row.
    pub width: usize,
    /// Lower-case column names, without units; empty if there is no heading.
    names: Vec<String>,
}

pub struct Row<'a> {
    pub line: usize,
    pub fields: &'a [&'a str],
    /// A blank or comment line comes right before it.
    pub after_break: bool,
}

impl<'a> Table<'a> {
    /// Finds the layout that most rows share. Lines before the first such row are titles and the heading.
    pub fn open(text: &'a str) -> Result<Self, Flaw> {
        let filled = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && !is_comment(line));
        let sample: Vec<(usize, &str)> = filled.take(SAMPLE_ROWS).collect();
        let mut fields = Vec::new();
        let mut shape = |separator: Separator, line: &'a str| {
            separator.split(line, &mut fields);
            (fields.len(), fields.iter().filter(|field| number(field).is_some()).count())
        };
        // On a tie the later wins: a comma separates only where nothing else does.
        let separators = [Separator::Char(','), Separator::Blanks, Separator::Char('\t'), Separator::Char(';')];
        let candidates = separators.map(|separator| {
            let rows = sample.iter().map(|&(_, line)| shape(separator, line));
            (separator, rows.filter(|&(_, numbers)| numbers >= 3).map(|(width, _)| width).collect::<Vec<usize>>())
        });
        let best = candidates.into_iter().max_by_key(|(_, widths)| widths.len());
        let Some((separator, widths)) = best.filter(|(_, widths)| !widths.is_empty()) else {
            return Err(Flaw::new("it holds no rows of three or more numbers", "save it as rows of X, Y and Z"));
        };
        let width = widths[widths.len() / 2];
        // Two numbers are enough here, so that a damaged first row is reported and not taken for a title.
        let mut is_data = |line: &'a str| matches!(shape(separator, line), (all, 2..) if all == width);
        let first = sample.iter().find(|&&(_, line)| is_data(line)).map_or(0, |&(index, _)| index);

        let mut table = Self { text, separator, first, width, names: Vec::new() };
        for line in text.lines().take(first) {
            separator.split(line.trim_start_matches(['#', '/', '%', ' ']), &mut fields);
            let is_unit = |field: &&str| separator == Separator::Blanks && field.starts_with(['(', '[']);
            let names: Vec<String> = fields.iter().filter(|field| !is_unit(field)).map(|f| column_name(f)).collect();
            if ["x", "y", "z"].iter().all(|axis| names.iter().any(|name| name == axis)) {
                table.names = names;
            }
        }
        Ok(table)
    }

    pub fn has_heading(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The columns headed X, Y and Z, or else the three from `otherwise` on.
    pub fn xyz(&self, otherwise: usize) -> [usize; 3] {
        std::array::from_fn(|i| self.column(["x", "y", "z"][i]).unwrap_or(otherwise + i))
    }

    pub fn for_each(&self, mut visit: impl FnMut(Row) -> Result<(), Flaw>) -> Result<(), Flaw> {
        let (mut fields, mut after_break) = (Vec::new(), false);
        for (index, line) in self.text.lines().enumerate().skip(self.first) {
            self.separator.split(line.trim_end_matches('\u{1a}'), &mut fields);
            if fields.is_empty() || is_comment(line) {
                after_break = true;
                continue;
            }
            // More fields than its neighbours means a separator inside a number, which would shift the columns.
            if fields.len() > self.width && fields[self.width..].iter().all(|field| number(field).is_some()) {
                let cause = format!("it has {} fields where other rows have {}", fields.len(), self.width);
                return Err(Flaw::new(cause, "look for a stray separator or a decimal comma").on_line(index + 1));
            }
            visit(Row { line: index + 1, fields: &fields, after_break })?;
            after_break = false;
        }
        Ok(())
    }
}

/// `X [mm]`, `x_mm` and `X(mm)` are all `x`.
fn column_name(field: &str) -> String {
    field.chars().take_while(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Row<'_> {
    pub fn field(&self, column: usize) -> Result<&str, Flaw> {
        let missing = || Flaw::new(format!("column {} is missing", column + 1), "complete or delete the row");
        self.fields.get(column).copied().ok_or_else(|| missing().on_line(self.line))
    }

    pub fn number(&self, column: usize) -> Result<f64, Flaw> {
        let field = self.field(column)?;
        let cause = || format!("{} in column {} is not a number", excerpt(field), column + 1);
        number(field).ok_or_else(|| Flaw::new(cause(), "correct or delete the row").on_line(self.line))
    }

    pub fn point(&self, columns: [usize; 3]) -> Result<V3, Flaw> {
        Ok(V3::new(self.number(columns[0])?, self.number(columns[1])?, self.number(columns[2])?))
    }
}
