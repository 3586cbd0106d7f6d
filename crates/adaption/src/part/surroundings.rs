//! Finds what rises beside the airfoil near its edge: a platform, a fillet, a shroud or a snubber.

use rayon::prelude::*;
use recontour_geometry::{Interval, V3};

use super::nominal::Nominal;

/// Anything that stands out of the airfoil by this much or more is not part of it.
const STANDS_OUT_MM: f64 = 0.5;
/// The spacing of the points that stand for the model.
const SPACING_MM: f64 = 0.7;

/// Returns the longest stretch of `s` in which nothing rises within `room` of the edge's surface. An end of the stretch
/// is infinite if no obstacle lies beyond it.
pub fn free_stretch(nominal: &Nominal, room: f64) -> Interval {
    let domain = nominal.edge.domain();
    let rising = |point: V3| {
        let (s, flat) = nominal.edge.locate(point);
        let on = domain.clamp(s);
        let depth = flat.x.max(nominal.nose_depth(domain.clamp(s)));
        let (middle, half) = nominal.camber(on, depth.min(nominal.reach_mm));
        // Past its ends the airfoil is only extrapolated, so the allowance grows with the distance from the end.
        let out = ((flat.y - middle).abs() - half).max(-flat.x) - 0.15 * (s - on).abs();
        (flat.x < nominal.reach_mm && (STANDS_OUT_MM..room).contains(&out) && domain.grown(room).contains(s))
            .then_some(s)
    };
    let mut places: Vec<f64> = nominal.solid.mesh.sampled(SPACING_MM).into_par_iter().filter_map(rising).collect();
    places.extend([f64::NEG_INFINITY, f64::INFINITY]);
    places.sort_by(f64::total_cmp);
    let gaps = places.array_windows().map(|&[low, high]| Interval::new(low, high));
    gaps.max_by(|a, b| a.within(domain).length().total_cmp(&b.within(domain).length())).unwrap_or(domain)
}
