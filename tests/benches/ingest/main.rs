//! Profiles from a loopback socket through decoding, alignment and raster, in real time: the Keyence's of 800 points,
//! and those of 3,200 that a shop's program relays.
//!
//! Each run is one scan through the product's own acquisition, at a fixed rate, with the sender on the
//! same processor. The rate rises until a profile is lost. Latency runs from a profile's trigger until
//! the assembler takes it; the assembler then holds it on purpose, for the positions that follow.
#![cfg(test)]

mod relay;
mod sensor;

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use recontour_acquisition::error::AcquireError;
use recontour_acquisition::live::{Acquisition, Log, LogFile, Outlets};
use recontour_acquisition::readers::Connect;
use recontour_acquisition::setup::ScanSetup;
use recontour_acquisition::{Event, priority, rig};
use recontour_hal::keyence::{self, Keyence};
use recontour_hal::{Axes, AxisSample, AxisSource, Error, Layout, Profile, ProfileSensor, Trigger};
use recontour_machine::sensor::{References, ScanSettings};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const REQUIRED: f64 = 64_000.0;
const REQUIRED_RELAYED_POINTS: f64 = 100e6;
const PASS_S: f64 = 4.0;
/// The pass begins this long after the first profile, as after a tool change. The sensor's clock takes a second to prove.
const LEAD_S: f64 = 1.5;
const STAND_S: f64 = 0.4;
const SPEED: f64 = 50.0;

/// The real driver, at a rate that the sensor's settings need not offer.
struct AtRate<T>(T, Duration);

impl Connect for AtRate<keyence::Config> {
    type Device = AtRate<Keyence>;

    async fn connect(&mut self) -> Result<Self::Device, Error> {
        Ok(AtRate(self.0.connect().await?, self.1))
    }
}

impl ProfileSensor for AtRate<Keyence> {
    async fn start(&mut self) -> Result<Layout, Error> {
        self.0.start().await
    }

    async fn next_profile(&mut self, profile: &mut Profile) -> Result<(), Error> {
        self.0.next_profile(profile).await
    }

    async fn stop(&mut self) -> Result<(), Error> {
        self.0.stop().await
    }

    fn trigger(&self) -> Trigger {
        Trigger::FreeRunning { period: self.1 }
    }
}

/// Stands at the start reference, makes one pass, then stands at the stop and the save reference.
#[derive(Clone)]
struct Mill(Arc<OnceLock<Instant>>, References);

impl Connect for Mill {
    type Device = Self;

    async fn connect(&mut self) -> Result<Self, Error> {
        Ok(self.clone())
    }
}

impl AxisSource for Mill {
    async fn next_sample(&mut self) -> Result<AxisSample, Error> {
        tokio::time::sleep(Duration::from_millis(7)).await;
        let now = Instant::now();
        let ([x, y], z) = match self.0.get().map_or(0.0, |began| now.duration_since(*began).as_secs_f64()) - LEAD_S {
            ..0.0 => (self.1.start_mm, 0.0),
            time @ ..PASS_S => ([SPEED * time, 0.0], -50.0),
            time => (if time < PASS_S + STAND_S { self.1.stop_mm } else { self.1.save_mm }, 0.0),
        };
        Ok(AxisSample { axes: Axes { x, y, z, a: 0.0, c: 0.0 }, sent: now, arrived: now, tick: None })
    }

    fn refresh_period(&self) -> Option<Duration> {
        Some(Duration::from_millis(1))
    }
}

/// Notes each profile's latency, and records it too if there is a file.
struct Watch {
    file: Option<LogFile>,
    began: Arc<OnceLock<Instant>>,
    rate: f64,
    latencies: Arc<Mutex<Vec<f32>>>,
}

impl Log for Watch {
    fn begin(&mut self, setup: &ScanSetup) -> Result<(), AcquireError> {
        self.file.as_mut().map_or(Ok(()), |file| file.begin(setup))
    }

    fn record(&mut self, event: Event) -> Result<(), AcquireError> {
        if let (Event::Profile { trigger, .. }, Some(began)) = (event, self.began.get()) {
            self.latencies
                .lock()
                .unwrap()
                .push((began.elapsed().as_secs_f64() - f64::from(trigger) / self.rate) as f32);
        }
        self.file.as_mut().map_or(Ok(()), |file| file.record(event))
    }

    fn finish(&mut self) -> Result<(), AcquireError> {
        self.file.as_mut().map_or(Ok(()), LogFile::finish)
    }
}

