//! Finds what rises beside the airfoil near its edge: a platform, a fillet, a shroud or a snubber.

use rayon::prelude::*;
use recontour_geometry::{Interval, V2, V3};

use super::nominal::Nominal;

/// Anything that stands out of the airfoil by this much or more is not part of it.
const STANDS_OUT_MM: f64 = 0.5;
/// The airfoil between two obstacles is worth a repair if it is this many times as long as the room that a tool needs.
const WORTH_ROOMS: f64 = 3.0;
/// A snubber's fillet is taken to reach this much further than what stands out.
const FILLET_MM: f64 = 1.0;

pub struct Surroundings {
    /// The stretch of `s` between a platform and a shroud. An end is infinite if no obstacle lies beyond it.
    pub free: Interval,
    pub snubbers: Vec<Snubber>,
}

/// An obstacle on the flanks, with airfoil on both sides of it.
#[derive(Clone, Copy)]
pub struct Snubber {
    /// The range of `s` that it takes up.
    pub stretch: Interval,
    /// The depth behind the tip at which it begins.
    pub depth_mm: f64,
}

impl Snubber {
    /// Tells whether a point of the section at `s` lies on the snubber or behind it.
    pub fn covers(&self, s: f64, point: V2) -> bool {
        self.stretch.contains(s) && point.x > self.depth_mm
    }
}

/// Finds all that rises within `room` of the edge's surface.
pub fn find(nominal: &Nominal, room: f64) -> Surroundings {
    let domain = nominal.edge.domain();
    let rising = |point: V3| {
        let (s, flat) = nominal.edge.locate(point);
        let on = domain.clamp(s);
        let depth = flat.x.max(nominal.nose_depth(domain.clamp(s)));
        let (middle, half) = nominal.camber(on, depth.min(nominal.reach_mm));
        // Past its ends the airfoil is only extrapolated, so the allowance grows with the distance from the end.
        let out = ((flat.y - middle).abs() - half).max(-flat.x) - 0.15 * (s - on).abs();
        (flat.x < nominal.reach_mm && (STANDS_OUT_MM..room).contains(&out) && domain.grown(room).contains(s))
            .then_some(V2::new(s, flat.x))
    };
    let risen: Vec<V2> = nominal.solid.body().par_iter().copied().filter_map(rising).collect();
    let mut places: Vec<f64> = risen.iter().map(|place| place.x).chain([f64::NEG_INFINITY, f64::INFINITY]).collect();
    places.sort_by(f64::total_cmp);
    let gaps = || places.array_windows().map(|&[low, high]| Interval::new(low, high));
    let length_mm = |gap: Interval| gap.within(domain).length();
    let longest_mm = Interval::around(gaps().map(length_mm)).high;
    let bays: Vec<Interval> = gaps().filter(|&gap| length_mm(gap) >= longest_mm.min(WORTH_ROOMS * room)).collect();
    let snubber = |[before, after]: &[Interval; 2]| {
        let stretch = Interval::new(before.high, after.low);
        let depths = Interval::around(risen.iter().filter(|place| stretch.contains(place.x)).map(|place| place.y));
        Snubber { stretch: stretch.grown(FILLET_MM), depth_mm: depths.low - FILLET_MM }
    };
    Surroundings {
        free: Interval::around(bays.iter().flat_map(|bay| [bay.low, bay.high])),
        snubbers: bays.array_windows().map(snubber).collect(),
    }
}
