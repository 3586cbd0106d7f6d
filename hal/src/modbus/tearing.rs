//! Keeps torn values from becoming positions.
//!
//! A value is torn when its two words come from different refreshes. That is harmless unless the
//! high word changed in between, and then it is off by a multiple of 65,536 counts. Reading twice
//! proves nothing, since a gateway can hold a torn value until its next refresh.
//!
//! With sequence counters, a reading is whole if the two counters agree. Without them, each axis's value is judged by
//! its neighbours in time. A tear puts a value a whole word (65,536 counts) ahead of the value before it, or a whole
//! word behind the value after it. So a value is whole if the nearest different values before and after it both lie
//! within [`NEAR`] of it. It is also whole if it stays for longer than a tear can. No reading passes while an axis
//! moves further than [`NEAR`] between readings. Only three torn values in a row can deceive this test, on an axis that
//! trembles across a carry or moves more than a whole word per refresh.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::map::{Image, PositionMap};

/// Two successive values vouch for each other if they differ by less than this many counts. It is well under half a
/// word (32,768 counts), or tears at two carries in a row could vouch for each other.
const NEAR: u32 = 24_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Reading {
    pub counts: [i32; 5],
    pub sent: Instant,
    pub arrived: Instant,
}

/// An axis's latest value, when it was first read, and whether it lies near the value before it.
#[derive(Clone, Copy)]
struct Stay {
    count: i32,
    since: Instant,
    near_previous: bool,
}

pub(super) struct Sieve {
    settle: Duration,
    /// The sequence count of the latest whole reading, and whether the last reading repeated it.
    sequence: Option<(u16, bool)>,
    stays: [Option<Stay>; 5],
    /// The readings not yet handed out. Each has a verdict per axis, once it is known whether that value is whole. No
    /// reading waits for much longer than `settle`.
    waiting: VecDeque<(Reading, [Option<bool>; 5])>,
}

impl Sieve {
    pub fn new(map: &PositionMap) -> Self {
        let settle = Duration::from_millis(map.settle_ms.into());
        Self { settle, sequence: None, stays: [None; 5], waiting: VecDeque::new() }
    }

    pub fn push(&mut self, image: Image, sent: Instant, arrived: Instant) {
        let reading = Reading { counts: image.counts, sent, arrived };
        match image.sequence {
            Some([lower, upper]) if lower == upper => {
                // Only a count that is seen to change shows that the positions are fresh.
                let previous = self.sequence.map(|(count, _)| count);
                self.sequence = Some((lower, previous == Some(lower)));
                if previous.is_some_and(|count| count != lower) {
                    self.waiting.push_back((reading, [Some(true); 5]));
                }
            }
            Some(_) => {}
            None => self.witness(reading),
        }
    }

    /// Removes and returns the oldest reading that is known to be whole. Older readings that may be torn are dropped.
    pub fn pop(&mut self) -> Option<Reading> {
        loop {
            let (reading, verdicts) = self.waiting.pop_front_if(|(_, verdicts)| !verdicts.contains(&None))?;
            if verdicts == [Some(true); 5] {
                return Some(reading);
            }
        }
    }

    /// Whether the latest whole reading repeated the sequence count of the one before.
    pub fn is_frozen(&self) -> bool {
        matches!(self.sequence, Some((_, true)))
    }

