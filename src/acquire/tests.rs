use super::recording::{self, Recorder};
use super::rig::{self, Delivery, Rig};

const SHORT: Rig = Rig { length: 40.0, views: 2, ..Rig::SHOP_FLOOR };

fn recorded(rig: &Rig, deliveries: &[Delivery]) -> Vec<u8> {
    let mut recorder = Recorder::new(Vec::new(), &rig.setup()).unwrap();
    deliveries.iter().for_each(|delivery| recorder.record(delivery.event()).unwrap());
    recorder.into_inner()
}

#[test]
fn every_view_is_rastered_where_it_was_taken() {
    let rig = Rig { jitter: 0.5e-3, stale: 0.0, ..Rig::SHOP_FLOOR };
    let scan = rig.assemble(&rig.deliveries());
    for view in 0..3 {
        let indices: Vec<i64> = scan.lines.iter().filter(|line| line.view == view).map(|line| line.index).collect();
        assert!((40..480).all(|index| indices.contains(&index)), "view {view}");
    }
    assert!(rig::rms(rig::errors(&scan.lines)) < 0.01, "{}", rig::rms(rig::errors(&scan.lines)));
    assert_eq!((scan.counts.lost, scan.counts.lost_lines), (0, 0));
}

#[test]
fn profiles_that_never_come_are_counted() {
    let mut deliveries = SHORT.deliveries();
    let (all, missing) = (deliveries.len(), 1.0..1.02);
    deliveries.retain(|item| !(matches!(item, Delivery::Profile { .. }) && missing.contains(&item.arrived())));
    assert!(all > deliveries.len());
    assert_eq!(SHORT.assemble(&deliveries).counts.lost, (all - deliveries.len()) as u64);
}

#[test]
fn a_recording_replays_to_the_same_scan() {
    let deliveries = SHORT.deliveries();
    let (live, (replayed, saved)) =
        (SHORT.assemble(&deliveries), recording::replay(&recorded(&SHORT, &deliveries), 0.25).unwrap());
    assert!(saved && !live.lines.is_empty());
    assert_eq!((replayed.lines, replayed.counts), (live.lines, live.counts));
}

#[test]
fn a_recording_that_is_cut_short_opens_up_to_its_last_whole_block() {
    let deliveries = SHORT.deliveries();
    let (whole, kept) = (recorded(&SHORT, &deliveries), &deliveries[..2 * deliveries.len() / 3]);
    let (expected, length) = (SHORT.assemble(kept).lines, recorded(&SHORT, kept).len());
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
fn the_stored_sample_opens() {
    let (scan, saved) = recording::replay(&std::fs::read("tests/samples/recording-1.rec").unwrap(), 0.25).unwrap();
    assert!(saved && scan.lines.len() > 20, "{}", scan.lines.len());
    assert!(rig::rms(rig::errors(&scan.lines)) < 0.05);
}
