//! The ways in which real controls differ, or may differ. Each behaviour that is not known for certain is a setting
//! here.

use crate::Error;

/// How the control behaves on its LSV2 port. The default is a sound iTNC 530 with the DNC option.
/// Times are in seconds.
#[derive(Debug, Clone, PartialEq)]
pub struct Quirks {
    /// What selectors 21 and 22 refer to.
    pub frames: Frames,
    /// The time between refreshes of the selectors' values. The control reports a sampling period of 3 ms regardless.
    pub refresh: f64,
    /// How old positions are when they are published, in the selectors and the oscilloscope.
    pub age: f64,
    /// The rate error of the control's clock, in ppm. With `None`, the seed chooses 20 to 60 ppm, fast or slow.
    pub drift_ppm: Option<f64>,
    /// The least time from answering to the reply's arrival.
    pub latency: f64,
    /// A reply takes up to this much longer than `latency`.
    pub jitter: f64,
    /// A request takes up to this long to be answered.
    pub request_jitter: f64,
    /// The chance that a request or its reply is held up by [`Self::stall`].
    pub stall_chance: f64,
    /// The length of a stall.
    pub stall: f64,
    /// The axes that are reported, in order, as one capital letter each. Any axis but X, Y, Z, A and C stands still.
    pub axes: String,
    /// How positions are written.
    pub spelling: Spelling,
    /// Lengths are reported in inches, and flagged so.
    pub inches: bool,
    /// The model's name.
    pub model: String,
    /// The system parameters have 124 bytes, not 120.
    pub long_parameters: bool,
    /// The longest telegram that the control offers.
    pub max_block: u16,
    /// An upload is aborted at a telegram longer than this, whatever was agreed.
    pub largest_upload_block: usize,
    /// The control agrees to answer the end of an upload.
    pub secure_send: bool,
    /// The control hangs up instead of answering a telegram of this name.
    pub hangs_up_on: Option<[u8; 4]>,
    /// Logins that are refused, such as `DNC` or `OSZI`.
    pub refused_logins: Vec<String>,
    /// All run information needs the DNC login, not only overrides and block number.
    pub run_info_needs_dnc: bool,
    /// Single version strings, system information and the list of errors can be asked for.
    pub optional_queries: bool,
    /// Error messages that are always pending, after any of the machine's own.
    pub standing_errors: Vec<String>,
    /// The oscilloscope.
    pub scope: ScopeQuirks,
}

/// The coordinates of the two position queries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Frames {
    /// Selector 21 gives the axes in machine coordinates, and 22 gives the tool tip in the program's coordinates.
    Differing,
    /// Selector 22 gives the axes in machine coordinates, and 21 gives the tool tip in the program's coordinates.
    Swapped,
    /// Both give machine coordinates.
    Same,
}

/// How the control writes a position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// `12.5000`
    Plain,
    /// `+12.5000`
    Signed,
    /// `+   12.5000`
    Padded,
    /// `12.500`
    ThreeDecimals,
    /// `12,5000`
    Comma,
}

/// How the oscilloscope behaves.
#[derive(Debug, Clone, PartialEq)]
pub struct ScopeQuirks {
    /// The name of the channel of actual positions, of up to 12 characters.
    pub channel: String,
    /// The shortest time between that channel's samples, in microseconds.
    pub shortest_interval_us: u16,
    /// The true degrees per count of the rotary axes. The control reports 0.0001 regardless.
    pub rotary_scale: f64,
    /// The counter of the first block.
    pub first_count: u32,
    /// The counter rises by 1 per block, not by 32.
    pub counts_blocks: bool,
    /// The block with this number, from 0, is lost.
    pub lost_block: Option<u32>,
    /// A recording is aborted once the client is this many seconds behind.
    pub buffer: f64,
}

impl Default for Quirks {
    fn default() -> Self {
        Self {
            frames: Frames::Differing,
            refresh: 0.003,
            age: 0.0,
            drift_ppm: None,
            latency: 0.001,
            jitter: 0.001,
            request_jitter: 0.0,
            stall_chance: 0.0,
            stall: 0.05,
            axes: "XYZAC".into(),
            spelling: Spelling::Plain,
            inches: false,
            model: "iTNC530".into(),
            long_parameters: true,
            max_block: 4096,
            largest_upload_block: 4096,
            secure_send: true,
            hangs_up_on: None,
            refused_logins: Vec::new(),
            run_info_needs_dnc: false,
            optional_queries: true,
            standing_errors: Vec::new(),
            scope: ScopeQuirks::default(),
        }
    }
}

impl Default for ScopeQuirks {
    fn default() -> Self {
        Self {
            channel: "s actual".into(),
            shortest_interval_us: 3000,
            rotary_scale: 1e-4,
            first_count: 0,
            counts_blocks: false,
            lost_block: None,
            buffer: 30.0,
        }
    }
}

impl Quirks {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self { scope, axes, .. } = self;
        let delays = [self.age, self.latency, self.jitter, self.request_jitter, self.stall];
        Error::first_broken([
            (delays.iter().all(|delay| (0.0..=5.0).contains(delay)), "the control's delays must be from 0 to 5 s"),
            ((1e-4..=5.0).contains(&self.refresh), "the control's refresh period must be from 0.1 ms to 5 s"),
            (self.drift_ppm.is_none_or(|ppm| ppm.abs() <= 1e4), "the control's drift must be within 10000 ppm"),
            ((0.0..=1.0).contains(&self.stall_chance), "the chance of a stall must be from 0 to 1"),
            (
                (1..=14).contains(&axes.len()) && axes.bytes().all(|axis| axis.is_ascii_uppercase()),
                "the control's axes must be 1 to 14 capitals",
            ),
            ((1..=12).contains(&scope.channel.chars().count()), "the scope channel needs 1 to 12 characters"),
            ((1e-6..=1.0).contains(&scope.rotary_scale), "the scope's rotary scale must be from 1e-6 to 1"),
            ((0.0..=60.0).contains(&scope.buffer), "the scope's buffer must hold 0 to 60 s"),
        ])
    }
}

impl Spelling {
    pub(super) fn spell(self, value: f64) -> String {
        match self {
            Self::Plain => format!("{value:.4}"),
            Self::Signed => format!("{value:+.4}"),
            Self::Padded => format!("{}{:10.4}", if value < 0.0 { '-' } else { '+' }, value.abs()),
            Self::ThreeDecimals => format!("{value:.3}"),
            Self::Comma => format!("{value:.4}").replace('.', ","),
        }
    }
}
