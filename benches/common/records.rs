//! Profile records for the benchmarks.

use rand::{Rng, SeedableRng};
use recontour_hal::Layout;
use recontour_hal::keyence::record::Format;

const LAYOUT: Layout = Layout { first_x: -2_000_000, pitch: 5000, columns: 800 };
pub const FORMAT: Format = Format::new(LAYOUT, 10).expect("a valid format");

/// A curved surface with 5 µm of noise, in which every point is valid.
pub fn records(count: usize) -> Vec<u8> {
    let (mut rng, mut records) = (rand_pcg::Pcg64::seed_from_u64(1), Vec::new());
    for _ in 0..count {
        let heights: Vec<i32> = (-400..400).map(|x: i32| 200_000 - 2 * x * x + rng.random_range(-866..866)).collect();
        FORMAT.encode_record(0, 0, &heights, &mut records);
    }
    records
}
