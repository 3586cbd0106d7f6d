//! Fuzzing under a cap on memory.

/// Runs the fuzzer, and sees that no reading holds more than `bytes` at once.
pub fn fuzz_within(bytes: u64, samples: &[impl AsRef<[u8]> + Sync], rounds: u64, read: impl Fn(&[u8]) -> bool + Sync) {
    // Only the measuring thread's memory is counted, so parallel readers must stay on it.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        recontour_fuzz::fuzz(samples, rounds, |input| {
            let mut is_accepted = false;
            let used = allocation_counter::measure(|| is_accepted = read(input)).bytes_max;
            assert!(used <= bytes, "{} bytes took {used} of memory", input.len());
            is_accepted
        })
    });
}

/// Whether the file was accepted. A refusal must be short enough to read.
pub fn judged<T>(answer: Result<T, impl std::fmt::Display>, check: impl FnOnce(T)) -> bool {
    answer.map(check).inspect_err(|error| assert!(error.to_string().chars().count() < 1000, "{error}")).is_ok()
}
