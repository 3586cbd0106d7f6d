//! The interface that every machine control offers: its status, its error messages and its program files.

use std::fmt;

use crate::Error;

/// A control that reports its state and stores programs. Nothing here moves the machine.
///
/// Paths are in the control's own notation, such as `TNC:\BLADE\FINISH.H`.
pub trait Cnc: Send {
    /// Reads what the control is doing.
    fn status(&mut self) -> impl Future<Output = Result<Status, Error>> + Send;

    /// Reads the error messages that wait for the operator.
    fn pending_errors(&mut self) -> impl Future<Output = Result<Vec<ControlMessage>, Error>> + Send;

    /// Makes the directory and its parents, where they are missing.
    fn make_directory(&mut self, path: &str) -> impl Future<Output = Result<(), Error>> + Send;

    /// Stores `content` unchanged, replacing any file at `path`, then reads it back and compares.
    fn upload(&mut self, path: &str, content: &[u8]) -> impl Future<Output = Result<(), Error>> + Send;

    /// Reads the file at `path`, and returns its bytes unchanged.
    fn download(&mut self, path: &str) -> impl Future<Output = Result<Vec<u8>, Error>> + Send;
}

/// What the control is doing. The parts are read one after another, the state first.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    /// The state of program execution.
    pub state: RunState,
    /// The operating mode.
    pub mode: Mode,
    /// Path of the main program; empty if there is none.
    pub selected_program: String,
    /// The path of the program being executed. It differs from `selected_program` while a called program runs.
    pub running_program: String,
    /// Number of the block being executed.
    pub block: u32,
    /// The override knobs, if the control lets us read them.
    pub overrides: Option<Overrides>,
}

/// The state of program execution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunState {
    /// The program is running.
    Started,
    /// The program is held until NC start is pressed.
    Stopped,
    /// The program ran to its end.
    Finished,
    /// The operator abandoned the program.
    Cancelled,
    /// The program was interrupted before its end.
    Interrupted,
    /// An error halted the program.
    Error,
    /// The error has been acknowledged.
    ErrorCleared,
    /// Nothing has been started.
    Idle,
    /// The control does not say.
    Undefined,
}

/// The control's operating mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Manual operation.
    Manual,
    /// Positioning with manual data input.
    Mdi,
    /// Crossing the reference marks.
    Referencing,
    /// Program run, single block.
    SingleBlock,
    /// Program run, full sequence.
    Automatic,
    /// The control does not say.
    Undefined,
}

/// Override knobs, in percent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Overrides {
    /// Feed rate.
    pub feed: f64,
    /// Spindle speed.
    pub spindle: f64,
    /// Rapid traverse.
    pub rapid: f64,
}

/// An error message on the control's screen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ControlMessage {
    /// The control's severity class.
    pub class: u16,
    /// The control's group, such as operating or programming.
    pub group: u16,
    /// The message's number.
    pub number: i32,
    /// The text, in the control's dialog language.
    pub text: String,
}

impl fmt::Display for ControlMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (error {:#x})", self.text, self.number)
    }
}
