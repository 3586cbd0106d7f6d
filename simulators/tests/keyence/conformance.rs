//! What every [`ProfileSensor`] must do, whatever its link and trigger.

use std::time::{Duration, Instant};

use recontour_hal::keyence::{self, Keyence, Transfer};
use recontour_hal::{Error, Layout, Profile, ProfileSensor, Trigger};
use recontour_simulators::Cell;
use recontour_simulators::sensor::SensorFault;

use crate::common::{cell, halted, sensor_config, start};
use crate::{MM_PER_COUNT, OVER_THE_EDGE, bounded, encoder_triggered, follow, patiently, until_error, with_encoder};

/// Runs the whole suite on `cell`, which has the encoder of [`with_encoder`].
pub async fn conform<S: ProfileSensor>(cell: &Cell, connect: impl AsyncFn() -> Result<S, Error>) {
    halted(&mut start(cell, OVER_THE_EDGE).await).await;
    // To and fro along the edge, which looks the same everywhere, for longer than any test.
    start(cell, "L X+5.1 F1200 M91\nL X-0.9 M91\n".repeat(400).trim_end()).await;

    let mut sensor = patiently(&connect).await;
    let mut profile = Profile::new(&Layout { first_x: 0, pitch: 0, columns: 0 });
    sensor.start().await.unwrap();
    sensor.next_profile(&mut profile).await.unwrap();
    let standing = profile.encoder;
    while profile.encoder == standing {
        follow(&mut sensor, &mut profile, 1).await;
    }
    sensor.stop().await.unwrap();

    for _restart in 0..2 {
        assert!(!sensor.next_profile(&mut profile).await.unwrap_err().is_transient(), "not started");
        delivers_every_profile(&mut sensor).await;
        sensor.stop().await.unwrap();
        sensor.stop().await.unwrap();
    }
    starts_afresh(&mut sensor).await;

    // Dropped while it delivers, as in a crash.
    drop(sensor);
    let mut sensor = patiently(&connect).await;
    delivers_every_profile(&mut sensor).await;

    cell.inject_sensor_fault(SensorFault::CablePulled).unwrap();
    assert!(until_error(&mut sensor, &mut profile).await.is_transient());
    drop(sensor);
    assert!(connect().await.err().unwrap().is_transient());
    cell.restore_sensor().unwrap();
    delivers_every_profile(&mut patiently(&connect).await).await;
}

async fn delivers_every_profile(sensor: &mut impl ProfileSensor) {
    let layout = sensor.start().await.unwrap();
    assert_eq!(layout, Layout { first_x: -2_000_000, pitch: 5000, columns: 800 });
    let mut profile = Profile::new(&layout);
    let memory = profile.heights.as_ptr();
    sensor.next_profile(&mut profile).await.unwrap();
    let mut apex = Vec::new();
    let mut travel = 0;
    for _ in 0..200 {
        let encoder = profile.encoder;
        let arrived = profile.arrived;
        follow(sensor, &mut profile, 1).await;
        assert!(arrived <= profile.arrived && profile.arrived <= Instant::now());
        let step = profile.encoder.wrapping_sub(encoder).cast_signed().unsigned_abs();
        match sensor.trigger() {
            Trigger::Encoder { counts } => assert_eq!(step, counts),
            // The feed is 20 mm/s.
            Trigger::FreeRunning { period } => {
                assert!(f64::from(step) < 20.0 * period.as_secs_f64() / MM_PER_COUNT + 2.0)
            }
        }
        travel += step;
        apex.extend(profile.heights_mm().nth(380).unwrap());
    }
    apex.sort_by(f64::total_cmp);
    assert!((apex[apex.len() / 2] + 2.0).abs() < 0.003 && travel > 0);
    assert_eq!(profile.heights.as_ptr(), memory);
}

/// What was measured before `start` is not delivered after it.
async fn starts_afresh(sensor: &mut impl ProfileSensor) {
    let mut profile = Profile::new(&sensor.start().await.unwrap());
    sensor.next_profile(&mut profile).await.unwrap();
    let earlier = profile.trigger;
    tokio::time::sleep(Duration::from_millis(100)).await;
    sensor.start().await.unwrap();
    sensor.next_profile(&mut profile).await.unwrap();
    assert!(profile.trigger.wrapping_sub(earlier) > 20);
}

async fn over_ethernet(transfer: Transfer, encoder: bool) {
    let cell = cell(with_encoder());
    let mut config = keyence::Config { transfer, ..sensor_config(&cell) };
    if encoder {
        config = encoder_triggered(config);
    }
    bounded(conform(&cell, async || Keyence::connect(&config).await)).await;
}

#[tokio::test]
async fn ethernet_stream() {
    over_ethernet(Transfer::Stream, false).await;
}

#[tokio::test]
async fn ethernet_poll() {
    over_ethernet(Transfer::Poll, false).await;
}

#[tokio::test]
async fn encoder_triggered_stream() {
    over_ethernet(Transfer::Stream, true).await;
}

#[tokio::test]
async fn encoder_triggered_poll() {
    over_ethernet(Transfer::Poll, true).await;
}
