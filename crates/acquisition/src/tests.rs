use recontour_geometry::{Interval, V3};

use crate::assembler::Assembler;
use crate::recording::Recorder;
use crate::rig::{Delivery, Rig};
use crate::{Event, Link, RawScan, recording, rig};

const SHORT: Rig = Rig { length: 40.0, views: 2, ..Rig::SHOP_FLOOR };

fn recorded(rig: &Rig, deliveries: &[Delivery]) -> Vec<u8> {
    let mut recorder = Recorder::new(Vec::new(), &rig.setup()).unwrap();
    for delivery in deliveries.iter() {
        recorder.record(delivery.event()).unwrap();
    }
    recorder.into_inner()
}

/// The RMS and the largest error along the motion, in micrometres.
fn errors(scan: &RawScan) -> (f64, f64) {
    (1e3 * rig::rms(rig::errors(&scan.lines)), 1e3 * Interval::around(rig::errors(&scan.lines).map(f64::abs)).high)
}

/// The raster lines that are missing in all views, between the run-ups.
fn missing(rig: &Rig, scan: &RawScan) -> usize {
    let wanted = 48..4 * (rig.length as i64 - 12);
    rig.views * wanted.clone().count() - scan.lines.iter().filter(|line| wanted.contains(&line.index)).count()
}

#[test]
fn on_a_shop_floor_every_line_is_within_ten_micrometres_rms() {
    let floor = Rig::SHOP_FLOOR;
    for rig in
        [floor, Rig { refresh: 0.01, ..floor }, Rig { streamed: true, ..floor }, Rig { encoder: Some(-0.001), ..floor }]
    {
        let scans: Vec<RawScan> = (1..=8).map(|seed| rig.assemble(&Rig { seed, ..rig }.deliveries())).collect();
        assert!(
            scans.iter().all(|scan| missing(&rig, scan) == 0 && scan.counts.lost == 0),
            "{:?}",
            scans.iter().map(|scan| missing(&rig, scan)).collect::<Vec<_>>()
        );
        let all: Vec<f64> = scans.iter().map(|scan| errors(scan).0).collect();
        assert!(rig::rms(all.iter().copied()) < 10.0, "{all:?}");
    }
}

const HOLD: fn(f64) -> f64 = |time| if (1.0..1.8).contains(&time) { 0.0 } else { 1.0 };
const TURNED_DOWN: fn(f64) -> f64 = |time| 1.0 - (time - 1.0).clamp(0.0, 0.4);
const NUDGED: fn(f64) -> f64 = |time| if time < 1.3 { 1.0 } else { 0.98 };

#[test]
fn where_polled_positions_cannot_follow_the_feed_profiles_are_dropped_and_counted() {
    let steady = Rig::SHOP_FLOOR.assemble(&Rig::SHOP_FLOOR.deliveries()).counts.unsteady;
    for knob in [HOLD, TURNED_DOWN, NUDGED] {
        let rig = Rig { knob, ..Rig::SHOP_FLOOR };
        let scan = rig.assemble(&rig.deliveries());
        assert!((1..300).contains(&missing(&rig, &scan)) && scan.counts.unsteady > steady, "{}", missing(&rig, &scan));
        assert!(errors(&scan).0 < 20.0 && errors(&scan).1 < 150.0, "{:?}", errors(&scan));
    }
}

#[test]
fn a_spell_of_bad_timing_leaves_no_gap() {
    let rig = Rig::SHOP_FLOOR;
    let mut deliveries = Rig::SHOP_FLOOR.deliveries();
    for delivery in &mut deliveries {
        if let Delivery::Position { arrived: 2.0..2.04, axes, .. } = delivery {
            axes.linear -= V3::new(130.0, 1.0, -2.0).normalize() * 0.36;
        }
    }
    let scan = rig.assemble(&deliveries);
    assert!(missing(&rig, &scan) == 0 && errors(&scan).0 < 10.0, "{} {:?}", missing(&rig, &scan), errors(&scan));
}

