//! What can go wrong in setting up or operating the cell. A failing NC program is such an error only in a rehearsal.
//! Otherwise it shows as an error on the simulated control.

/// A refusal by the simulator.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The mesh cannot be a blade.
    #[error("the simulator cannot use this mesh: {0}")]
    Mesh(&'static str),
    /// A number is out of range.
    #[error("the simulator cannot use these settings: {0}")]
    Setting(&'static str),
    /// A port is taken.
    #[error("cannot listen on 127.0.0.1:{port} ({cause}); stop what is using that port, or choose another")]
    Listen {
        /// The port.
        port: u16,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// The system is out of threads.
    #[error("cannot start a simulator thread ({0}); raise the limit on processes")]
    Thread(std::io::Error),
    /// The program is not on the control's disk.
    #[error("the simulated control has no file {0}; upload it first")]
    NoProgram(String),
    /// The control would ignore the operator's key in its current state.
    #[error("the simulated control ignores this: {0}")]
    Operator(&'static str),
    /// A rehearsed program did not reach its end.
    #[error("the simulated control has halted: {0}")]
    Halted(String),
    /// The nose form cannot be measured, because the blade has no nose at this position.
    #[error("there is no blade nose at span {span:.2} mm; give a range that lies on the blade")]
    NoNose {
        /// The position along the span.
        span: f64,
    },
}

impl Error {
    /// Refuses settings by the first rule that does not hold.
    pub(crate) fn first_broken(rules: impl IntoIterator<Item = (bool, &'static str)>) -> Result<(), Self> {
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(Self::Setting(rule)) })
    }
}
