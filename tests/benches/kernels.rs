//! Decoding, alignment and raster from memory, on one core, beside the scalar path and a plain copy of the same bytes.
//!
//! The records come from a pool that no cache holds. Only points that reach the raster count, though the time
//! includes those of the moves between passes.
#![cfg(test)]

use std::hint::black_box;
use std::time::Instant;

use recontour_acquisition::assembler::Assembler;
use recontour_acquisition::rig::{Delivery, FORMAT, Rig};
use recontour_acquisition::{Event, RawScan};
use recontour_hal::{Profile, Simd};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const POOL: usize = 65_536;
const REQUIRED: f64 = 500e6;
const ROUNDS: usize = 5;

/// The seconds that it takes, and the scan.
fn assemble(simd: Simd, rig: &Rig, deliveries: &[Delivery], pool: &[u8]) -> (f64, RawScan) {
    let mut setup = rig.setup();
    let mut profile = Profile::new(&FORMAT.layout());
    setup.devices.columns = FORMAT.layout().columns;
    let mut assembler = Assembler::with(simd, setup, 0.25);
    let mut records = pool.chunks(FORMAT.record_size()).cycle();
    let began = Instant::now();
    for delivery in deliveries {
        match delivery.event() {
            Event::Profile { arrived, trigger, encoder, .. } => {
                FORMAT.decode_with(simd, records.next().unwrap(), &mut profile).unwrap();
                assembler.feed(Event::Profile { arrived, trigger, encoder, heights: &profile.heights });
            }
            other => assembler.feed(other),
        }
    }
    assembler.place_all();
    (began.elapsed().as_secs_f64(), assembler.finish())
}

/// Into a ring as large as the pool.
fn copy(profiles: usize, pool: &[u8]) -> f64 {
    let mut ring = vec![1; pool.len()];
    let size = FORMAT.record_size();
    let began = Instant::now();
    for at in (0..profiles).map(|profile| profile % POOL * size) {
        ring[at..at + size].copy_from_slice(black_box(&pool[at..at + size]));
    }
    black_box(&ring);
    began.elapsed().as_secs_f64()
}

fn main() -> std::process::ExitCode {
    let pool = recontour_acquisition::rig::records(POOL);
    let mut holds = true;
    println!("profiles/s  points/s  scalar path  times the scalar path  share of a copy's speed");
    for (rate, length, views) in [(1000.0, 1000.0, 3), (8000.0, 1000.0, 1), (64_000.0, 500.0, 1)] {
        let rig = Rig { period: 1.0 / rate, length, views, ..Rig::SHOP_FLOOR };
        let deliveries = rig.deliveries();
        let profiles = deliveries.iter().filter(|it| matches!(it, Delivery::Profile { .. })).count();
        let mut seconds = [f64::INFINITY; 3];
        let mut points = 0.0;
        for _ in 0..ROUNDS {
            let [best, scalar] = [Simd::detect(), Simd::SCALAR].map(|simd| assemble(simd, &rig, &deliveries, &pool));
            assert!(best.1.lines == scalar.1.lines && best.1.lines.len() as f64 > 3.9 * length * views as f64);
            points = best.1.counts.placed as f64 * FORMAT.layout().columns as f64;
            let taken = [best.0, scalar.0, copy(profiles, &pool)];
            seconds = std::array::from_fn(|i| seconds[i].min(taken[i]));
        }
        let [best, scalar, copied] = seconds.map(|seconds| points / seconds);
        println!(
            "{rate:10} {:7.0} M {:10.0} M {:22.1} {:24.2}",
            best / 1e6,
            scalar / 1e6,
            best / scalar,
            best / copied
        );
        holds &= best >= REQUIRED;
    }
    u8::from(!holds).into()
}
