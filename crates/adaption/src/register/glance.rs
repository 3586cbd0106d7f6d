//! A quick check that passes the usual scan: one of the right blade, lying where the part file says it is.

use recontour_geometry::stats::{quantile, subsample};
use recontour_geometry::{Interval, V3};

use crate::part::EdgePart;

/// The repaired stretch of the edge is divided into this many slabs along the span.
const SLABS: usize = 20;
/// The depths behind the edge at which thickness is measured, as shares of the nominal's `reach_mm`.
const DEPTH_SHARES: [f64; 3] = [0.35, 0.5, 0.65];
/// The furthest that clamping may have moved the blade sideways.
const MAX_SIDEWAYS_MM: f64 = 3.0;
/// The furthest that clamping may have turned the blade about its edge.
const MAX_TURN_RAD: f64 = 0.035;

/// Returns whether most of the edge has two flanks with the nominal's thickness and inclination. A result of `false`
/// proves nothing: the full registration must then decide.
pub fn lies_in_place(part: &EdgePart, cloud: &[V3]) -> bool {
    let nominal = &part.nominal;
    let stretch = part.repaired;
    let depths = DEPTH_SHARES.map(|share| share * nominal.reach_mm);
    let mut slabs: [[Vec<f64>; 3]; SLABS] = Default::default();
    for point in subsample(cloud, 50_000) {
        let (s, flat) = nominal.edge.locate(point);
        let Some(bin) = depths.iter().position(|depth| (flat.x - depth).abs() < 0.06 * nominal.reach_mm) else {
            continue;
        };
        let (middle, half) = nominal.camber(s, flat.x);
        if stretch.contains(s) && (flat.y - middle).abs() < half + MAX_SIDEWAYS_MM {
            let slab = ((s - stretch.low) / stretch.length() * SLABS as f64) as usize;
            slabs[slab.min(SLABS - 1)][bin].push(flat.y - middle);
        }
    }
    let is_sound = |slab: usize, bins: &mut [Vec<f64>; 3]| {
        let s = stretch.at((slab as f64 + 0.5) / SLABS as f64);
        let [front, Some(_), back] = [0, 1, 2].map(|bin| {
            let flanks = Interval::new(quantile(&mut bins[bin], 0.15)?, quantile(&mut bins[bin], 0.85)?);
            let thickness = 2.0 * nominal.camber(s, depths[bin]).1;
            ((flanks.length() - thickness).abs() < 0.1 + 0.1 * thickness).then(|| flanks.at(0.5))
        }) else {
            return None;
        };
        ((back? - front?).abs() < MAX_TURN_RAD * (depths[2] - depths[0])).then_some(())
    };
    10 * slabs.iter_mut().enumerate().filter_map(|(slab, bins)| is_sound(slab, bins)).count() >= 7 * SLABS
}
