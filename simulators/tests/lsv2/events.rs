//! What an operator or a cable can do to a running cell, as the drivers see it.

use std::time::Instant;

use recontour_hal::keyence::Keyence;
use recontour_hal::{LinkFault, Profile, ProfileSensor};

use super::*;
use crate::common::sensor_config;

/// Reads the oscilloscope until X has had `speed`, in mm/s, for 30 ms. Returns that X, and the
/// largest change of speed from one sample to the next.
async fn until_speed(scope: &mut Lsv2Axes, speed: f64) -> (f64, f64) {
    let mut xs = Vec::new();
    loop {
        xs.push(scope.next_sample().await.unwrap().axes.x);
        let speeds: Vec<_> = xs.windows(2).map(|pair| (pair[1] - pair[0]) / 0.003).collect();
        if speeds.last_chunk::<10>().is_some_and(|last| last.iter().all(|it| (it - speed).abs() < 0.04)) {
            return (xs[xs.len() - 1], speeds.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max));
        }
    }
}

async fn creeping() -> (Cell, Lsv2, Lsv2Axes) {
    let cell = cell(Config::default());
    let control = start(&cell, CREEP).await;
    let mut scope = source(&cell, PositionSource::Scope).await;
    until_speed(&mut scope, 5.0).await;
    (cell, control, scope)
}

#[tokio::test]
async fn a_feed_hold_brakes_and_nc_start_goes_on() {
    limited(async {
        let (cell, mut control, mut scope) = creeping().await;
        cell.feed_hold().unwrap();
        let status = control.status().await.unwrap();
        assert_eq!((status.state, status.block), (RunState::Stopped, 1));
        assert!(until_speed(&mut scope, 0.0).await.1 < 0.2 && cell.feed_hold().is_err());
        cell.press_start().unwrap();
        assert_eq!(control.status().await.unwrap().state, RunState::Started);
        assert!(until_speed(&mut scope, 5.0).await.1 < 0.2);

        cell.feed_hold().unwrap();
        cell.select_program(MAIN).unwrap();
        assert_eq!(control.status().await.unwrap().state, RunState::Idle);
        until_speed(&mut scope, 0.0).await;
    })
    .await;
}

#[tokio::test]
async fn an_override_is_ramped_and_reported() {
    limited(async {
        let (cell, mut control, mut scope) = creeping().await;
        for percent in [40.0, 120.0] {
            cell.set_feed_override(percent).unwrap();
            let status = control.status().await.unwrap();
            assert_eq!((status.state, status.overrides.unwrap().feed), (RunState::Started, percent));
            assert!(until_speed(&mut scope, percent / 20.0).await.1 < 0.2);
        }
        assert!([-1.0, 151.0, f64::NAN].into_iter().all(|percent| cell.set_feed_override(percent).is_err()));
    })
    .await;
}

#[tokio::test]
async fn an_emergency_stop_halts_dead_and_abandons_the_program() {
    limited(async {
        let (cell, mut control, mut scope) = creeping().await;
        // The samples still to be read must begin at full speed.
        tokio::time::sleep(Duration::from_millis(20)).await;
        cell.emergency_stop();
        let (x, jolt) = until_speed(&mut scope, 0.0).await;
        assert!(jolt > 2.0 && cell.press_start().is_err());
        assert_eq!(control.status().await.unwrap().state, RunState::Error);
        assert!(control.pending_errors().await.unwrap()[0].text.contains("EMERGENCY STOP"));

        // The next program starts where the axes stand.
        assert_eq!(
            halted(&mut start(&cell, "L Y+1 FMAX M91\nCYCL DEF 9.1 DWELL 0.01").await).await.state,
            RunState::Finished
        );
        let axes = control.positions().await.unwrap().axes;
        assert!((axes.x - x).abs() < 1.1e-4 && axes.y == 1.0, "{axes:?}");
    })
    .await;
}

#[tokio::test]
async fn a_pulled_cable_refuses_until_it_is_back() {
    let cell = cell(Config::default());
    let mut control = start(&cell, "STOP").await;
    halted(&mut control).await;
    cell.set_control_link(Link::Pulled).unwrap();
    assert!(matches!(control.status().await.unwrap_err().fault, Fault::Link(LinkFault::Lost(_))));
    let refused = Lsv2::connect(&control_config(&cell)).await.err().unwrap();
    assert!(refused.is_transient() && matches!(refused.fault, Fault::Link(LinkFault::Connect { .. })));
    cell.set_control_link(Link::Sound).unwrap();
    assert_eq!(connect(&cell).await.status().await.unwrap().state, RunState::Stopped);
}

