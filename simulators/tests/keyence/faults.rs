//! Each fault of the simulated sensor ends in recovery or in a named error, never in a wrong profile.

use std::time::{Duration, Instant};

use recontour_hal::keyence::{self, Keyence, Transfer};
use recontour_hal::{Fault, Invalid, LinkFault, Profile, ProfileSensor};
use recontour_simulators::Cell;
use recontour_simulators::sensor::SensorFault;
use tokio::time::timeout;

use crate::common::{cell, halted, sensor_config, start};
use crate::{bounded, encoder_triggered, follow, patiently, with_encoder};

/// For tests that wait for the timeout to pass.
const SHORT_TIMEOUT_MS: u32 = 1500;

/// A sensor that has delivered its first profile. It is out of the spindle, so it sees nothing.
struct Rig {
    cell: Cell,
    config: keyence::Config,
    sensor: Keyence,
    profile: Profile,
}

impl Rig {
    async fn new(transfer: Transfer) -> Self {
        Self::with(|config| keyence::Config { transfer, ..config }).await
    }

    async fn with(adjust: impl Fn(keyence::Config) -> keyence::Config) -> Self {
        let cell = cell(with_encoder());
        let config = adjust(sensor_config(&cell));
        let (sensor, profile) = Self::connect(&config).await;
        Self { cell, config, sensor, profile }
    }

    async fn connect(config: &keyence::Config) -> (Keyence, Profile) {
        let mut sensor = bounded(patiently(&async || Keyence::connect(config).await)).await;
        let mut profile = Profile::new(&sensor.start().await.unwrap());
        sensor.next_profile(&mut profile).await.unwrap();
        (sensor, profile)
    }

    fn inject(&self, fault: SensorFault) {
        self.cell.inject_sensor_fault(fault).unwrap();
    }

    async fn follow(&mut self, count: usize) {
        bounded(follow(&mut self.sensor, &mut self.profile, count)).await;
    }

    /// Every profile before the error must be sound.
    async fn error(&mut self) -> recontour_hal::Error {
        let wait = async {
            loop {
                if let Err(error) = self.sensor.next_profile(&mut self.profile).await {
                    return error;
                }
                assert!(self.profile.heights_mm().all(|height| height == Err(Invalid::NoPeak)));
            }
        };
        bounded(wait).await
    }

    async fn recovers(mut self) {
        self.cell.restore_sensor().unwrap();
        drop(self.sensor);
        (self.sensor, self.profile) = Self::connect(&self.config).await;
        self.follow(20).await;
    }
}

async fn for_both(test: impl AsyncFn(Transfer)) {
    tokio::join!(test(Transfer::Stream), test(Transfer::Poll));
}

#[tokio::test]
async fn a_pulled_cable_is_lost_and_then_refused() {
    for_both(async |transfer| {
        let mut rig = Rig::new(transfer).await;
        rig.inject(SensorFault::CablePulled);
        assert!(matches!(rig.error().await.fault, Fault::Link(LinkFault::Lost(_))));
        let refused = Keyence::connect(&rig.config).await.err().unwrap();
        assert!(matches!(refused.fault, Fault::Link(LinkFault::Connect { .. })), "{refused}");
        rig.recovers().await;
    })
    .await;
}

#[tokio::test]
async fn a_half_open_socket_times_out() {
    for_both(async |transfer| {
        let mut rig = Rig::with(|config| keyence::Config { transfer, timeout_ms: SHORT_TIMEOUT_MS, ..config }).await;
        rig.inject(SensorFault::HalfOpen);
        assert!(matches!(rig.error().await.fault, Fault::Link(LinkFault::Timeout(_))));
        rig.recovers().await;
    })
    .await;
}

