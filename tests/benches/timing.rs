//! How far points lie from the truth along the motion, beside the published method, in simulated time.
//!
//! That method takes the latest profile and the latest position 50 times a second, whenever the axis has
//! passed a raster position, and rounds the position to it. Both get the very same deliveries.
#![cfg(test)]

use recontour_acquisition::rig::{self, Delivery, Rig};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SEEDS: u64 = 20;
const STEP: f64 = 0.25;

fn published(rig: &Rig, deliveries: &[Delivery]) -> Vec<f64> {
    let mut errors = Vec::new();
    let mut height = 0;
    let mut place = None;
    let mut next_loop = 0.0;
    let mut last = None;
    for delivery in deliveries {
        while next_loop < delivery.arrived() {
            next_loop += 0.02;
            let on_pass = |at: &recontour_geometry::V3| at.z < -50.0 && (12.0..rig.length - 12.0).contains(&at.x);
            if let Some(x) = place.filter(on_pass).map(|at| at.x)
                && last.replace((x / STEP).floor()).is_some_and(|last| last < (x / STEP).floor())
            {
                errors.push(rig::misplacement((x / STEP).round() * STEP, height));
            }
        }
        match *delivery {
            Delivery::Profile { height: [now], .. } => height = now,
            Delivery::Position { axes, .. } => place = Some(axes.linear),
        }
    }
    errors
}

fn main() {
    let floor = Rig::SHOP_FLOOR;
    let sources = [
        ("polled, refreshed every 3 ms", floor),
        ("polled, refreshed every 10 ms", Rig { refresh: 0.01, ..floor }),
        ("streamed every 3 ms", Rig { streamed: true, ..floor }),
        ("encoder, and polled", Rig { encoder: Some(0.001), ..floor }),
    ];
    println!(
        "{:30} {:>7} {:>9} {:>11} {:>10} {:>6}",
        "positions; RMS error in µm", "mm/min", "ours", "worst scan", "published", "ratio"
    );
    for (name, rig) in sources {
        for feed_mm_min in [50.0, 500.0, 3000.0] {
            let mut ours = Vec::new();
            let mut theirs = Vec::new();
            for rig in (1..=SEEDS).map(|seed| Rig { seed, feed_mm_min, ..rig }) {
                let deliveries = rig.deliveries();
                ours.push(1e3 * rig::rms(rig::errors(&rig.assemble(&deliveries).lines)));
                theirs.push(1e3 * rig::rms(published(&rig, &deliveries)));
            }
            let worst = ours.iter().copied().fold(0.0, f64::max);
            let ours = rig::rms(ours);
            // The published method knows only polling and a free-running sensor.
            let beside = Some(rig::rms(theirs)).filter(|_| !rig.streamed && rig.encoder.is_none());
            let beside = beside.map_or(String::new(), |theirs| format!("{theirs:10.1} {:6.0}", theirs / ours));
            println!("{name:30} {feed_mm_min:7} {ours:9.2} {worst:11.2} {beside}");
        }
    }
}
