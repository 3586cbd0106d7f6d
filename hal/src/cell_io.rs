//! The signals between this computer and the cell's PLC.

use crate::Error;

/// The cell's handshake and safety signals.
pub trait CellIo: Send {
    /// Sets the outputs, advances our heartbeat and reads the inputs. Call it several times a second, because a PLC
    /// that misses our heartbeat clears the outputs. It fails if the PLC's own heartbeat has stopped.
    fn exchange(&mut self, outputs: Outputs) -> impl Future<Output = Result<Inputs, Error>> + Send;
}

/// The signals that this computer reads from the PLC.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Inputs {
    /// The operator asks for a cycle.
    pub cycle_start: bool,
    /// The guard door is closed.
    pub door_closed: bool,
}

/// The signals that this computer writes to the PLC.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Outputs {
    /// The control holds a verified program for the clamped blade.
    pub program_ready: bool,
    /// The laser may emit.
    pub laser_enable: bool,
}
