use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use recontour_fuzz::fuzz;

use super::*;
use crate::Layout;

const FORMAT: Format = Format::new(Layout { first_x: 0, pitch: 5000, columns: 40 }, 10).unwrap();

/// Records of a nearly flat surface at height 0, whose bytes look most like counts and notices.
fn records(counts: impl IntoIterator<Item = u32>, encoder_lead: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    for count in counts {
        let heights: Vec<_> = (0..40).map(|column| 10 * ((column / 3 + count % 5) as i32 % 3 - 1)).collect();
        FORMAT.encode_record(count, count.wrapping_add(encoder_lead), &heights, &mut bytes);
    }
    bytes
}

/// The records delivered, and the verdict on the rest.
fn sift(mut bytes: &[u8], quiet: bool) -> (Vec<&[u8]>, Front) {
    let mut sequence = Sequence::default();
    let mut delivered = Vec::new();
    loop {
        match sequence.front(&FORMAT, bytes, quiet, || 1000) {
            Front::Sound => delivered.push(&bytes[..FORMAT.record_size()]),
            Front::Suspect => {}
            other => return (delivered, other),
        }
        sequence.take(bytes);
        bytes = &bytes[FORMAT.record_size()..];
    }
}

fn counts(bytes: &[u8], quiet: bool) -> (Vec<u32>, Front) {
    let (delivered, rest) = sift(bytes, quiet);
    (delivered.iter().map(|record| trigger_count(record.first_chunk().unwrap())).collect(), rest)
}

#[test]
fn the_last_record_waits_for_a_successor_a_notice_or_quiet() {
    let mut bytes = records([u32::MAX, 0, 1], 7);
    assert_eq!(counts(&bytes, false), (vec![u32::MAX, 0], Front::Unvouched));
    assert_eq!(counts(&bytes, true), (vec![u32::MAX, 0, 1], Front::Partial));
    Notice::SILENT.encode(&mut bytes);
    assert_eq!(counts(&bytes, false), (vec![u32::MAX, 0, 1], Front::Notice(Notice::SILENT)));
    // Quiet does not vouch for a record that stray bytes follow.
    assert_eq!(counts(&bytes[..bytes.len() - 5], true), (vec![u32::MAX, 0], Front::Partial));
}

#[test]
fn a_jump_is_a_gap_only_if_it_is_possible_and_borne_out() {
    assert_eq!(counts(&records([1, 2, 500, 501], 0), true), (vec![1, 500, 501], Front::Partial));
    assert_eq!(counts(&records([1, 2, 500, 502], 0), true), (vec![1], Front::Broken));
    assert_eq!(counts(&records([1, 2, 5000, 5001], 0), true), (vec![1], Front::Broken));
    assert_eq!(counts(&records([8, 9, 0, 1], 0), true), (vec![8], Front::Broken));
}

#[test]
fn a_stream_does_not_go_on_with_the_encoder_count_in_the_trigger_counts_place() {
    let mut bytes = records(300..310, 1);
    let size = FORMAT.record_size();
    bytes.splice(size + LEAD..size + LEAD, vec![0; size - 4]);
    assert_eq!(counts(&bytes, true), (vec![300, 301], Front::Broken));
}

#[test]
fn batches_come_in_either_order_and_only_forwards() {
    let mut sequence = Sequence::default();
    let mut taken = Vec::new();
    let cases: [(_, &[u32]); 6] = [
        ([u32::MAX, 0], &[u32::MAX, 0]),
        ([2, 1], &[1, 2]),
        ([90, 91], &[90, 91]),
        ([92, 91], &[]),
        ([92, 94], &[]),
        ([0, 1], &[]),
    ];
    for (batch, expected) in cases {
        assert_eq!(sequence.take_batch(&FORMAT, &records(batch, 0), &mut taken), !expected.is_empty());
        assert_eq!(taken, records(expected.iter().copied(), 0));
    }
}

#[test]
fn fuzz_streams() {
    let mut stopped = records(u32::MAX - 1..=u32::MAX, 1);
    Notice::STOPPED.encode(&mut stopped);
    fuzz(&[records(300..305, 0), records([1, 2, 500, 501], 7), stopped], 20_000, |bytes| {
        let (early, _) = counts(bytes, false);
        let (counts, rest) = counts(bytes, true);
        assert!(counts.starts_with(&early) && counts.len() <= early.len() + 1);
        // At most one jump, and a dropped record, lie between two that are delivered.
        assert!(counts.windows(2).all(|pair| (1..=1001).contains(&pair[1].wrapping_sub(pair[0]))), "{counts:?}");
        if let Front::Notice(notice) = rest {
            assert!(notice.ending().is_some() && bytes.len() % FORMAT.record_size() == Notice::SIZE);
        }
        rest != Front::Broken
    });
}

#[test]
fn fuzz_batches() {
    let size = FORMAT.record_size();
    fuzz(&[records([u32::MAX, 0, 1], 0), records([9, 8, 7], 5)], 20_000, |bytes| {
        let whole = &bytes[..bytes.len() / size * size];
        let mut taken = vec![1];
        let sound = Sequence { last: Some(u32::MAX - 3) }.take_batch(&FORMAT, whole, &mut taken);
        assert_eq!(taken.len(), if sound { whole.len() } else { 0 });
        let counts: Vec<_> = taken.chunks(size).map(|record| trigger_count(record.first_chunk().unwrap())).collect();
        assert!(counts.windows(2).all(|pair| pair[1] == pair[0].wrapping_add(1)));
        sound
    });
}

#[test]
fn no_record_with_bytes_lost_or_added_is_delivered() {
    let mut random = Pcg64::seed_from_u64(1);
    for case in 0..20_000 {
        let first = random.random_range(256..[2000, u32::MAX - 20][case % 2]);
        let encoder_lead = random.random_range(0..=[3, u32::MAX][case / 2 % 2]);
        let sent = records(first..first + 12, encoder_lead);
        // The very first count has none before it to be compared with.
        let place = random.random_range(8..500);
        let (lost, added) = match random.random_range(0..6) {
            0 => (random.random_range(1..30), 0),
            1 => (random.random_range(1..400), 0),
            2 => (FORMAT.record_size(), 0),
            _ => (0, random.random_range(1..300)),
        };
        let mut bytes = sent.clone();
        bytes.splice(place..place + lost, (0..added).map(|_| [0, 0xFF, random.random()][random.random_range(0..3)]));
        let (mut delivered, rest) = sift(&bytes, false);
        // Here a record's own encoder count lands where the next trigger count is due, and equals it.
        // Nothing can tell until the record after, so the fault comes one record late.
        if (encoder_lead, added + 4, place % FORMAT.record_size()) == (1, FORMAT.record_size(), LEAD) {
            assert_eq!((delivered.len(), rest), (place / FORMAT.record_size() + 1, Front::Broken));
            delivered.pop();
        }
        // Flags, padding and trailer carry nothing.
        for record in delivered {
            let same = |whole: &[u8]| whole[4..12] == record[4..12] && whole[24..124] == record[24..124];
            assert!(sent.chunks(FORMAT.record_size()).any(same), "case {case}: {lost} lost, {added} added at {place}");
        }
    }
}