#[tokio::test]
async fn a_half_open_link_times_out_even_if_every_wait_is_dropped() {
    limited(async {
        let cell = cell(Config::default());
        let config = lsv2::Config { timeout_ms: 500, ..control_config(&cell) };
        // On a loaded machine, so short a timeout may strike before the link fails.
        let mut source = loop {
            if let Ok(source) = Lsv2Axes::connect(&config).await {
                break source;
            }
        };
        cell.set_control_link(Link::HalfOpen).unwrap();
        let error = loop {
            if let Ok(outcome) = tokio::time::timeout(Duration::from_millis(20), source.next_sample()).await {
                break outcome.unwrap_err();
            }
        };
        assert!(error.is_transient() && matches!(error.fault, Fault::Link(LinkFault::Timeout(_))), "{error}");
        cell.set_control_link(Link::Sound).unwrap();
        assert!(matches!(source.next_sample().await.unwrap_err().fault, Fault::Link(LinkFault::OutOfStep)));
        connect(&cell).await.status().await.unwrap();
    })
    .await;
}

#[tokio::test]
async fn split_telegrams_are_put_together() {
    let cell = cell(Config::default());
    cell.set_control_link(Link::Split).unwrap();
    halted(&mut start(&cell, "L X+2 FMAX M91\nCYCL DEF 9.1 DWELL 0.01").await).await;
    for positions in [PositionSource::Machine, PositionSource::Scope] {
        assert_eq!(source(&cell, positions).await.next_sample().await.unwrap().axes.x, 2.0);
    }
}

#[tokio::test]
async fn a_garbled_header_never_becomes_a_position() {
    let cell = cell(Config::default());
    // Successive connections have a different byte spoilt. A length that is too long by a little
    // can only end in a timeout.
    let config = lsv2::Config { timeout_ms: 500, ..control_config(&cell) };
    let mut malformed = 0;
    let rounds = async {
        while malformed < 6 {
            cell.set_control_link(Link::Sound).unwrap();
            let Ok(mut source) = Lsv2Axes::connect(&config).await else { continue };
            cell.set_control_link(Link::Garbled).unwrap();
            let error = source.next_sample().await.unwrap_err();
            assert!(error.is_transient() && source.next_sample().await.is_err(), "{error}");
            malformed += u32::from(matches!(error.fault, Fault::Malformed(_)));
        }
    };
    limited(rounds).await;
}

#[tokio::test]
async fn the_sensor_sees_a_sphere_from_where_an_outside_control_puts_it() {
    limited(async {
        let mut config = Config::default();
        config.sensor.noise = 0.0;
        // The sensor's origin is 3 mm beside the sphere's centre, across the laser's plane, and 10 mm above it.
        let [x, y, z] = std::array::from_fn(|k| config.machine.table_centre[k] - config.sensor.origin[k]);
        let cell = Cell::start(config, Workpiece::sphere([0.0, 0.0, 80.0], 25.0).unwrap(), BALL).unwrap();
        cell.follow(Instant::now(), [x + 3.0, y, z + 90.0, 0.0, 0.0]);
        let mut sensor = Keyence::connect(&sensor_config(&cell)).await.unwrap();
        let layout = sensor.start().await.unwrap();
        let mut profile = Profile::new(&layout);
        let mut misses = Vec::new();
        for _ in 0..20 {
            sensor.next_profile(&mut profile).await.unwrap();
            let points =
                profile.heights_mm().enumerate().filter_map(|(column, z)| Some((layout.x_mm(column), z.ok()?)));
            misses.extend(points.map(|(x, z)| (z + 10.0 - (12.5 * 12.5 - 9.0 - x * x).sqrt()).abs()));
        }
        // Stray reflections are 0.3 mm off or more, and rare.
        let true_points = misses.iter().filter(|&&miss| miss < 1e-4).count();
        assert!(true_points > 8000 && misses.iter().filter(|&&miss| miss < 0.29).count() == true_points);
    })
    .await;
}

#[tokio::test]
async fn a_datum_program_fills_the_preset_table() {
    let cell = cell(Config::default());
    let top = "TCH PROBE 417 TOP Q263=+0 Q264=+0 Q294=+99 Q320=+0 Q260=+130 Q305=+4 Q333=+90 Q303=+1";
    assert_eq!((cell.preset(1), cell.preset(4)), (Some([0.0; 3]), None));
    let mut control =
        start(&cell, &format!("TOOL CALL 98 Z\n{top}\nCYCL DEF 247 Q339=+4\nCYCL DEF 9.1 DWELL 0.01")).await;
    assert_eq!(halted(&mut control).await.state, RunState::Finished);
    assert!((cell.preset(4).unwrap()[2] - 10.0).abs() < 1e-6);
    assert_eq!(control.positions_like(PositionSource::Workpiece).await.unwrap().axes.z, 120.0);
}
