use proptest::prelude::*;
use proptest::test_runner::RngSeed;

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
    let (mut sequence, mut delivered) = (Sequence::default(), Vec::new());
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
fn batches_rise_by_one_and_only_forwards() {
    let mut sequence = Sequence::default();
    let batches = [[u32::MAX, 0], [1, 2], [90, 91], [92, 94], [0, 1]];
    assert_eq!(batches.map(|batch| sequence.take_batch(&FORMAT, &records(batch, 0))), [true, true, true, false, false]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_record_with_bytes_lost_or_added_is_delivered(
        first in prop_oneof![256..2000_u32, 256..u32::MAX - 20],
        encoder_lead in prop_oneof![0..4_u32, any::<u32>()],
        // The very first count has none before it to be compared with.
        place in 8..500_usize,
        damage in prop_oneof![
            prop_oneof![1..30_usize, 1..400_usize, Just(128)].prop_map(|lost| (lost, vec![])),
            prop::collection::vec(prop_oneof![Just(0), Just(0xFF), any::<u8>()], 1..300).prop_map(|added| (0, added)),
        ],
    ) {
        let sent = records(first..first + 12, encoder_lead);
        let (mut bytes, (lost, added)) = (sent.clone(), damage);
        bytes.splice(place..place + lost, added);
        // Flags, padding and trailer carry nothing.
        let content = |record: &[u8]| [&record[4..12], &record[24..124]].concat();
        for record in sift(&bytes, false).0 {
            prop_assert!(sent.chunks(FORMAT.record_size()).any(|whole| content(whole) == content(record)));
        }
    }
}
