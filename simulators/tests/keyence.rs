//! The Keyence driver against the simulated sensor, over loopback.

mod common;

use std::time::Duration;

use common::{cell, halted, sensor_config, start};
use recontour_hal::keyence::{self, Keyence, Transfer};
use recontour_hal::{Fault, Layout, Profile, ProfileSensor};
use recontour_simulators::Config;
use recontour_simulators::sensor::SensorConfig;

/// Puts the sensor's origin 2 mm above the apex and 1 mm to its +Y side.
const OVER_THE_EDGE: &str = "TOOL CALL 99 Z\nM19\nL X+2.1 Y-0.2 Z-268 FMAX M91";

#[tokio::test]
async fn both_transfers_deliver_every_profile_of_the_blade() {
    let cell = cell(Config::default());
    halted(&mut start(&cell, OVER_THE_EDGE).await).await;
    for transfer in [Transfer::Stream, Transfer::Poll, Transfer::Stream] {
        let mut sensor = Keyence::connect(&keyence::Config { transfer, ..sensor_config(&cell) }).await.unwrap();
        for _restart in 0..2 {
            let layout = sensor.start().await.unwrap();
            assert_eq!(layout, Layout { first_x: -2_000_000, pitch: 5000, columns: 800 });
            let mut profile = Profile::new(&layout);
            let memory = profile.heights.as_ptr();
            sensor.next_profile(&mut profile).await.unwrap();
            let mut apex = Vec::new();
            for _ in 0..200 {
                let (trigger, arrived) = (profile.trigger, profile.arrived);
                // Giving up on a wait, as `select!` does, must lose nothing.
                while tokio::time::timeout(Duration::ZERO, sensor.next_profile(&mut profile)).await.is_err() {}
                assert!(profile.trigger == trigger + 1 && profile.arrived >= arrived);
                apex.extend(profile.heights_mm().nth(380).unwrap());
            }
            apex.sort_by(f64::total_cmp);
            assert!((apex[apex.len() / 2] + 2.0).abs() < 0.003);
            assert_eq!(profile.heights.as_ptr(), memory);
            sensor.stop().await.unwrap();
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
    assert_eq!(sensor.trigger(), keyence::Trigger::FreeRunning { period: Duration::from_millis(20) });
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
    let mut until_error = async |sensor: &mut Keyence| loop {
        if let Err(error) = sensor.next_profile(&mut profile).await {
            return error.fault;
        }
    };
    Keyence::connect(&sensor_config(&cell)).await.unwrap();
    let fault = until_error(&mut sensor).await;
    assert!(matches!(fault, Fault::Keyence(keyence::Fault::DeliveryEnded("a setting was changed"))), "{fault}");

    sensor.start().await.unwrap();
    drop(cell);
    assert!(matches!(until_error(&mut sensor).await, Fault::Link(_)));
}
