//! Progress bars. They show only if standard error is a terminal, and log lines pass above them.

use std::io::Write;
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

/// A bar is divided into this many steps.
const STEPS: f64 = 1000.0;
const TICK: Duration = Duration::from_millis(120);

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// A bar that is cleared away when it is dropped.
pub struct Bar(ProgressBar);

impl Bar {
    /// Shows a bar for a step that tells how far it has got.
    pub fn filling(name: &str) -> Self {
        Self::new(name, "{msg} [{bar:40}] {percent} %")
    }

    /// Shows the time that a step has taken so far, where its length is not known.
    pub fn running(name: &str) -> Self {
        Self::new(name, "{spinner} {msg}, {elapsed}")
    }

    fn new(name: &str, template: &str) -> Self {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(STEPS as u64).with_style(style).with_message(name.to_owned());
        let bar = BARS.add(bar.with_finish(ProgressFinish::AndClear));
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        Self(bar)
    }

    pub fn is_shown(&self) -> bool {
        !self.0.is_hidden()
    }

    pub fn set_share(&self, share: f64) {
        self.0.set_position((share * STEPS) as u64);
    }
}

/// Writes while no bar is on the terminal.
pub fn above_bars<T>(write: impl FnOnce() -> T) -> T {
    BARS.suspend(write)
}

/// Standard error, for the log.
pub struct Log;

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        above_bars(|| std::io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        std::io::stderr().flush()
    }
}
