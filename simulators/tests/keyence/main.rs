//! The Keyence driver against the simulated sensor, over loopback.

// The helpers are not `#[test]` functions.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod conformance;
mod faults;
mod usb;

use std::time::Duration;

use common::{cell, sensor_config};
use recontour_hal::keyence::settings::TriggerMode;
use recontour_hal::keyence::{self, Keyence};
use recontour_hal::{Error, Fault, Profile, ProfileSensor};
use recontour_simulators::Config;
use recontour_simulators::sensor::{Encoder, EncoderAxis, SensorConfig};

/// Puts the sensor's origin 2 mm above the apex and 1 mm to its +Y side.
const OVER_THE_EDGE: &str = "TOOL CALL 99 Z\nM19\nL X+2.1 Y-0.2 Z-268 FMAX M91";
const MM_PER_COUNT: f64 = 0.001;

fn with_encoder() -> Config {
    let encoder = Some(Encoder { axis: EncoderAxis::X, mm_per_count: MM_PER_COUNT });
    Config { sensor: SensorConfig { encoder, ..Default::default() }, ..Default::default() }
}

/// A profile every 0.05 mm.
fn encoder_triggered(mut config: keyence::Config) -> keyence::Config {
    config.settings.trigger = TriggerMode::Encoder;
    config.settings.counts_per_trigger = 50.try_into().unwrap();
    config
}

async fn bounded<T>(work: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(120), work).await.unwrap()
}

/// Connects, trying again for as long as the error is transient.
async fn patiently<S>(connect: &impl AsyncFn() -> Result<S, Error>) -> S {
    loop {
        match connect().await {
            Ok(sensor) => return sensor,
            Err(error) => assert!(error.is_transient(), "{error}"),
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// Takes the `count` profiles after `profile`, none missing, while giving up on every wait.
async fn follow(sensor: &mut impl ProfileSensor, profile: &mut Profile, count: usize) {
    for _ in 0..count {
        let due = profile.trigger.wrapping_add(1);
        // Dropping the future, as `select!` does, must lose nothing.
        while tokio::time::timeout(Duration::ZERO, sensor.next_profile(profile)).await.map(Result::unwrap).is_err() {}
        assert_eq!(profile.trigger, due);
    }
}

async fn until_error(sensor: &mut impl ProfileSensor, profile: &mut Profile) -> Error {
    loop {
        if let Err(error) = sensor.next_profile(profile).await {
            return error;
        }
    }
}

#[tokio::test]
async fn the_sampling_frequency_is_put_into_force() {
    let cell = cell(Config::default());
    let mut config = sensor_config(&cell);
    config.settings.sampling_frequency_hz = 50.try_into().unwrap();
    let began = std::time::Instant::now();
    let mut sensor = Keyence::connect(&config).await.unwrap();
    assert_eq!(sensor.trigger(), recontour_hal::Trigger::FreeRunning { period: Duration::from_millis(20) });
    let mut profile = Profile::new(&sensor.start().await.unwrap());
    for _ in 0..10 {
        sensor.next_profile(&mut profile).await.unwrap();
    }
    // A profile can be late, but it cannot come before its trigger.
    assert!(profile.arrived - began > Duration::from_millis(19) * profile.trigger);
}

#[tokio::test]
async fn refusals_name_the_device_and_the_remedy() {
    let advanced =
        cell(Config { sensor: SensorConfig { advanced_mode: true, ..Default::default() }, ..Default::default() });
    let error = Keyence::connect(&sensor_config(&advanced)).await.err().unwrap();
    assert!(matches!(error.fault, Fault::Keyence(keyence::Fault::AdvancedMode)));
    assert!(error.to_string().starts_with(&format!("Keyence LJ-V7000 at {}", advanced.sensor_addresses().0)));

    let cell = cell(Config::default());
    let mut config = sensor_config(&cell);
    config.settings.sampling_frequency_hz = 8000.try_into().unwrap();
    let error = Keyence::connect(&config).await.err().unwrap();
    assert!(error.to_string().contains("lower `sampling_frequency_hz`"), "{error}");
}

#[tokio::test]
async fn a_stream_ends_with_its_cause() {
    let cell = cell(Config::default());
    let mut sensor = Keyence::connect(&sensor_config(&cell)).await.unwrap();
    let mut profile = Profile::new(&sensor.start().await.unwrap());
    Keyence::connect(&sensor_config(&cell)).await.unwrap();
    let fault = bounded(until_error(&mut sensor, &mut profile)).await.fault;
    assert!(matches!(fault, Fault::Keyence(keyence::Fault::DeliveryEnded("a setting was changed"))), "{fault}");

    sensor.start().await.unwrap();
    drop(cell);
    assert!(matches!(bounded(until_error(&mut sensor, &mut profile)).await.fault, Fault::Link(_)));
}