#[test]
fn a_stream_or_an_encoder_follows_any_feed() {
    for rig in [Rig { streamed: true, ..Rig::SHOP_FLOOR }, Rig { encoder: Some(0.001), ..Rig::SHOP_FLOOR }] {
        for knob in [HOLD, TURNED_DOWN, NUDGED] {
            let scan = rig.assemble(&Rig { knob, ..rig }.deliveries());
            // An encoder's zero comes from the first steady stretch, which is short here. It shifts all lines alike.
            let spread = Interval::around(rig::errors(&scan.lines)).length();
            let is_right = if rig.streamed { errors(&scan).0 < 15.0 } else { spread < 0.001 && errors(&scan).0 < 30.0 };
            assert!(missing(&rig, &scan) == 0 && is_right, "{} {:?}", missing(&rig, &scan), errors(&scan));
        }
    }
}

#[test]
fn an_encoder_of_another_scale_leaves_gaps_and_no_wrong_lines() {
    let rig = Rig { encoder: Some(0.001), ..Rig::SHOP_FLOOR };
    for said in [0.00101, 0.002, -0.001] {
        let scan = Rig { encoder: Some(said), ..rig }.assemble(&rig.deliveries());
        assert!(missing(&rig, &scan) > 400, "{said}");
    }
}

#[test]
fn a_counter_that_restarts_in_a_pass_costs_no_line() {
    for announced in [false, true] {
        let rig = Rig::SHOP_FLOOR;
        let mut restarted = None;
        let mut assembler = Assembler::new(rig.setup(), 0.25);
        for mut delivery in rig.deliveries() {
            if let Delivery::Profile { arrived: 2.0.., trigger, .. } = &mut delivery {
                if restarted.is_none() && announced {
                    assembler.feed(Event::Reconnected(Link::Sensor));
                }
                *trigger = trigger.wrapping_sub(*restarted.get_or_insert(trigger.wrapping_add(100_000)));
            }
            assembler.feed(delivery.event());
        }
        let scan = assembler.finish();
        assert!(missing(&rig, &scan) <= 1 && errors(&scan).0 < 10.0, "{} {:?}", missing(&rig, &scan), errors(&scan));
        assert_eq!(scan.counts.reconnections, u64::from(announced));
    }
}

/// How far a link that cannot keep up is behind, by the time at which a message was due.
const BACKLOGS: [fn(f64) -> f64; 4] = [
    |time| 0.3 * (time - 1.0).max(0.0),
    |time| (0.3 * (time - 1.0)).min(0.9 - 0.1 * time).max(0.0),
    |time| (0.2 - 0.02 * time).max(0.0),
    |time| (time - 1.0).clamp(0.0, 0.5) * (1.0 + 0.2 * (1.3 * time).sin() + 0.1 * (4.1 * time).sin()),
];

/// The scan with a backlog on the positions' stream, or else on the sensor's link; and its largest error in millimetres.
fn behind(rig: &Rig, backlog: fn(f64) -> f64) -> (RawScan, f64) {
    let mut deliveries = rig.deliveries();
    for delivery in &mut deliveries {
        match delivery {
            Delivery::Profile { arrived, .. } if !rig.streamed => *arrived += backlog(*arrived),
            Delivery::Position { arrived, .. } if rig.streamed => *arrived += backlog(*arrived),
            _ => {}
        }
    }
    deliveries.sort_by(|a, b| a.arrived().total_cmp(&b.arrived()));
    let scan = rig.assemble(&deliveries);
    let worst = rig::errors(&scan.lines).fold(0.0, |worst, error| error.abs().max(worst));
    (scan, worst)
}

#[test]
fn a_link_that_falls_behind_leaves_gaps_and_no_wrong_lines() {
    for (number, &backlog) in BACKLOGS.iter().enumerate() {
        for rig in [Rig::SHOP_FLOOR, Rig { streamed: true, ..Rig::SHOP_FLOOR }] {
            let (scan, worst) = behind(&rig, backlog);
            assert!(worst < 0.15, "backlog {number}, streamed {}: {worst} mm", rig.streamed);
            assert!(missing(&rig, &scan) > 0 && (rig.streamed || scan.counts.late > 0), "backlog {number}");
        }
    }
}