#[tokio::test]
async fn a_standing_encoder_is_no_fault_but_a_dead_link_is() {
    for_both(async |transfer| {
        let cell = cell(with_encoder());
        let config = keyence::Config { transfer, timeout_ms: SHORT_TIMEOUT_MS, ..sensor_config(&cell) };
        let mut sensor = Keyence::connect(&encoder_triggered(config)).await.unwrap();
        let mut profile = Profile::new(&sensor.start().await.unwrap());
        let longer = Duration::from_millis(SHORT_TIMEOUT_MS.into()) * 3 / 2;
        assert!(timeout(longer, sensor.next_profile(&mut profile)).await.is_err());
        cell.inject_sensor_fault(SensorFault::HalfOpen).unwrap();
        // Even for a caller who keeps giving up on the wait.
        let impatient = async {
            loop {
                if let Ok(outcome) = timeout(Duration::from_millis(5), sensor.next_profile(&mut profile)).await {
                    return outcome.unwrap_err();
                }
            }
        };
        assert!(matches!(bounded(impatient).await.fault, Fault::Link(LinkFault::Timeout(_))));
    })
    .await;
}

#[tokio::test]
async fn split_frames_are_put_together() {
    for_both(async |transfer| {
        let mut rig = Rig::new(transfer).await;
        rig.inject(SensorFault::SplitFrames);
        (rig.sensor, rig.profile) = Rig::connect(&rig.config).await;
        rig.follow(100).await;
    })
    .await;
}

#[tokio::test]
async fn a_garbled_stream_delivers_no_damaged_profile() {
    let lost = [1, 4, 5, 1500].map(SensorFault::BytesLost);
    for fault in lost.into_iter().chain([1, 8, 2028].map(SensorFault::BytesInserted)) {
        let mut rig = Rig::new(Transfer::Stream).await;
        rig.inject(fault);
        let error = rig.error().await;
        assert!(
            matches!(error.fault, Fault::Keyence(keyence::Fault::OutOfSequence)) && error.is_transient(),
            "{error}"
        );
        rig.recovers().await;
    }
}

#[tokio::test]
async fn a_splice_of_two_records_shows_as_a_gap_of_two() {
    let mut rig = Rig::new(Transfer::Stream).await;
    rig.inject(SensorFault::BytesLost(2028));
    let gap = async {
        loop {
            let last = rig.profile.trigger;
            rig.sensor.next_profile(&mut rig.profile).await.unwrap();
            if rig.profile.trigger != last + 1 {
                return rig.profile.trigger - last - 1;
            }
        }
    };
    assert_eq!(bounded(gap).await, 2);
    rig.follow(20).await;
}

#[tokio::test]
async fn a_garbled_reply_delivers_no_damaged_profile() {
    for fault in [SensorFault::BytesLost(3), SensorFault::BytesInserted(3)] {
        let transfer = Transfer::Poll;
        let mut rig = Rig::with(|config| keyence::Config { transfer, timeout_ms: SHORT_TIMEOUT_MS, ..config }).await;
        rig.inject(fault);
        assert!(rig.error().await.is_transient());
        rig.recovers().await;
    }
}

#[tokio::test]
async fn a_laser_that_is_off_is_named_and_restarts_the_count() {
    for_both(async |transfer| {
        let mut rig = Rig::with(|config| keyence::Config { transfer, timeout_ms: SHORT_TIMEOUT_MS, ..config }).await;
        rig.follow(200).await;
        rig.inject(SensorFault::LaserOff);
        let error = rig.error().await;
        assert!(!error.is_transient() && error.to_string().contains("LASER_OFF"), "{error}");
        rig.cell.restore_sensor().unwrap();
        assert!(matches!(rig.error().await.fault, Fault::Keyence(keyence::Fault::OutOfSequence)));
        rig.recovers().await;
    })
    .await;
}

#[tokio::test]
async fn a_stopped_stream_resumes_with_nothing_lost() {
    let mut rig = Rig::new(Transfer::Stream).await;
    for _ in 0..3 {
        rig.inject(SensorFault::StreamStop);
        // The controller measures on while we are not listening.
        tokio::time::sleep(Duration::from_millis(30)).await;
        rig.follow(100).await;
    }
}

