//! Reads the call of the shop's macro with which a program may open.

use recontour_machine::Programs;

use super::interpreter::Interpreter;

/// The call counts only as the program's first blocks, and only as the machine file gives it. Anywhere else it is left
/// to the dialect's reader, which refuses it: the macro could undo whatever had been set or checked before.
pub struct OpeningCall {
    /// The blocks that may still come, the last one first.
    expected: Vec<String>,
    has_begun: bool,
}

impl OpeningCall {
    pub fn new(control: &Interpreter) -> Self {
        let Programs { measure_tool, clean_blade, .. } = &control.machine.programs;
        let blocks = match control.sheet {
            Some(sheet) => measure_tool.call(control.dialect, Some(sheet.cutter.number)),
            None => clean_blade.call(control.dialect, None),
        };
        Self { expected: blocks.iter().rev().map(|block| plain(block)).collect(), has_begun: false }
    }

    /// Takes a block if it is the next of the call, and tells whether it did.
    pub fn take(&mut self, block: &str) -> bool {
        let is_taken = self.expected.pop_if(|expected| *expected == plain(block)).is_some();
        self.has_begun |= is_taken;
        is_taken
    }

    /// Takes note of a block that does anything else. No call may follow it.
    pub fn close(&mut self) -> Result<(), String> {
        let is_incomplete = self.has_begun && !self.expected.is_empty();
        self.expected.clear();
        if is_incomplete { Err("it leaves the macro's call incomplete; post the program again".into()) } else { Ok(()) }
    }
}

fn plain(block: &str) -> String {
    block.chars().filter(|letter| !letter.is_whitespace()).map(|letter| letter.to_ascii_uppercase()).collect()
}
