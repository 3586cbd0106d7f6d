//! Whatever is done to a file, the answer is a sound mesh or an error. `PROPTEST_CASES` sets how many are tried.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use recontour_cad::{Error, Model, read_iges, read_step};

use crate::{export, iges, step};

type Reader = fn(&[u8]) -> Result<Model, Error>;

fn sample(which: usize) -> (Vec<u8>, Reader) {
    match which {
        0 => (step::assembly().into(), read_step),
        1 => (export::written("nose", &export::nose(1.0)), read_step),
        2 => (iges::plate().into(), read_iges),
        _ => (iges::tube().into(), read_iges),
    }
}

fn check(answer: Result<Model, Error>) {
    match answer {
        Ok(model) => {
            assert!(model.unit_mm > 0.0 && model.vertices.iter().flatten().all(|x| x.is_finite()));
            assert!(model.triangles.iter().flatten().all(|&id| (id as usize) < model.vertices.len()));
        }
        Err(error) => assert!(!error.cause().is_empty() && !error.remedy().is_empty()),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_truncated_file_is_refused(which in 0..4usize, at: Index) {
        let (bytes, read) = sample(which);
        prop_assert!(read(&bytes[..at.index(bytes.len() - 10)]).is_err());
    }

    #[test]
    fn any_bytes_may_change(which in 0..4usize, changes in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
        let (mut bytes, read) = sample(which);
        for (at, byte) in changes {
            *at.get_mut(&mut bytes) = byte;
        }
        check(read(&bytes));
    }

    /// Most of these still parse, and so reach the geometry.
    #[test]
    fn any_digits_may_change(
        which in 0..4usize,
        changes in prop::collection::vec((any::<Index>(), select(&b"00112345679-E"[..])), 1..4),
    ) {
        let (mut bytes, read) = sample(which);
        let digits: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        for (at, digit) in changes {
            bytes[*at.get(&digits)] = digit;
        }
        check(read(&bytes));
    }
}
