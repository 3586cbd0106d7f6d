//! Hands one fuzz target to libFuzzer, which is guided by coverage. `tests/fuzz/run` builds and starts the tests so.
//!
//! A test may hold several targets, and libFuzzer ends the process when it is done. So each process runs one test, and
//! `FUZZ_TARGET` says which of that test's targets is meant, counted from 0.

use std::cell::RefCell;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

static TARGETS_PASSED: AtomicU64 = AtomicU64::new(0);

/// Returns at once if another target is meant. Otherwise the samples start the corpus in the folder `FUZZ_CORPUS`.
pub fn fuzz(samples: &[Vec<u8>], read: impl FnMut(&[u8]) -> bool) -> std::io::Result<()> {
    if TARGETS_PASSED.fetch_add(1, Ordering::Relaxed) != crate::setting("FUZZ_TARGET") {
        return Ok(());
    }
    let corpus = PathBuf::from(std::env::var_os("FUZZ_CORPUS").ok_or(std::io::Error::other("FUZZ_CORPUS is not set"))?);
    std::fs::create_dir_all(&corpus)?;
    for (number, sample) in samples.iter().enumerate() {
        std::fs::write(corpus.join(format!("sample-{number}")), sample)?;
    }
    search(&AssertUnwindSafe(RefCell::new(read)));
    Ok(())
}

fn search(read: &AssertUnwindSafe<RefCell<impl FnMut(&[u8]) -> bool>>) {
    bolero::check!().for_each(|input: &[u8]| {
        read.borrow_mut()(input);
    });
}