    fn witness(&mut self, reading: Reading) {
        let mut verdicts = [None; 5];
        for (axis, count) in reading.counts.into_iter().enumerate() {
            let earlier = match self.stays[axis] {
                Some(stay) if stay.count == count => {
                    verdicts[axis] = (reading.sent >= stay.since + self.settle).then_some(true);
                    verdicts[axis]
                }
                left => {
                    let near = left.is_some_and(|stay| stay.count.abs_diff(count) < NEAR);
                    self.stays[axis] = Some(Stay { count, since: reading.arrived, near_previous: near });
                    left.map(|stay| stay.near_previous && near)
                }
            };
            for (_, verdicts) in &mut self.waiting {
                verdicts[axis] = verdicts[axis].or(earlier);
            }
        }
        self.waiting.push_back((reading, verdicts));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use recontour_fuzz::fuzz;

    use super::*;

    /// What passes of X values that are read 4 ms apart.
    fn passed(readings: impl IntoIterator<Item = (i32, Option<[u16; 2]>)>) -> Vec<i32> {
        let mut sieve = Sieve::new(&PositionMap::default());
        let start = Instant::now();
        let mut passed = Vec::new();
        for (index, (x, sequence)) in (0..).zip(readings) {
            let time = start + Duration::from_millis(4 * index);
            sieve.push(Image { counts: [x, 0, -1, 65_535, 65_536], sequence }, time, time);
            passed.extend(std::iter::from_fn(|| sieve.pop()).map(|reading| reading.counts[0]));
            assert!(sieve.waiting.len() <= 15);
        }
        passed
    }

    fn unsequenced(values: impl IntoIterator<Item = i32>) -> Vec<i32> {
        passed(values.into_iter().map(|x| (x, None)))
    }

    #[test]
    fn whole_values_pass_at_rest_and_across_carries() {
        assert_eq!(unsequenced([0; 20]), [0; 20]);
        let moving: Vec<_> = (-50..50).map(|k| k * 23_000).collect();
        assert_eq!(unsequenced(moving.clone()), moving[1..99]);
    }

    #[test]
    fn a_tear_is_caught_on_an_axis_that_trembles_about_zero() {
        let values = [[0; 20].as_slice(), &[-1, 0, 65_535, 65_535, -1, -65_536, 0, -1], &[0; 20]].concat();
        let passed = unsequenced(values);
        assert!(passed.len() > 40 && passed.iter().all(|x| matches!(x, -1 | 0)), "{passed:?}");
    }

    #[test]
    fn sequence_counts_must_agree_and_advance() {
        let counts = [[65_535, 65_535], [65_535, 0], [0, 0], [0, 0], [0, 1], [2, 2]];
        assert_eq!(passed((0..).zip(counts.map(Some))), [2, 5]);
    }

    #[test]
    fn fuzz_registers() {
        let plain = PositionMap { bias: 1 << 30, ..Default::default() };
        let sequenced = PositionMap { addresses: [1, 3, 5, 7, 9], sequence: Some([0, 11]), ..plain.clone() };
        for map in [plain, sequenced] {
            let size = usize::from(map.block().1);
            let sample: Vec<_> = (0..20_u16).flat_map(|poll| (poll / 16).to_be_bytes().repeat(size)).collect();
            fuzz(&[sample], 5000, |bytes| {
                let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
                let mut sieve = Sieve::new(&map);
                let start = Instant::now();
                let mut read = Vec::new();
                let mut next = 0;
                for (poll, reply) in (0..).zip(words.chunks(size)) {
                    let Ok(image) = map.decode(reply) else { return false };
                    let time = start + Duration::from_millis(4 * poll);
                    read.push((time, image.counts, image.sequence));
                    sieve.push(image, time, time);
                    while let Some(Reading { counts, sent, .. }) = sieve.pop() {
                        // Each is a reading as it was made, once and in order.
                        next += 1 + read[next..].iter().position(|&(time, ..)| time == sent).unwrap();
                        let (_, original, sequence) = read[next - 1];
                        assert!(counts == original && sequence.is_none_or(|[lower, upper]| lower == upper));
                    }
                    assert!(sieve.waiting.len() <= 15);
                }
                true
            });
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_torn_value_passes_up_to_a_word_per_refresh(
            start in -200_000..200_000,
            speed in -45_000..45_000,
            acceleration in -200..200,
            refreshes in prop::collection::vec((0..3, 0..4usize), 100),
        ) {
            let truth: Vec<i32> = (0..=100).map(|k| start + speed * k + acceleration * k * k / 2).collect();
            let join = |high: i32, low: i32| high & !0xFFFF | low & 0xFFFF;
            let values = truth.windows(2).zip(refreshes).flat_map(|(pair, (tear, reads))| {
                let value = [pair[1], join(pair[0], pair[1]), join(pair[1], pair[0])][tear as usize];
                std::iter::repeat_n(value, reads)
            });
            for x in unsequenced(values) {
                prop_assert!(truth.contains(&x), "{x}");
            }
        }
    }
}
