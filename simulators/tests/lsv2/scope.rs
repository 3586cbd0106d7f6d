//! The oscilloscope as a source of positions.

use recontour_hal::lsv2::ScopeConfig;
use recontour_simulators::lsv2::ScopeQuirks;

use super::*;

async fn record(cell: &Cell, scope: ScopeConfig) -> Result<Lsv2Axes, recontour_hal::Error> {
    Lsv2Axes::connect(&lsv2::Config { positions: PositionSource::Scope, scope, ..control_config(cell) }).await
}

async fn first_fault(mut source: Lsv2Axes) -> (usize, recontour_hal::Error) {
    let mut samples = 0;
    loop {
        match source.next_sample().await {
            Ok(_) => samples += 1,
            Err(error) => return (samples, error),
        }
    }
}

#[tokio::test]
async fn samples_are_even_through_stalls_drift_and_a_wrapping_counter() {
    limited(async {
        for interval_us in [600, 3000] {
            let scope = ScopeQuirks { first_count: u32::MAX - 40, shortest_interval_us: 600, ..Default::default() };
            let cell = quirky(Quirks { scope, stall_chance: 0.1, drift_ppm: Some(5000.0), ..Default::default() });
            start(&cell, CREEP).await;
            let mut source = record(&cell, ScopeConfig { interval_us, ..Default::default() }).await.unwrap();
            assert_eq!(source.refresh_period(), Some(Duration::from_micros(interval_us.into())));
            let samples = under_way(&mut source, 130).await;
            let step = 5.0 * f64::from(interval_us) * 1e-6 / 1.005;
            for (k, sample) in (0..).zip(&samples) {
                assert!((sample.axes.x - samples[0].axes.x - step * f64::from(k)).abs() < 1.1e-4, "{k}");
                assert_eq!(sample.tick, samples[0].tick.map(|tick| tick.wrapping_add(k)));
            }
            for pair in samples.windows(2) {
                let starts_block = pair[1].tick.unwrap().wrapping_add(41) % 32 == 0;
                assert_eq!(pair[1].arrived > pair[0].arrived, starts_block);
            }
            source.stop().await.unwrap();
        }
    })
    .await;
}

#[tokio::test]
async fn what_is_unknown_is_a_setting() {
    limited(async {
        let scope =
            ScopeQuirks { channel: "s Ist".into(), rotary_scale: 1e-3, counts_blocks: true, ..Default::default() };
        let cell = quirky(Quirks { scope, ..Default::default() });
        halted(&mut start(&cell, "L A-10 C+20 FMAX").await).await;
        let error = record(&cell, ScopeConfig::default()).await.err().unwrap();
        assert!(!error.is_transient() && error.to_string().contains(r#"["v actual", "s Ist"]"#), "{error}");

        let named = ScopeConfig { channel: "s Ist".into(), ..Default::default() };
        let (_, error) = first_fault(record(&cell, named.clone()).await.unwrap()).await;
        assert!(error.to_string().contains("`scope.counts_blocks`"), "{error}");

        let right = ScopeConfig { rotary_scale: Some(1e-3), counts_blocks: true, ..named };
        let mut source = record(&cell, right).await.unwrap();
        for tick in 0..40 {
            let sample = source.next_sample().await.unwrap();
            assert_eq!((sample.axes.a, sample.axes.c, sample.tick), (-10.0, 20.0, Some(tick)));
        }
    })
    .await;
}

#[tokio::test]
async fn a_gap_an_overrun_and_a_missing_oscilloscope_are_named() {
    limited(async {
        let with = |scope| quirky(Quirks { scope, ..Default::default() });
        let cell = with(ScopeQuirks { lost_block: Some(2), ..Default::default() });
        let (samples, error) = first_fault(source(&cell, PositionSource::Scope).await).await;
        assert!(samples == 64 && error.is_transient());
        assert!(matches!(error.fault, Fault::Lsv2(lsv2::Fault::ScopeGap { expected: 64, found: 96 })), "{error}");

        let cell = with(ScopeQuirks { buffer: 0.05, ..Default::default() });
        let mut slow = source(&cell, PositionSource::Scope).await;
        slow.next_sample().await.unwrap();
        tokio::time::sleep(Duration::from_millis(200)).await;
        let (samples, error) = first_fault(slow).await;
        assert!(samples == 31 && error.is_transient() && matches!(error.fault, Fault::Lsv2(lsv2::Fault::ScopeOverrun)));

        let cell = quirky(Quirks { refused_logins: vec!["OSZI".into()], ..Default::default() });
        let error = record(&cell, ScopeConfig::default()).await.err().unwrap();
        assert!(!error.is_transient() && error.to_string().contains("log us in as OSZI"), "{error}");
    })
    .await;
}

#[tokio::test]
async fn an_interval_below_the_channel_s_shortest_is_refused() {
    let cell = cell(Config::default());
    let error = record(&cell, ScopeConfig { interval_us: 600, ..Default::default() }).await.err().unwrap();
    assert!(!error.is_transient() && matches!(error.fault, Fault::Lsv2(lsv2::Fault::ScopeTooFast(3000))), "{error}");
}
