//! Changes to the text of a settings file or a program, which cannot silently miss.

pub trait Edit {
    /// As `str::replace`, but the test fails if there is nothing to replace.
    fn edit(&self, from: &str, to: &str) -> String;
}

impl Edit for str {
    #[track_caller]
    fn edit(&self, from: &str, to: &str) -> String {
        assert!(self.contains(from), "there is no {from:?} to replace");
        self.replace(from, to)
    }
}

/// A text with each first string replaced by the second.
#[track_caller]
pub fn edited(text: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text.to_owned(), |text, (from, to)| text.edit(from, to))
}