#[test]
fn a_backlog_may_spoil_an_encoders_zero_but_then_most_lines_are_missing() {
    let rig = Rig { encoder: Some(0.001), ..Rig::SHOP_FLOOR };
    for (number, &backlog) in BACKLOGS.iter().enumerate() {
        let (scan, worst) = behind(&rig, backlog);
        assert!(worst < 0.15 || missing(&rig, &scan) > scan.lines.len(), "backlog {number}: {worst} mm");
    }
}

#[test]
fn recording_and_assembling_allocate_nothing() {
    for rig in [Rig::SHOP_FLOOR, Rig { encoder: Some(0.001), ..Rig::SHOP_FLOOR }] {
        let deliveries = rig.deliveries();
        let mut assembler = Assembler::new(rig.setup(), 0.25);
        let mut recorder = Recorder::new(std::io::sink(), &rig.setup()).unwrap();
        let used = allocation_counter::measure(|| {
            for delivery in &deliveries {
                recorder.record(delivery.event()).unwrap();
                assembler.feed(delivery.event());
            }
        });
        assert_eq!((used.count_total, missing(&rig, &assembler.finish())), (0, 0));
    }
}

#[test]
fn profiles_that_never_come_are_counted() {
    let mut deliveries = SHORT.deliveries();
    let all = deliveries.len();
    let missing = 1.0..1.02;
    deliveries.retain(|item| !(matches!(item, Delivery::Profile { .. }) && missing.contains(&item.arrived())));
    assert!(all > deliveries.len());
    assert_eq!(SHORT.assemble(&deliveries).counts.lost, (all - deliveries.len()) as u64);
}

#[test]
fn a_recording_replays_to_the_same_scan() {
    for rig in [SHORT, Rig { streamed: true, encoder: Some(0.001), ..SHORT }] {
        let deliveries = rig.deliveries();
        let live = rig.assemble(&deliveries);
        let (replayed, saved) = recording::replay(&recorded(&rig, &deliveries), 0.25).unwrap();
        assert!(saved && !live.lines.is_empty());
        assert_eq!((replayed.lines, replayed.counts), (live.lines, live.counts));
    }
}

#[test]
fn a_recording_that_is_cut_short_opens_up_to_its_last_whole_block() {
    let deliveries = SHORT.deliveries();
    let whole = recorded(&SHORT, &deliveries);
    let kept = &deliveries[..2 * deliveries.len() / 3];
    let expected = SHORT.assemble(kept).lines;
    let length = recorded(&SHORT, kept).len();
    assert!(!expected.is_empty());
    for extra in [0, 3, 8, 15] {
        let (scan, saved) = recording::replay(&whole[..length + extra], 0.25).unwrap();
        assert!(!saved && scan.lines == expected);
    }
}

#[test]
fn a_damaged_or_newer_recording_is_named() {
    let said = |index: usize| {
        let mut bytes = recorded(&SHORT, &SHORT.deliveries());
        bytes[index] ^= 0x40;
        recording::replay(&bytes, 0.25).err().unwrap().to_string()
    };
    assert!(said(12).contains("upgrade"));
    assert!(said(40).starts_with("byte 16: this block is damaged"));
}

#[test]
fn the_stored_samples_open() {
    let format_1: &[u8] = include_bytes!("../../../tests/samples/recording-1.rec");
    let format_2: &[u8] = include_bytes!("../../../tests/samples/recording-2.rec");
    for (sample, has_clock) in [(format_1, false), (format_2, true)] {
        let (scan, saved) = recording::replay(sample, 0.25).unwrap();
        assert!(saved && scan.lines.len() > 20, "{}", scan.lines.len());
        assert_eq!(scan.setup.devices.has_clock, has_clock);
        assert!(rig::rms(rig::errors(&scan.lines)) < 0.05);
    }
}