#[tokio::test]
async fn a_move_after_the_silent_stop_is_seen_from_its_first_profile_to_its_last() {
    let mut config = with_encoder();
    config.sensor.stream_stop_after = 0.05;
    let cell = cell(config);
    let mut sensor = Keyence::connect(&encoder_triggered(sensor_config(&cell))).await.unwrap();
    let mut profile = Profile::new(&sensor.start().await.unwrap());
    assert!(timeout(Duration::from_millis(300), sensor.next_profile(&mut profile)).await.is_err());
    // The whole move happens while the stream is stopped.
    tokio::time::sleep(Duration::from_millis(100)).await;
    halted(&mut start(&cell, "L X+5.01 F1200 M91").await).await;
    bounded(sensor.next_profile(&mut profile)).await.unwrap();
    assert_eq!(profile.trigger, 0);
    bounded(follow(&mut sensor, &mut profile, 99)).await;
    assert!(timeout(Duration::from_millis(200), sensor.next_profile(&mut profile)).await.is_err());
}

#[tokio::test]
async fn a_restarted_controller_is_set_up_again() {
    let mut rig = Rig::with(|mut config| {
        config.settings.sampling_frequency_hz = 2000.try_into().unwrap();
        config
    })
    .await;
    rig.follow(200).await;
    rig.inject(SensorFault::Restart);
    assert!(rig.error().await.is_transient());
    let began = Instant::now();
    let (_, first) = Rig::connect(&rig.config).await;
    assert!(f64::from(first.trigger) <= began.elapsed().as_secs_f64() * 2001.0, "the count has restarted");
}

#[tokio::test]
async fn the_trigger_count_may_wrap() {
    for_both(async |transfer| {
        let cell = cell(with_encoder());
        cell.inject_sensor_fault(SensorFault::CountNearWrap).unwrap();
        // Under an encoder the count stands until we are ready, however loaded the computer is.
        let config = encoder_triggered(keyence::Config { transfer, ..sensor_config(&cell) });
        let mut sensor = Keyence::connect(&config).await.unwrap();
        let mut profile = Profile::new(&sensor.start().await.unwrap());
        start(&cell, "L X+10.01 F1200 M91").await;
        bounded(sensor.next_profile(&mut profile)).await.unwrap();
        assert_eq!(profile.trigger, u32::MAX - 99);
        bounded(follow(&mut sensor, &mut profile, 199)).await;
        assert_eq!(profile.trigger, 99);
    })
    .await;
}

#[tokio::test]
async fn a_stall_delays_profiles_and_loses_none() {
    let cell = cell(with_encoder());
    let began = Instant::now();
    let (mut sensor, mut profile) = Rig::connect(&sensor_config(&cell)).await;
    let stalled = Instant::now();
    cell.inject_sensor_fault(SensorFault::Stall).unwrap();
    // The count restarted on connecting, so this one has not been triggered yet.
    let later = (began.elapsed().as_secs_f64() * 1001.0) as u32 + 1;
    let count = later - profile.trigger;
    bounded(follow(&mut sensor, &mut profile, count as usize)).await;
    assert!(profile.arrived >= stalled + Duration::from_millis(50));
    bounded(follow(&mut sensor, &mut profile, 100)).await;
}

#[tokio::test]
async fn the_wrong_operation_mode_is_named() {
    for_both(async |transfer| {
        let mut rig = Rig::new(transfer).await;
        rig.inject(SensorFault::AdvancedMode);
        assert!(!rig.error().await.is_transient());
        let error = Keyence::connect(&rig.config).await.err().unwrap();
        assert!(matches!(error.fault, Fault::Keyence(keyence::Fault::AdvancedMode)) && !error.is_transient());
        rig.recovers().await;
    })
    .await;
}
