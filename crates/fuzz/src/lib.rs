//! Fuzz targets for tests only. They are tests, so they reach private parsers too.
//!
//! Under `cargo test` a seeded mutation fuzzer runs each briefly. Under `tests/fuzz/run` libFuzzer does, guided by coverage.
//!
//! `FUZZ_TIMES=1000` runs every test that many times as long, and `FUZZ_SEED` gives it other cases.

mod damage;
#[cfg(fuzzing_libfuzzer)]
mod guided;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn setting(name: &str) -> u64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(1)
}

/// Gives `read` damaged copies of the samples. It asserts what must hold of any answer, and says whether the input was
/// accepted. Accepted copies are damaged further, which takes the search past the syntax.
///
/// # Panics
///
/// If `read` does, naming a file that holds the input; or if it refuses a sample, or accepts all of the damage.
pub fn fuzz(samples: &[impl AsRef<[u8]>], rounds: u64, mut read: impl FnMut(&[u8]) -> bool) {
    let mut pool: Vec<Vec<u8>> = samples.iter().map(|sample| sample.as_ref().to_vec()).collect();
    for (i, sample) in pool.iter().enumerate() {
        assert!(read(sample), "sample {i} is refused as it is");
    }
    #[cfg(fuzzing_libfuzzer)]
    if std::env::var_os("FUZZ_TARGET").is_some() {
        return guided::fuzz(&pool, read).unwrap_or_else(|error| panic!("the corpus cannot be written: {error}"));
    }
    let sound = pool.len();
    let mut refused = 0;
    // Repeated pieces would otherwise make the copies ever longer, and a long run ever slower.
    let longest = 2 * pool.iter().map(Vec::len).max().unwrap_or(0) + 4096;
    let mut random = Pcg64::seed_from_u64(setting("FUZZ_SEED"));
    let rounds = rounds * setting("FUZZ_TIMES");
    for round in 0..rounds {
        let among = if random.random() { sound } else { pool.len() };
        let mut input = pool[random.random_range(0..among)].clone();
        for _ in 0..*[1, 1, 1, 2, 2, 4].choose(&mut random).unwrap_or(&1) {
            let other = &pool[random.random_range(0..sound)];
            damage::once(&mut input, other, &mut random);
        }
        match catch_unwind(AssertUnwindSafe(|| read(&input))) {
            Ok(false) => refused += 1,
            Ok(true) if input.len() > longest => {}
            Ok(true) if pool.len() < sound + 64 => pool.push(input),
            Ok(true) => pool[sound + random.random_range(0..64)] = input,
            Err(_) => {
                let file = std::env::temp_dir().join(format!("recontour-fuzz-{}-{round}", std::process::id()));
                panic!(
                    "round {round} failed; saving its input as {}: {:?}",
                    file.display(),
                    std::fs::write(&file, input)
                );
            }
        }
    }
    eprintln!("{rounds} rounds, of which {refused} were refused");
    assert!(refused > 0, "no damage was refused");
}
