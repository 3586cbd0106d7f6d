//! What every [`AxisSource`] and every [`Cnc`] must do, whatever its protocol.

use std::time::{Duration, Instant};

use recontour_hal::{Axes, AxisSample, AxisSource, Cnc, RunState};
use tokio::time::timeout;

/// Generous, for a loaded machine.
const LIMIT: Duration = Duration::from_secs(120);
const SAMPLES: usize = 40;
/// In millimetres and degrees: controls give four decimals or more.
const RESOLUTION: f64 = 1e-4;

/// The axes rest at `from`. `travel` makes them go straight to `to`, and may return before they are
/// there. `sever` takes the device away.
pub async fn axis_source(
    source: impl AxisSource,
    [from, to]: [Axes; 2],
    travel: impl AsyncFnOnce(),
    sever: impl AsyncFnOnce(),
) {
    let suite = async {
        let mut watched = Watched { source, last: None };
        watched.rests_at(from).await;
        watched.survives_dropped_waits(from).await;
        travel().await;
        watched.follows(from, to).await;
        watched.rests_at(to).await;
        sever().await;
        watched.fails_for_good(to).await;
    };
    timeout(LIMIT, suite).await.expect("the source hangs");
}

/// A source, whose every sample is checked against the one before.
struct Watched<S> {
    source: S,
    last: Option<AxisSample>,
}

impl<S: AxisSource> Watched<S> {
    async fn next(&mut self) -> Axes {
        let sample = self.source.next_sample().await.unwrap();
        assert!(sample.sent <= sample.arrived && sample.arrived <= Instant::now(), "{sample:?}");
        let period = self.source.refresh_period();
        assert!(period != Some(Duration::ZERO) && (period.is_some() || sample.tick.is_none()));
        if let Some(last) = self.last.replace(sample) {
            assert!(last.sent <= sample.sent && last.arrived <= sample.arrived, "{last:?} {sample:?}");
            assert_eq!(sample.tick, last.tick.map(|tick| tick.wrapping_add(1)));
        }
        sample.axes
    }

    async fn rests_at(&mut self, pose: Axes) {
        for _ in 0..SAMPLES {
            let axes = self.next().await;
            assert!(within(axes, pose, pose), "{axes:?} is not {pose:?}");
        }
    }

    /// Gives up on waits as `select!` does, at every point at which the driver yields.
    async fn survives_dropped_waits(&mut self, pose: Axes) {
        for _ in 0..SAMPLES {
            tokio::select! {
                biased;
                axes = self.next() => assert!(within(axes, pose, pose), "{axes:?} is not {pose:?}"),
                () = tokio::time::sleep(Duration::from_millis(1)) => {}
            }
        }
        self.rests_at(pose).await;
    }

    /// No axis ever goes back, or past its end.
    async fn follows(&mut self, mut from: Axes, to: Axes) {
        while !within(from, to, to) {
            let axes = self.next().await;
            assert!(within(axes, from, to), "{axes:?} is not between {from:?} and {to:?}");
            from = axes;
        }
    }

    /// Samples that were under way may still come.
    async fn fails_for_good(&mut self, pose: Axes) {
        let error = loop {
            match self.source.next_sample().await {
                Ok(sample) => assert!(within(sample.axes, pose, pose), "{sample:?} is not {pose:?}"),
                Err(error) => break error,
            }
        };
        assert!(error.is_transient() && !error.device.is_empty() && !error.address.is_empty(), "{error}");
        assert!(self.source.next_sample().await.is_err());
    }
}

/// Whether each axis lies between its two ends.
fn within(axes: Axes, from: Axes, to: Axes) -> bool {
    let [axes, from, to] = [axes, from, to].map(|Axes { x, y, z, a, c }| [x, y, z, a, c]);
    (0..5).all(|k| (from[k].min(to[k]) - RESOLUTION..=from[k].max(to[k]) + RESOLUTION).contains(&axes[k]))
}

/// The control is at rest with no error pending. `directory` does not exist yet, and ends with the
/// control's separator; `extension` is that of its programs, such as `H`. `sever` takes the control away.
pub async fn cnc(mut control: impl Cnc, directory: &str, extension: &str, sever: impl AsyncFnOnce()) {
    let suite = async {
        let status = control.status().await.unwrap();
        assert!(!matches!(status.state, RunState::Started | RunState::Error), "{status:?}");
        assert_eq!(control.pending_errors().await.unwrap(), []);

        let separator = directory.chars().last().unwrap();
        let nested = format!("{directory}INNER");
        let [path, other] = ["A", "B"].map(|name| format!("{nested}{separator}{name}.{extension}"));
        control.make_directory(&nested).await.unwrap();
        let missing = control.download(&path).await.unwrap_err();
        assert!(!missing.is_transient() && missing.to_string().contains(&path), "{missing}");

        control.upload(&other, b"kept\r\n").await.unwrap();
        // Each replaces the one before. Every byte value occurs, line ends and zeros too.
        for size in [70_000, 1, 0, 5000] {
            let content: Vec<_> = (0..size).map(|k: u32| (k * 7 + k / 256) as u8).collect();
            control.upload(&path, &content).await.unwrap();
            assert!(control.download(&path).await.unwrap() == content, "{size} bytes come back changed");
        }
        control.make_directory(&nested).await.unwrap();
        assert_eq!(control.download(&other).await.unwrap(), b"kept\r\n");
        // None of this has selected or started anything.
        assert_eq!(control.status().await.unwrap(), status);

        sever().await;
        for _again in 0..2 {
            let error = control.status().await.unwrap_err();
            assert!(error.is_transient() && !error.device.is_empty() && !error.address.is_empty(), "{error}");
        }
    };
    timeout(LIMIT, suite).await.expect("the control hangs");
}