struct Run {
    /// As measured: profiles on the raster, over the time that its lines took.
    profiles_per_s: f64,
    lost: u64,
    latency_ms: f64,
    is_whole: bool,
}

fn run(rate: f64, recording: bool) -> Run {
    let period = Duration::from_secs_f64(rate.recip());
    let rate = period.as_secs_f64().recip();
    let began = Arc::new(OnceLock::new());
    acquire(AtRate(sensor::serve(rate, began.clone()), period), rate, began, recording)
}

fn run_relayed(points_per_s: f64) -> Run {
    let rate = points_per_s / relay::POINTS as f64;
    let began = Arc::new(OnceLock::new());
    acquire(relay::serve(rate, began.clone()), rate, began, false)
}

fn acquire(
    sensor: impl Connect<Device: ProfileSensor>,
    rate: f64,
    began: Arc<OnceLock<Instant>>,
    recording: bool,
) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut station = rig::setup(800).station;
    (station.mounting.profile_delay_ms, station.mounting.position_delay_ms) = (0.0, 0.0);
    let latencies = Arc::new(Mutex::new(Vec::new()));
    let (scans_in, scans) = crossbeam_channel::bounded(1);
    let file = recording.then(|| LogFile::new(&folder.path().join("scan.rec")));
    let watch = Watch { file, began: began.clone(), rate, latencies: latencies.clone() };
    let mill = Mill(began, station.references);
    let settings = ScanSettings::default();
    priority::runtime().unwrap().block_on(async {
        Acquisition::start(sensor, mill, (station, settings), watch, Outlets { scan: scans_in, views: None })
            .await
            .unwrap()
            .finished()
            .await
            .unwrap();
    });

    let scan = scans.recv().unwrap();
    let mut latencies = latencies.lock().unwrap();
    let rank = latencies.len() * 999 / 1000;
    let seconds = scan.lines.len() as f64 * settings.step_mm / SPEED;
    let latency_ms = 1e3 * f64::from(*latencies.select_nth_unstable_by(rank, f32::total_cmp).1);
    let lost = scan.counts.lost;
    let profiles_per_s = scan.counts.placed as f64 / seconds;
    let how = if recording { "recorded" } else { "not recorded" };
    println!(
        "{rate:7.0}/s offered, {how:12}: {profiles_per_s:7.0}/s, {:3} lines, {lost} lost, 99.9 % within {latency_ms:.1} ms",
        scan.lines.len()
    );
    Run {
        profiles_per_s,
        lost,
        latency_ms,
        is_whole: lost == 0 && scan.counts.reconnections == 0 && seconds > 0.9 * PASS_S,
    }
}

/// The last whole run, of those at these multiples of the required rate.
fn fastest(multiples: &[f64], recording: bool) -> Option<Run> {
    multiples.iter().map(|multiple| run(multiple * REQUIRED, recording)).take_while(|run| run.is_whole).last()
}

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()).unwrap();
    kibibytes.parse::<f64>().unwrap() * 1024.0 / 1e6
}

fn main() -> std::process::ExitCode {
    let required = run(REQUIRED, false);
    let best = required.is_whole.then(|| fastest(&[1.25, 2.0, 3.0, 4.0], false)).flatten();
    let best = best.as_ref().unwrap_or(&required);
    let recorded = fastest(&[0.25, 0.5, 1.0, 1.5], true);
    let bare = sensor::bare_socket();
    let megabytes = peak_megabytes();
    let multiples = [1.05, 1.5, 2.0, 3.0].into_iter();
    let relayed = multiples.map(|by| run_relayed(by * REQUIRED_RELAYED_POINTS)).take_while(|run| run.is_whole).last();
    let relayed_points = relayed.map_or(0.0, |run| run.profiles_per_s * relay::POINTS as f64);
    let figures = serde_json::json!({
        "profiles_per_s": best.profiles_per_s.round(),
        "lost": required.lost + best.lost,
        "recorded_profiles_per_s": recorded.map(|run| run.profiles_per_s.round()),
        "latency_p999_ms_at_64000": (10.0 * required.latency_ms).round() / 10.0,
        "relayed_million_points_per_s": (relayed_points / 1e6).round(),
        "peak_mb": megabytes.round(),
        "ratio_to_bare_socket": (1e3 * best.profiles_per_s / bare).round() / 1e3,
    });
    println!("{figures}");
    u8::from(!required.is_whole || megabytes >= 200.0 || relayed_points < REQUIRED_RELAYED_POINTS).into()
}
